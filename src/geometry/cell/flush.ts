// Zero sets that hold a whole face, where only the signs beside the face say what it bounds.
import { localFacet } from "../../mesh/cell-map.js";
import { cellAcross } from "../../mesh/mesh.js";
import { Leaf } from "./leaf.js";
import type { LevelSet } from "../level-sets/level-set.js";
import { bracketedZero } from "./roots.js";
import {
  between,
  centroid,
  dot,
  edges,
  CellFrame,
  newVector,
  norm,
  type Point,
  type Simplex,
  splitEdge,
  wholeCell,
} from "../simplex.js";

/** The sign of each leaf that vanishes on a face; undefined for the others. */
export interface Flush {
  readonly leaves: readonly Leaf[];
  /** Just inside the simplex. */
  readonly near: (leaf: Leaf) => number | undefined;
  /** Just outside it. */
  readonly far: (leaf: Leaf) => number | undefined;
}

/** The signs beside the face opposite a vertex, if any leaf vanishes on it. */
export function flushSigns(
  simplex: Simplex,
  opposite: number,
  all: readonly Leaf[],
  doubts: Point[],
): Flush | undefined {
  const face = simplex.toSpliced(opposite, 1);
  const leaves = all.filter((leaf) => leaf.vanishesOn(face));
  if (leaves.length === 0) return undefined;
  const [middle, apex] = [centroid(face), simplex[opposite]];
  const nearAt = (leaf: Leaf, at: Point): number => signToward(leaf, at, apex);
  const near = leaves.map((leaf) => nearAt(leaf, middle));
  const farAt = (leaf: Leaf, at: Point): number =>
    leaf.signBeyond?.(at, apex) ??
    (leaf.flat ? -nearAt(leaf, at) : signToward(leaf, at, between(at, apex, -1)));
  const far = leaves.map((leaf) => farAt(leaf, middle));
  leaves.forEach((leaf, i) => {
    leaf.flush = true;
    if (leaf.flat && !leaf.signBeyond) return;
    const reverses = (at: Point): boolean =>
      ![0, near[i]].includes(nearAt(leaf, at)) || ![0, far[i]].includes(farAt(leaf, at));
    if (face.some((vertex) => reverses(between(vertex, middle, 1e-5)))) doubts.push(middle);
  });
  return {
    leaves,
    near: (leaf) => near[leaves.indexOf(leaf)],
    far: (leaf) => far[leaves.indexOf(leaf)],
  };
}

/** The derivative along the vector from one point to another; 0 if that is round-off. */
function slopeToward(leaf: Leaf, at: Point, target: Point): number {
  const gradient = newVector();
  leaf.evaluate(at, gradient);
  const slope = dot(gradient, leaf.frame.vector(at, target));
  return Math.abs(slope) > 8 * leaf.field.roundOff(at) ? slope : 0;
}

/** The sign on leaving a zero. A multiple zero has no slope, so its values must tell. */
export function signToward(leaf: Leaf, zero: Point, target: Point): number {
  if (leaf.flat) return Math.sign(leaf.atVertex(target));
  let sign = Math.sign(slopeToward(leaf, zero, target));
  for (let step = 1 / 256; sign === 0 && step <= 1; step *= 4) {
    sign = Math.sign(leaf.snapped(between(zero, target, step)));
  }
  return sign;
}

/** The outward normal of a flush face. That of a sliver's face is poorly determined by its vertices. */
export function flushNormal(
  frame: CellFrame,
  simplex: Simplex,
  opposite: number,
  { leaves, near }: Flush,
): number[] {
  const gradient = newVector();
  const middle = centroid(simplex.toSpliced(opposite, 1));
  for (const leaf of leaves) {
    if (!leaf.flat && slopeToward(leaf, middle, simplex[opposite]) === 0) continue;
    leaf.evaluate(middle, gradient);
    const length = norm(gradient) * -(near(leaf) ?? 0);
    if (Number.isFinite(length) && length !== 0) return gradient.map((slope) => slope / length);
  }
  return frame.normal(simplex, opposite);
}

/** Splits a cell where another branch of a zero set meets one that holds a facet, as at a saddle. */
export function splitAtBranches(
  simplex: Simplex,
  leaves: readonly Leaf[],
  splitsLeft = 6,
): Simplex[] {
  for (const leaf of splitsLeft > 0 ? leaves : []) {
    for (const [opposite, apex] of simplex.entries()) {
      if (!leaf.vanishesOn(simplex.toSpliced(opposite, 1))) continue;
      for (const [a, b] of edges) {
        if (b >= simplex.length || a === opposite || b === opposite) continue;
        const slopeAt = (s: number): number =>
          slopeToward(leaf, between(simplex[a], simplex[b], s), apex);
        const [first, last] = [1e-7, 1 - 1e-7].map((s) => [s, slopeAt(s)] as const);
        if (!(Math.sign(first[1]) * last[1] < 0)) continue;
        const halves = splitEdge(simplex, a, b, bracketedZero(slopeAt, first, last));
        return halves.flatMap((half) => splitAtBranches(half, leaves, splitsLeft - 1));
      }
    }
  }
  return [simplex];
}

/**
 * The sign of a level set, or of its interpolant with `divisions` steps along each edge, beyond a
 * point in the face of a simplex with the given apex. A field or an interpolant has a kink there, so it need not
 * be the opposite of the sign before the face. Undefined where the function goes on smoothly.
 */
export function signBeyond(
  own: Leaf,
  levelSet: LevelSet,
  divisions: number | undefined,
  middle: Point,
  apex: Point,
): number | undefined {
  const { mesh, cell, dim } = own.frame;
  const local = middle.indexOf(0);
  if (local < 0 || local > dim) {
    return divisions === undefined
      ? undefined
      : interpolantSign(own, divisions, between(middle, apex, -1e-6));
  }
  const facet = mesh.cellFacets[cell * (dim + 1) + local];
  const neighbour = cellAcross(mesh, facet, cell);
  if (neighbour < 0 || mesh.seams?.shifts.has(facet)) return undefined;
  const frame = new CellFrame(mesh, neighbour);
  const leaf = new Leaf(frame, levelSet.onCell(frame));
  const theirs = localFacet(mesh, neighbour, facet);
  // The vertices of every cell ascend, so those of the facet keep their order.
  const zero = middle.toSpliced(local, 1).toSpliced(theirs, 0, 0);
  const target = wholeCell(dim)[theirs];
  if (divisions === undefined) return signToward(leaf, zero, target);
  return interpolantSign(leaf, divisions, between(zero, target, 1e-6 / divisions));
}

/** The sign of the linear interpolant on Freudenthal's subdivision, at a point. */
function interpolantSign(leaf: Leaf, divisions: number, at: Point): number {
  // In the sums of the last coordinates, the small simplices are those of Kuhn's cubes.
  const sums = [at[1] + at[2] + at[3], at[2] + at[3], at[3]].map((sum) => sum * divisions);
  const corner = sums.map(Math.floor);
  const shares = sums.map((sum, axis) => sum - corner[axis]);
  let [value, above] = [0, 1];
  for (const axis of [...[0, 1, 2].sort((a, b) => shares[b] - shares[a]), 3]) {
    const [a, b, c] = corner;
    const weight = above - (shares[axis] ?? 0);
    if (weight > 0)
      value += weight * leaf.snapped([divisions - a, a - b, b - c, c].map((k) => k / divisions));
    above -= weight;
    corner[axis]++;
  }
  return Math.sign(value);
}
