// Which optimiser runs, when it stops, and the words for why it did.
import type { Observations } from "../../model/outputs/misfit.js";
import type { StopReason } from "../../loops/optimize/misfit/identify.js";
import { longestSide, meshBounds } from "../../mesh/bounds.js";
import { largestCell } from "../../mesh/cell-map.js";
import { formatPoint } from "../../mesh/errors.js";
import type { Stopped } from "../../model/loop.js";
import { costOf, discrepancy, withNoise } from "./noise.js";
import type { InverseProblem } from "./schema.js";

export interface Goal {
  /** The potential that the optimiser is given. */
  observed(clean: Observations, isMeasured: boolean): Float64Array;
  readonly iterations: number;
  targetFor(observations: Observations): Target;
  /** Given for steepest descent. */
  readonly rate?: number;
}

export interface Target {
  /** The cost at which to stop, and the part of it that noise explains on average. */
  readonly target: number;
  readonly floor: number;
  readonly kind: "tolerance" | "noise";
}

/**
 * The relative misfit whose cost is the default tolerance: about the discretization's own error. A
 * closer fit would bend the hole to make up for that error.
 */
function defaultMisfit({ model: { mesh }, order }: InverseProblem): number {
  return 2 * (largestCell(mesh) / longestSide(meshBounds(mesh))) ** (order + 1);
}

export function readGoal(problem: InverseProblem): Goal {
  const { formulas } = problem;
  const { data, optimize } = problem.spec;
  const count = { whole: true, min: 0 };
  const noise = formulas.number(data.noise, ["data", "noise"], { min: 0, max: 1 });
  const seed = formulas.number(data.seed ?? 1, ["data", "seed"], { ...count, max: 2 ** 31 - 1 });
  const iterations = formulas.number(optimize.iterations, ["optimize", "iterations"], count);
  const rate = formulas.number(optimize.rate ?? 1, ["optimize", "rate"], { above: 0 });
  const given =
    optimize.tolerance === undefined
      ? undefined
      : formulas.number(optimize.tolerance, ["optimize", "tolerance"], { min: 0 });
  return {
    // Measured values have their noise in them already.
    observed: (clean, isMeasured) =>
      noise > 0 && (!isMeasured || data.seed !== undefined)
        ? withNoise(clean, noise, seed)
        : clean.values,
    iterations,
    targetFor(observations) {
      const tolerance =
        given ?? defaultMisfit(problem) ** 2 * costOf(observations.weights, observations.values);
      const { floor, target } = discrepancy(observations, noise);
      return {
        floor,
        target: Math.max(target, tolerance),
        kind: target > tolerance ? "noise" : "tolerance",
      };
    },
    rate: optimize.method === "gradient" ? rate : undefined,
  };
}

const short = (cost: number): string => cost.toExponential(2);

export function whyStopped(
  { target, kind }: Target,
  stop: StopReason,
  iteration: number,
  reached: number,
  contact?: Float64Array,
): Stopped {
  const cost = `the cost ${short(reached)}`;
  const goal = `${kind === "noise" ? "the level that the noise explains" : "the tolerance"}, ${short(target)}`;
  const failure = (message: string, reason: string = stop): Stopped => ({
    reason,
    message,
    converged: false,
  });
  const pressed =
    contact &&
    `A hole has reached the box near ${formatPoint(contact)} and is held half a cell from it: check the data and the sign of the flux, or refine the mesh.`;
  if (stop === "iterations") {
    const advice = pressed ?? "Raise optimize.iterations; --resume goes on from here.";
    return failure(
      `Not converged: it stopped at the cap of ${iteration} iteration${iteration === 1 ? "" : "s"}, with ${cost} above ${goal}. ${advice}`,
    );
  }
  if (pressed) return failure(`It stopped with ${cost}. ${pressed}`, "box");
  if (stop === "target")
    return { reason: kind, message: `Converged: ${cost} is within ${goal}.`, converged: true };
  if (stop === "vanished") {
    return failure(
      `Not converged: the hole has shrunk to less than a cell, with ${cost} above ${goal}. Check the data, refine the mesh, or start from another guess.`,
    );
  }
  return failure(
    `Not converged: steps no longer lower ${cost} to speak of, though it is above ${goal}. The mesh or noise in the data may allow no less, or this is a local minimum: refine the mesh, give data.noise, or start from another guess.`,
  );
}
