import type { Simplices } from "../../fem/snapshot.js";
import type { View } from "./view.js";

/** Triangles in pixels, with a value at each point. */
export interface Surface extends Simplices {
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

/** Nodes this near to a triangle, in node spacings, may be corners of a grid cell that it meets. */
const reach = 1.5;

/**
 * Gives each node near a triangle the value at the triangle's nearest point, unless another
 * triangle is nearer. `distances` holds the squared distance of each node's value.
 */
function paint(
  { points, cells, values }: Surface,
  raster: Raster,
  distances: Float64Array,
  rim: boolean,
): void {
  const { columns, rows, spacing } = raster;
  const x = new Float64Array(3);
  const y = new Float64Array(3);
  const v = new Float64Array(3);
  const margin = rim ? reach : 1e-9;
  for (let first = 0; first < cells.length; first += 3) {
    for (let corner = 0; corner < 3; corner++) {
      x[corner] = points[2 * cells[first + corner]] / spacing;
      y[corner] = points[2 * cells[first + corner] + 1] / spacing;
      v[corner] = values[cells[first + corner]];
    }
    const left = Math.max(0, Math.ceil(Math.min(x[0], x[1], x[2]) - margin));
    const right = Math.min(columns - 1, Math.floor(Math.max(x[0], x[1], x[2]) + margin));
    const top = Math.max(0, Math.ceil(Math.min(y[0], y[1], y[2]) - margin));
    const bottom = Math.min(rows - 1, Math.floor(Math.max(y[0], y[1], y[2]) + margin));
    const area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
    for (let j = top; j <= bottom; j++) {
      for (let i = left, node = j * columns + i; i <= right; i++, node++) {
        if (raster.inside[node]) continue;
        if (!rim) {
          const s = ((i - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (j - y[0])) / area;
          const t = ((x[1] - x[0]) * (j - y[0]) - (i - x[0]) * (y[1] - y[0])) / area;
          if (!(s >= -1e-9 && t >= -1e-9 && s + t <= 1 + 1e-9)) continue;
          raster.values[node] = v[0] + s * (v[1] - v[0]) + t * (v[2] - v[0]);
          raster.inside[node] = 1;
          continue;
        }
        for (let from = 2, to = 0; to < 3; from = to++) {
          const dx = x[to] - x[from];
          const dy = y[to] - y[from];
          const along = ((i - x[from]) * dx + (j - y[from]) * dy) / (dx * dx + dy * dy || 1);
          const share = Math.min(1, Math.max(0, along));
          const distance = (i - x[from] - share * dx) ** 2 + (j - y[from] - share * dy) ** 2;
          if (distance >= distances[node]) continue;
          distances[node] = distance;
          raster.values[node] = v[from] + share * (v[to] - v[from]);
        }
      }
    }
  }
}

/** Far nodes copy a neighbour, so that contours do not trace the grid's staircase out of sight. */
function fillRest({ columns, values }: Raster): void {
  for (let node = 1; node < values.length; node++) {
    if (!Number.isNaN(values[node])) continue;
    values[node] = values[node % columns > 0 ? node - 1 : node - columns];
  }
  const start = values.findIndex((value) => !Number.isNaN(value));
  values.forEach((value, node) => {
    if (Number.isNaN(value)) values[node] = values[start];
  });
}

/** Samples piecewise linear values on a grid, continued far enough to be clipped at their edge. */
export function rasterize(surfaces: readonly Surface[], view: View, spacing: number): Raster {
  const columns = Math.ceil(view.width / spacing) + 1;
  const rows = Math.ceil(view.height / spacing) + 1;
  const values = new Float64Array(columns * rows).fill(NaN);
  const raster = { columns, rows, spacing, values, inside: new Uint8Array(values.length) };
  const distances = new Float64Array(values.length).fill(reach * reach);
  for (const rim of [false, true]) {
    for (const surface of surfaces) paint(surface, raster, distances, rim);
  }
  fillRest(raster);
  return raster;
}
