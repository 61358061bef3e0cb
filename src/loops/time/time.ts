// The time loop, for every equation and motion. An equation without inertia is solved anew at each level.
import {
  advance,
  type Frame,
  frameOf,
  type History,
  levelOf,
  longestStepOf,
  scheduleAt,
  trackedIn,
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
import { type Control, isMeeting, judged, nextLevel, shortened, startOf } from "./step-control.js";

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

/** What a run has reached at its latest level. */
interface Reached {
  readonly levels: History;
  readonly motion: unknown;
}

type Solved = Reached & { readonly solution: Solution };

/** The end of a step, with what the loop must remember beside its norms. */
interface Step extends Solved {
  readonly step: number;
  readonly steps: number;
  readonly length: number;
  readonly control?: Control;
}

function steppingAt(system: System, motion: unknown, level: TimeLevel = startLevel): Stepping {
  const schedule = scheduleAt(system.setup.schedule as Schedule, level);
  const { index: own, chosen } = level;
  const levelAt = (index: number): TimeLevel => ({
    ...levelOf(schedule, index),
    ...(chosen && {
      endsStep: true,
      chosen: { ...chosen, times: chosen.times.slice(own - index) },
    }),
  });
  return { system, schedule, domainAt: (index) => system.domain(motion, levelAt(index)) };
}

function solveLevel(system: System, before: Reached, level: TimeLevel): Solved {
  const { kinematics, formulation } = system;
  let { levels, motion } = before;
  let solution!: Solution;
  function solve(state: unknown): Solution {
    if (!formulation.hasInertia)
      return (solution = steadyState(system, system.domain(state, level)));
    ({ solution, history: levels } = advance(
      steppingAt(system, state, level),
      levels,
      level.index,
    ));
    return solution;
  }
  if (level.t > 0 && kinematics.settle) motion = kinematics.settle(motion, level, solve);
  else solve(motion);
  return { levels, solution, motion: kinematics.observe?.(motion, level, solution) ?? motion };
}

function* givenSteps(system: System, first: Reached, done: number): Generator<Step> {
  const { kinematics, formulation } = system;
  const schedule = system.setup.schedule as Schedule;
  const { steps, levelOfStep } = schedule;
  let reached = first;

  /** Those of the schedule, or those that the motion chooses, up to the end of a step. */
  function* levelsOf(step: number): Generator<TimeLevel> {
    const last = levelOf(schedule, levelOfStep(step));
    if (kinematics.nextTime) {
      for (let t = -Infinity; t < last.t;) {
        t = kinematics.nextTime(reached.motion, last.t, formulation);
        yield { ...last, t, endsStep: t >= last.t };
      }
      return;
    }
    const hasMemory = formulation.hasInertia || kinematics.settle;
    for (let index = levelOfStep(step - 1) + 1; hasMemory && index < last.index; index++)
      yield levelOf(schedule, index);
    yield last;
  }

  const isExplicit = formulation.hasInertia && !schedule.scheme.startsWith("bdf");
  const stability = isExplicit ? new StabilityWatch(steppingAt(system, first.motion)) : undefined;
  for (let step = done + 1; step <= steps; step++) {
    for (const level of levelsOf(step))
      naming(`In step ${step} of ${steps}, at t = ${level.t}`, () => {
        reached = solveLevel(system, reached, level);
        if (level.endsStep) stability?.check(step, reached.levels);
      });
    yield { ...(reached as Solved), step, steps, length: schedule.step };
  }
}

function* chosenSteps(
  system: System,
  first: Reached,
  done: number,
  given: Control,
): Generator<Step> {
  const { kinematics, formulation } = system;
  const schedule = system.setup.schedule as Schedule;
  const [end, mostSteps = Infinity] = [
    schedule.timeOf(schedule.lastLevel),
    schedule.choice?.mostSteps,
  ];
  let [reached, control, step, reported] = [first, given, done, given.levels[0].t];
  while (control.levels[0].t < end * (1 - 1e-12)) {
    const level = nextLevel(
      control,
      schedule,
      (t) => kinematics.nextTime?.(reached.motion, t, formulation) ?? t,
    );
    const { index, t } = level;
    if (index > mostSteps)
      throw new SolveError(
        `${mostSteps} steps have only reached t = ${t}: raise time.tolerance or limits.steps.`,
      );
    let solved: Solved;
    try {
      solved = naming(`In step ${step + 1}, at t = ${t}`, () => solveLevel(system, reached, level));
    } catch (error) {
      const again = error instanceof SolveError && shortened(control, level);
      if (!again) throw error;
      control = again;
      continue;
    }
    const { motion, solution } = solved;
    control = judged(control, schedule, level, trackedIn(system, motion, solution));
    if (control.index < index) continue;
    reached = solved;
    control = {
      ...control,
      length: Math.min(control.length, longestStepOf(system, motion, solution.instant)),
    };
    // The step across a jump has its impulse in the forces.
    if (!(control.levels.length > 1 ? level.endsStep : isMeeting(t, schedule))) continue;
    step++;
    const steps = t < end ? Math.max(step + 1, Math.round((step * end) / t)) : step;
    yield { ...solved, step, steps, length: t - reported, control };
    reported = t;
  }
}

/** A run in given steps remembers its norms alone. */
type Memory = Metrics | { readonly norms: Metrics; readonly control: Control };

function* frames(system: System, resume?: Resume): Generator<Frame, void> {
  const { kinematics } = system;
  const schedule = system.setup.schedule as Schedule;
  const memory = (resume?.state.memory ?? {}) as Memory;
  let { norms, control } = (schedule.choice ? { norms: {}, ...memory } : { norms: memory }) as {
    norms: Metrics;
    control?: Control;
  };
  let reached: Reached = {
    levels: resume?.state.levels ?? [],
    motion: resume?.state.motion ?? kinematics.start,
  };
  const until = schedule.choice && { end: schedule.timeOf(schedule.lastLevel) };
  if (!resume) {
    const { solution, ...rest } = naming("At the start", () =>
      solveLevel(system, reached, startLevel),
    );
    reached = rest;
    control = schedule.choice && startOf(schedule, trackedIn(system, rest.motion, solution));
    yield {
      step: 0,
      steps: schedule.steps,
      clock: { name: "t", value: 0, ...until },
      ...frameOf(system, solution),
    };
  }
  const done = resume?.step ?? 0;
  for (const next of control
    ? chosenSteps(system, reached, done, control)
    : givenSteps(system, reached, done)) {
    const { step, steps, levels, motion, solution } = next;
    const own = system.metrics(solution);
    const metrics = kinematics.metrics?.(motion, own) ?? own;
    norms = normsOverTime(norms, metrics, next.length);
    const saved: Memory = next.control ? { norms, control: next.control } : norms;
    yield {
      step,
      steps,
      clock: { name: "t", value: solution.instant.t, ...until },
      metrics: { ...metrics, ...norms },
      ...frameOf(system, solution),
      save: () => ({ levels, motion, memory: saved }),
    };
  }
}

/** Steps a model through the levels of its schedule, or through levels that it chooses. */
export const inTime: Loop = {
  name: "a run in time",
  needs: ["a motion in time"],
  gives: ["steps in time"],
  metricNames: (others) => others.flatMap(normNames),
  frames,
};
