// The axis of an axisymmetric mesh, which is the line x = 0.
import { longestSide, meshBounds } from "./bounds.js";
import { cachedPerMesh, facetVertices, type Mesh } from "./mesh.js";
import { boundaryFacets, difference, type FacetSet, facetSetOf } from "./sets.js";

export const isOnAxis = (mesh: Mesh, radius: number): boolean =>
  Math.abs(radius) <= 1e-12 * longestSide(meshBounds(mesh));

/** None unless the mesh is axisymmetric. They are no boundary of the solid of revolution. */
export function axisFacets(mesh: Mesh): FacetSet {
  const liesOnAxis = (facet: number): boolean =>
    facetVertices(mesh, facet).every((vertex) => isOnAxis(mesh, mesh.vertices[2 * vertex]));
  return facetSetOf(mesh, mesh.axisymmetric ? boundaryFacets(mesh).indices.filter(liesOnAxis) : []);
}

/** Where overlapping meshes end, the meshes beneath them go on. */
function rimFacets(mesh: Mesh): FacetSet {
  const rims = (mesh.stack?.layers ?? [])
    .slice(0, -1)
    .flatMap(({ rims, firstFacet }) =>
      rims.flatMap(({ facets }) => facets.map((facet) => facet + firstFacet)),
    );
  return facetSetOf(mesh, rims);
}

/** The facets that bound what the mesh stands for. */
export const outerFacets = cachedPerMesh((mesh) =>
  [axisFacets(mesh), rimFacets(mesh)].reduce(difference, boundaryFacets(mesh)),
);
