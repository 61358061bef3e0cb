import { compileVector } from "../formula/compile.js";
import { coordinates, time } from "../formula/expression.js";
import { Scope } from "../formula/scope.js";
import { describe, entries, type Tensor } from "../formula/tensor.js";
import { addScaled } from "../linalg/vector.js";
import { nodePoints, type Space } from "./space.js";

/** A function in a space, given by its values at the nodes. */
export interface Field {
  readonly space: Space;
  readonly values: Float64Array;
}

export function zeroField(space: Space): Field {
  return { space, values: new Float64Array(space.size) };
}

/** The field that agrees at the nodes with a formula in x, y, z and t. */
export function interpolate(space: Space, formula: string | Tensor, t = 0): Field {
  const { components, nodeCount, mesh } = space;
  const { dim } = mesh;
  const value = typeof formula === "string" ? new Scope({ dim }).read(formula) : formula;
  if (entries(value).length !== components) {
    throw new RangeError(
      `The space has ${components} components, but the formula is ${describe(value)}.`,
    );
  }
  const evaluate = compileVector(entries(value), [time, ...coordinates]);
  const field = zeroField(space);
  const points = nodePoints(space);
  const out = new Float64Array(components);
  for (let node = 0; node < nodeCount; node++) {
    evaluate(
      out,
      t,
      points[node * dim],
      points[node * dim + 1],
      dim === 3 ? points[node * dim + 2] : 0,
    );
    field.values.set(out, node * components);
  }
  return field;
}

/** Writes a field's components at a reference point of a cell to `out`, from `first` on. */
export type FieldEvaluator = (
  cell: number,
  xi: ArrayLike<number>,
  out: Float64Array,
  first: number,
) => void;

export function fieldEvaluator({ space, values }: Field): FieldEvaluator {
  const { element, components, cellNodes } = space;
  const evaluateBasis = element.derivatives(0);
  const basis = new Float64Array(element.size);
  return (cell, xi, out, first) => {
    evaluateBasis(1, xi, basis);
    for (let component = 0; component < components; component++) {
      let value = 0;
      for (let i = 0; i < element.size; i++) {
        value += basis[i] * values[cellNodes[cell * element.size + i] * components + component];
      }
      out[first + component] = value;
    }
  };
}

/** Σ weights[i] · fields[i], for fields of one space. */
export function combineFields(fields: readonly Field[], weights: readonly number[]): Field {
  const result = zeroField(fields[0].space);
  fields.forEach(({ values }, i) => addScaled(result.values, weights[i], values));
  return result;
}

/** Refuses values that are not those of the field's space, which would be read as NaN. */
export function checkLength(name: string, { space, values }: Field): void {
  if (values.length === space.size) return;
  throw new RangeError(
    `${name} has ${values.length} values, but its space has ${space.size} degrees of freedom.`,
  );
}
