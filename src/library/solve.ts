import { Assembler } from "../fem/assembler.js";
import { cellsOf } from "../fem/coverage.js";
import type { FreeConstant } from "../fem/constraints.js";
import type { Field } from "../fem/field.js";
import type { WeakForm } from "../fem/form.js";
import { freeLevels } from "../fem/free-levels.js";
import { fieldsOfVector, layoutOf, unknownCoordinates, vectorOfFields } from "../fem/layout.js";
import { solve as solveForm } from "../fem/solve.js";
import type { Measure } from "../geometry/measure.js";
import { analyze } from "../linalg/analysis.js";
import { conditionNumber } from "../linalg/condition.js";
import { type Factorization, factorize } from "../linalg/factorization.js";
import { advising } from "../linalg/newton.js";
import { zeroMatrix } from "../linalg/sparse.js";
import { partsWithout } from "../problems/anchoring.js";

export interface SolveOptions<Unknown extends string> {
  /** Where Newton's method starts; zero by default. */
  readonly guess?: Partial<Record<Unknown, Field>>;
  /** Scalars that the form leaves free up to a constant, each with the measure of its zero mean. */
  readonly zeroMean?: Partial<Record<Unknown, Measure>>;
  /** The error that Newton's method may leave, relative to the solution; 1e-10 by default. */
  readonly tolerance?: number;
  /** The most Newton steps; 50 by default. */
  readonly iterations?: number;
}

/** A form's Jacobian and residual. The unknown fields follow each other in the form's order. */
export interface AssembledForm<Unknown extends string> {
  /** In compressed rows, whose columns ascend. */
  readonly matrix: {
    readonly size: number;
    readonly rowStart: Int32Array;
    readonly columns: Int32Array;
    readonly values: Float64Array;
  };
  readonly residual: Float64Array;
  /** The fields x for which matrix · x = `rightHandSide`. The first call factors the matrix. */
  solve(rightHandSide: Float64Array): Record<Unknown, Field>;
  /** An estimate in the 2-norm. */
  conditionNumber(): number;
}

function checkUnknown(form: WeakForm, name: string): void {
  if (!Object.hasOwn(form.unknowns, name))
    throw new RangeError(`The form has no unknown "${name}".`);
}

function stateOf(form: WeakForm, fields: Partial<Record<string, Field>>): Float64Array {
  for (const [name, field] of Object.entries(fields)) {
    checkUnknown(form, name);
    if (field && field.space !== form.unknowns[name]) {
      throw new RangeError(`The value given for ${name} must lie in that unknown's space.`);
    }
  }
  return vectorOfFields(layoutOf(form.unknowns), fields);
}

function freeConstantsOf(
  form: WeakForm,
  zeroMean: Partial<Record<string, Measure>>,
): FreeConstant[] {
  const { unknowns, tests } = form;
  return Object.entries(zeroMean).flatMap(([unknown, measure]) => {
    checkUnknown(form, unknown);
    if (!measure) return [];
    const { components, cells } = unknowns[unknown];
    if (components > 1) throw new RangeError(`${unknown} is no scalar, so zeroMean cannot fix it.`);
    const test = Object.keys(tests)[Object.keys(unknowns).indexOf(unknown)];
    if (partsWithout(cells, [cellsOf(measure)]).length > 0) {
      throw new RangeError(`The measure for the mean of ${unknown} misses a part of its space.`);
    }
    return freeLevels(partsWithout(cells, []), unknowns, tests, [{ unknown, test, measure }]);
  });
}

/** Solves a form: directly if it is linear, and otherwise by Newton's method. */
export function solve<Unknown extends string>(
  form: WeakForm<Unknown>,
  options: SolveOptions<NoInfer<Unknown>> = {},
): Record<Unknown, Field> {
  const { guess = {}, zeroMean = {}, tolerance, iterations: maxIterations } = options;
  const freeConstants = freeConstantsOf(form, zeroMean);
  return advising('Try a better "guess".', () =>
    solveForm(form, stateOf(form, guess), { freeConstants, tolerance, maxIterations }),
  );
}

/** Linearizes a form where its unknowns have the given values; zero by default. */
export function assemble<Unknown extends string>(
  form: WeakForm<Unknown>,
  at: Partial<Record<NoInfer<Unknown>, Field>> = {},
): AssembledForm<Unknown> {
  const state = stateOf(form, at);
  const assembler = new Assembler(form);
  const { layout, pattern } = assembler;
  const [matrix, residual] = [zeroMatrix(pattern), new Float64Array(layout.size)];
  assembler.jacobian(state, matrix);
  assembler.residual(state, residual);
  const coordinates = unknownCoordinates(layout);
  let factors: Factorization | undefined;
  return {
    matrix: { ...pattern, values: matrix.values },
    residual,
    solve(rightHandSide) {
      factors ??= factorize(matrix, analyze(pattern, coordinates));
      return fieldsOfVector(layout, factors.solve(rightHandSide)) as Record<Unknown, Field>;
    },
    conditionNumber: () => conditionNumber(matrix, { coordinates }),
  };
}
