// The adjoint z of a number J solves (∂R/∂u)ᵀ z = −∂J/∂u, where R is the residual. The Lagrangian
// J + R(u; z) is then stationary in u, so J changes with anything else as that does at fixed u and z.
import { isLinear, residualOf } from "../../fem/assembler.js";
import { fieldsOfVector } from "../../fem/layout.js";
import { readTerm, type Term, termOf } from "../../fem/integrand.js";
import type { Jacobian } from "../../fem/solve.js";
import { variation } from "../../formula/differentiate.js";
import { zero } from "../../formula/expression.js";
import { scalarOf } from "../../formula/tensor.js";
import { maxNorm } from "../../linalg/vector.js";
import type { Fields, Solution } from "../solution.js";
import type { System } from "../system.js";

/** For each unknown, multipliers included, the name of its test function. */
export function testNames({ formulation }: System, { instant }: Solution): Map<string, string> {
  const { unknowns, tests } = formulation.spaces(instant);
  return new Map(Object.keys(unknowns).map((name, i) => [name, Object.keys(tests)[i]]));
}

/** The derivative of some integrals by the unknowns, as terms in the test functions. */
export function stateVariation(system: System, solution: Solution, terms: readonly Term[]): Term[] {
  const tests = testNames(system, solution);
  const isOther = ([name]: [string, unknown]): boolean => !tests.has(name);
  return terms.flatMap((term) => {
    const varied = variation(scalarOf(readTerm(term).integrand), tests);
    const bindings = Object.entries(term.bindings ?? {}).filter(
      (each) => isOther(each) && typeof each[1] !== "string",
    );
    return varied === zero ? [] : [termOf(term.measure, varied, Object.fromEntries(bindings))];
  });
}

/** The same along a given change of the degrees of freedom, as integrals that still hold the unknowns. */
export function alongState(
  system: System,
  { instant }: Solution,
  terms: readonly Term[],
  change: Float64Array,
): Term[] {
  const fields = Object.entries(fieldsOfVector(system.layout(instant), change));
  const names = new Map(fields.map(([name]) => [name, `change of ${name}`]));
  const changes = Object.fromEntries(fields.map(([name, field]) => [names.get(name), field]));
  return terms.flatMap((term) => {
    const varied = variation(scalarOf(readTerm(term).integrand), names);
    return varied === zero ? [] : [termOf(term.measure, varied, { ...term.bindings, ...changes })];
  });
}

/** The same, by each degree of freedom. */
export const stateDerivative = (
  system: System,
  solution: Solution,
  terms: readonly Term[],
): Float64Array =>
  residualOf(
    system.form(solution.instant, stateVariation(system, solution, terms)),
    solution.vector,
  );

/** The weak form's terms as integrals, with known fields for its unknowns and its test functions. */
export function testedResidual(system: System, solution: Solution, tests: Fields): Term[] {
  const { formulation, setup } = system;
  const known = { ...solution.fields, ...tests };
  return setup
    .timer("geometry", () => formulation.terms(solution.instant))
    .map((term) => ({ ...term, bindings: { ...term.bindings, ...known } }));
}

/** A vector's fields, by the names of the test functions. */
export function asTests(system: System, solution: Solution, vector: Float64Array): Fields {
  const fields = fieldsOfVector(system.layout(solution.instant), vector);
  return Object.fromEntries([...testNames(system, solution)].map(([u, v]) => [v, fields[u]]));
}

/**
 * A field that is free up to a constant has been given a mean of zero. Where a number sees that
 * constant, this condition belongs in its Lagrangian.
 */
function meanTerms(system: System, solution: Solution, derivative: Float64Array): Term[] {
  const { instant } = solution;
  const { formulation } = system;
  const seen = formulation
    .freeConstants(instant)
    .concat(
      solution.floating?.length ? formulation.floatingModes(instant, system.form(instant)) : [],
    );
  return seen.flatMap(({ unknowns, weights, mode }) => {
    const [shape, amount] = [
      new Float64Array(derivative.length),
      (i: number) => mode?.values[i] ?? 1,
    ];
    let [slope, size, mass] = [0, 0, 0];
    unknowns.forEach((unknown, i) => {
      shape[unknown] = amount(i);
      slope += derivative[unknown] * amount(i);
      size += Math.abs(derivative[unknown] * amount(i));
      mass += weights[i] * amount(i);
    });
    if (Math.abs(slope) <= 1e-8 * size) return [];
    const fields = fieldsOfVector(system.layout(instant), shape);
    return formulation.unknowns.flatMap((unknown) => {
      const { name, region, surface } = unknown;
      if (maxNorm(fields[name].values) === 0) return [];
      const measure = surface
        ? formulation.surfaceOf(instant, unknown).measure
        : (instant.regions[region ?? -1] ?? instant.whole).cut.inside;
      const bindings = { u_: solution.fields[name], mode_: fields[name], weight_: -slope / mass };
      return [{ measure, text: "weight_*dot(u_, mode_)", bindings }];
    });
  });
}

/** A solution, and the factors of its Jacobian, which are made when they are first needed. */
export interface Linearized {
  readonly solution: Solution;
  jacobian(): Jacobian;
}

/** Of some integrals. It takes one solve, and is absent if they hold no unknown. */
export function adjointOf(
  system: System,
  { solution, jacobian }: Linearized,
  terms: readonly Term[],
): { vector: Float64Array; terms: Term[] } | undefined {
  const derivative = system.setup.timer("assembly", () => stateDerivative(system, solution, terms));
  if (maxNorm(derivative) === 0) return undefined;
  const vector = jacobian().solveTransposed(derivative.map((value) => -value));
  const tested = testedResidual(system, solution, asTests(system, solution, vector));
  return { vector, terms: [...tested, ...meanTerms(system, solution, derivative)] };
}

/** The terms of the Lagrangian of some integrals. */
export const lagrangianOf = (system: System, at: Linearized, terms: readonly Term[]): Term[] => [
  ...terms,
  ...(adjointOf(system, at, terms)?.terms ?? []),
];

/** Whether one solve with the Jacobian at zero gives the solution, so that the adjoint needs no factors of its own. */
export const isLinearOn = (system: System, { instant }: Pick<Solution, "instant">): boolean =>
  !system.formulation.readsPrevious && isLinear(system.form(instant));
