// Weights that fade an integral over whole cells or facets in and out.
import type { Mesh } from "./mesh.js";

/**
 * A number from 0 to 1 at each vertex of a mesh. A cell or facet counts with the weight
 * 1 − Π(1 − wᵥ) over its vertices: in full if one of them does, and as smoothly as they vary.
 */
export type Taper = Float64Array;

/** The weight of a cell, or of the facet that lies opposite one of its vertices. */
export function weightIn(taper: Taper, { dim, cells }: Mesh, cell: number, opposite = -1): number {
  let rest = 1;
  for (let local = 0; local <= dim; local++)
    if (local !== opposite) rest *= 1 - taper[cells[cell * (dim + 1) + local]];
  return 1 - rest;
}
