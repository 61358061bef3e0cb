import { combineFields } from "../fem/field.js";
import { fieldsOfVector, type Layout } from "../fem/layout.js";
import { addScaled } from "../linalg/vector.js";
import { derivativeWeights, interpolationWeights, type Schedule } from "../methods/schedule.js";
import type { Stage } from "./equation.js";

/**
 * The states of the time levels that are still needed. A state is NaN on the unknowns that took no
 * part in its level, so that reading one of those cannot go unnoticed.
 */
export class History {
  readonly states = new Map<number, Float64Array>();

  constructor(
    private readonly schedule: Schedule,
    private readonly layout: Layout,
  ) {}

  store(level: number, state: Float64Array, active: Uint8Array): void {
    const kept = state.slice();
    for (let i = active.indexOf(0); i >= 0; i = active.indexOf(0, i + 1)) kept[i] = NaN;
    this.states.set(level, kept);
    // The oldest is kept one step longer than the scheme needs it, for the guess.
    const { positionOf, order } = this.schedule;
    for (const earlier of this.states.keys()) {
      const isWhole = Number.isInteger(positionOf(earlier));
      const age = isWhole ? positionOf(level) - positionOf(earlier) : level - earlier;
      if (age > order || (!isWhole && positionOf(level) > 1)) this.states.delete(earlier);
    }
  }

  rate(level: number, evolving: readonly string[]): NonNullable<Stage["rate"]> {
    const [weight, ...weights] = derivativeWeights(this.schedule, level);
    const earlier = this.schedule
      .historyOf(level)
      .map((each) => fieldsOfVector(this.layout, this.stateAt(each)));
    const history = evolving.map((name) => [
      name,
      combineFields(
        earlier.map((fields) => fields[name]),
        weights,
      ),
    ]);
    return { weight, history: Object.fromEntries(history) };
  }

  /** The state of a level as the earlier ones suggest it, finite everywhere. */
  guess(level: number): Float64Array {
    const { positionOf, historyOf, order } = this.schedule;
    const history = historyOf(level);
    const oldest = history[0] - order;
    const usesOldest = this.states.has(oldest) && positionOf(oldest) >= 1;
    const levels = usesOldest ? [...history, oldest] : history;
    const weights = interpolationWeights(levels.map(positionOf), positionOf(level));
    const latest = this.stateAt(levels[0]);
    const guess = new Float64Array(latest.length);
    levels.forEach((each, i) => addScaled(guess, weights[i], this.stateAt(each)));
    for (let i = 0; i < guess.length; i++) if (Number.isNaN(guess[i])) guess[i] = latest[i] || 0;
    return guess;
  }

  private stateAt(level: number): Float64Array {
    return this.states.get(level) as Float64Array;
  }
}
