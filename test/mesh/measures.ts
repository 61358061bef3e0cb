import {
  cellJacobian,
  cellSize,
  cellVolume,
  facetNormal,
  localFacet,
} from "../../src/mesh/cell-map.js";
import { allCells, boundaryFacets } from "../../src/mesh/sets.js";

export function facetsArea(mesh, facets) {
  return facets.reduce((sum, facet) => {
    const cell = mesh.facetCells[2 * facet];
    return sum + facetNormal(mesh, cell, localFacet(mesh, cell, facet), []);
  }, 0);
}

/** Volume, boundary and named boundaries. A hanging vertex would add to the boundary. */
export function measures(mesh) {
  const rounded = (x) => Number(x.toPrecision(9));
  const named = Array.from(mesh.boundaries, ([name, facets]) => [
    name,
    rounded(facetsArea(mesh, facets)),
  ]);
  return {
    volume: rounded(allCells(mesh).indices.reduce((sum, cell) => sum + cellVolume(mesh, cell), 0)),
    boundary: rounded(facetsArea(mesh, boundaryFacets(mesh).indices)),
    ...Object.fromEntries(named),
  };
}

/** The greatest ratio of a cell's longest edge to its size h. */
export function worstShape(mesh) {
  const { dim } = mesh;
  const jacobian = [];
  return allCells(mesh).indices.reduce((worst, cell) => {
    cellJacobian(mesh, cell, jacobian);
    const corners = [-1, 0, 1, 2]
      .slice(0, dim + 1)
      .map((j) => Array.from({ length: dim }, (_, i) => (j < 0 ? 0 : jacobian[i * dim + j])));
    const edges = corners.flatMap((a) =>
      corners.map((b) => Math.hypot(...a.map((x, i) => x - b[i]))),
    );
    return Math.max(worst, Math.max(...edges) / cellSize(mesh, cell));
  }, 0);
}
