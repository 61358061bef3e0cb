// Follows a branch step by step, and then those that leave it.
import {
  type Arclength,
  CaseError,
  type Corrector,
  eigenvalueMetrics,
  type EigenvalueOptions,
  functionals,
  isSetback,
  listed,
  type Metrics,
  type Pair,
  type Point,
  SingularMatrixError,
  sizeOf,
  type Solution,
  type System,
} from "../../toolkit.js";
import { arrival, bifurcationsBetween, foldBetween, type Mark, type Target } from "./events.js";
import type { ModelFamily } from "./family.js";
import type { Stability } from "./stability.js";
import { branchOff, type Turnoff } from "./switching.js";

export interface Plan {
  readonly parameter: string;
  readonly start: number;
  /** ±1: whether the parameter rises at first. */
  readonly sense: number;
  readonly until: Readonly<Record<string, number>>;
  readonly branches: number;
  readonly points: number;
  readonly eigenvalues?: EigenvalueOptions;
}

/** A point as it is reported. */
export interface Row {
  readonly at: Pair;
  readonly metrics: Metrics;
  readonly size: ReturnType<typeof sizeOf>;
  /** What it is beside a point, with the metrics that it has only as that. */
  readonly marks: { readonly kind: Mark["kind"] | "branch"; readonly more?: Metrics }[];
}

export interface Ending {
  readonly reason: "reached" | "closed" | "points" | "collapsed";
  readonly message: string;
  readonly converged: boolean;
}

/** All that has been found and is still to do, as plain data. */
export interface Exploration {
  /** Those that are not yet reported. */
  readonly rows: Row[];
  readonly turnoffs: Turnoff[];
  readonly endings: Ending[];
  switches: number;
  /** The branch that is being followed. */
  branch?: {
    point: Point;
    index: number;
    readonly counts: Record<"points" | "folds" | "bifurcations", number>;
    /** Its origin or its first mark: to meet that again closes it. */
    landmark?: Pair & { readonly count: number };
  };
}

/** A step is shortened this often to tell a fold from a bifurcation beside it. */
const mostSplits = 4;

const short = (value: number): number => Number(value.toPrecision(7));

function causeOf(error: Error): string {
  if (error instanceof SingularMatrixError)
    return "The equations become singular there, as they do where the solution grows without bound.";
  const key = error instanceof CaseError ? error.path.join(".") : "";
  return key ? `${key}: ${error.message}` : error.message;
}

/** Without the factors and modes that are kept with a point. */
const bare = ({ value, vector, on }: Pair): Pair => ({ value, vector, on });

const squares = new WeakMap<System, (solution: Solution) => Metrics>();

/** The L² norm of the first field, so that there is a diagram to draw even without a measure. */
function normOf(system: System, solution: Solution): number {
  const { unknowns } = system.formulation;
  const { field, declaration } = unknowns.find(({ isGlobal }) => !isGlobal) ?? unknowns[0];
  const square = { integral: `dot(${field}, ${field})`, over: declaration.on };
  const measure = squares.get(system) ?? functionals({ square }).prepare(system.formulation);
  squares.set(system, measure);
  return Math.sqrt(Math.abs(measure(solution).square));
}

export class Explorer {
  constructor(
    private readonly path: Arclength,
    private readonly family: ModelFamily,
    private readonly stability: Stability,
    private readonly correct: Corrector,
    private readonly plan: Plan,
    readonly state: Exploration,
  ) {}

  get isDone(): boolean {
    return !this.state.branch && this.state.turnoffs.length === 0;
  }

  private outputs(point: Point, withEigenvalues: boolean, resolution?: number): Metrics {
    const { eigenvalues } = this.plan;
    const modes =
      eigenvalues && withEigenvalues ? listed(this.stability.reported(point), eigenvalues) : [];
    const { system, instant } = this.family.reported(point.value);
    const solution = system.solution(instant, point.vector);
    const own = system.metrics(solution);
    return {
      ...own,
      norm: own.norm ?? normOf(system, solution),
      ...eigenvalueMetrics(modes, resolution),
    };
  }

  private row(point: Point, index: number, iterations: number, marks: Row["marks"] = []): Row {
    // What is left of the critical eigenvalue at a marked point is the error of its location.
    const outputs = this.outputs(point, true, marks.length > 0 ? 1e-7 : undefined);
    const own = { index, branch: this.state.endings.length + 1, iterations };
    const metrics = { [this.plan.parameter]: point.value, ...outputs, ...own, ...outputs };
    const size = sizeOf(this.path.linearizedAt(point).pencil);
    return { at: bare(point), metrics, marks, size };
  }

  /** A further branch also ends where it passes the start, beyond which nothing was asked for. */
  private targets(): Target[] {
    const { parameter, until, start } = this.plan;
    const goals = Object.entries(until).filter(
      ([name]) => !["folds", "bifurcations"].includes(name),
    );
    if (this.state.endings.length > 0) goals.push([parameter, start]);
    return goals.map(([name, goal]) => ({
      words: `reached ${name} = ${short(goal)}`,
      value: name === parameter ? goal : undefined,
      miss: (point) =>
        (name === parameter
          ? point.value
          : this.outputs(point, name.startsWith("eigenvalue."))[name]) - goal,
    }));
  }

  private end(reason: Ending["reason"], words: string, converged: boolean): void {
    const { state, plan } = this;
    const { length } = state.endings;
    const subject = length > 0 || plan.branches > 0 ? `Branch ${length + 1}` : "The branch";
    if (state.branch) state.rows.at(-1)?.marks.push({ kind: "branch" });
    state.endings.push({ reason, message: `${subject} ${words}`, converged });
    state.branch = undefined;
  }

  begin(point: Point, iterations: number, origin?: Pair): void {
    const index = this.stability.index(point);
    this.state.rows.push(this.row(point, index, iterations));
    const counts = { points: 1, folds: 0, bifurcations: 0 };
    this.state.branch = { point, index, counts, landmark: origin && { ...bare(origin), count: 0 } };
  }

  /** Adds rows, or ends a branch. */
  proceed(): void {
    const { state, plan } = this;
    const turnoff = state.branch ? undefined : state.turnoffs.shift();
    const { value } = state.branch?.point ?? (turnoff as Turnoff).point;
    try {
      if (turnoff) this.turnOff(turnoff);
      else this.step(state.branch as NonNullable<Exploration["branch"]>);
    } catch (error) {
      if (!isSetback(error)) throw error;
      const what = turnoff
        ? "could not be started from the bifurcation"
        : "cannot be followed, even by a tiny step, beyond the point";
      this.end(
        "collapsed",
        `${what} at ${plan.parameter} = ${short(value)}. ${causeOf(error)}`,
        false,
      );
    }
  }

  private turnOff(turnoff: Turnoff): void {
    const { path, state, stability } = this;
    const first = branchOff(path, turnoff, this.correct);
    const origin = { ...turnoff.point, tangent: path.sum([1, first], [-1, turnoff.point]) };
    const end = arrival(path, origin, first, this.targets());
    const point = end?.point ?? first;
    state.rows.push(this.row(turnoff.point, stability.index(point), 0));
    this.begin(point, first.iterations, origin);
    if (end) this.end("reached", end.target.words, true);
  }

  /** The next point, and what lies before it. */
  private stretch(
    a: Point,
    from: number,
  ): { b: Point; to: number; marks: Mark[]; iterations: number; target?: Target } {
    const { path, stability } = this;
    for (let splits = 0; ; splits++) {
      const before = { ...path.pace };
      const next = path.advance(a, this.correct);
      const turn = foldBetween(path, a, next);
      const early = turn && arrival(path, a, turn, this.targets());
      const end = early ?? arrival(path, turn ?? a, next, this.targets());
      const b = end?.point ?? next;
      const to = stability.index(b);
      const found = { b, to, iterations: next.iterations, target: end?.target };
      if (!turn || early)
        return { ...found, marks: bifurcationsBetween(path, stability, [a, b], [from, to]) };
      // At a fold one eigenvalue changes sign. Where a branch turns and none does, it meets another in a pitchfork.
      const isFold = Math.abs(to - from) % 2 === 1 || !stability.isComplete(b);
      if (Math.abs(to - from) === 1 || !stability.isComplete(b) || splits >= mostSplits) {
        const kind = isFold ? "fold" : "bifurcation";
        return { ...found, marks: [{ kind, point: turn, index: Math.min(from, to) }] };
      }
      path.pace = { ...before, share: Math.min(before.share, path.distance(a, b)) * 0.55 };
    }
  }

  /** Keeps a bifurcation for later. The side that goes the way of the step comes last. */
  private note({ point, mode, chord }: Mark): void {
    const { state, path, plan } = this;
    if (!mode || !chord || mode.imag !== 0 || state.switches >= plan.branches) return;
    state.switches++;
    const shape = { value: 0, vector: mode.shape()[0], on: point.on };
    const at = { ...bare(point), tangent: chord };
    const pace = { ...path.pace };
    const sides = [-1, 1].map((sign) => ({
      point: at,
      mode: path.sum([sign, shape]),
      stride: pace.stride,
    }));
    try {
      const [minus, plus] = sides.map(
        (side) => plan.sense * (branchOff(path, side, path.newton).value - point.value),
      );
      if (minus > 0 && plus < 0) sides.reverse();
    } catch (error) {
      // It is reported when its turn comes.
      if (!isSetback(error)) throw error;
    }
    path.pace = pace;
    state.turnoffs.push(...sides);
  }

  private step(branch: NonNullable<Exploration["branch"]>): void {
    const { path, plan, state } = this;
    const { counts } = branch;
    const { b, to, marks, iterations, target } = this.stretch(branch.point, branch.index);
    for (const mark of marks) {
      const { kind, point, index, mode } = mark;
      const { landmark } = branch;
      if (landmark && counts.points > landmark.count + 4 && path.distance(point, landmark) < 0.05) {
        state.rows.push(this.row(point, index, iterations));
        const words = `closes on itself at ${plan.parameter} = ${short(point.value)}`;
        return this.end(
          "closed",
          words,
          state.endings.length > 0 || Object.keys(plan.until).length === 0,
        );
      }
      branch.landmark ??= { ...bare(point), count: counts.points };
      const more = kind === "bifurcation" ? { imag: mode?.imag ?? 0 } : undefined;
      state.rows.push(this.row(point, index, iterations, [{ kind, more }]));
      this.note(mark);
      if (++counts[`${kind}s`] === plan.until[`${kind}s`])
        return this.end("reached", `reached ${kind} ${counts[`${kind}s`]}`, true);
    }
    state.rows.push(this.row(b, to, iterations));
    Object.assign(branch, { point: b, index: to });
    if (target) return this.end("reached", target.words, true);
    if (++counts.points < plan.points) return;
    const goals = Object.entries(plan.until).map(([name, goal]) => `${name} = ${short(goal)}`);
    const lacking =
      goals.length > 0 &&
      `, and has not reached ${goals.join(" or ")}. Check the sign of the step, or raise "points".`;
    this.end(
      "points",
      `is at ${plan.parameter} = ${short(b.value)} after ${plan.points} points${lacking || ""}`,
      !lacking,
    );
  }
}
