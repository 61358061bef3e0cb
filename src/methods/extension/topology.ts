// Parts of a moving domain that vanish or appear.
import type { Cut } from "../../geometry/cut.js";
import { facetNeighbours } from "../../mesh/adjacency.js";
import { type CellSet, cellsWhere, difference, growCells } from "../../mesh/sets.js";

/** The cells of a set that no chain of facets within it, and so no ghost penalty, ties to the `anchors`. */
export function strayCells(cells: CellSet, anchors: CellSet): CellSet {
  const others = difference(cells, anchors);
  const { mesh, indices } = others;
  const isAnchor = (cell: number): boolean => anchors.mask[cell] === 1 && cells.mask[cell] === 1;
  const tied = new Set(indices.filter((cell) => facetNeighbours(mesh, cell).some(isAnchor)));
  for (const cell of tied) {
    for (const next of facetNeighbours(mesh, cell))
      if (cells.mask[next] && !anchors.mask[next]) tied.add(next);
  }
  return cellsWhere(others, (cell) => !tied.has(cell));
}

interface TimedCut {
  readonly t: number;
  readonly cut: Cut;
}

/** A part that no motion explains within this share of a step has come from nowhere. */
const halvings = 16;

/** A cell of a part of the later domain that has not moved there from the earlier one. */
export function birthplace(
  cutAt: (t: number) => Cut,
  before: TimedCut,
  after: TimedCut,
  depth = halvings,
): number | undefined {
  const { activeCells, cutCells } = before.cut;
  const { mask } = activeCells;
  if (after.cut.cutCells.indices.every((cell) => mask[cell])) return undefined;
  const fresh = difference(after.cut.activeCells, activeCells);
  if (difference(fresh, growCells(cutCells, 1)).indices.length === 0) return undefined;
  const [stray] = strayCells(after.cut.activeCells, growCells(activeCells, 1)).indices;
  if (stray === undefined || depth === 0) return stray;
  const t = (before.t + after.t) / 2;
  const middle = { t, cut: cutAt(t) };
  return (
    birthplace(cutAt, before, middle, depth - 1) ?? birthplace(cutAt, middle, after, depth - 1)
  );
}
