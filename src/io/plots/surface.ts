// Fields on surfaces: a coloured curve in the plane, and a shaded picture in space.
import type { SampledRegion } from "../../fem/snapshot.js";
import { extent, type Interval } from "./axes.js";
import { contourPath, filledRegion } from "./bands.js";
import { type Camera, cameraAt, projected, type Turn } from "./camera.js";
import { colourScale, type ColourScale } from "./colour-bar.js";
import { valuesOf } from "./field-values.js";
import type { DataColumn, Panel } from "./panel.js";
import { strokedSegments } from "./paths.js";
import { blankRaster, fillRest, forEachCovered, type Raster } from "./raster.js";
import { axisNames, type Section } from "./section.js";
import { ink, textElement, typeset } from "./text.js";
import {
  longerSide,
  toPixels,
  type View,
  viewPanel,
  widened,
  type Window,
  windowOf,
} from "./view.js";

interface SurfaceOptions {
  readonly field: string;
  readonly label?: string;
  readonly window?: Window;
  readonly range?: Interval;
  readonly draft?: boolean;
  readonly extremes?: boolean;
  readonly isGrey?: boolean;
  readonly turn?: Turn;
}

/** A surface as it is seen: `points` has two coordinates each. */
interface Seen extends Pick<SampledRegion, "points" | "cells"> {
  readonly values: Float64Array;
  /** As the file has them. */
  readonly positions: Float64Array;
}

/** At each point, from 0 where it faces the light to 1. */
function shadesOf({ positions, cells }: Seen, { right, up, towards, light }: Camera): Float64Array {
  const seen = projected(positions, [right, up, towards]);
  const normals = new Float64Array(seen.length);
  const edge = (first: number, corner: number, axis: number): number =>
    seen[3 * cells[first + corner] + axis] - seen[3 * cells[first] + axis];
  const area = (first: number, i: number, j: number): number =>
    edge(first, 1, i) * edge(first, 2, j) - edge(first, 1, j) * edge(first, 2, i);
  for (let first = 0; first < cells.length; first += 3) {
    const sign = Math.sign(area(first, 0, 1));
    for (let axis = 0; axis < 3; axis++) {
      const part = sign * area(first, (axis + 1) % 3, (axis + 2) % 3);
      for (let i = first; i < first + 3; i++) normals[3 * cells[i] + axis] += part;
    }
  }
  const lit = projected(normals, [[...projected(Float64Array.from(light), [right, up, towards])]]);
  return lit.map(
    (each, i) =>
      1 -
      Math.max(0, each / Math.hypot(normals[3 * i], normals[3 * i + 1], normals[3 * i + 2]) || 0),
  );
}

/** Each node as the mean of those round it, which takes the steps out of an outline. */
function blurred(raster: Raster): Raster {
  const { columns, values } = raster;
  const along = (own: Float64Array, stride: number): Float64Array =>
    own.map((value, i) => (value + (own[i - stride] ?? value) + (own[i + stride] ?? value)) / 3);
  return { ...raster, values: along(along(values, 1), columns) };
}

/** Gives the nodes just beyond the outline the value of a neighbour, in place. */
function grown(raster: Raster): Raster {
  const { columns, values } = raster;
  for (const stride of [1, -1, columns, -columns, 1, -1, columns, -columns]) {
    const before = values.slice();
    for (let i = 0; i < values.length; i++)
      if (Number.isNaN(before[i])) values[i] = before[i + stride] ?? NaN;
  }
  return raster;
}

const shadeSteps = 16;

function shaded(
  parts: readonly Seen[],
  view: View,
  scale: ColourScale,
  camera: Camera,
  draft?: boolean,
): string {
  const [spacing, tolerance] = draft ? [2, 0.4] : [1, 0.15];
  const [field, shade] = [blankRaster(view, spacing), blankRaster(view, spacing)];
  const nearest = new Float64Array(field.values.length).fill(-Infinity);
  for (const part of parts) {
    const [depths, shades] = [projected(part.positions, [camera.towards]), shadesOf(part, camera)];
    forEachCovered({ ...part, points: toPixels(view, part.points) }, field, (node, between) => {
      const depth = between(depths);
      if (depth <= nearest[node]) return;
      nearest[node] = depth;
      field.values[node] = between(part.values);
      shade.values[node] = between(shades);
    });
  }
  const cover = { ...field, values: nearest.map((depth) => Number(depth > -Infinity)) };
  const outline = contourPath(blurred(cover), 0.5, tolerance);
  for (const raster of [field, shade]) fillRest(grown(raster));
  const smooth = blurred(blurred(shade));
  const shadows = Array.from({ length: shadeSteps }, (_, i) => {
    const path = contourPath(smooth, (i + 0.5) / shadeSteps, 2 * tolerance);
    return `<path fill="#000" fill-opacity="0.04" d="${path}"/>`;
  });
  const rim = `<path fill="none" stroke="${ink}" stroke-width="0.8" d="${outline}"/>`;
  return (
    filledRegion(field, outline, scale, tolerance, shadows.join("")) + rim + triad(view, camera)
  );
}

/** The directions of the three axes, in the lower left corner. */
function triad({ height }: View, { right, up }: Camera): string {
  const arms = axisNames.map((name, axis) => {
    const [x, y] = [right[axis], -up[axis]];
    const line = `<path stroke="${ink}" d="M30 ${height - 26}l${(16 * x).toFixed(1)} ${(16 * y).toFixed(1)}"/>`;
    return line + textElement(`$${name}$`, 27 + 23 * x, height - 22 + 23 * y);
  });
  return arms.join("");
}

function coloured(parts: readonly Seen[], view: View, { levels, colours }: ColourScale): string {
  const inner = levels.slice(1, -1);
  const layers = parts.map(({ points, cells, values }) => {
    const pixels = toPixels(view, points);
    const bands = colours.map((): number[] => []);
    for (let i = 0; i < cells.length; i += 2) {
      const mean = (values[cells[i]] + values[cells[i + 1]]) / 2;
      bands[inner.filter((level) => level <= mean).length].push(cells[i], cells[i + 1]);
    }
    const stroke = (own: ArrayLike<number>, colour: string, width: number): string =>
      own.length > 0
        ? strokedSegments({ points: pixels, cells: Int32Array.from(own) }, colour, width)
        : "";
    return (
      stroke(cells, ink, 8) + bands.map((own, band) => stroke(own, colours[band], 6.5)).join("")
    );
  });
  return layers.join("");
}

/** A panel for each moment, all with one window and one colour bar. */
export function surfacePanels(
  moments: readonly { section: Section; title?: string; note?: string }[],
  options: SurfaceOptions,
): Panel[] {
  const { field, draft, isGrey } = options;
  const camera = cameraAt(options.turn);
  const dim = moments[0].section.surfaces?.dim ?? 2;
  const all = moments.map(({ section }) =>
    (section.surfaces?.parts ?? []).flatMap((part): Seen[] => {
      const [{ points: positions, cells }, values] = [part, valuesOf(part, field)];
      const points = dim === 2 ? positions : projected(positions, [camera.right, camera.up]);
      return values ? [{ points, positions, cells, values }] : [];
    }),
  );
  const tight = windowOf(all.flat());
  const window = options.window ?? widened(tight, (dim === 2 ? 0.05 : 0.1) * longerSide(tight));
  const extremesOf = (parts: readonly Seen[]): Interval =>
    extent(parts.map(({ values }) => values));
  const extremes = extremesOf(all.flat());
  const scale = colourScale(
    options.range ?? extremes,
    extremes,
    options.range !== undefined,
    isGrey,
  );
  const bar = { scale, label: options.label ?? field };
  return moments.map(({ title, note }, index): Panel => {
    const parts = all[index];
    const panel = viewPanel(window, undefined, (view) =>
      dim === 2 ? coloured(parts, view, scale) : shaded(parts, view, scale, camera, draft),
    );
    const [least, greatest] = extremesOf(parts);
    const limits = options.extremes !== false && `min ${typeset(least)}, max ${typeset(greatest)}`;
    const column = (name: string, of: (part: Seen) => Float64Array): DataColumn => ({
      name,
      values: parts.flatMap((part) => [...of(part)]),
      digits: 7,
    });
    return {
      ...panel,
      title,
      axes(frame) {
        const { x, y } = panel.axes(frame);
        const bare = { label: "", ticks: [] };
        return dim === 2 ? { x, y } : { x: { ...x, ...bare }, y: { ...y, ...bare } };
      },
      note: () => [note, limits].filter(Boolean).join("; "),
      bar,
      data: draft
        ? undefined
        : [
            ...axisNames
              .slice(0, dim)
              .map((name, axis) =>
                column(name, ({ positions }) => positions.filter((_, i) => i % dim === axis)),
              ),
            column(field, ({ values }) => values),
          ],
    };
  });
}
