import { vectorOfFields } from "../../fem/layout.js";
import { advising, NewtonError } from "../../linalg/newton.js";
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
      // Rounded down, so that there is a solution at the share that is named.
      const percent = Math.floor(1000 * reached) / 10;
      failures[0].message +=
        reached > 0
          ? ` Bringing in the nonlinear terms by degrees reached ${percent} % of their size.`
          : " Bringing in the nonlinear terms by degrees failed at every size that was tried.";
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

/** The solution of a stage that has no time derivative. */
export function steadyState(solver: StageSolver, stage: Stage): Float64Array {
  const { equation, layout } = solver;
  const guess = equation.guess?.();
  const cures = [
    "check the nonlinear terms",
    "refine the mesh",
    ...(guess ? ['give a better first guess under "initial"'] : []),
    ...(equation.evolution?.unknowns.length ? ['run the case with "time"'] : []),
  ];
  const advice = `There may be no steady solution that this mesh resolves: ${cures.join(", or ")}.`;
  return advising(advice, () => {
    if (!guess) return solveByContinuation(solver, stage);
    const state = vectorOfFields(layout, guess);
    solver.solve(stage, state);
    return state;
  });
}

export function steadyFrame(solver: StageSolver, stage: Stage): Frame {
  const state = steadyState(solver, stage);
  return {
    step: 0,
    steps: 0,
    metrics: solver.metrics(stage, state),
    ...solver.frame(stage, state),
  };
}
