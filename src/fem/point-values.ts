import { undeform } from "../mesh/deformation.js";
import type { Space } from "./space.js";

/** The values of a space's functions at some points, as a matrix with a row per point. */
export interface PointValues {
  apply(coefficients: Float64Array): Float64Array;
  applyTransposed(atPoints: Float64Array): Float64Array;
}

/** For a scalar space. Each point takes the polynomial of its cell, even if it lies just outside. */
export function pointValues(space: Space, points: Float64Array, cells: Int32Array): PointValues {
  const { mesh, element, cellNodes } = space;
  const { dim, size } = element;
  const evaluateBasis = element.derivatives(0);
  const entries = new Float64Array(cells.length * size);
  const nodes = new Int32Array(entries.length);
  const xi = new Float64Array(3);
  cells.forEach((cell, row) => {
    undeform(mesh, cell, points.subarray(row * dim, (row + 1) * dim), xi);
    evaluateBasis(1, xi, entries.subarray(row * size, (row + 1) * size));
    nodes.set(cellNodes.subarray(cell * size, (cell + 1) * size), row * size);
  });
  return {
    apply(coefficients) {
      const out = new Float64Array(cells.length);
      for (let row = 0, i = 0; row < out.length; row++) {
        for (let local = 0; local < size; local++, i++)
          out[row] += entries[i] * coefficients[nodes[i]];
      }
      return out;
    },
    applyTransposed(atPoints) {
      const out = new Float64Array(space.size);
      for (let row = 0, i = 0; row < cells.length; row++) {
        for (let local = 0; local < size; local++, i++) out[nodes[i]] += entries[i] * atPoints[row];
      }
      return out;
    },
  };
}
