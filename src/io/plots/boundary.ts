import { extent } from "./axes.js";
import { colourScale } from "./colour-bar.js";
import type { DataColumn, Panel } from "./panel.js";
import { joined, strokedSegments } from "./paths.js";
import { axisNames, pictureAxes, type Plane, planeLabel, type Section } from "./section.js";
import {
  longerSide,
  toPixels,
  viewOf,
  viewPanel,
  wholeWindow,
  widened,
  windowOf,
  type View,
} from "./view.js";

/** The points of some sets of segments, with NaN between lines. Each set's number stands in `column`. */
export function segmentData(
  sets: readonly (readonly [number, Section["boundary"]])[],
  column: string,
  view: View,
  plane?: Plane,
): DataColumn[] {
  const { window, pixelsPerUnit } = view;
  const [numbers, across, up]: number[][] = [[], [], []];
  for (const [number, { points, cells }] of sets) {
    for (const line of joined({ points: toPixels(view, points), cells })) {
      for (let i = 0; i <= line.length; i += 2) {
        numbers.push(number);
        across.push(window[0][0] + line[i] / pixelsPerUnit);
        up.push(window[1][1] - line[i + 1] / pixelsPerUnit);
      }
    }
  }
  const [x, y] = pictureAxes(plane).map((axis) => axisNames[axis]);
  return [
    { name: x, values: across },
    { name: y, values: up },
    { name: column, values: numbers },
  ];
}

export function boundaryLine(
  { points, cells }: Section["boundary"],
  view: View,
  colour = "#000",
  width = 1.3,
): string {
  return strokedSegments({ points: toPixels(view, points), cells }, colour, width);
}

const truthLine = { colour: "#f2b8c6", width: 6 };
const lastLine = { colour: "#000", width: 2 };

const pathLine = { colour: "#d55e00", width: 1.6 };

/** The places of a point in time, as a list for each axis of space. */
export interface PointPath {
  readonly label: string;
  readonly coordinates: readonly (readonly number[])[];
}

function pathSegments({ coordinates }: PointPath, plane?: Plane): Section["boundary"] {
  const [across, up] = pictureAxes(plane).map((axis) => coordinates[axis]);
  return {
    points: Float64Array.from(across.flatMap((x, i) => [x, up[i]])),
    cells: Int32Array.from(across.slice(1).flatMap((_, i) => [i, i + 1])),
  };
}

/** The cut boundary at several times or iterations, coloured from the first to the last, over the true one and under some paths. */
export function motionPanel(
  sections: readonly Section[],
  times: readonly number[],
  clock: string,
  truth?: Section["boundary"],
  paths: readonly PointPath[] = [],
): Panel {
  const tracks = paths.map((path) => pathSegments(path, sections[0].plane));
  const swept = windowOf([
    ...sections.map(({ boundary }) => boundary),
    ...(truth ? [truth] : []),
    ...tracks,
  ]);
  const size = longerSide(swept);
  const window = size > 0 ? widened(swept, 0.15 * size) : wholeWindow(sections);
  const scale = colourScale(extent([times]), extent([times]), true);
  function picture(view: View): string {
    const lines = sections.map(({ boundary }, index) => {
      if (index === sections.length - 1)
        return boundaryLine(boundary, view, lastLine.colour, lastLine.width);
      const band = scale.levels.slice(1, -1).filter((level) => level <= times[index]).length;
      return boundaryLine(boundary, view, scale.colours[band]);
    });
    lines.push(
      ...tracks.map((track) => boundaryLine(track, view, pathLine.colour, pathLine.width)),
    );
    return (
      (truth ? boundaryLine(truth, view, truthLine.colour, truthLine.width) : "") + lines.join("")
    );
  }
  const { plane } = sections[0];
  const sets = sections.map(({ boundary }, index) => [times[index], boundary] as const);
  return {
    ...viewPanel(window, plane, picture),
    note: () => plane && planeLabel(plane),
    legend: {
      entries: [
        { label: "last", look: lastLine },
        ...(truth ? [{ label: "truth", look: truthLine }] : []),
        ...[...new Set(paths.map(({ label }) => label))].map((label) => ({
          label,
          look: pathLine,
        })),
      ],
    },
    bar: { scale, label: clock },
    data: segmentData(truth ? [...sets, [NaN, truth]] : sets, clock, viewOf(window), plane),
  };
}
