// Where a form differs strongly from those of the steps before it. The solver factors the unknowns
// of that region often, and the whole matrix when the region moves on.
import type { Cut } from "../../geometry/cut.js";
import { type CellSet, growCells, intersection } from "../../mesh/sets.js";

/** Each move of the region costs about what it saves in this many steps, if the path fills the mesh. */
const stepsToPay = 5;

/**
 * Whether a region that follows the boundary is cheaper than its whole path. That takes a path that
 * holds many of the cells, and a boundary that stays long in each.
 */
export function followingPays(path: CellSet, cells: CellSet, stepsPerCell: number): boolean {
  return stepsPerCell * path.indices.length >= stepsToPay * cells.indices.length;
}

/**
 * Gives, for each cut in turn, the strip round the boundary in which it is extended, and a
 * layer more. That is the very same set until the boundary has crossed the layer.
 */
export function followingRegion(path: CellSet): (cut: Cut, layers: number) => CellSet {
  let present: { allowed: CellSet; region: CellSet } | undefined;
  return ({ cutCells }, layers) => {
    if (!present || !cutCells.indices.every((cell) => present?.allowed.mask[cell])) {
      const allowed = growCells(cutCells, 1);
      present = { allowed, region: intersection(growCells(allowed, layers), path) };
    }
    return present.region;
  };
}
