import type { Fluid } from "../../case/problem.js";
import { suggestion } from "../../formula/suggest.js";
import { extent, type Interval } from "./axes.js";
import { filledRegion } from "./bands.js";
import { boundaryLine } from "./boundary.js";
import type { Turn } from "./camera.js";
import { colourScale, type ColourScale, robustRange } from "./colour-bar.js";
import { PlotError } from "./errors.js";
import { fieldNames, liesOnSurface, valuesOf } from "./field-values.js";
import { restNote, roundOffSpeed, streamingVector, streamlineLayer } from "./flow.js";
import { facetNote, meshOverlay, type MeshSection, overlayEntries } from "./mesh.js";
import type { DataColumn, Panel } from "./panel.js";
import { outline, pathData, polyline, signedArea } from "./paths.js";
import { coveredValues, type Raster, rasterize, type Surface } from "./raster.js";
import { axisNames, pictureAxes, planeLabel, type Section } from "./section.js";
import type { Flow } from "./streamlines.js";
import { surfacePanels } from "./surface.js";
import { typeset } from "./text.js";
import { toPixels, type View, viewOf, viewPanel, wholeWindow, type Window } from "./view.js";

export interface FieldOptions {
  /** A scalar field, a vector field for its length, or a component such as `u.x`. */
  readonly field: string;
  readonly label?: string;
  readonly window?: Window;
  readonly range?: Interval;
  /** The default is to draw them where there is a velocity and a pressure. */
  readonly streamlines?: boolean;
  /** Lets streamlines tell a slow flow from the round-off in a fluid at rest. */
  readonly fluid?: Fluid;
  /** Coarser contours, for the many pictures of a time slider. */
  readonly draft?: boolean;
  /** Whether to print the least and the greatest value, as is the default. */
  readonly extremes?: boolean;
  readonly isGrey?: boolean;
  /** Of a surface in space. */
  readonly turn?: Turn;
}

/** A section, and what tells it from others: its time, or its run. */
export interface PlottedMoment {
  readonly section: Section;
  readonly title?: string;
  readonly note?: string;
  readonly mesh?: MeshSection;
  /** The field in a region at any points of the plane, where it is not linear between the section's. */
  valuesAt?(region: string, points: Float64Array): Float64Array;
}

type NamedSurface = Surface & { readonly region: string };

/** A section's regions in pixels. Each gives a surface for any field that it has. */
function surfaceMaker(section: Section, view: View): (name: string) => NamedSurface[] {
  const shapes = section.regions.map(({ points, cells }) => {
    const shape = { points: toPixels(view, points), cells };
    return { ...shape, rim: outline(shape) };
  });
  return (name) => {
    const surfaces = section.regions.flatMap((region, index) => {
      const values = valuesOf(region, name);
      return values ? { ...shapes[index], values, region: region.name } : [];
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

/** Where a raster's node lies in the plane. */
function nodePoint(
  { columns, spacing }: Raster,
  { window, pixelsPerUnit }: View,
  node: number,
): number[] {
  const step = spacing / pixelsPerUnit;
  return [window[0][0] + (node % columns) * step, window[1][1] - Math.floor(node / columns) * step];
}

function rasterOf(
  { valuesAt }: PlottedMoment,
  surface: NamedSurface,
  view: View,
  spacing: number,
): Raster {
  const raster = rasterize([surface], view, spacing);
  if (!valuesAt) return raster;
  const nodes = [...raster.inside.keys()].filter((node) => raster.inside[node]);
  const points = Float64Array.from(nodes.flatMap((node) => nodePoint(raster, view, node)));
  const values = valuesAt(surface.region, points);
  if (!values.every(Number.isFinite)) throw new PlotError("its formula is not finite everywhere");
  nodes.forEach((node, i) => (raster.values[node] = values[i]));
  return raster;
}

/** The field on a grid over the view, row by row, with NaN outside the domain. */
function gridData(
  rasters: readonly Raster[],
  view: View,
  { plane }: Section,
  name: string,
): DataColumn[] {
  const { values } = rasters[0];
  const coordinates = pictureAxes(plane).map((axis, i) => ({
    name: axisNames[axis],
    values: values.map((_, node) => nodePoint(rasters[0], view, node)[i]),
  }));
  const own = values.map(
    (_, node) => rasters.find(({ inside }) => inside[node])?.values[node] ?? NaN,
  );
  return [...coordinates, { name, values: own }].map((column) => ({ ...column, digits: 7 }));
}

function picture(
  moment: PlottedMoment,
  options: FieldOptions,
  scale: ColourScale,
  view: View,
): string {
  const { section, mesh } = moment;
  const { field, draft, isGrey } = options;
  const surfacesOf = surfaceMaker(section, view);
  const surfaces = surfacesOf(field);
  const flow = flowOf(section, options, (name) => rasterize(surfacesOf(name), view, 2.5));
  const outlines = surfaces.map(({ rim, points }) => rim.map((loop) => polyline(loop, points)));
  const holes = outlines.flat().filter((loop) => signedArea(loop) < 0);
  return [
    isGrey ? "" : `<path fill="#cfcfcf" d="${pathData(holes)}"/>`,
    ...surfaces.map((surface, i) => {
      const raster = rasterOf(moment, surface, view, draft ? 3 : 1.25);
      return filledRegion(raster, pathData(outlines[i]), scale, draft ? 0.25 : 0.1);
    }),
    flow ? streamlineLayer(flow, scale.contrast, surfaces.length > 1 || isGrey === true) : "",
    mesh ? meshOverlay(mesh, view, isGrey) : "",
    boundaryLine(section.boundary, view),
  ].join("");
}

/** A panel for each moment, all with one window and one colour bar. */
export function fieldPanels(moments: readonly PlottedMoment[], options: FieldOptions): Panel[] {
  const { field, isGrey } = options;
  if (liesOnSurface(moments[0].section, field)) return surfacePanels(moments, options);
  const window = options.window ?? wholeWindow(moments.map(({ section }) => section));
  // The colours are chosen on a coarse grid, before the size of the pictures is known.
  const view = viewOf(window);
  const surveys = moments.map((moment) => {
    const surfacesOf = surfaceMaker(moment.section, view);
    const surfaces = surfacesOf(field);
    const rasters = surfaces.map((each) => rasterOf(moment, each, view, options.draft ? 8 : 4));
    const samples = rasters.flatMap(coveredValues);
    const extremes = extent([samples, ...surfaces.map((surface) => valuesInView(surface, view))]);
    const flow = flowOf(moment.section, options, (name) => rasterize(surfacesOf(name), view, 8));
    return { rasters, samples, extremes, rest: flow && restNote(flow, moment.section) };
  });
  const seen = surveys.filter(({ extremes }) => extremes[0] <= extremes[1]);
  if (seen.length === 0) throw new PlotError("the window misses the domain");
  const extremes = extent(seen.map((one) => one.extremes));
  const samples = seen.flatMap((one) => one.samples);
  const range = options.range ?? robustRange(Float64Array.from(samples), extremes);
  const scale = colourScale(range, extremes, options.range !== undefined, isGrey);
  const bar = { scale, label: options.label ?? field };

  return moments.map((moment, index) => {
    const { section, title, note, mesh } = moment;
    const {
      rasters,
      extremes: [least, greatest],
      rest,
    } = surveys[index];
    const limits =
      least <= greatest &&
      options.extremes !== false &&
      `min ${typeset(least)}, max ${typeset(greatest)}`;
    const notes = [note, section.plane && planeLabel(section.plane), limits, rest];
    return {
      ...viewPanel(window, section.plane, (own) => picture(moment, options, scale, own)),
      title,
      note: (frame) =>
        [...notes, mesh && facetNote(mesh, viewOf(window, frame))].filter(Boolean).join("; "),
      legend: mesh && { entries: overlayEntries(mesh, isGrey) },
      bar,
      data: options.draft ? undefined : gridData(rasters, view, section, field),
    };
  });
}
