import { facetNormal, localFacet, toPhysical } from "../mesh/cell-map.js";
import { undeform } from "../mesh/deformation.js";
import { facetRule } from "../mesh/quadrature.js";
import type { FacetSet } from "../mesh/sets.js";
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

/** Points on the mesh's boundary, each standing for a length or area of it. */
export interface BoundarySites {
  /** `dim` coordinates per site. */
  readonly points: Float64Array;
  /** Outward, `dim` numbers per site. */
  readonly normals: Float64Array;
  readonly weights: Float64Array;
  readonly cells: Int32Array;
}

/** The points of a rule of the given degree on straight facets of the mesh's boundary. */
export function quadratureSites({ mesh, indices }: FacetSet, degree: number): BoundarySites {
  const { dim } = mesh;
  const count = facetRule(dim, 0, degree).weights.length;
  const sites = {
    points: new Float64Array(indices.length * count * dim),
    normals: new Float64Array(indices.length * count * dim),
    weights: new Float64Array(indices.length * count),
    cells: new Int32Array(indices.length * count),
  };
  indices.forEach((facet, position) => {
    const cell = mesh.facetCells[2 * facet];
    const local = localFacet(mesh, cell, facet);
    const rule = facetRule(dim, local, degree);
    for (let q = 0, site = position * count; q < count; q++, site++) {
      const area = facetNormal(mesh, cell, local, sites.normals.subarray(site * dim));
      toPhysical(mesh, cell, rule.points.subarray(q * dim), sites.points.subarray(site * dim));
      sites.weights[site] = area * rule.weights[q];
      sites.cells[site] = cell;
    }
  });
  return sites;
}
