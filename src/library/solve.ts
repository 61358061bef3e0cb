import { isLinear } from "../fem/assembler.js";
import type { FreeConstant } from "../fem/constraints.js";
import { cellsOf } from "../fem/coverage.js";
import { checkLength, type Field } from "../fem/field.js";
import type { WeakForm } from "../fem/form.js";
import { fieldsOfVector, layoutOf, unknownCoordinates, vectorOfFields } from "../fem/layout.js";
import { nullSpace } from "../fem/null-space.js";
import { FormSolver, type Jacobian, solve as solveForm } from "../fem/solve.js";
import type { Measure } from "../geometry/measure.js";
import { conditionNumber } from "../linalg/condition.js";
import { SingularMatrixError } from "../linalg/errors.js";
import { advising } from "../linalg/newton.js";
import { partsWithout } from "../model/geometry/connected-parts.js";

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
  /** The same with the transposed matrix, by the same factors. */
  solveTransposed(rightHandSide: Float64Array): Record<Unknown, Field>;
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
    if (field) checkLength(name, field);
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
    return nullSpace(partsWithout(cells, []), unknowns, tests, [{ unknown, test, measure }]);
  });
}

/** Solves a form: directly if it is linear, and otherwise by Newton's method. */
export function solve<Unknown extends string>(
  form: WeakForm<Unknown>,
  options: SolveOptions<NoInfer<Unknown>> = {},
): Record<Unknown, Field> {
  const { guess = {}, zeroMean = {}, tolerance, iterations: maxIterations } = options;
  const freeConstants = freeConstantsOf(form, zeroMean);
  try {
    return advising('Try a better "guess".', () =>
      solveForm(form, stateOf(form, guess), { freeConstants, tolerance, maxIterations }),
    );
  } catch (error) {
    if (error instanceof SingularMatrixError && !isLinear(form))
      error.message +=
        ' The form is nonlinear, so its derivative may also vanish at the "guess", which is 0 by default.';
    throw error;
  }
}

/** Linearizes a form where its unknowns have the given values; zero by default. */
export function assemble<Unknown extends string>(
  form: WeakForm<Unknown>,
  at: Partial<Record<NoInfer<Unknown>, Field>> = {},
): AssembledForm<Unknown> {
  const solver = new FormSolver();
  const jacobian = solver.linearize(form, stateOf(form, at));
  const { pattern } = jacobian.matrix;
  const values = jacobian.matrix.values.slice();
  let isLoaded = false;
  /** A program may change the values until they are first used. */
  function loaded(): Jacobian {
    if (!isLoaded) jacobian.matrix.values.set(values);
    isLoaded = true;
    return jacobian;
  }
  const fieldsOf = (vector: Float64Array): Record<Unknown, Field> =>
    fieldsOfVector(layoutOf(form.unknowns), vector) as Record<Unknown, Field>;
  return {
    matrix: { ...pattern, values },
    residual: jacobian.residual,
    solve: (rightHandSide) => fieldsOf(loaded().solve(rightHandSide)),
    solveTransposed: (rightHandSide) => fieldsOf(loaded().solveTransposed(rightHandSide)),
    conditionNumber: () =>
      conditionNumber(
        { pattern, values },
        { coordinates: unknownCoordinates(layoutOf(form.unknowns)) },
      ),
  };
}
