// One solve of a time scheme: the state of a level from those before it.
import type { Term } from "../../fem/integrand.js";
import { fieldsOfVector } from "../../fem/layout.js";
import { advising } from "../../linalg/newton.js";
import { onMesh } from "../../methods/extension.js";
import { posedOn, type Schedule } from "../../methods/schedule.js";
import type { Equation, Evolution, Fields, Stage } from "../equation.js";
import type { History, Reading } from "./history.js";
import type { StageSolver } from "./stage-solver.js";

export interface Stepping {
  readonly solver: StageSolver;
  readonly schedule: Schedule;
  /** The domain of a level. */
  stageAt(level: number): Stage;
}

export interface Solved {
  /** The level's own domain, with the time derivative that it was solved with. */
  readonly stage: Stage;
  readonly state: Float64Array;
}

/** Earlier states are read on the domain's own cells, and not where a taper fades out beyond them. */
function readingOn(equation: Equation, stage: Stage): Reading {
  const { cut, present } = stage;
  const lasting = present.cells.taper ? { ...present, cells: cut.activeCells } : present;
  return {
    mesh: cut.mesh,
    cells: (unknown) => equation.activeCells({ ...stage, lasting }, unknown),
  };
}

function split({ evolution }: Equation, stage: Stage): ReturnType<Required<Evolution>["split"]> {
  if (evolution?.split) return evolution.split(stage);
  throw new RangeError("A scheme with an explicit part needs an equation with evolution.split.");
}

/** The weak form of a level whose scheme applies the operator to an earlier state. */
function explicitTerms(stepping: Stepping, history: History, level: number, stage: Stage): Term[] {
  const { equation } = stepping.solver;
  const { implicit, explicit = level } = stepping.schedule.ruleOf(level);
  const earlier = { ...stepping.stageAt(explicit), rate: stage.rate };
  const names = Object.keys(equation.unknowns);
  const known = history.fields(explicit, names, readingOn(equation, earlier));
  return [
    ...(implicit ? equation.terms(stage) : split(equation, stage).inertia),
    ...split(equation, earlier).operator.map((term) => ({ ...term, known })),
  ];
}

/** Solves a level and stores it in the history, in place of any earlier attempt. */
export function advance(stepping: Stepping, history: History, level: number): Solved {
  const { solver, schedule, stageAt } = stepping;
  const { equation, layout } = solver;
  const { implicit, explicit, averagedWith } = schedule.ruleOf(level);
  const evolving = equation.evolution?.unknowns ?? [];
  const own = stageAt(level);
  const domain = implicit ? own : stageAt(posedOn(schedule, level));
  const { mesh } = domain.cut;
  const rate = history.rate(level, evolving, readingOn(equation, domain));
  const stage = { ...domain, lasting: onMesh(own.lasting, mesh), layers: own.layers, rate };

  const state = history.guess(level);
  const terms = explicit === undefined ? undefined : explicitTerms(stepping, history, level, stage);
  advising("Try a smaller time step.", () =>
    solver.solve(stage, state, terms, implicit ? "implicit" : "explicit"),
  );

  const blend = (other: Fields, share: number): void => {
    for (const [name, { values }] of Object.entries(other)) {
      const mine = fieldsOfVector(layout, state)[name].values;
      values.forEach((value, i) => (mine[i] += share * (value - mine[i])));
    }
  };
  const here = readingOn(equation, own);
  if (averagedWith !== undefined) blend(history.fields(averagedWith, evolving, here), 0.5);
  history.store(level, state, solver.activeUnknowns(stage), mesh);
  if (mesh !== here.mesh) blend(history.fields(level, evolving, here), 1);
  return { stage: { ...own, rate }, state };
}
