import type { Simplices } from "../../fem/snapshot.js";
import type { Chain } from "./paths.js";
import type { View } from "./view.js";

/** Triangles in pixels, with their outline and a value at each point. */
export interface Surface extends Simplices {
  readonly rim: readonly Chain[];
  readonly values: Float64Array;
}

/** Values at the nodes (i · spacing, j · spacing) of a grid that covers a view, row by row. */
export interface Raster {
  readonly columns: number;
  readonly rows: number;
  readonly spacing: number;
  /** Defined everywhere: beyond the triangles the values are continued. */
  readonly values: Float64Array;
  /** 1 at the nodes that a triangle covers. */
  readonly inside: Uint8Array;
}

/** Nodes this near to the rim, in node spacings, may be corners of a grid cell that it meets. */
const reach = 1.5;
const slack = 1e-9;

/** Visits the nodes in each triangle. `between` interpolates values at the points to that node. */
export function forEachCovered(
  { points, cells }: Simplices,
  { columns, rows, spacing }: Raster,
  visit: (node: number, between: (values: Float64Array) => number) => void,
): void {
  let [a, b, c, s, t] = [0, 0, 0, 0, 0];
  const between = (values: Float64Array): number =>
    values[a] + s * (values[b] - values[a]) + t * (values[c] - values[a]);
  for (let first = 0; first < cells.length; first += 3) {
    a = cells[first];
    b = cells[first + 1];
    c = cells[first + 2];
    const x = points[2 * a] / spacing;
    const y = points[2 * a + 1] / spacing;
    const bx = points[2 * b] / spacing - x;
    const by = points[2 * b + 1] / spacing - y;
    const cx = points[2 * c] / spacing - x;
    const cy = points[2 * c + 1] / spacing - y;
    const left = Math.max(0, Math.ceil(x + Math.min(0, bx, cx) - slack));
    const right = Math.min(columns - 1, Math.floor(x + Math.max(0, bx, cx) + slack));
    const top = Math.max(0, Math.ceil(y + Math.min(0, by, cy) - slack));
    const bottom = Math.min(rows - 1, Math.floor(y + Math.max(0, by, cy) + slack));
    const area = bx * cy - cx * by;
    for (let j = top; j <= bottom; j++) {
      for (let i = left; i <= right; i++) {
        s = ((i - x) * cy - cx * (j - y)) / area;
        t = (bx * (j - y) - (i - x) * by) / area;
        if (s >= -slack && t >= -slack && s + t <= 1 + slack) visit(j * columns + i, between);
      }
    }
  }
}

/** Gives each node just outside the value at the rim's nearest point. */
function paintRim({ points, rim, values }: Surface, raster: Raster, distances: Float32Array): void {
  const { columns, rows, spacing } = raster;
  for (const loop of rim) {
    for (let edge = 1; edge < loop.length; edge++) {
      const [from, to] = [loop[edge - 1], loop[edge]];
      const x = points[2 * from] / spacing;
      const y = points[2 * from + 1] / spacing;
      const dx = points[2 * to] / spacing - x;
      const dy = points[2 * to + 1] / spacing - y;
      const left = Math.max(0, Math.ceil(x + Math.min(0, dx) - reach));
      const right = Math.min(columns - 1, Math.floor(x + Math.max(0, dx) + reach));
      const top = Math.max(0, Math.ceil(y + Math.min(0, dy) - reach));
      const bottom = Math.min(rows - 1, Math.floor(y + Math.max(0, dy) + reach));
      for (let j = top; j <= bottom; j++) {
        for (let i = left, node = j * columns + i; i <= right; i++, node++) {
          const along = ((i - x) * dx + (j - y) * dy) / (dx * dx + dy * dy);
          const share = Math.min(1, Math.max(0, along));
          const distance = (i - x - share * dx) ** 2 + (j - y - share * dy) ** 2;
          if (raster.inside[node] || distance >= distances[node]) continue;
          distances[node] = distance;
          raster.values[node] = values[from] + share * (values[to] - values[from]);
        }
      }
    }
  }
}

/** Far nodes copy a neighbour, so that contours do not trace the grid's staircase out of sight. */
export function fillRest({ columns, values }: Raster): void {
  values[0] = values.find((value) => !Number.isNaN(value)) ?? NaN;
  for (let node = 1; node < values.length; node++) {
    if (Number.isNaN(values[node])) values[node] = values[node - (node % columns ? 1 : columns)];
  }
}

/** A grid over a view, with no values yet. */
export function blankRaster(view: View, spacing: number): Raster {
  const columns = Math.ceil(view.width / spacing) + 1;
  const rows = Math.ceil(view.height / spacing) + 1;
  const values = new Float64Array(columns * rows).fill(NaN);
  return { columns, rows, spacing, values, inside: new Uint8Array(values.length) };
}

/** Samples piecewise linear values on a grid, continued far enough to be clipped at their rim. */
export function rasterize(surfaces: readonly Surface[], view: View, spacing: number): Raster {
  const raster = blankRaster(view, spacing);
  const distances = new Float32Array(raster.values.length).fill(reach * reach);
  for (const surface of surfaces)
    forEachCovered(surface, raster, (node, between) => {
      raster.values[node] = between(surface.values);
      raster.inside[node] = 1;
    });
  for (const surface of surfaces) paintRim(surface, raster, distances);
  fillRest(raster);
  return raster;
}

/** The values that triangles cover: a sample weighted by area. */
export function coveredValues({ values, inside }: Raster): number[] {
  const covered: number[] = [];
  for (let node = 0; node < values.length; node++) {
    if (inside[node] && Number.isFinite(values[node])) covered.push(values[node]);
  }
  return covered;
}
