import type { SampledRegion, Simplices, Snapshot } from "../../fem/snapshot.js";
import type { Interval } from "./axes.js";
import { typeset } from "./text.js";

export const axisNames = ["x", "y", "z"] as const;

/** The plane on which the coordinate `axis` is `at`. */
export interface Plane {
  readonly axis: number;
  readonly at: number;
}

/** A snapshot in a plane: triangles and segments, with two coordinates per point. */
export interface Section {
  readonly regions: readonly SampledRegion[];
  readonly boundary: Simplices;
  /** The fields on surfaces, which are not sliced. */
  readonly surfaces?: { readonly dim: number; readonly parts: readonly SampledRegion[] };
  /** Absent in 2D. Vectors keep their three components. */
  readonly plane?: Plane;
}

/** The axes of space that run across and up a picture. */
export function pictureAxes(plane: Plane | undefined): number[] {
  return [0, 1, 2].filter((axis) => axis !== (plane?.axis ?? 2));
}

export function planeLabel({ axis, at }: Plane): string {
  return `slice at $${axisNames[axis]}$ = ${typeset(at)}`;
}

/** The range of each coordinate. */
export function bounds(parts: readonly Simplices[], dim: number): Interval[] {
  return Array.from({ length: dim }, (_, axis) => {
    let [least, greatest] = [Infinity, -Infinity];
    for (const { points, cells } of parts) {
      for (let i = 0; i < cells.length; i++) {
        least = Math.min(least, points[cells[i] * dim + axis]);
        greatest = Math.max(greatest, points[cells[i] * dim + axis]);
      }
    }
    return [least, greatest];
  });
}

/** The plane through the middle of a shape that shows the most of it; of equals, a plane of z. */
export function middlePlane(shape: readonly Simplices[]): Plane {
  const box = bounds(shape, 3);
  const sizes = box.map(([from, to]) => to - from);
  const flat = (axis: number): boolean => sizes[axis] < 0.05 * Math.max(...sizes);
  const axis = [2, 1, 0].find((candidate) => !flat(candidate)) ?? 2;
  const middle = (box[axis][0] + box[axis][1]) / 2;
  const unit = 10 ** Math.floor(Math.log10(sizes[axis] / 50));
  return { axis, at: Math.round(middle / unit) * unit };
}

/** Points on edges: each lies `shares[i]` of the way from `ends[2i]` to `ends[2i + 1]`. */
interface Crossings {
  readonly ends: number[];
  readonly shares: number[];
}

function interpolated(
  { ends, shares }: Crossings,
  values: Float64Array,
  stride: number,
  kept: readonly number[],
): Float64Array {
  const result = new Float64Array(shares.length * kept.length);
  shares.forEach((share, point) => {
    kept.forEach((component, place) => {
      const from = values[ends[2 * point] * stride + component];
      const to = values[ends[2 * point + 1] * stride + component];
      result[point * kept.length + place] = from + share * (to - from);
    });
  });
  return result;
}

/**
 * Where a plane meets simplices of 3 or 4 `corners` in space. A face that lies in the plane belongs
 * to the cell above it, or to the one below if there is nothing above.
 */
export function sliceSimplices(
  { points, cells }: Simplices,
  corners: number,
  plane: Plane,
): Simplices & { crossings: Crossings } {
  const { axis, at } = plane;
  const sign = cells.some((point) => points[3 * point + axis] > at) ? 1 : -1;
  const height = (point: number): number => sign * (points[3 * point + axis] - at);
  const crossings: Crossings = { ends: [], shares: [] };
  const cross = (below: number, above: number): number => {
    crossings.ends.push(below, above);
    return crossings.shares.push(height(below) / (height(below) - height(above))) - 1;
  };
  const result: number[] = [];
  for (let first = 0; first < cells.length; first += corners) {
    let count = 0;
    for (let i = first; i < first + corners; i++) count += Number(height(cells[i]) > 0);
    if (count === 0 || count === corners) continue;
    const cell = Array.from(cells.subarray(first, first + corners));
    const above = cell.filter((point) => height(point) > 0);
    const met = cell.flatMap((low) =>
      height(low) > 0 ? [] : above.map((high) => cross(low, high)),
    );
    result.push(...(met.length === 4 ? [met[0], met[3], met[1], met[0], met[3], met[2]] : met));
  }
  const flat = interpolated(crossings, points, 3, pictureAxes(plane));
  return { points: flat, cells: Int32Array.from(result), crossings };
}

/** A 2D snapshot as it is, or a 3D one sliced: by default through the middle of its boundary. */
export function sectionOf(snapshot: Snapshot, chosen?: Plane): Section {
  const { dim, boundary, surfaces: parts = [] } = snapshot;
  const surfaces = parts.length > 0 ? { dim, parts } : undefined;
  if (dim === 2) return { ...snapshot, surfaces };
  const plane =
    chosen ?? middlePlane(boundary.cells.length > 0 ? [boundary] : [...snapshot.regions, ...parts]);
  const regions = snapshot.regions.map((region) => {
    const { points, cells, crossings } = sliceSimplices(region, 4, plane);
    const fields = region.fields.map(({ name, components, values }) => {
      const all = Array.from({ length: components }, (_, component) => component);
      return { name, components, values: interpolated(crossings, values, components, all) };
    });
    return { name: region.name, points, cells, fields };
  });
  return { regions, surfaces, boundary: sliceSimplices(boundary, 3, plane), plane };
}
