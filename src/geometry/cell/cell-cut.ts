// The cut of one cell and of its facets.
import { latticeIndices, latticeSimplices } from "../../mesh/lattice.js";
import {
  assign,
  type Condition,
  inPart,
  join,
  leavesOf,
  mapLeaves,
  negation,
  rewrite,
} from "../condition.js";
import { divide, type DivisionTask } from "./divide.js";
import { type Division, emptyDivision } from "./division.js";
import { flatPatches, hasMorePlanes } from "./flat-facets.js";
import { flushSigns, signBeyond, signToward, splitAtBranches } from "./flush.js";
import { Leaf } from "./leaf.js";
import type { LevelSet } from "../level-sets/level-set.js";
import {
  type CellFrame,
  centroid,
  combine,
  type Point,
  type Simplex,
  wholeCell,
} from "../simplex.js";

/** A simplex of a cell, with level sets that are smooth on it. */
export interface Patch {
  readonly simplex: Simplex;
  readonly condition: Condition<Leaf>;
  /** Given if the cell was split round a point where the zero set branches. */
  readonly branching?: Point;
}

export interface PatchOptions {
  /** Whether a level set that is zero on a facet of the mesh is taken to keep its sign beyond it. */
  goesOn?(levelSet: LevelSet, facet: number): boolean;
  /** A local facet, if only that is to be divided. */
  readonly facet?: number;
  /** Whether the many facets of a polyhedron may be smoothed over. */
  readonly isDrawing?: boolean;
}

/** A drawing shows the edges between up to this many planes in a cell. */
const mostDrawn = 6;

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
  { goesOn, facet, isDrawing }: PatchOptions = {},
): Patch[] {
  const { dim, mesh } = frame;
  const cell = wholeCell(dim);
  const levelSets = new Map<Leaf, LevelSet>();
  const exact = mapLeaves(condition, (levelSet) => {
    const leaf = new Leaf(frame, levelSet.onCell(frame));
    levelSets.set(leaf, levelSet);
    return leaf;
  });
  const rest = assign(exact, (leaf) => {
    const facets = leaf.field.facets?.();
    if (facets) return facets.length > 0 ? undefined : Math.sign(leaf.evaluate(centroid(cell)));
    // A leaf that is zero at a vertex stays, since a facet may lie in its zero set.
    return leaf.zerosOn(cell) > 0 ? undefined : leaf.signOn(cell);
  });
  if (typeof rest === "boolean") return [{ simplex: cell, condition: rest }];

  const leaves = leavesOf(rest);
  const faceted = leaves.filter(({ field }) => field.facets);
  const isSmoothed =
    isDrawing &&
    dim === 3 &&
    faceted.some(({ field }) =>
      hasMorePlanes(field.facets?.() ?? [], mostDrawn, field.roundOff(cell[0])),
    );
  if (isSmoothed) [divisions, faceted.length] = [divisions ?? 1, 0];

  /** Tells a leaf, or what stands for it on a patch, what lies beyond a face on which it is zero. */
  function lookBeyond(onPatch: Leaf, leaf: Leaf, simplex: Simplex): Leaf {
    const own = faceted.includes(leaf) ? onPatch : leaf;
    if (own.zerosOn(simplex) < dim) return onPatch;
    const levelSet = levelSets.get(leaf) as LevelSet;
    // The patch's own apex is clear of the face, which that of a sliver within it may not be.
    const clear = simplex.find((vertex) => own.atVertex(vertex) !== 0);
    onPatch.signBeyond = (at, apex) => {
      const local = at.indexOf(0);
      if (
        local >= 0 &&
        local <= dim &&
        goesOn?.(levelSet, mesh.cellFacets[frame.cell * (dim + 1) + local])
      )
        return signToward(onPatch, at, clear ?? apex);
      return own === leaf ? signBeyond(leaf, levelSet, divisions, at, clear ?? apex) : undefined;
    };
    return onPatch;
  }

  const mayBeFlush = leaves.filter((leaf) => !faceted.includes(leaf) && leaf.zerosOn(cell) >= dim);
  const simplices = divisions ? subdivide(cell, divisions) : splitAtBranches(cell, mayBeFlush);
  const branching = divisions ? undefined : simplices[1]?.find((at) => !at.includes(1));
  let patches: Patch[] = simplices.map((simplex) => ({
    simplex,
    branching,
    condition: mapLeaves(rest, (leaf) => {
      if (faceted.includes(leaf)) return leaf;
      return lookBeyond(
        divisions || leaf.isAffineOn(cell) ? leaf.interpolant(simplex) : leaf,
        leaf,
        simplex,
      );
    }),
  }));
  for (const leaf of faceted) {
    patches = patches.flatMap((patch) =>
      flatPatches(leaf, patch.simplex, facet).map(({ simplex, condition: negative }) => {
        const planes = mapLeaves(negative, (plane) => lookBeyond(plane, leaf, simplex));
        const condition = rewrite(patch.condition, (literal) =>
          literal.leaf === leaf
            ? inPart(literal.sign < 0 ? planes : negation(planes), literal.part)
            : literal,
        );
        return { ...patch, simplex, condition };
      }),
    );
  }
  return patches;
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
