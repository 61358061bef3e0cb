// The functions and operators of the formula language.
import { add, apply, divide, multiply, power, select, subtract } from "./algebra.js";
import { hoopDivergence, hoopGradient } from "./axisymmetric.js";
import { differentiate } from "./differentiate.js";
import { OperandError } from "./errors.js";
import { coordinates, type Expr, one, type Operation, subexpressions, time } from "./expression.js";
import * as tensor from "./tensor.js";
import { entries, isScalar, mapEntries, scalarOf, type Tensor, zipEntries } from "./tensor.js";

export interface FormulaFunction {
  /** The least and the greatest number of arguments. */
  readonly arity: readonly [number, number];
  call(args: Tensor[], dim: number, axisymmetric?: boolean): Tensor;
}

export function fixedArity(count: number, call: FormulaFunction["call"]): FormulaFunction {
  return { arity: [count, count], call };
}

const norm = (value: Tensor): Expr =>
  isScalar(value) ? apply("abs", value) : apply("sqrt", tensor.inner(value, value));

const maxDerivativeSize = 50_000;

/** Repeated derivatives can grow exponentially, so their size is bounded. */
export function bounded(derivative: Tensor): Tensor {
  if (subexpressions(entries(derivative)).length <= maxDerivativeSize) return derivative;
  throw new OperandError(
    `this derivative exceeds the limit of ${maxDerivativeSize} operations: write it out simplified`,
  );
}

function diff([value, by]: Tensor[]): Tensor {
  if (!isScalar(by) || ![...coordinates, time].includes(by)) {
    throw new OperandError("the second argument of diff must be x, y, z or t");
  }
  if (by === time && subexpressions(entries(value)).some((expr) => expr.op === "jet")) {
    throw new OperandError("a field cannot be differentiated by t");
  }
  return bounded(mapEntries(value, (entry) => differentiate(entry, by)));
}

const scalarFunction = (op: Operation, count = 1): [string, FormulaFunction] => [
  op,
  fixedArity(count, (args) => apply(op, ...args.map(scalarOf))),
];

const extremum = (op: "min" | "max"): [string, FormulaFunction] => [
  op,
  { arity: [2, Infinity], call: (args) => args.map(scalarOf).reduce((a, b) => apply(op, a, b)) },
];

const unary = [
  ...(["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"] as const),
  ...(["exp", "log", "sqrt", "abs", "sign"] as const),
];

export const standardFunctions: ReadonlyMap<string, FormulaFunction> = new Map([
  ...unary.map((op) => scalarFunction(op)),
  scalarFunction("atan2", 2),
  extremum("min"),
  extremum("max"),
  ["hypot", { arity: [2, Infinity], call: (args) => norm(args.map(scalarOf)) }],
  ["if", fixedArity(3, ([c, a, b]) => zipEntries(a, b, (x, y) => select(scalarOf(c), x, y)))],
  ["diff", fixedArity(2, diff)],
  ["grad", fixedArity(1, ([a], dim) => bounded(tensor.gradient(a, dim)))],
  ["div", fixedArity(1, ([a], dim) => bounded(tensor.divergence(a, dim)))],
  ["sym", fixedArity(1, ([a]) => tensor.symmetricPart(a))],
  ["transpose", fixedArity(1, ([a]) => tensor.transpose(a))],
  ["trace", fixedArity(1, ([a]) => tensor.trace(a))],
  ["det", fixedArity(1, ([a]) => tensor.determinant(a))],
  ["outer", fixedArity(2, ([a, b]) => tensor.outer(a, b))],
  ["dot", fixedArity(2, ([a, b]) => tensor.dot(a, b))],
  ["inner", fixedArity(2, ([a, b]) => tensor.inner(a, b))],
  ["norm", fixedArity(1, ([a]) => norm(a))],
]);

/** They take the place of the standard ones on a solid of revolution. */
export const axisymmetricFunctions: ReadonlyMap<string, FormulaFunction> = new Map([
  ["grad", fixedArity(1, ([a]) => bounded(hoopGradient(a)))],
  ["div", fixedArity(1, ([a]) => bounded(hoopDivergence(a)))],
]);

function product(a: Tensor, b: Tensor): Tensor {
  if (isScalar(a)) return tensor.scale(a, b);
  if (isScalar(b)) return mapEntries(a, (entry) => multiply(entry, b));
  if (isScalar(a[0]) && isScalar(b[0])) {
    throw new OperandError('"*" does not multiply two vectors: write dot(a, b)');
  }
  return tensor.dot(a, b);
}

const onScalars =
  (combine: (a: Expr, b: Expr) => Expr) =>
  (a: Tensor, b: Tensor): Tensor =>
    combine(scalarOf(a), scalarOf(b));

export const operators: Readonly<Record<string, (a: Tensor, b: Tensor) => Tensor>> = {
  "+": (a, b) => zipEntries(a, b, add),
  "-": (a, b) => zipEntries(a, b, subtract),
  "*": product,
  "/": (a, b) => mapEntries(a, (entry) => divide(entry, scalarOf(b))),
  "^": onScalars(power),
  "<": onScalars((a, b) => apply("less", a, b)),
  ">": onScalars((a, b) => apply("less", b, a)),
  "<=": onScalars((a, b) => apply("lessOrEqual", a, b)),
  ">=": onScalars((a, b) => apply("lessOrEqual", b, a)),
  "==": onScalars((a, b) => apply("equal", a, b)),
  "!=": onScalars((a, b) => subtract(one, apply("equal", a, b))),
};
