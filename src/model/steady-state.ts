// The solution of an instant that has no time derivative.
import { interpolate } from "../fem/field.js";
import { withNumbers } from "../fem/integrand.js";
import { fieldsOfVector, vectorOfFields } from "../fem/layout.js";
import { split } from "../fem/split.js";
import { zero } from "../formula/expression.js";
import { scalarOf } from "../formula/tensor.js";
import { SingularMatrixError, SolveError } from "../linalg/errors.js";
import { advising, NewtonError } from "../linalg/newton.js";
import { maxNorm } from "../linalg/vector.js";
import type { Domain } from "./geometry/domain.js";
import type { Solution } from "./solution.js";
import type { System } from "./system.js";

const mostFailures = 6;
const mostSolves = 30;

/** Newton's method from zero; if that fails, with the nonlinear terms brought in by degrees. */
function solveByDegrees(system: System, domain: Domain): Solution {
  let vector = new Float64Array(system.layout(domain).size);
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
    const trial = vector.slice();
    try {
      system.solve({ ...domain, nonlinearity }, trial);
      [vector, reached, increment] = [trial, nonlinearity, 2 * increment];
    } catch (error) {
      if (!(error instanceof NewtonError)) throw error;
      failures.push(error);
      increment = (nonlinearity - reached) / 4;
    }
  }
  return system.solution(domain, vector);
}

/** The initial values at the nodes, or nothing if the model gives none. */
export function interpolatedStart(
  { formulation, setup }: System,
  domain: Domain,
): Float64Array | undefined {
  const { layout, unknowns: spaces } = formulation.spaces(domain);
  const fields = formulation.unknowns.flatMap(({ name, field, regions: [region] }) => {
    const initial = formulation.materials[region].initial[field];
    return initial
      ? [[name, interpolate(spaces[name], withNumbers(initial.value, setup.known(0)))]]
      : [];
  });
  return fields.length > 0 ? vectorOfFields(layout, Object.fromEntries(fields)) : undefined;
}

/** Solves again and again, each time with the last iterate for `previous`, until the error that is left is within the tolerance. */
function fixedPoint(system: System, domain: Domain, guess?: Float64Array): Solution {
  const { tolerance, maxIterations } = system.setup.method;
  const layout = system.layout(domain);
  const vector = guess ?? new Float64Array(layout.size);
  let change = Infinity;
  for (let iterations = 1; iterations <= maxIterations; iterations++) {
    const before = vector.slice();
    const previous = { fields: fieldsOfVector(layout, before), t: domain.t, step: 0 };
    const solution = system.solve({ ...domain, previous, iterations }, vector);
    const latest = maxNorm(vector.map((value, i) => value - before[i]));
    const contraction = Math.min(0.99, latest / change);
    change = latest;
    if (change <= tolerance * (1 - contraction) * maxNorm(vector)) return solution;
  }
  const share = Number((change / maxNorm(vector)).toPrecision(2));
  throw new SolveError(
    `The iteration with previous(…) has not converged in ${maxIterations} iterates: the last changed the solution by ${share} of its size. If that is small, raise solver.iterations. Otherwise there may be no solution, or none that this iteration can reach.`,
  );
}

const isLinearModel = (system: System, domain: Domain): boolean => {
  const { unknowns, tests, terms } = system.form(domain);
  return terms.every(
    ({ integrand }) =>
      split(scalarOf(integrand), Object.keys(unknowns), Object.keys(tests)).nonlinear === zero,
  );
};

/** `cures` is further advice for when Newton's method fails. */
export function steadyState(
  system: System,
  domain: Domain,
  cures: readonly string[] = [],
): Solution {
  const all = ["check the nonlinear terms", "refine the mesh", ...cures];
  return advising(
    `There may be no steady solution that this mesh resolves: ${all.join(", or ")}.`,
    () => {
      const { setup, formulation, model } = system;
      const isGuess =
        !setup.schedule || (!formulation.hasInertia && Object.keys(model.initial ?? {}).length > 0);
      const guess = isGuess ? interpolatedStart(system, domain) : undefined;
      try {
        if (formulation.readsPrevious) return fixedPoint(system, domain, guess);
        return guess ? system.solve(domain, guess) : solveByDegrees(system, domain);
      } catch (error) {
        if (error instanceof SingularMatrixError && !isLinearModel(system, domain))
          error.message += ` The equations are nonlinear, so their derivative may also vanish at the first guess${guess ? "" : ", which is 0"}.`;
        throw error;
      }
    },
  );
}
