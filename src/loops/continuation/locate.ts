// Where something changes sign between two points of a branch.
import { type Arclength, isSetback, type Point, SingularMatrixError } from "../../toolkit.js";

/** Of the way between the two points. */
const precision = 1e-7;
const mostTrials = 20;

interface End {
  readonly point: Point;
  /** The share of the way. */
  readonly at: number;
  readonly test: number;
}

/**
 * The point at which a test vanishes, by regula falsi with the Anderson–Björck weights. Next to a bifurcation
 * the corrector may fail, or find another branch, as it does if the mesh breaks a symmetry. The point is then
 * interpolated between the nearest solutions on its two sides.
 */
export function locate(path: Arclength, a: Point, b: Point, test: (point: Point) => number): Point {
  const ends: End[] = [a, b].map((point, at) => ({ point, at, test: test(point) }));
  const weights = [1, 1];
  const rootOf = ([first, second]: readonly number[]): number =>
    (first * ends[0].test) / (first * ends[0].test - second * ends[1].test);

  /** Replaces an end, and returns which. */
  function narrow(θ: number): number | undefined {
    const [from, to] = ends;
    const guess = path.between(from.point, to.point, θ);
    const chord = path.sum([1, b], [-1, a]);
    try {
      const corrected = path.newton(guess, chord);
      const nearest = Math.min(θ, 1 - θ) * path.distance(from.point, to.point);
      if (path.distance(guess, corrected) > 0.2 * nearest + 1e-4) return undefined;
      const point = path.pointAt(corrected, chord);
      const end = { point, at: from.at + θ * (to.at - from.at), test: test(point) };
      const side = Number(end.test * from.test <= 0);
      const shrinks = 1 - end.test / ends[side].test;
      weights[1 - side] *= side !== last ? 1 : shrinks > 0 ? shrinks : 0.5;
      [ends[side], weights[side]] = [end, 1];
      return side;
    } catch (error) {
      isThere = error instanceof SingularMatrixError;
      if (isSetback(error)) return undefined;
      throw error;
    }
  }

  let last: number | undefined;
  let isThere = false;
  for (let trials = 0, failures = 0; trials < mostTrials && failures < 3; trials++) {
    const [root, width] = [rootOf([1, 1]), ends[1].at - ends[0].at];
    if (!(Math.min(root, 1 - root) * width > precision)) return ends[Number(root > 0.5)].point;
    last = narrow(rootOf(weights));
    if (last !== undefined) continue;
    if (isThere) break;
    failures++;
    const narrowed = [narrow(0.75 * root), narrow(0.25 + 0.75 * rootOf([1, 1]))];
    if (narrowed.every((side) => side === undefined)) break;
  }
  const { value, ...rest } = path.between(ends[0].point, ends[1].point, rootOf([1, 1]));
  return { ...path.carried({ value, ...rest }, value), tangent: path.sum([1, b], [-1, a]) };
}
