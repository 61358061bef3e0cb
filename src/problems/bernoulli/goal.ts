// Which optimiser runs, when it stops, and the words for why it did.
import type { LeastSquares, Optimizer } from "../../methods/shape/cost.js";
import { gaussNewton } from "../../methods/shape/gauss-newton.js";
import type { Iterate } from "../../methods/shape/optimization.js";
import { steepestDescent } from "../../methods/shape/steepest-descent.js";
import { largestCell } from "../../mesh/cell-map.js";
import { formatPoint } from "../../mesh/errors.js";
import type { Stopped } from "../problem.js";
import type { Observations } from "./misfit.js";
import { costOf, discrepancy, withNoise } from "./noise.js";
import type { BernoulliSetting } from "./setting.js";

export interface Plan {
  /** The potential that the optimiser is given. */
  observed(clean: Observations, isMeasured: boolean): Float64Array;
  readonly iterations: number;
  targetFor(observations: Observations): Target;
  optimizer<Evaluated extends LeastSquares>(target: Target): Optimizer<Evaluated>;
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
function defaultMisfit({ mesh, order, designs }: BernoulliSetting): number {
  return 2 * (largestCell(mesh) / designs.size) ** (order + 1);
}

export function readPlan(setting: BernoulliSetting): Plan {
  const { formulas, designs } = setting;
  const { data, optimize } = setting.spec;
  const noise = formulas.number(data.noise, ["data", "noise"], { min: 0, max: 1 });
  const seed = formulas.number(data.seed ?? 1, ["data", "seed"], {
    whole: true,
    min: 0,
    max: 2 ** 31 - 1,
  });
  const iterations = formulas.number(optimize.iterations, ["optimize", "iterations"], {
    whole: true,
    min: 0,
  });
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
        given ?? defaultMisfit(setting) ** 2 * costOf(observations.weights, observations.values);
      const { floor, target } = discrepancy(observations, noise);
      return {
        floor,
        target: Math.max(target, tolerance),
        kind: target > tolerance ? "noise" : "tolerance",
      };
    },
    optimizer: ({ floor }) =>
      optimize.method === "gradient"
        ? steepestDescent(designs, { rate, floor })
        : gaussNewton(designs),
  };
}

const short = (cost: number): string => cost.toExponential(2);

export function whyStopped(
  { iteration, evaluation, stop }: Iterate<LeastSquares>,
  { target, kind }: Target,
  contact: Float64Array | undefined,
): Stopped | undefined {
  if (!stop) return undefined;
  const cost = `the cost ${short(evaluation.cost)}`;
  const goal = `${kind === "noise" ? "the level that the noise explains" : "the tolerance"}, ${short(target)}`;
  const failure = (reason: string, message: string): Stopped => ({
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
      stop,
      `Not converged: it stopped at the cap of ${iteration} iteration${iteration === 1 ? "" : "s"}, with ${cost} above ${goal}. ${advice}`,
    );
  }
  if (pressed) return failure("box", `It stopped with ${cost}. ${pressed}`);
  if (stop === "target")
    return { reason: kind, message: `Converged: ${cost} is within ${goal}.`, converged: true };
  if (stop === "vanished") {
    return failure(
      stop,
      `Not converged: the hole has shrunk to less than a cell, with ${cost} above ${goal}. Check the data, refine the mesh, or start from another guess.`,
    );
  }
  return failure(
    stop,
    `Not converged: steps no longer lower ${cost} to speak of, though it is above ${goal}. The mesh or noise in the data may allow no less, or this is a local minimum: refine the mesh, give data.noise, or start from another guess.`,
  );
}
