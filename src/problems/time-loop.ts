import { fieldsOfVector } from "../fem/layout.js";
import { SolveError } from "../linalg/errors.js";
import type { Schedule } from "../methods/schedule.js";
import type { Stage } from "./equation.js";
import { normsOverTime } from "./error-norms.js";
import { History } from "./history.js";
import type { Frame, Metrics } from "./problem.js";
import { type Progress, saveProgress } from "./saved-state.js";
import type { StageSolver } from "./stage-solver.js";

function startingState(solver: StageSolver, stage: Stage): Float64Array {
  const state = new Float64Array(solver.layout.size);
  const start = solver.setting.context.stopwatch.time(
    "geometry",
    () => solver.equation.evolution?.start(stage) ?? {},
  );
  if (Array.isArray(start)) {
    solver.solve(stage, state, start);
  } else {
    const fields = fieldsOfVector(solver.layout, state);
    for (const [name, { values }] of Object.entries(start)) fields[name].values.set(values);
  }
  return state;
}

function naming<Result>(moment: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof SolveError) error.message = `${moment}: ${error.message}`;
    throw error;
  }
}

/** Steps an equation through time. `stageAt` gives the domain of a level. */
export function* timeFrames(
  solver: StageSolver,
  schedule: Schedule,
  stageAt: (level: number) => Stage,
  resumed?: Progress,
): Generator<Frame, void> {
  const { steps } = schedule;
  const history = new History(schedule, solver.layout);
  let norms: Metrics = resumed?.norms ?? {};
  if (resumed) {
    for (const [level, state] of resumed.states) history.states.set(level, state);
  } else {
    const stage = stageAt(0);
    const state = naming("At the start", () => startingState(solver, stage));
    history.store(0, state, solver.activeUnknowns(stage));
    yield { step: 0, steps, clock: { name: "t", value: 0 }, ...solver.frame(stage, state) };
  }

  for (
    let level = schedule.levelOfStep(resumed?.step ?? 0) + 1;
    level <= schedule.lastLevel;
    level++
  ) {
    const step = schedule.positionOf(level);
    const stage = {
      ...stageAt(level),
      rate: history.rate(level, solver.equation.evolution?.unknowns ?? []),
    };
    const state = history.guess(level);
    naming(`In step ${Math.ceil(step)} of ${steps}, at t = ${stage.t}`, () =>
      solver.solve(stage, state),
    );
    history.store(level, state, solver.activeUnknowns(stage));
    if (!Number.isInteger(step)) continue;

    const metrics = solver.metrics(stage, state);
    norms = normsOverTime(norms, metrics, schedule.step);
    yield {
      step,
      steps,
      clock: { name: "t", value: stage.t },
      metrics: { ...metrics, ...norms },
      ...solver.frame(stage, state),
      save: () => saveProgress(solver.setting, { step, states: history.states, norms }),
    };
  }
}
