import { vectorOfFields } from "../../fem/layout.js";
import { SolveError } from "../../linalg/errors.js";
import { explicitSchemes, posedOn, type Schedule } from "../../methods/schedule.js";
import type { Stage } from "../equation.js";
import { normsOverTime } from "../error-norms.js";
import type { Frame, Metrics, SavedState } from "../problem.js";
import { advance, type Solved, type Stepping } from "./advance.js";
import { History } from "./history.js";
import { type Progress, saveProgress } from "./saved-state.js";
import { StabilityWatch } from "./stability.js";
import type { StageSolver } from "./stage-solver.js";

/** What moves the domain, where the solution decides its motion. */
export interface Coupling {
  /** Finds where the domain is at a level. `solve` uses the stage that the level has at that call. */
  settle(level: number, solve: () => Solved): Solved;
  metrics(level: number): Metrics;
  /** Goes into each checkpoint. */
  save(): SavedState;
}

function startingState(solver: StageSolver, stage: Stage): Float64Array {
  const start = solver.setting.context.stopwatch.time(
    "geometry",
    () => solver.equation.evolution?.start(stage) ?? {},
  );
  if (!Array.isArray(start)) return vectorOfFields(solver.layout, start);
  const state = new Float64Array(solver.layout.size);
  solver.solve(stage, state, start);
  return state;
}

/** Adds the moment to the message of a solve that fails. */
export function naming<Result>(moment: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof SolveError) error.message = `${moment}: ${error.message}`;
    throw error;
  }
}

/** Keeps the stages of the last levels, which the schemes with an explicit part go back to. */
function remembering(stageAt: Stepping["stageAt"]): Stepping["stageAt"] {
  const stages = new Map<number, Stage>();
  return (level) => {
    for (const earlier of stages.keys()) if (earlier < level - 2) stages.delete(earlier);
    if (!stages.has(level)) stages.set(level, stageAt(level));
    return stages.get(level) as Stage;
  };
}

/** Steps an equation through time. `stageAt` gives the domain of a level. */
export function* timeFrames(
  solver: StageSolver,
  schedule: Schedule,
  stageAt: (level: number) => Stage,
  resumed?: Progress,
  coupling?: Coupling,
): Generator<Frame, void> {
  const { steps, levelOfStep } = schedule;
  const stepping = { solver, schedule, stageAt: coupling ? stageAt : remembering(stageAt) };
  const history = new History(schedule, solver.layout);
  let norms: Metrics = resumed?.norms ?? {};
  if (resumed) {
    const deforms = solver.setting.spec.geometry.method === "isoparametric";
    for (const [level, state] of resumed.states) {
      history.states.set(level, state);
      if (deforms) history.meshes.set(level, stageAt(posedOn(schedule, level)).cut.mesh);
    }
  } else {
    const stage = stepping.stageAt(0);
    const state = naming("At the start", () => startingState(solver, stage));
    history.store(0, state, solver.activeUnknowns(stage), stage.cut.mesh);
    yield { step: 0, steps, clock: { name: "t", value: 0 }, ...solver.frame(stage, state) };
  }

  const isExplicit = explicitSchemes.some((scheme) => scheme === schedule.scheme);
  const stability = isExplicit ? new StabilityWatch(stepping, history) : undefined;

  function takeStep(step: number): Solved {
    for (let level = levelOfStep(step - 1) + 1; ; level++) {
      const solve = (): Solved => advance(stepping, history, level);
      const moment = `In step ${step} of ${steps}, at t = ${schedule.timeOf(level)}`;
      const solved = naming(moment, () => (coupling ? coupling.settle(level, solve) : solve()));
      if (level < levelOfStep(step)) continue;
      naming(moment, () => stability?.check(step));
      return solved;
    }
  }

  for (let step = (resumed?.step ?? 0) + 1; step <= steps; step++) {
    const { stage, state } = takeStep(step);
    const metrics = { ...coupling?.metrics(levelOfStep(step)), ...solver.metrics(stage, state) };
    norms = normsOverTime(norms, metrics, schedule.step);
    yield {
      step,
      steps,
      clock: { name: "t", value: stage.t },
      metrics: { ...metrics, ...norms },
      ...solver.frame(stage, state),
      save: () => ({
        ...saveProgress(solver.setting, { step, states: history.states, norms }),
        ...coupling?.save(),
      }),
    };
  }
}
