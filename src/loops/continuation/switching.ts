// Leaving a branch at a simple bifurcation, along its critical mode (Keller, 1977).
import {
  type Arclength,
  type Corrector,
  isSetback,
  type Pair,
  type Point,
  SolveError,
} from "../../toolkit.js";

/** A bifurcation, and the side of the other branch that is to be followed. */
export interface Turnoff {
  readonly point: Point;
  readonly mode: Pair;
  /** That of the first branch there. */
  readonly stride: number;
}

const mostTrials = 14;

/**
 * The first point of the other branch. The corrector's plane is parallel to the old branch, which it therefore
 * misses. A mode has no size, so the amplitude is sought at which the parameter changes by part of a step.
 */
export function branchOff(
  path: Arclength,
  { point, mode, stride }: Turnoff,
  correct: Corrector,
): Point & { iterations: number } {
  const { tangent } = point;
  let found: { pair: ReturnType<Corrector>; amplitude: number } | undefined;
  let [amplitude, ceiling] = [stride || 0.01, stride || Infinity];
  let failure: unknown = new SolveError("The other branch leaves too steeply.");
  for (let trials = 0; trials < mostTrials && amplitude <= ceiling; trials++) {
    path.pace = { share: 1, stride: stride || amplitude, travelled: 0 };
    const along = path.inner(mode, tangent) / path.inner(tangent, tangent);
    const across = path.sum([1, mode], [-along, tangent]);
    try {
      const guess = path.sum([1, point], [amplitude / path.rootMeanSquare(across), across]);
      const pair = correct(guess, across);
      const steps = Math.abs(pair.value - point.value) / path.step;
      const strays = path.rootMeanSquare(path.sum([1, pair], [-1, guess])) > amplitude;
      if (steps <= 0.5 && !strays) found = { pair, amplitude };
      if (found?.pair === pair && steps > 0.03) break;
    } catch (error) {
      if (!isSetback(error)) throw error;
      failure = error;
    }
    if (found?.amplitude === amplitude) amplitude *= 4;
    else if (found) break;
    else ceiling = amplitude /= 4;
  }
  if (!found) throw failure;
  const own = Math.max(stride, 2 * found.amplitude);
  path.pace = { share: found.amplitude / own, stride: own, travelled: found.amplitude };
  const first = path.pointAt(found.pair, path.sum([1, found.pair], [-1, point]));
  return Object.assign(first, { iterations: found.pair.iterations });
}
