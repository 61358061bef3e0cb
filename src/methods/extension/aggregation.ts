import { facetNeighbours } from "../../mesh/adjacency.js";
import { cellCentroid } from "../../mesh/cell-map.js";
import type { Mesh } from "../../mesh/mesh.js";
import {
  type CellSet,
  difference,
  facetsBetween,
  type FacetSet,
  facetSetOf,
} from "../../mesh/sets.js";

function distanceBetween(mesh: Mesh, a: number, b: number): number {
  const [from, to] = [cellCentroid(mesh, a), cellCentroid(mesh, b)];
  return Math.hypot(...from.map((x, axis) => x - to[axis]));
}

/** Keeps rounding from deciding between two roots that are equally far. */
const tie = 1 - 1e-9;

/** For each cell, the root that it is joined to through its neighbours, or −1 if none is in reach. */
function rootsOf(cells: CellSet, roots: CellSet): Int32Array {
  const { mesh } = cells;
  const rootOf = new Int32Array(mesh.cellCount).fill(-1);
  for (const root of roots.indices) rootOf[root] = root;
  const nearestRoot = (cell: number): number => {
    const distance = (root: number): number => distanceBetween(mesh, cell, root);
    let best = -1;
    for (const neighbour of facetNeighbours(mesh, cell)) {
      const root = rootOf[neighbour];
      if (root >= 0 && (best < 0 || distance(root) < tie * distance(best))) best = root;
    }
    return best;
  };
  for (let waiting = [...difference(cells, roots).indices]; ;) {
    const nearest = waiting.map(nearestRoot);
    if (nearest.every((root) => root < 0)) return rootOf;
    waiting.forEach((cell, i) => (rootOf[cell] = nearest[i]));
    waiting = waiting.filter((cell) => rootOf[cell] < 0);
  }
}

/**
 * The facets inside patches that each hold one root cell, as in Badia, Neiva and Verdugo, "Linking
 * ghost penalty and aggregated unfitted methods". Cells that reach no root form one patch.
 */
export function patchFacets(cells: CellSet, roots: CellSet): FacetSet {
  const rootOf = rootsOf(cells, roots);
  const { facetCells } = cells.mesh;
  const { indices } = facetsBetween(difference(cells, roots), cells);
  return facetSetOf(
    cells.mesh,
    indices.filter((facet) => rootOf[facetCells[2 * facet]] === rootOf[facetCells[2 * facet + 1]]),
  );
}
