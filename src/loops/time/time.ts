// The time loop, for every equation and motion. An equation without inertia is solved anew at each level.
import {
  advance,
  type Frame,
  frameOf,
  levelOf,
  type Loop,
  type Metrics,
  type Resume,
  type Schedule,
  type Solution,
  SolveError,
  startLevel,
  steadyState,
  type Stepping,
  type System,
  type TimeLevel,
} from "../../toolkit.js";
import { StabilityWatch } from "./stability.js";

const errorName = /^(error\..+)\.(L2|H1)$/;

/** The norms over time of each error among some metrics: (Δt Σ‖e‖²)^½ and max‖e‖. */
const normNames = (name: string): string[] => {
  const [, field, norm] = errorName.exec(name) ?? [];
  return field ? [`${field}.L2${norm}`, `${field}.Linf${norm}`] : [];
};

function normsOverTime(before: Metrics, metrics: Metrics, step: number): Metrics {
  const norms: Metrics = {};
  for (const [name, value] of Object.entries(metrics)) {
    const [mean, greatest] = normNames(name);
    if (!mean) continue;
    norms[mean] = Math.hypot(before[mean] ?? 0, Math.sqrt(step) * value);
    norms[greatest] = Math.max(before[greatest] ?? 0, value);
  }
  return norms;
}

/** Adds the moment to the message of a solve that fails. */
function naming<Result>(moment: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof SolveError) error.message = `${moment}: ${error.message}`;
    throw error;
  }
}

function* frames(system: System, resume?: Resume): Generator<Frame, void> {
  const { kinematics, formulation } = system;
  const schedule = system.setup.schedule as Schedule;
  const { steps, levelOfStep } = schedule;
  let levels = resume?.state.levels ?? [];
  let motion = resume?.state.motion ?? kinematics.start;
  let norms = (resume?.state.memory ?? {}) as Metrics;
  const steppingWith = (state: unknown): Stepping => ({
    system,
    schedule,
    domainAt: (index) => system.domain(state, levelOf(schedule, index)),
  });

  function solveLevel(level: TimeLevel): Solution {
    let last: Solution | undefined;
    function solve(state: unknown): Solution {
      if (!formulation.hasInertia) return (last = steadyState(system, system.domain(state, level)));
      ({ solution: last, history: levels } = advance(steppingWith(state), levels, level.index));
      return last;
    }
    if (level.t > 0 && kinematics.settle) motion = kinematics.settle(motion, level, solve);
    else solve(motion);
    motion = kinematics.observe?.(motion, level, last as Solution) ?? motion;
    return last as Solution;
  }

  /** Those of the schedule, or those that the motion chooses, up to the end of a step. */
  function* levelsOf(step: number): Generator<TimeLevel> {
    const last = levelOf(schedule, levelOfStep(step));
    if (kinematics.nextTime) {
      for (let t = -Infinity; t < last.t;) {
        t = kinematics.nextTime(motion, last.t, formulation);
        yield { ...last, t, endsStep: t >= last.t };
      }
      return;
    }
    const hasMemory = formulation.hasInertia || kinematics.settle;
    for (let index = levelOfStep(step - 1) + 1; hasMemory && index < last.index; index++)
      yield levelOf(schedule, index);
    yield last;
  }

  if (!resume) {
    const solution = naming("At the start", () => solveLevel(startLevel));
    yield { step: 0, steps, clock: { name: "t", value: 0 }, ...frameOf(system, solution) };
  }
  const isExplicit = formulation.hasInertia && !schedule.scheme.startsWith("bdf");
  const stability = isExplicit ? new StabilityWatch(steppingWith(motion)) : undefined;
  for (let step = (resume?.step ?? 0) + 1; step <= steps; step++) {
    let solution!: Solution;
    for (const level of levelsOf(step)) {
      solution = naming(`In step ${step} of ${steps}, at t = ${level.t}`, () => {
        const solved = solveLevel(level);
        if (level.endsStep) stability?.check(step, levels);
        return solved;
      });
    }
    const own = system.metrics(solution);
    const metrics = kinematics.metrics?.(motion, own) ?? own;
    norms = normsOverTime(norms, metrics, schedule.step);
    yield {
      step,
      steps,
      clock: { name: "t", value: solution.instant.t },
      metrics: { ...metrics, ...norms },
      ...frameOf(system, solution),
      save: () => ({ levels, motion, memory: norms }),
    };
  }
}

/** Steps a model through the levels of its schedule. */
export const inTime: Loop = {
  name: "a run in time",
  needs: ["a motion in time"],
  gives: ["steps in time"],
  metricNames: (others) => others.flatMap(normNames),
  frames,
};
