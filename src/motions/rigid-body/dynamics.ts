// Newton's law for a body of unit mass that translates under gravity and a force, from rest.
import {
  backwardDifference,
  extrapolated,
  type History,
  levelsIn,
  recorded,
  type Schedule,
  SolveError,
} from "../../toolkit.js";
import { aitkenFactor } from "./aitken.js";

export type BodyVector = readonly number[];

export interface BodyPose {
  readonly displacement: BodyVector;
  readonly velocity: BodyVector;
  /** The displacement that the mesh is cut for. It does not follow changes far below a cell's size. */
  readonly offset: BodyVector;
}

export interface BodyDynamics {
  /** Of poses, each with its three vectors in a row. */
  readonly levels: History;
  /** Of the relaxation. The best one is much the same from step to step. */
  readonly factor: number;
  readonly force: BodyVector;
}

export interface BodyLaw {
  readonly schedule: Schedule;
  /** The length of the present step. */
  readonly step: number;
  readonly gravity: BodyVector;
  /** The size of the cells round the body. */
  readonly cellSize: number;
  /** Of the velocity, relative to its size. */
  readonly tolerance: number;
  readonly maxIterations: number;
}

/**
 * In cell sizes: a change of position for which the mesh is not cut again. It doubles with each
 * iteration, since the force jumps a little where a cell changes sides, and that could go on forever.
 */
const unnoticed = { first: 1e-6, most: 1e-3 };

/** In cells per step: a speed below which the tolerance is no longer relative. */
const creeping = 1e-4;

const plus = (a: BodyVector, b: BodyVector, times = 1): number[] =>
  a.map((x, axis) => x + times * b[axis]);

export function poseOf(values: Float64Array): BodyPose {
  const [displacement, velocity, offset] = [0, 1, 2].map((i) => [
    ...values.subarray((i * values.length) / 3, ((i + 1) * values.length) / 3),
  ]);
  return { displacement, velocity, offset };
}

/** The body at a new level. `forceOn` solves for the field round the latest pose of some levels. */
export function settleBody(
  before: BodyDynamics,
  index: number,
  law: BodyLaw,
  forceOn: (levels: History) => BodyVector,
): BodyDynamics {
  const { schedule, gravity, cellSize, tolerance, maxIterations } = law;
  const { historyOf, step, order, choice } = schedule;
  const position = schedule.positionOf(index);
  const earlier = historyOf(index);
  const { weight, rest } = backwardDifference(levelsIn(before.levels, earlier), position, step);
  const past = poseOf(rest);
  /** The value that has the given time derivative at this level. */
  const integral = (of: keyof BodyPose, rate: BodyVector): number[] =>
    plus(rate, past[of], -1).map((x) => x / weight);
  const withPose = (...pose: BodyVector[]): History =>
    recorded(
      before.levels,
      { index, position, values: Float64Array.from(pose.flat()) },
      (level) =>
        level.index === 0 ||
        (choice ? level.index >= index - order : level.position >= position - order),
    );

  const leastSpeed = Math.max(Math.hypot(...gravity) / weight, (creeping * cellSize) / law.step);
  const older = historyOf(earlier[earlier.length - 1]).slice(0, 1);
  let { velocity } = poseOf(
    extrapolated(levelsIn(before.levels, [...earlier, ...older]), position),
  );
  let offset = integral("displacement", velocity);
  // The secant through two residuals that are mostly round-off may be anything.
  let factor = before.factor > 0 && before.factor <= 1 ? before.factor : 1;
  let [error, last]: [number, BodyVector?] = [NaN];
  for (let iteration = 0; iteration < maxIterations; iteration++) {
    const displacement = integral("displacement", velocity);
    const slack = cellSize * Math.min(unnoticed.most, unnoticed.first * 2 ** iteration);
    if (Math.hypot(...plus(displacement, offset, -1)) > slack) offset = displacement;
    const force = forceOn(withPose(displacement, velocity, offset));
    const residual = plus(integral("velocity", plus(gravity, force)), velocity, -1);
    error = Math.hypot(...residual) / Math.max(Math.hypot(...velocity), leastSpeed);
    if (last) factor = aitkenFactor(factor, last, residual);
    [velocity, last] = [plus(velocity, residual, factor), residual];
    const levels = withPose(integral("displacement", velocity), velocity, offset);
    if (error <= tolerance) return { levels, factor, force };
    if (Number.isNaN(error)) break;
  }
  throw new SolveError(
    `The body's velocity did not settle in ${maxIterations} iterations: its relative residual is ${error.toPrecision(2)}. Shorten time.step, or raise solver.iterations.`,
  );
}
