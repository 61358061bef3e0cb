import { extent } from "./axes.js";
import { colourBar, colourScale } from "./colour-bar.js";
import { drawFigure } from "./figure.js";
import { strokedSegments } from "./paths.js";
import { planeLabel, type Section } from "./section.js";
import {
  longerSide,
  toPixels,
  viewAxes,
  viewOf,
  wholeWindow,
  widened,
  windowOf,
  type View,
} from "./view.js";

export function boundaryLine(
  { points, cells }: Section["boundary"],
  view: View,
  colour = "#000",
  width = 1.3,
): string {
  return strokedSegments({ points: toPixels(view, points), cells }, colour, width);
}

const truthLine = { stroke: "#f2b8c6", strokeWidth: 6 };
const lastLine = { stroke: "#000", strokeWidth: 2 };

/** The cut boundary at several times or iterations, coloured from the first to the last, over the true one. */
export function motionFigure(
  sections: readonly Section[],
  times: readonly number[],
  clock: string,
  truth?: Section["boundary"],
): string {
  const swept = windowOf([...sections.map(({ boundary }) => boundary), ...(truth ? [truth] : [])]);
  const size = longerSide(swept);
  const view = viewOf(size > 0 ? widened(swept, 0.15 * size) : wholeWindow(sections));
  const scale = colourScale(extent([times]), extent([times]), true);
  const lines = sections.map(({ boundary }, index) => {
    if (index === sections.length - 1)
      return boundaryLine(boundary, view, lastLine.stroke, lastLine.strokeWidth);
    const band = scale.levels.slice(1, -1).filter((level) => level <= times[index]).length;
    return boundaryLine(boundary, view, scale.colours[band]);
  });
  const { plane } = sections[0];
  return drawFigure({
    note: plane && planeLabel(plane),
    legend: {
      entries: [
        { label: "last", line: lastLine },
        ...(truth ? [{ label: "truth", line: truthLine }] : []),
      ],
    },
    ...viewAxes(view, plane),
    width: view.width,
    height: view.height,
    picture:
      (truth ? boundaryLine(truth, view, truthLine.stroke, truthLine.strokeWidth) : "") +
      lines.join(""),
    aside: colourBar(scale, clock, view.height),
  });
}
