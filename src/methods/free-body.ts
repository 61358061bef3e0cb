// A rigid body of unit mass that translates under gravity and a force, from rest.
import { SolveError } from "../linalg/errors.js";
import { Aitken } from "./aitken.js";
import { derivativeWeights, interpolationWeights, type Schedule } from "./schedule.js";

export type Vector = readonly number[];

export interface BodyState {
  readonly displacement: Vector;
  readonly velocity: Vector;
  /** The displacement that the mesh is cut for. It does not follow changes far below a cell's size. */
  readonly offset: Vector;
}

export interface BodyOptions {
  readonly gravity: Vector;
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

const combine = (vectors: readonly Vector[], weights: readonly number[]): number[] =>
  vectors[0].map((_, axis) => vectors.reduce((sum, each, i) => sum + weights[i] * each[axis], 0));

export const distance = (a: Vector, b: Vector): number => Math.hypot(...combine([a, b], [1, -1]));

export class FreeBody {
  /** By level: the start, the levels that are still read, and the present iterate. */
  readonly states = new Map<number, BodyState>();
  private readonly relaxation = new Aitken();

  constructor(
    private readonly schedule: Schedule,
    readonly options: BodyOptions,
  ) {
    const rest = options.gravity.map(() => 0);
    this.states.set(0, { displacement: rest, velocity: rest, offset: rest });
  }

  at(level: number): BodyState {
    return this.states.get(level) as BodyState;
  }

  /**
   * Finds the state of a level. `forceOf` solves for the field round the body as `at(level)` then
   * gives it, and returns the force on the body.
   */
  settle(level: number, forceOf: () => Vector): void {
    const { schedule, relaxation } = this;
    const { gravity, cellSize, tolerance, maxIterations } = this.options;
    const [weight, ...weights] = derivativeWeights(schedule, level);
    const earlier = schedule.historyOf(level).map((each) => this.at(each));
    /** The value that has the given time derivative at this level. */
    const integral = (of: keyof BodyState, rate: Vector): number[] => {
      const past = earlier.map((state) => state[of]);
      return combine([rate, combine(past, weights)], [1 / weight, -1 / weight]);
    };
    const leastSpeed = Math.max(
      Math.hypot(...gravity) / weight,
      (creeping * cellSize) / schedule.step,
    );

    let velocity = this.extrapolatedVelocity(level);
    let offset = integral("displacement", velocity);
    let error = NaN;
    relaxation.restart();
    for (let iteration = 0; iteration < maxIterations; iteration++) {
      const displacement = integral("displacement", velocity);
      const slack = cellSize * Math.min(unnoticed.most, unnoticed.first * 2 ** iteration);
      if (distance(displacement, offset) > slack) offset = displacement;
      this.states.set(level, { displacement, velocity, offset });
      const image = integral("velocity", combine([gravity, forceOf()], [1, 1]));
      error = distance(image, velocity) / Math.max(Math.hypot(...velocity), leastSpeed);
      velocity = relaxation.next(velocity, combine([image, velocity], [1, -1]));
      if (error > tolerance) continue;
      if (Number.isNaN(error)) break;
      this.states.set(level, {
        displacement: integral("displacement", velocity),
        velocity,
        offset,
      });
      return this.forget(level);
    }
    throw new SolveError(
      `The body's velocity did not settle in ${maxIterations} iterations: its relative residual is ${error.toPrecision(2)}. Shorten time.step, or raise solver.iterations.`,
    );
  }

  private extrapolatedVelocity(level: number): number[] {
    const { historyOf, positionOf } = this.schedule;
    const history = historyOf(level);
    const older = historyOf(history[history.length - 1]).slice(0, 1);
    const levels = [...history, ...older.filter((each) => this.states.has(each))];
    return combine(
      levels.map((each) => this.at(each).velocity),
      interpolationWeights(levels.map(positionOf), positionOf(level)),
    );
  }

  private forget(level: number): void {
    const { positionOf, order } = this.schedule;
    for (const earlier of this.states.keys()) {
      if (earlier > 0 && positionOf(earlier) < positionOf(level) - order)
        this.states.delete(earlier);
    }
  }
}
