// What happens within one step: a fold, bifurcations, or the end of the branch.
import { type Arclength, isSetback, type Mode, type Pair, type Point } from "../../toolkit.js";
import { locate } from "./locate.js";
import type { Stability } from "./stability.js";

/** The branch ends where this changes sign. */
export interface Target {
  readonly words: string;
  /** Given if it is a value of the parameter. */
  readonly value?: number;
  miss(point: Point): number;
}

export interface Mark {
  readonly kind: "fold" | "bifurcation";
  readonly point: Point;
  /** The lower of those on its two sides. */
  readonly index: number;
  /** The one that changes its stability, unless the branch itself turns here. */
  readonly mode?: Mode;
  /** With a mode: the direction of the branch. The tangent at a bifurcation may be that of either. */
  readonly chord?: Pair;
}

/** Bifurcations this close, relative to the parameter, are one multiple one that the mesh has split. */
const splitting = 1e-3;

const turns = (a: Point, b: Point): boolean => a.tangent.value * b.tangent.value < 0;

export const foldBetween = (path: Arclength, a: Point, b: Point): Point | undefined =>
  turns(a, b)
    ? locate(path, a, b, ({ tangent }) => tangent.value / path.length(tangent))
    : undefined;

/** The solution at exactly a value of the parameter, near a guess. */
function landing(path: Arclength, a: Point, b: Point, value: number): Point {
  const near = locate(path, a, b, (point) => point.value - value);
  try {
    const level = { value: 1, vector: new Float64Array(near.vector.length), on: near.on };
    return path.pointAt(path.newton({ ...near, value }, level), near.tangent);
  } catch (error) {
    if (isSetback(error)) return near;
    throw error;
  }
}

/** The first point at which a target is met, on a stretch that is monotone in the parameter. */
export function arrival(
  path: Arclength,
  a: Point,
  b: Point,
  targets: readonly Target[],
): { point: Point; target: Target } | undefined {
  const met = targets.flatMap((target) => {
    const { value, miss } = target;
    const [before, after] = [miss(a), miss(b)];
    // Steps that add up to the target may miss it by round-off.
    const isThere = Math.abs(after) <= 1e-9 * Math.abs(before - after);
    if (before === 0 || (before * after > 0 && !isThere)) return [];
    const point = value === undefined ? locate(path, a, b, miss) : landing(path, a, b, value);
    return [{ point, target }];
  });
  return met.sort((p, q) => path.distance(a, p.point) - path.distance(a, q.point))[0];
}

/** In the order of the branch. The indices are those of the two ends. */
export function bifurcationsBetween(
  path: Arclength,
  stability: Stability,
  [a, b]: readonly Point[],
  [from, to]: readonly number[],
): Mark[] {
  const marks: Mark[] = [];
  for (let index = from; index !== to;) {
    const k = to > from ? index : index - 1;
    const test = (point: Point): number => stability.mode(point, k)?.real ?? NaN;
    const sizes = [a, b].map(test);
    const point = sizes[0] * sizes[1] <= 0 ? locate(path, a, b, test) : undefined;
    const mode = point && stability.mode(point, k);
    const next = index + Math.sign(to - from) * Math.min(Math.abs(to - index), mode?.imag ? 2 : 1);
    const last = marks.at(-1);
    // An eigenvalue that only enters or leaves those that are watched has crossed nothing.
    if (point && mode && Math.abs(mode.real) <= 0.05 * Math.abs(sizes[0] - sizes[1])) {
      const scale = Math.max(Math.abs(point.value), path.step);
      const isSplit = last && Math.abs(last.point.value - point.value) <= splitting * scale;
      if (isSplit) marks[marks.length - 1] = { ...last, index: Math.min(last.index, next) };
      else
        marks.push({
          kind: "bifurcation",
          point,
          index: Math.min(index, next),
          mode,
          chord: path.sum([1, b], [-1, a]),
        });
    }
    index = next;
  }
  return marks;
}
