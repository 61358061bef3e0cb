import { emptyMeasure, type Measure } from "../geometry/measure.js";
import { facetNormal, localFacet, toPhysical, toReference } from "../mesh/cell-map.js";
import type { Mesh } from "../mesh/mesh.js";
import { facetRule } from "../mesh/quadrature.js";
import type { FacetSet } from "../mesh/sets.js";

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

/** A measure that has the sites as its points, with the given weights. */
export function siteMeasure(mesh: Mesh, sites: BoundarySites, weights: Float64Array): Measure {
  const { dim } = mesh;
  const points = new Float64Array(sites.points.length);
  const [entities, offsets]: number[][] = [[], []];
  sites.cells.forEach((cell, site) => {
    toReference(mesh, cell, sites.points.subarray(site * dim), points.subarray(site * dim));
    if (cell === entities.at(-1)) return;
    entities.push(cell);
    offsets.push(site);
  });
  const pieces = {
    entities: Int32Array.from(entities),
    offsets: Int32Array.from([...offsets, weights.length]),
    points,
    weights,
    normals: sites.normals,
  };
  return { ...emptyMeasure(mesh, "surface"), pieces };
}
