// Schemes with an explicit part are stable only for short steps, and how short depends on the cuts.
// So a small disturbance is carried along with the solution, and its growth is watched.
import {
  advance,
  type History,
  integrateEach,
  levelsIn,
  type Schedule,
  scheduleOf,
  type Scheme,
  SolveError,
  type Stepping,
  subdomainOf,
} from "../../toolkit.js";

/** The factors by which errors may grow unremarked, and at all. Above a limit the first is fatal. */
const tolerated = { warned: 10, refused: 1000 };
/** Relative to the solution: far above the error of a linear solve. */
const disturbanceSize = 1e-3;
/** Enough to stop, at once, a step that is 3 % above the limit. */
const rehearsals = 50;
/** In the search for the limit: how many steps are tried, and how often each. */
const search = { trials: 8, rehearsals: 15 };

/**
 * For the schemes that have a limit even on a fixed domain: Δt λ, if u' = −λu makes u change its
 * sign and grow by the given factor in each step.
 */
const stiffnessAt: Partial<Record<Scheme, (growth: number) => number>> = {
  "explicit-euler": (growth) => 1 + growth,
  "trapezoidal-averaged": (growth) => growth + Math.hypot(1, 1 + growth),
};

const largest = (values: Float64Array): number =>
  values.reduce((max, value) => (Math.abs(value) > max ? Math.abs(value) : max), 0);

/** Irregular, so that it holds every mode. */
const noise = (size: number): Float64Array =>
  new Float64Array(size).map((_, i) => ((i * i * 0.6180339887498949) % 1) - 0.5);

/** Watches a run with a one-step scheme. */
export class StabilityWatch {
  private disturbance: Float64Array;
  private amplification = 1;
  /** Whether the disturbance last changed its sign, as it does where diffusion sets the limit. */
  private alternates = false;
  private isFirst = true;
  private warned = false;

  private history: History = [];

  constructor(private readonly stepping: Stepping) {
    const { system } = stepping;
    this.disturbance = noise(system.layout(system.setup.start).size);
  }

  /** To be called after each step. */
  check(step: number, history: History): void {
    this.history = history;
    const { schedule, system } = this.stepping;
    const { scheme, timeOf, levelOfStep } = schedule;
    const after = history[0].values;
    let growth = 1;
    // The first step is repeated, so that even a short run meets the mode that grows fastest.
    for (let count = this.isFirst && stiffnessAt[scheme] ? rehearsals : 1; count > 0; count--) {
      growth = this.carry(schedule, step, after);
      this.amplification = Math.max(1, this.amplification * growth);
    }
    this.isFirst = false;
    const most = stiffnessAt[scheme] ? tolerated.warned : tolerated.refused;
    if (!(this.amplification <= most)) throw new SolveError(this.diagnosis(step, growth));
    if (this.warned || this.amplification <= tolerated.warned) return;
    system.setup.warn(`At t = ${timeOf(levelOfStep(step))}: ${this.diagnosis(step, growth)}`);
    this.warned = true;
  }

  private diagnosis(step: number, growth: number): string {
    const { scheme, step: length } = this.stepping.schedule;
    const instead = "use bdf2, which has no such limit";
    if (!stiffnessAt[scheme] || !(growth > 1)) {
      const factor = Number(this.amplification.toPrecision(2));
      return `${scheme} has amplified errors ${factor} times. On a moving domain it is sure to be stable only for a step of the order of h²/diffusion: shorten time.step, or ${instead}.`;
    }
    const advice = this.alternates
      ? `The limit is about ${this.limit(step, growth).toPrecision(2)} here, and falls as h²: take a step well below it`
      : "Here the velocity sets the limit, and weak diffusion lowers it: shorten time.step";
    return `time.step ${length} is above the stability limit of ${scheme}, so each step multiplies errors by ${growth.toPrecision(3)}. ${advice}, or ${instead}.`;
  }

  /** The ghost penalty damps a long step more than a short one, so one estimate is not enough. */
  private limit(step: number, observed: number): number {
    const { scheme, steps, step: given } = this.stepping.schedule;
    const stiffness = stiffnessAt[scheme] as (growth: number) => number;
    let [length, growth] = [given, observed];
    for (let trial = 0; trial < search.trials && growth > 1.02; trial++) {
      length *= stiffness(1) / stiffness(growth);
      const schedule = scheduleOf(scheme, length, steps);
      const after = this.repeat(schedule, step);
      for (let count = 0; count < search.rehearsals; count++)
        growth = this.carry(schedule, step, after);
    }
    return (length * stiffness(1)) / stiffness(Math.max(1, growth));
  }

  /** Takes a step again, from the stored state with a change added. */
  private repeat(schedule: Schedule, step: number, change?: Float64Array): Float64Array {
    const [from, to] = [step - 1, step].map(schedule.levelOfStep);
    const [before] = levelsIn(this.history, [from]);
    let history: History = [
      { ...before, values: before.values.map((value, i) => value + (change?.[i] ?? 0)) },
    ];
    for (let index = from + 1; index <= to; index++)
      ({ history } = advance({ ...this.stepping, schedule }, history, index));
    return history[0].values;
  }

  /** Takes the disturbance through a step, and returns the growth that the scheme is to blame for. */
  private carry(schedule: Schedule, step: number, undisturbed: Float64Array): number {
    const [from, to] = [step - 1, step].map(schedule.levelOfStep);
    const scale = (disturbanceSize * (largest(undisturbed) || 1)) / largest(this.disturbance);
    const given = this.disturbance.map((value) => scale * value);
    const result = this.repeat(schedule, step, given).map(
      (value, i) => value - undisturbed[i] || 0,
    );
    if (largest(result) === 0) return 0;
    this.disturbance = result;
    const along = this.mean(to, given, result) / this.mean(to, given, given);
    this.alternates = along < 0;
    // What grows in its own shape does so for a physical reason, such as a negative reaction.
    const physical = Math.max(1, along);
    return Math.sqrt(this.mean(to, result, result) / this.mean(from, given, given)) / physical;
  }

  /** The mean of the product of two states over the domain of a level. */
  private mean(level: number, first: Float64Array, second: Float64Array): number {
    const { system, domainAt } = this.stepping;
    const domain = domainAt(level);
    const [a, b] = [first, second].map((vector) => system.solution(domain, vector).fields);
    return system.formulation.unknowns.reduce((sum, { name, region }) => {
      const { inside } = subdomainOf(domain, region).cut;
      const [product, volume] = integrateEach(inside, "[dot(a, b), 1]", { a: a[name], b: b[name] });
      return sum + product / volume;
    }, 0);
  }
}
