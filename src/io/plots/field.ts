import { createHash } from "node:crypto";
import { contours } from "d3-contour";
import type { Fluid } from "../../case/problem.js";
import { suggestion } from "../../formula/suggest.js";
import { extent, type Interval } from "./axes.js";
import { boundaryLine } from "./boundary.js";
import { colourBar, colourScale, type ColourScale, robustRange } from "./colour-bar.js";
import { PlotError } from "./errors.js";
import { fieldNames, valuesOf, vectorNames } from "./field-values.js";
import { drawFigure } from "./figure.js";
import { restNote, roundOffSpeed, streamingVector, streamlineLayer } from "./flow.js";
import { outline, pathData, polyline, signedArea } from "./paths.js";
import { coveredValues, type Raster, rasterize, type Surface } from "./raster.js";
import { axisNames, pictureAxes, planeLabel, type Section } from "./section.js";
import type { Flow } from "./streamlines.js";
import { typeset } from "./text.js";
import { toPixels, type View, viewAxes, viewOf, wholeWindow, type Window } from "./view.js";

export interface FieldOptions {
  /** A scalar field, a vector field for its length, or a component such as `u.x`. */
  readonly field: string;
  readonly label?: string;
  readonly title?: string;
  readonly window?: Window;
  readonly range?: Interval;
  /** The default is to draw them where there is a velocity and a pressure. */
  readonly streamlines?: boolean;
  /** Lets streamlines tell a slow flow from the round-off in a fluid at rest. */
  readonly fluid?: Fluid;
  /** Coarser contours, for the many pictures of a time slider. */
  readonly draft?: boolean;
}

/** A section, and what tells it from others: its time, or its run. */
export interface PlottedMoment {
  readonly section: Section;
  readonly note?: string;
}

/** A section's regions in pixels. Each gives a surface for any field that it has. */
function surfaceMaker(section: Section, view: View): (name: string) => Surface[] {
  const shapes = section.regions.map(({ points, cells }) => {
    const shape = { points: toPixels(view, points), cells };
    return { ...shape, rim: outline(shape) };
  });
  return (name) => {
    const surfaces = section.regions.flatMap((region, index) => {
      const values = valuesOf(region, name);
      return values ? { ...shapes[index], values } : [];
    });
    if (surfaces.length > 0) return surfaces;
    throw new PlotError(`there is no field "${name}": ${suggestion(name, fieldNames(section))}`);
  };
}

/** The values at the points in the view; NaN for the others. */
function valuesInView({ points, values }: Surface, { width, height }: View): Float64Array {
  const seen = values.slice();
  for (let point = 0; point < seen.length; point++) {
    const across = Math.abs(points[2 * point] - width / 2) - width / 2;
    const up = Math.abs(points[2 * point + 1] - height / 2) - height / 2;
    if (Math.max(across, up) > 0.01) seen[point] = NaN;
  }
  return seen;
}

/** One region's filled contours, each band painted over those below, clipped to the region. */
function filledRegion(raster: Raster, clip: string, scale: ColourScale, tolerance: number): string {
  const { columns, rows, spacing, values } = raster;
  const [least, greatest] = extent([values]);
  const generator = contours().size([columns, rows]);
  const inner = scale.levels.slice(1, -1);
  // Noise about a level that the region's values barely pass would show as speckle.
  const trace = 1e-6 * (scale.levels[1] - scale.levels[0]);
  const lowest = inner.filter((level) => level - trace <= least).length;
  const samples = values as unknown as number[];
  const bands = inner.map((level, index) => {
    if (index < lowest || level - trace > greatest) return "";
    // d3-contour puts node i at i + 1/2.
    const rings = generator.contour(samples, level - trace).coordinates.flat();
    const lines = rings.map((ring) => ring.flat().map((place) => (place - 0.5) * spacing));
    return `<path fill="${scale.colours[index + 1]}" d="${pathData(lines, tolerance)}"/>`;
  });
  const id = `region-${createHash("sha1").update(clip).digest("hex").slice(0, 10)}`;
  return [
    `<clipPath id="${id}"><path d="${clip}"/></clipPath><g clip-path="url(#${id})" fill-rule="evenodd">`,
    `<rect width="${columns * spacing}" height="${rows * spacing}" fill="${scale.colours[lowest]}"/>`,
    ...bands,
    "</g>",
  ].join("");
}

/** The part of the velocity that lies in the picture, if streamlines are to be drawn. */
function flowOf(
  section: Section,
  { field, streamlines, fluid }: FieldOptions,
  rasterOf: (name: string) => Raster,
): Flow | undefined {
  const vector = streamingVector(section, field, streamlines);
  if (vector === undefined) return undefined;
  const [across, up] = pictureAxes(section.plane).map((axis) =>
    rasterOf(`${vector}.${axisNames[axis]}`),
  );
  return { across, up, roundOff: roundOffSpeed(section, vector, fluid) };
}

/** A picture of a field for each moment, all with one window and one colour scale. */
export function fieldFigures(moments: readonly PlottedMoment[], options: FieldOptions): string[] {
  const view = viewOf(options.window ?? wholeWindow(moments.map(({ section }) => section)));
  const prepared = moments.map(({ section }) => {
    const surfacesOf = surfaceMaker(section, view);
    const surfaces = surfacesOf(options.field);
    const rasters = surfaces.map((surface) => rasterize([surface], view, options.draft ? 3 : 1.25));
    const samples = rasters.flatMap((raster) => coveredValues(raster, 7));
    const extremes = extent([samples, ...surfaces.map((surface) => valuesInView(surface, view))]);
    const flow = flowOf(section, options, (name) => rasterize(surfacesOf(name), view, 2.5));
    const outlines = surfaces.map(({ rim, points }) => rim.map((loop) => polyline(loop, points)));
    return { outlines, rasters, flow, samples, extremes };
  });
  const seen = prepared.filter(({ extremes }) => extremes[0] <= extremes[1]);
  if (seen.length === 0) throw new PlotError("the window misses the domain");
  const extremes = extent(seen.map((one) => one.extremes));
  const samples = seen.flatMap((one) => one.samples);
  const range = options.range ?? robustRange(Float64Array.from(samples), extremes);
  const scale = colourScale(range, extremes, options.range !== undefined);
  const isVector = vectorNames(moments[0].section).includes(options.field);
  const label = options.label ?? (isVector ? `|${options.field}|` : options.field);

  return moments.map(({ section, note }, index) => {
    const { outlines, rasters, flow, extremes: own } = prepared[index];
    const holes = outlines.flat().filter((loop) => signedArea(loop) < 0);
    const picture = [
      `<path fill="#cfcfcf" d="${pathData(holes)}"/>`,
      ...rasters.map((raster, i) =>
        filledRegion(raster, pathData(outlines[i]), scale, options.draft ? 0.25 : 0.1),
      ),
      flow ? streamlineLayer(flow, scale.contrast, rasters.length > 1) : "",
      boundaryLine(section.boundary, view),
    ].join("");
    const limits = own[0] <= own[1] && `min ${typeset(own[0])}, max ${typeset(own[1])}`;
    const notes = [
      note,
      section.plane && planeLabel(section.plane),
      limits,
      flow && restNote(flow, section),
    ];
    return drawFigure({
      title: options.title,
      note: notes.filter(Boolean).join("; "),
      ...viewAxes(view, section.plane),
      width: view.width,
      height: view.height,
      picture,
      aside: colourBar(scale, label, view.height),
    });
  });
}
