import { vectorOfFields } from "../../fem/layout.js";
import { NewtonError } from "../../linalg/newton.js";
import type { Stage } from "../equation.js";
import type { Frame } from "../problem.js";
import type { StageSolver } from "./stage-solver.js";

const mostFailures = 6;
const mostSolves = 30;

/** Newton's method from zero; if that fails, with the nonlinear terms brought in by degrees. */
function solveByContinuation(solver: StageSolver, stage: Stage): Float64Array {
  let state = new Float64Array(solver.layout.size);
  let [reached, increment] = [0, 1];
  const failures: NewtonError[] = [];
  for (let solves = 0; reached < 1; solves++) {
    if (failures.length >= mostFailures || solves >= mostSolves) {
      failures[0].message += ` Bringing in the nonlinear terms by degrees reached ${(100 * reached).toPrecision(2)} % of their size; the problem may have no steady solution that this mesh resolves, so refine it or run the case in time.`;
      throw failures[0];
    }
    const nonlinearity = Math.min(1, reached + increment);
    const trial = state.slice();
    try {
      solver.solve({ ...stage, nonlinearity }, trial);
      [state, reached, increment] = [trial, nonlinearity, 2 * increment];
    } catch (error) {
      if (!(error instanceof NewtonError)) throw error;
      failures.push(error);
      increment = (nonlinearity - reached) / 4;
    }
  }
  return state;
}

export function steadyFrame(solver: StageSolver, stage: Stage): Frame {
  const guess = solver.equation.guess?.();
  const state = guess ? vectorOfFields(solver.layout, guess) : solveByContinuation(solver, stage);
  if (guess) solver.solve(stage, state);
  return {
    step: 0,
    steps: 0,
    metrics: solver.metrics(stage, state),
    ...solver.frame(stage, state),
  };
}
