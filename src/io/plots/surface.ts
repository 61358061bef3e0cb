// Fields on surfaces: a coloured curve in the plane, and a shaded picture in space.
import type { SampledRegion } from "../../fem/snapshot.js";
import { cross, dot, norm, scaled, type Vector } from "../../geometry/simplex.js";
import { extent, type Interval } from "./axes.js";
import { contourPath, filledRegion } from "./bands.js";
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
}

/** A surface as it is seen: `points` has two coordinates each. */
interface Seen extends Pick<SampledRegion, "points" | "cells"> {
  readonly values: Float64Array;
  /** As the file has them. */
  readonly positions: Float64Array;
}

const unit = (vector: Vector): Vector => scaled(vector, 1 / norm(vector));

/** Towards the viewer, to the right, and up. The z axis is upright. */
const towards = unit([1, 0.7, 0.65]);
const right = unit(cross([0, 0, 1], towards));
const up = cross(towards, right);
/** Towards a light above the viewer's left shoulder. */
const light = unit(towards.map((each, i) => each + 0.45 * up[i] - 0.35 * right[i]));

const pointOf = (positions: Float64Array, i: number): Vector => [
  ...positions.subarray(3 * i, 3 * i + 3),
];

function projected(positions: Float64Array, axes: readonly Vector[]): Float64Array {
  return new Float64Array((positions.length / 3) * axes.length).map((_, i) =>
    dot(pointOf(positions, Math.floor(i / axes.length)), axes[i % axes.length]),
  );
}

/** At each point, from 0 where it faces the light to 1. */
function shadesOf({ positions, cells }: Seen): Float64Array {
  const normals = new Float64Array(positions.length);
  for (let first = 0; first < cells.length; first += 3) {
    const [a, b, c] = [0, 1, 2].map((i) => pointOf(positions, cells[first + i]));
    const area = cross(
      b.map((x, i) => x - a[i]),
      c.map((x, i) => x - a[i]),
    );
    const sign = Math.sign(dot(area, towards));
    for (const point of cells.subarray(first, first + 3))
      for (let i = 0; i < 3; i++) normals[3 * point + i] += sign * area[i];
  }
  return new Float64Array(positions.length / 3).map(
    (_, i) => 1 - Math.max(0, dot(unit(pointOf(normals, i)), light) || 0),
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

function shaded(parts: readonly Seen[], view: View, scale: ColourScale, draft?: boolean): string {
  const [spacing, tolerance] = draft ? [2, 0.4] : [1, 0.15];
  const [field, shade] = [blankRaster(view, spacing), blankRaster(view, spacing)];
  const nearest = new Float64Array(field.values.length).fill(-Infinity);
  for (const part of parts) {
    const [depths, shades] = [projected(part.positions, [towards]), shadesOf(part)];
    forEachCovered({ ...part, points: toPixels(view, part.points) }, field, (node, between) => {
      if (between(depths) <= nearest[node]) return;
      [nearest[node], field.values[node], shade.values[node]] = [depths, part.values, shades].map(
        between,
      );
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
  return filledRegion(field, outline, scale, tolerance, shadows.join("")) + rim + triad(view);
}

/** The directions of the three axes, in the lower left corner. */
function triad({ height }: View): string {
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
  const dim = moments[0].section.surfaces?.dim ?? 2;
  const all = moments.map(({ section }) =>
    (section.surfaces?.parts ?? []).flatMap((part): Seen[] => {
      const [{ points: positions, cells }, values] = [part, valuesOf(part, field)];
      const points = dim === 2 ? positions : projected(positions, [right, up]);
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
      dim === 2 ? coloured(parts, view, scale) : shaded(parts, view, scale, draft),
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
