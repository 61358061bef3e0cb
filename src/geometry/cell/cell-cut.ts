// The cut of one cell and of its facets.
import { latticeIndices, latticeSimplices } from "../../mesh/lattice.js";
import { assign, type Condition, join, leavesOf, mapLeaves } from "../condition.js";
import { divide, type DivisionTask } from "./divide.js";
import { type Division, emptyDivision } from "./division.js";
import { flushSigns, signBeyond, splitAtBranches } from "./flush.js";
import { Leaf } from "./leaf.js";
import type { LevelSet } from "../level-sets/level-set.js";
import { combine, type CellFrame, type Simplex, wholeCell } from "../simplex.js";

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
  frame: CellFrame,
  condition: Condition<LevelSet>,
  divisions: number | undefined,
): Patch[] {
  const cell = wholeCell(frame.dim);
  const levelSets = new Map<Leaf, LevelSet>();
  const exact = mapLeaves(condition, (levelSet) => {
    const leaf = new Leaf(frame, levelSet.onCell(frame));
    levelSets.set(leaf, levelSet);
    return leaf;
  });
  // A leaf that is zero at a vertex stays, since a facet may lie in its zero set.
  const rest = assign(exact, (leaf) => (leaf.zerosOn(cell) > 0 ? undefined : leaf.signOn(cell)));
  if (typeof rest === "boolean") return [{ simplex: cell, condition: rest }];
  const mayBeFlush = leavesOf(rest).filter((leaf) => leaf.zerosOn(cell) >= frame.dim);
  const simplices = divisions ? subdivide(cell, divisions) : splitAtBranches(cell, mayBeFlush);
  return simplices.map((simplex) => ({
    simplex,
    condition: mapLeaves(rest, (leaf) => {
      const onPatch = divisions || leaf.isAffineOn(cell) ? leaf.interpolant(simplex) : leaf;
      if (leaf.zerosOn(simplex) >= frame.dim) {
        const levelSet = levelSets.get(leaf) as LevelSet;
        // The patch's own apex is clear of the face, which that of a sliver within it may not be.
        const clear = simplex.find((vertex) => leaf.atVertex(vertex) !== 0);
        onPatch.signBeyond = (at, apex) => signBeyond(leaf, levelSet, divisions, at, clear ?? apex);
      }
      return onPatch;
    }),
  }));
}

export function divideCell(task: DivisionTask, patches: readonly Patch[]): Division {
  const out = emptyDivision();
  for (const { simplex, condition } of patches) divide(task, simplex, condition, out);
  return out;
}

/** A facet is inside where both its sides are, so a boundary that lies on it is not. */
export function divideFacet(
  task: DivisionTask,
  patches: readonly Patch[],
  localFacet: number,
): Division {
  const out = emptyDivision();
  for (const { simplex, condition } of patches) {
    const opposite = simplex.findIndex((vertex) => vertex[localFacet] !== 0);
    const face = simplex.toSpliced(opposite, 1);
    if (face.some((vertex) => vertex[localFacet] !== 0)) continue;
    const flush = flushSigns(simplex, opposite, leavesOf(condition), out.doubts);
    const sides = flush && [assign(condition, flush.near), assign(condition, flush.far)];
    divide(task, face, sides ? join("and", sides) : condition, out);
  }
  return out;
}
