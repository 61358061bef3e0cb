// The cut of one cell and of its facets.
import { latticeIndices, latticeSimplices } from "../mesh/lattice.js";
import { assign, type Condition, join, leavesOf, mapLeaves } from "./condition.js";
import { beyond, divide, flushSigns, type Task } from "./divide.js";
import { type Division, emptyDivision } from "./division.js";
import { Leaf } from "./leaf.js";
import type { LevelSet } from "./level-set.js";
import { combine, type Frame, type Simplex, wholeCell } from "./simplex.js";

/** A simplex of a cell, with level sets that are smooth on it. */
export interface Patch {
  readonly simplex: Simplex;
  readonly condition: Condition<Leaf>;
}

/** The simplices of a uniform subdivision with `divisions` parts along each edge. */
export function subdivide(simplex: Simplex, divisions: number): Simplex[] {
  if (divisions === 1) return [simplex];
  const size = simplex.length;
  const points = latticeIndices(size - 1, divisions).map((index) =>
    combine(
      simplex,
      index.map((entry) => entry / divisions),
    ),
  );
  const corners = latticeSimplices(size - 1, divisions);
  return Array.from({ length: corners.length / size }, (_, k) =>
    simplex.map((_, i) => points[corners[k * size + i]]),
  );
}

/**
 * The patches of a cell: itself with the true level sets, or, given `divisions`, its subdivision
 * with their linear interpolants.
 */
export function cellPatches(
  frame: Frame,
  condition: Condition<LevelSet>,
  divisions: number | undefined,
): Patch[] {
  const cell = wholeCell(frame.dim);
  const exact = mapLeaves(condition, (levelSet) => new Leaf(frame, levelSet.onCell(frame)));
  // A leaf that is zero at a vertex stays, since a facet may lie in its zero set.
  const rest = assign(exact, (leaf) =>
    cell.some((vertex) => leaf.atVertex(vertex) === 0) ? undefined : leaf.signOn(cell),
  );
  if (typeof rest === "boolean") return [{ simplex: cell, condition: rest }];
  return subdivide(cell, divisions ?? 1).map((simplex) => ({
    simplex,
    condition: mapLeaves(rest, (leaf) =>
      divisions !== undefined || leaf.isAffineOn(cell) ? leaf.interpolant(simplex) : leaf,
    ),
  }));
}

export function divideCell(task: Task, patches: readonly Patch[]): Division {
  const out = emptyDivision();
  for (const { simplex, condition } of patches) divide(task, simplex, condition, out);
  return out;
}

/** A facet is inside where both its sides are, so a boundary that lies on it is not. */
export function divideFacet(task: Task, patches: readonly Patch[], localFacet: number): Division {
  const out = emptyDivision();
  for (const { simplex, condition } of patches) {
    const opposite = simplex.findIndex((vertex) => vertex[localFacet] !== 0);
    const face = simplex.toSpliced(opposite, 1);
    if (face.some((vertex) => vertex[localFacet] !== 0)) continue;
    const signs = flushSigns(simplex, opposite, leavesOf(condition), out.doubts);
    const near = assign(condition, (leaf) => signs?.get(leaf));
    divide(task, face, signs ? join("and", [near, assign(condition, beyond(signs))]) : near, out);
  }
  return out;
}
