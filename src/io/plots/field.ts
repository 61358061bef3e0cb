import { createHash } from "node:crypto";
import { contours } from "d3-contour";
import type { SampledRegion } from "../../fem/snapshot.js";
import { suggestion } from "../../formula/suggest.js";
import { extent, type Interval } from "./axes.js";
import { colourBar, colourScale, robustRange, type ColourScale } from "./colour-bar.js";
import { PlotError } from "./errors.js";
import { drawFigure } from "./figure.js";
import { joined, outline, pathData, signedArea } from "./paths.js";
import { rasterize, type Raster, type Surface } from "./raster.js";
import { axisNames, pictureAxes, planeLabel, type Section } from "./section.js";
import { arrowhead, streamlines } from "./streamlines.js";
import { typeset } from "./text.js";
import {
  longerSide,
  overlap,
  toPixels,
  viewAxes,
  viewOf,
  widened,
  windowOf,
  type View,
  type Window,
} from "./view.js";

export interface FieldOptions {
  /** A scalar field, a vector field for its length, or a component such as `u.x`. */
  readonly field: string;
  readonly label?: string;
  readonly title?: string;
  readonly window?: Window;
  readonly range?: Interval;
  /** The default is to draw them where there is a velocity and a pressure. */
  readonly streamlines?: boolean;
  /** Coarser contours, for the many pictures of a time slider. */
  readonly draft?: boolean;
}

/** A section, and what tells it from others: its time, or its run. */
export interface Moment {
  readonly section: Section;
  readonly note?: string;
}

function valuesOf({ fields }: SampledRegion, name: string): Float64Array | undefined {
  for (const { name: own, components, values } of fields) {
    const component = axisNames.slice(0, components).findIndex((axis) => name === `${own}.${axis}`);
    if (own === name && components === 1) return values;
    if (own !== name && (component < 0 || components === 1)) continue;
    return new Float64Array(values.length / components).map((_, point) => {
      if (own !== name) return values[point * components + component];
      let squared = 0;
      for (let c = 0; c < components; c++) squared += values[point * components + c] ** 2;
      return Math.sqrt(squared);
    });
  }
  return undefined;
}

export function fieldNames({ regions }: Section): string[] {
  return [...new Set(regions.flatMap(({ fields }) => fields.map(({ name }) => name)))];
}

function vectorNames({ regions }: Section): string[] {
  return regions.flatMap(({ fields }) => fields.filter((f) => f.components > 1).map((f) => f.name));
}

function surfacesOf(section: Section, name: string, view: View): Surface[] {
  const surfaces = section.regions.flatMap((region) => {
    const values = valuesOf(region, name);
    return values ? { points: toPixels(view, region.points), cells: region.cells, values } : [];
  });
  if (surfaces.length > 0) return surfaces;
  throw new PlotError(`there is no field "${name}": ${suggestion(name, fieldNames(section))}`);
}

function valuesInView({ points, cells, values }: Surface, { width, height }: View): Float64Array {
  const seen = new Float64Array(values.length).fill(NaN);
  for (const point of cells) {
    const off = Math.max(
      Math.abs(points[2 * point] - width / 2) - width / 2,
      Math.abs(points[2 * point + 1] - height / 2) - height / 2,
    );
    if (off < 0.01) seen[point] = values[point];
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

function streamlineLayer(
  section: Section,
  view: View,
  options: FieldOptions,
  colour: string,
): string {
  const vectors = vectorNames(section);
  const velocity = vectors.find((name) => name === options.field) ?? vectors.at(0);
  const wanted =
    options.streamlines ?? (vectors.includes("u") && fieldNames(section).includes("p"));
  if (!wanted) return "";
  if (velocity === undefined) throw new PlotError("streamlines need a vector field");
  const [across, up] = pictureAxes(section.plane).map((axis) =>
    rasterize(surfacesOf(section, `${velocity}.${axisNames[axis]}`, view), view, 2),
  );
  const lines = streamlines({ across, up });
  return (
    `<g opacity="0.7"><path fill="none" stroke="${colour}" stroke-width="0.65" d="${pathData(lines, 0.1)}"/>` +
    `<path fill="${colour}" d="${pathData(lines.map(arrowhead))}"/></g>`
  );
}

export function boundaryLine(
  { points, cells }: Section["boundary"],
  view: View,
  colour = "#000",
): string {
  const data = pathData(joined({ points: toPixels(view, points), cells }));
  return `<path fill="none" stroke="${colour}" stroke-width="1.3" stroke-linejoin="round" d="${data}"/>`;
}

/** The regions, with a margin if the cut boundary would otherwise touch the frame. */
export function wholeWindow(sections: readonly Section[]): Window {
  const window = windowOf(sections.flatMap(({ regions }) => regions));
  if (!window.every(([from, to]) => to > from)) throw new PlotError("the slice misses the domain");
  const cut = windowOf(sections.map(({ boundary }) => boundary));
  const margin = 0.03 * longerSide(window);
  const touches = cut.flat().filter((end, i) => Math.abs(end - window.flat()[i]) < margin / 10);
  return touches.length > 2 ? widened(window, margin) : window;
}

/** A window round the cut boundary, if that is small in the whole picture. */
export function closeUpWindow(sections: readonly Section[]): Window | undefined {
  const whole = wholeWindow(sections);
  const cut = windowOf(sections.map(({ boundary }) => boundary));
  const size = longerSide(cut);
  return size > 0 && size < longerSide(whole) / 5 ? overlap(widened(cut, size), whole) : undefined;
}

/** A picture of a field for each moment, all with one window and one colour scale. */
export function fieldFigures(moments: readonly Moment[], options: FieldOptions): string[] {
  const view = viewOf(options.window ?? wholeWindow(moments.map(({ section }) => section)));
  const prepared = moments.map(({ section }) => {
    const surfaces = surfacesOf(section, options.field, view);
    const rasters = surfaces.map((surface) => rasterize([surface], view, options.draft ? 2.5 : 1));
    const samples = rasters.map(({ values, inside }) => values.filter((_, node) => inside[node]));
    const extremes = extent([
      ...samples,
      ...surfaces.map((surface) => valuesInView(surface, view)),
    ]);
    return { surfaces, rasters, samples, extremes };
  });
  const seen = prepared.filter(({ extremes }) => extremes[0] <= extremes[1]);
  if (seen.length === 0) throw new PlotError("the window misses the domain");
  const extremes = extent(seen.map((one) => one.extremes));
  const samples = seen.flatMap((one) =>
    one.samples.flatMap((values) => Array.from(values.filter((_, node) => node % 7 === 0))),
  );
  const range = options.range ?? robustRange(Float64Array.from(samples), extremes);
  const scale = colourScale(range, extremes, options.range !== undefined);
  const isVector = vectorNames(moments[0].section).includes(options.field);
  const label = options.label ?? (isVector ? `|${options.field}|` : options.field);

  return moments.map(({ section, note }, index) => {
    const { surfaces, rasters, extremes: own } = prepared[index];
    const outlines = surfaces.map(outline);
    const holes = outlines.flat().filter((loop) => signedArea(loop) < 0);
    const picture = [
      `<path fill="#cfcfcf" d="${pathData(holes)}"/>`,
      ...rasters.map((raster, i) =>
        filledRegion(raster, pathData(outlines[i]), scale, options.draft ? 0.25 : 0.1),
      ),
      streamlineLayer(section, view, options, scale.contrast),
      boundaryLine(section.boundary, view),
    ].join("");
    const limits = own[0] <= own[1] && `min ${typeset(own[0])}, max ${typeset(own[1])}`;
    return drawFigure({
      title: options.title,
      note: [note, section.plane && planeLabel(section.plane), limits].filter(Boolean).join("; "),
      ...viewAxes(view, section.plane),
      width: view.width,
      height: view.height,
      picture,
      aside: colourBar(scale, label, view.height),
    });
  });
}

/** The cut boundary at several times or iterations, coloured from the first to the last. */
export function motionFigure(
  sections: readonly Section[],
  times: readonly number[],
  clock: string,
): string {
  const view = viewOf(closeUpWindow(sections) ?? wholeWindow(sections));
  const scale = colourScale(extent([times]), extent([times]), true);
  const lines = sections.map(({ boundary }, index) => {
    const band = scale.levels.slice(1, -1).filter((level) => level <= times[index]).length;
    return boundaryLine(boundary, view, scale.colours[band]);
  });
  const { plane } = sections[0];
  return drawFigure({
    note: plane && planeLabel(plane),
    ...viewAxes(view, plane),
    width: view.width,
    height: view.height,
    picture: lines.join(""),
    aside: colourBar(scale, clock, view.height),
  });
}
