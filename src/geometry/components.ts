import { cellAcross } from "../mesh/mesh.js";
import { type CellSet, facetSetOf } from "../mesh/sets.js";
import type { Cut } from "./cut.js";
import { DisjointSets } from "../mesh/disjoint-sets.js";

export interface ConnectedParts {
  readonly count: number;
  /** For every cell of the mesh, its part, in order of first appearance; −1 outside the set. */
  readonly partOf: Int32Array;
}

function numbered(
  { mesh, indices }: CellSet,
  groups: DisjointSets,
  itemOf: (cell: number) => number,
): ConnectedParts {
  const partOfRoot = new Int32Array(groups.size).fill(-1);
  const partOf = new Int32Array(mesh.cellCount).fill(-1);
  let count = 0;
  for (const cell of indices) {
    const root = groups.rootOf(itemOf(cell));
    if (partOfRoot[root] < 0) partOfRoot[root] = count++;
    partOf[cell] = partOfRoot[root];
  }
  return { count, partOf };
}

/** The parts of a set whose cells are joined by shared vertices, as a continuous space joins them. */
export function connectedParts(set: CellSet): ConnectedParts {
  const { dim, cells, vertexCount } = set.mesh;
  const size = dim + 1;
  const groups = new DisjointSets(vertexCount);
  for (const cell of set.indices) {
    for (let i = 1; i < size; i++) groups.join(cells[cell * size], cells[cell * size + i]);
  }
  for (const facet of set.mesh.seams?.shifts.keys() ?? []) {
    const [first, second] = set.mesh.facetCells.subarray(2 * facet, 2 * facet + 2);
    if (set.mask[first] && set.mask[second]) groups.join(cells[first * size], cells[second * size]);
  }
  for (const { cell, partner } of set.mesh.stack?.contacts ?? [])
    if (set.mask[cell] && set.mask[partner]) groups.join(cells[cell * size], cells[partner * size]);
  return numbered(set, groups, (cell) => cells[cell * size]);
}

/** The parts of the active cells that the inside itself joins, through their facets: all, or only those of interior cells. */
export function insideParts(cut: Cut, through: "all" | "whole" = "all"): ConnectedParts {
  const { mesh, interiorCells, activeCells, ghostFacets } = cut;
  const { dim, cellFacets, facetCells } = mesh;
  const groups = new DisjointSets(mesh.cellCount);
  const joinAcross = (facet: number): void =>
    groups.join(facetCells[2 * facet], facetCells[2 * facet + 1]);
  for (const cell of interiorCells.indices) {
    for (let i = cell * (dim + 1); i < (cell + 1) * (dim + 1); i++) {
      const neighbour = cellAcross(mesh, cellFacets[i], cell);
      if (neighbour >= 0 && activeCells.mask[neighbour]) groups.join(cell, neighbour);
    }
  }
  for (const { cell, partner } of mesh.stack?.contacts ?? [])
    if (activeCells.mask[cell] && activeCells.mask[partner]) groups.join(cell, partner);
  for (const [twin, cell] of mesh.copies?.twins ?? []) groups.join(twin, cell);
  if (through === "whole") return numbered(activeCells, groups, (cell) => cell);
  const undecided = ghostFacets.indices.filter(
    (facet) => groups.rootOf(facetCells[2 * facet]) !== groups.rootOf(facetCells[2 * facet + 1]),
  );
  const { whole, pieces } = cut.onInteriorFacets(facetSetOf(mesh, undecided));
  whole.forEach(joinAcross);
  pieces.entities.forEach(joinAcross);
  return numbered(activeCells, groups, (cell) => cell);
}
