// The solution of an instant that has no time derivative.
import { loadVector } from "../fem/assembler.js";
import { interpolate } from "../fem/field.js";
import { withNumbers } from "../fem/integrand.js";
import { fieldsOfVector, vectorOfFields } from "../fem/layout.js";
import { split } from "../fem/split.js";
import { zero } from "../formula/expression.js";
import { scalarOf } from "../formula/tensor.js";
import { SingularMatrixError, SolveError } from "../linalg/errors.js";
import { advising, NewtonError } from "../linalg/newton.js";
import { maxNorm } from "../linalg/vector.js";
import { Arclength, isSetback } from "./arclength.js";
import type { Domain } from "./geometry/domain.js";
import type { Solution } from "./solution.js";
import type { System } from "./system.js";

const mostFailures = 6;
const mostPoints = 100;
/** A branch that has turned back is given up below this part of its greatest share. */
const leastReturn = 0.02;

/** Rounded down, so that there is a solution at the share that is named. */
const percent = (share: number): string => `${Math.floor(1000 * share) / 10} %`;

/** From the solution with a share of the nonlinear terms along its branch. Gives the solution, or how far it came. */
function followBranch(
  system: System,
  domain: Domain,
  share: number,
  vector: Float64Array,
): Solution | string {
  const family = {
    at: (nonlinearity: number) => ({ system, instant: { ...domain, nonlinearity } }),
  };
  const path = new Arclength(family, system, 0.5);
  path.pace.share = Math.min(1, 4 * share);
  const start = { value: share, vector, on: share };
  let [greatest, fold, ending] = [share, 0, `it was given up after ${mostPoints} steps`];
  try {
    let point = path.pointAt(start, start);
    for (let count = 0; count < mostPoints && point.value > leastReturn * greatest; count++) {
      const next = path.advance(point);
      const samples = Array.from({ length: 21 }, (_, i) => path.between(point, next, i / 20));
      const beyond = samples.find(({ value }) => value >= 1);
      if (beyond) {
        const solution = system.solve(domain, beyond.vector);
        if (fold > 0)
          system.setup.warn(
            `The solution was reached along a branch that turns back at ${percent(fold)} of the nonlinear terms' size, and then forward again. There may be others.`,
          );
        return solution;
      }
      greatest = Math.max(greatest, ...samples.map(({ value }) => value));
      if (next.tangent.value < 0) fold ||= greatest;
      point = next;
    }
  } catch (error) {
    if (!isSetback(error)) throw error;
    ending = "the step of the continuation collapses";
  } finally {
    path.dispose();
  }
  return `reached ${percent(greatest)} of their size, where ${fold === greatest ? "the branch of solutions turns back at a fold" : ending}`;
}

/** Newton's method from a guess, or else from zero. If that fails, by continuation in the size of the nonlinear terms. */
function solveByDegrees(system: System, domain: Domain, guess?: Float64Array): Solution {
  let failure: NewtonError | undefined;
  let outcome = "failed at every size that was tried";
  for (let share = 1; share > 4 ** -mostFailures; share /= 4) {
    const vector = guess?.slice() ?? new Float64Array(system.layout(domain).size);
    try {
      const solution = system.solve({ ...domain, nonlinearity: share }, vector);
      const reached = share < 1 ? followBranch(system, domain, share, vector) : solution;
      if (typeof reached !== "string") return system.solution(domain, reached.vector);
      outcome = reached;
      break;
    } catch (error) {
      if (failure ? !isSetback(error) : !(error instanceof NewtonError)) throw error;
      failure ??= error as NewtonError;
    }
  }
  (failure as NewtonError).message += ` Bringing in the nonlinear terms by degrees ${outcome}.`;
  throw failure;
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

export const isLinearModel = (system: System, domain: Domain): boolean => {
  const { unknowns, tests, terms } = system.form({ ...domain, mayFloat: true });
  return terms.every(
    ({ integrand }) =>
      split(scalarOf(integrand), Object.keys(unknowns), Object.keys(tests)).nonlinear === zero,
  );
};

/** From a solution close by. Nothing if Newton's method fails there. */
function solveNear(system: System, domain: Domain, near: Float64Array): Solution | undefined {
  try {
    const solve = system.formulation.readsPrevious ? fixedPoint : undefined;
    return solve?.(system, domain, near.slice()) ?? system.solve(domain, near.slice());
  } catch (error) {
    if (isSetback(error)) return undefined;
    throw error;
  }
}

/** `cures` is further advice for when Newton's method fails. It starts at `near` first, if that is given. */
export function steadyState(
  system: System,
  domain: Domain,
  cures: readonly string[] = [],
  near?: Float64Array,
): Solution {
  const found = near && solveNear(system, domain, near);
  if (found) return found;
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
        return solveByDegrees(system, domain, guess);
      } catch (error) {
        if (error instanceof SingularMatrixError && !isLinearModel(system, domain))
          error.message += ` The equations are nonlinear, so their derivative may also vanish at the first guess${guess ? "" : ", which is 0"}.`;
        throw error;
      }
    },
  );
}

/** The steady state that a loop starts from. Linear equations without loads rest at zero, even if they are singular. */
export function baseState(
  system: System,
  domain: Domain,
  cures?: readonly string[],
  near?: Float64Array,
): Solution {
  const free = { ...domain, mayFloat: true };
  const loads = isLinearModel(system, free) && loadVector(system.form(free));
  const hasGlobals = system.formulation.unknowns.some(({ isGlobal }) => isGlobal);
  return loads && maxNorm(loads) === 0 && !hasGlobals
    ? system.solution(free, loads)
    : steadyState(system, domain, cures, near);
}
