import { facetNormal, localFacet } from "./cell-map.js";
import { facetVertices } from "./mesh.js";
import type { FacetSet } from "./sets.js";
import { dot } from "./vectors.js";

/** Cosines between normals. Above the first, facets lie in one plane; below the second, they form a corner. */
const [flat, corner] = [1 - 1e-8, 0.8];

/** The vertices at which some boundary facets turn slightly, as those that stand for a curve do. */
export function slightBends({ mesh, indices }: FacetSet): number[] {
  const firstNormals = new Map<number, Float64Array>();
  const bends = new Set<number>();
  for (const facet of indices) {
    const cell = mesh.facetCells[2 * facet];
    const normal = new Float64Array(mesh.dim);
    facetNormal(mesh, cell, localFacet(mesh, cell, facet), normal);
    for (const vertex of facetVertices(mesh, facet)) {
      const first = firstNormals.get(vertex) ?? normal;
      firstNormals.set(vertex, first);
      const cosine = dot(first, normal);
      if (cosine < flat && cosine > corner) bends.add(vertex);
    }
  }
  return [...bends];
}
