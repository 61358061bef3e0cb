// Branches of steady solutions as one number changes, with their folds, bifurcations and stability.
import {
  Arclength,
  asGiven,
  baseState,
  CaseError,
  checkMass,
  eigenvalueNames,
  type EigenvalueOptions,
  type Frame,
  frameOf,
  Linearizer,
  listed,
  type Loop,
  massOf,
  type Metrics,
  type Model,
  type Pace,
  type Pair,
  type Resume,
  SingularMatrixError,
  type Stopped,
  type System,
} from "../../toolkit.js";
import { type Ending, type Exploration, Explorer, type Row } from "./explorer.js";
import { liveFamily, rebuiltFamily } from "./family.js";
import { LeastSquares } from "./least-squares.js";
import { Stability } from "./stability.js";

export interface ContinuationOptions {
  /** One of the model's live `parameters`, or else a `let` name, for each of whose values the system is built anew. */
  readonly parameter: string;
  /** The most that one step changes the parameter. Its sign is the first direction. */
  readonly step: number;
  /** A branch ends where the parameter or a metric has its value here, or after so many `folds` or `bifurcations`. */
  readonly until?: Readonly<Record<string, number>>;
  /** At how many bifurcations the other branch is followed too, to both sides. By default none. */
  readonly branches?: number;
  readonly method?: "newton" | "least-squares";
  /** The most on one branch: 1000 by default, and 100 without `until`. */
  readonly points?: number;
  /** Reported at each point. The index also takes their `mass` and `near`. */
  readonly eigenvalues?: EigenvalueOptions;
  /** For a `let` name that more than the model's formulas depend on, as the mesh may. */
  modelAt?(value: number): Model;
}

interface Memory {
  readonly exploration: Exploration;
  readonly pace: Pace;
  readonly hints: Stability["hints"];
  readonly anchor?: Pair;
  /** The metrics of the folds, bifurcations and ends that have been reported. */
  readonly marked: Metrics;
  readonly iterations: number;
}

/** So many of each kind have names that can be asked for beforehand. */
const namedMarks = 20;
const ownNames = ["norm", "index", "branch", "iterations"];

function markNames(kind: string, names: readonly string[]): string[] {
  const own = ["point", ...names, ...(kind === "bifurcation" ? ["imag"] : [])];
  return Array.from({ length: namedMarks }, (_, i) =>
    own.map((name) => `${kind}.${i + 1}.${name}`),
  ).flat();
}

/** A row's metrics under the names of its marks. */
function marksOf(
  { marks, metrics }: Row,
  point: number,
  earlier: Metrics,
  isAlone: boolean,
): Metrics {
  const omitted = ["h", "iterations", ...(isAlone ? ["branch"] : [])];
  const named = marks.flatMap(({ kind, more }) => {
    let count = kind === "branch" ? metrics.branch : 1;
    while (`${kind}.${count}.point` in earlier) count++;
    // The end of the only branch has the run's own metrics.
    const all = { point, ...(!(isAlone && kind === "branch") && metrics), ...more };
    const own = Object.entries(all).filter(([name]) => !omitted.includes(name));
    return own.map(([name, value]) => [`${kind}.${count}.${name}`, value]);
  });
  return Object.fromEntries(named);
}

function stoppedBy(endings: readonly Ending[]): Stopped {
  const failed = endings.filter(({ converged }) => !converged);
  const told = failed.length > 0 ? failed : endings;
  const message = told.map(({ message }) => message.replace(/\.?$/, ".")).join(" ");
  return { reason: told[0].reason, message, converged: failed.length === 0 };
}

function startOf({ parameters, model, setup }: System, name: string): number {
  if (Object.hasOwn(parameters, name)) return model.parameters?.[name] as number;
  if (!setup.formulas.defines(name))
    throw new CaseError([], `"${name}" is neither a parameter nor a let name of the model`);
  return setup.formulas.number(name, asGiven(model.let?.[name], name).path);
}

function* framesAlong(
  system: System,
  options: ContinuationOptions,
  cures: readonly string[],
  resume?: Resume,
): Generator<Frame, void> {
  const { parameter, step, until = {}, branches = 0, eigenvalues } = options;
  const { model, setup } = system;
  const { modelAt = (value) => ({ ...model, let: { ...model.let, [parameter]: value } }) } =
    options;
  const start = startOf(system, parameter);
  if (!(Math.abs(step) > 0)) throw new CaseError([], "the step of a continuation must not be 0");
  const direct = Math.abs(((until[parameter] ?? start) - start) / step);
  const { points = Object.keys(until).length > 0 ? Math.max(1000, Math.ceil(5 * direct)) : 100 } =
    options;
  (eigenvalues ? checkMass : massOf)(system, eigenvalues ?? {});

  const family = Object.hasOwn(system.parameters, parameter)
    ? liveFamily(system, parameter)
    : rebuiltFamily(system, parameter, start, modelAt);
  const path = new Arclength(family, system, Math.abs(step), eigenvalues ?? {});
  const [stability, fixedMatrix] = [new Stability(path, eigenvalues), new Linearizer(setup.timer)];
  const descent =
    options.method === "least-squares" ? new LeastSquares(path, fixedMatrix) : undefined;
  const memory = structuredClone(resume?.state.memory) as Memory | undefined;
  const exploration = memory?.exploration ?? { rows: [], turnoffs: [], endings: [], switches: 0 };
  const plan = { parameter, start, sense: Math.sign(step), until, branches, points, eigenvalues };
  const explorer = new Explorer(
    path,
    family,
    stability,
    descent?.correct ?? path.newton,
    plan,
    exploration,
  );
  let { marked = {}, iterations = 0 } = memory ?? {};
  try {
    if (memory) {
      [path.pace, stability.hints] = [memory.pace, memory.hints];
      // Residuals use the matrix that is assembled, so with one they have the round-off that they had.
      for (const { at } of exploration.rows.slice(-1)) path.pencil(at);
    } else {
      const { vector } = baseState(system, family.at(start).instant, cures);
      const first = { value: start, vector, on: start };
      try {
        explorer.begin(path.pointAt(first, { ...first, value: step }), 0);
      } catch (error) {
        if (error instanceof SingularMatrixError)
          error.message += ` The branch may also start at a bifurcation: try another ${parameter}.`;
        throw error;
      }
    }
    if (descent) descent.anchor = memory ? memory.anchor : exploration.rows[0].at;

    const { rows } = exploration;
    for (let count = (resume?.step ?? -1) + 1; rows.length > 0; count++) {
      // A frame must know whether it is the last, so the explorer keeps one point ahead.
      while (rows.length < 2 && !explorer.isDone) explorer.proceed();
      const row = rows.shift() as Row;
      const isLast = rows.length === 0;
      marked = { ...marked, ...marksOf(row, count, marked, branches === 0) };
      iterations += row.metrics.iterations;
      const isMarked = row.marks.length > 0;
      const shapes = (): Float64Array[][] => {
        if (!eigenvalues || !isMarked) return [];
        const hints = { ...stability.hints };
        const modes = listed(stability.reported(row.at), eigenvalues);
        stability.hints = hints;
        return modes.map(({ shape }) => shape());
      };
      const { system: own, instant } = family.at(row.at.value);
      const frame = frameOf(own, own.solution(instant, row.at.vector), shapes);
      const summary = { ...marked, "iterations.mean": iterations / (count || 1) };
      yield {
        ...frame,
        ...row.size,
        step: count,
        steps: isLast
          ? count
          : Math.max(count + 1, points * (1 + 2 * Math.min(branches, namedMarks))),
        clock: { name: "point", value: count },
        metrics: isLast ? { ...row.metrics, ...summary } : row.metrics,
        isMarked,
        stopped: isLast ? stoppedBy(exploration.endings) : undefined,
        stored() {
          const stored = frame.stored?.();
          return (
            stored && { ...stored, parameters: { ...stored.parameters, [parameter]: row.at.value } }
          );
        },
        save: () => {
          const [{ pace }, { hints }] = [path, stability];
          const own: Memory = {
            exploration,
            pace,
            hints,
            anchor: descent?.anchor,
            marked,
            iterations,
          };
          return { memory: structuredClone(own) };
        },
      };
    }
  } finally {
    path.dispose();
    fixedMatrix.dispose();
  }
}

/** Follows the branch through a model's steady solution. `cures` is as for `steady`. */
export const continuation = (
  options: ContinuationOptions,
  cures: (system: System) => readonly string[] = () => [],
): Loop => ({
  name: "continuation",
  needs: ["a domain at rest"],
  metricNames(others) {
    const spectrum = options.eigenvalues ? eigenvalueNames(options.eigenvalues) : [];
    const own = [options.parameter, ...ownNames, ...spectrum].filter(
      (name) => !others.includes(name),
    );
    const all = [...own, ...others].filter((name) => !["h", "iterations"].includes(name));
    const kinds = ["fold", "bifurcation", ...(options.branches ? ["branch"] : [])];
    return [...own, "iterations.mean", ...kinds.flatMap((kind) => markNames(kind, all))];
  },
  frames: (system, resume) => framesAlong(system, options, cures(system), resume),
});
