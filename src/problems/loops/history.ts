import { combineFields } from "../../fem/field.js";
import { fieldsOfVector, type Layout } from "../../fem/layout.js";
import { redeform } from "../../fem/redeform.js";
import { addScaled } from "../../linalg/vector.js";
import type { Mesh } from "../../mesh/mesh.js";
import type { CellSet } from "../../mesh/sets.js";
import { fillGaps } from "../../methods/projection.js";
import { derivativeWeights, interpolationWeights, type Schedule } from "../../methods/schedule.js";
import type { Fields, Stage } from "../equation.js";

/** Where a step reads earlier states. */
export interface Reading {
  /** With the deformation of the step's cut. */
  readonly mesh: Mesh;
  cells(unknown: string): CellSet;
}

/**
 * The states of the time levels that are still needed. A state is NaN on the unknowns that took no
 * part in its level, so that reading one of those cannot go unnoticed.
 */
export class History {
  readonly states = new Map<number, Float64Array>();
  /** The deformed mesh that a state belongs to, if its cut has one. */
  readonly meshes = new Map<number, Mesh>();

  constructor(
    private readonly schedule: Schedule,
    private readonly layout: Layout,
  ) {}

  store(level: number, state: Float64Array, active?: Uint8Array, mesh?: Mesh): void {
    const kept = state.slice();
    if (active) for (let i = active.indexOf(0); i >= 0; i = active.indexOf(0, i + 1)) kept[i] = NaN;
    this.states.set(level, kept);
    if (mesh?.deformation) this.meshes.set(level, mesh);
    else this.meshes.delete(level);
    // The oldest is kept one step longer than the scheme needs it, for the guess.
    const { positionOf, levelOfStep, order } = this.schedule;
    for (const earlier of this.states.keys()) {
      const position = positionOf(earlier);
      const endsStep = levelOfStep(Math.round(position)) === earlier;
      if ((endsStep ? positionOf(level) - position : level - earlier) <= order) continue;
      this.states.delete(earlier);
      this.meshes.delete(earlier);
    }
  }

  /** Some fields of a level. Where they do not reach the cells that are read, they are continued. */
  fields(level: number, names: readonly string[], reading?: Reading): Fields {
    const fields = fieldsOfVector(this.layout, this.stateAt(level));
    return Object.fromEntries(
      names.map((name) => {
        const field = fields[name];
        if (!reading) return [name, field];
        const mesh = this.meshes.get(level) ?? { ...reading.mesh, deformation: undefined };
        fillGaps(field, reading.cells(name), mesh);
        return [name, redeform(field, mesh, reading.mesh)];
      }),
    );
  }

  rate(level: number, evolving: readonly string[], reading?: Reading): NonNullable<Stage["rate"]> {
    const [weight, ...weights] = derivativeWeights(this.schedule, level);
    const earlier = this.schedule
      .historyOf(level)
      .map((each) => this.fields(each, evolving, reading));
    const history = evolving.map((name) => [
      name,
      combineFields(
        earlier.map((fields) => fields[name]),
        weights,
      ),
    ]);
    return { weight, history: Object.fromEntries(history) };
  }

  /** The state of a level as an earlier attempt or the earlier levels suggest it, finite everywhere. */
  guess(level: number): Float64Array {
    const { positionOf, historyOf, levelOfStep, order } = this.schedule;
    const history = historyOf(level);
    const oldest = positionOf(history[0]) - order;
    const usesOldest =
      Number.isInteger(oldest) && oldest >= 1 && this.states.has(levelOfStep(oldest));
    const earlier = usesOldest ? [...history, levelOfStep(oldest)] : history;
    const levels = this.states.has(level) ? [level] : earlier;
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
