// Constructors that simplify as they build.
import {
  constant,
  type Expr,
  fold,
  one,
  type Operation,
  operations,
  rawOperation,
  zero,
} from "./expression.js";

function folded(op: Operation, args: readonly Expr[]): Expr | undefined {
  const values: number[] = [];
  for (const arg of args) {
    if (arg.op !== "constant") return undefined;
    values.push(arg.value);
  }
  const compute: (...operands: number[]) => number = operations[op];
  return constant(compute(...values));
}

function build(op: Operation, ...args: Expr[]): Expr {
  return folded(op, args) ?? rawOperation(op, args);
}

/** The operands of a commutative operation in one fixed order, a constant first. */
function ordered(a: Expr, b: Expr): [Expr, Expr] {
  const keep = a.op === "constant" || (b.op !== "constant" && a.hash <= b.hash);
  return keep ? [a, b] : [b, a];
}

export function add(a: Expr, b: Expr): Expr {
  if (a === zero) return b;
  if (b === zero) return a;
  if (b.op === "negate") return subtract(a, b.args[0]);
  if (a.op === "negate") return subtract(b, a.args[0]);
  if (a === b) return multiply(constant(2), a);
  return build("add", ...ordered(a, b));
}

export function subtract(a: Expr, b: Expr): Expr {
  if (b === zero) return a;
  if (a === zero) return negate(b);
  if (b.op === "negate") return add(a, b.args[0]);
  if (a === b && a.op !== "constant") return zero;
  return build("subtract", a, b);
}

export function negate(a: Expr): Expr {
  return a.op === "negate" ? a.args[0] : build("negate", a);
}

export function multiply(left: Expr, right: Expr): Expr {
  const [a, b] = ordered(left, right);
  if (b.op === "constant") return build("multiply", a, b);
  if (a === zero) return zero;
  if (a === one) return b;
  if (a.op === "negate") return negate(multiply(a.args[0], b));
  if (b.op === "negate") return negate(multiply(a, b.args[0]));
  if (a.op === "constant") {
    if (a.value < 0) return negate(multiply(constant(-a.value), b));
    if (b.op === "multiply" && b.args[0].op === "constant") {
      return multiply(multiply(a, b.args[0]), b.args[1]);
    }
  }
  // As a power, a square keeps its sign under interval arithmetic.
  return a === b ? power(a, constant(2)) : build("multiply", a, b);
}

export function divide(a: Expr, b: Expr): Expr {
  if (b === one || (a === zero && b.op !== "constant")) return a;
  if (a.op === "negate") return negate(divide(a.args[0], b));
  return build("divide", a, b);
}

function isSumOfSquares(expr: Expr): boolean {
  const isSquare = (term: Expr): boolean => term.op === "pow" && term.args[1] === constant(2);
  const terms = (sum: Expr): readonly Expr[] => (sum.op === "add" ? sum.args : [sum]);
  return terms(expr).flatMap(terms).every(isSquare);
}

export function power(base: Expr, exponent: Expr): Expr {
  if (exponent === zero) return one;
  if (exponent === one) return base;
  if (exponent === constant(0.5)) return build("sqrt", base);
  // Without the root, a power of a distance has finite derivatives at the centre.
  if (base.op === "sqrt" && exponent.op === "constant" && isSumOfSquares(base.args[0])) {
    return power(base.args[0], constant(exponent.value / 2));
  }
  return build("pow", base, exponent);
}

export function select(condition: Expr, a: Expr, b: Expr): Expr {
  if (condition.op === "constant") return condition === zero ? b : a;
  return a === b ? a : build("if", condition, a, b);
}

export function sum(terms: readonly Expr[]): Expr {
  return terms.reduce(add, zero);
}

const simplifying: Partial<Record<Operation, (...args: Expr[]) => Expr>> = {
  add,
  subtract,
  multiply,
  divide,
  negate,
  pow: power,
  if: select,
};

export function apply(op: Operation, ...args: Expr[]): Expr {
  return simplifying[op]?.(...args) ?? build(op, ...args);
}

/** The expressions with each constant, variable and jet put through `replace`. */
export function substitute(roots: readonly Expr[], replace: (leaf: Expr) => Expr): Expr[] {
  return fold<Expr>(roots, (expr, args) => {
    const isLeaf = expr.op === "constant" || expr.op === "variable" || expr.op === "jet";
    return isLeaf ? replace(expr) : apply(expr.op, ...args);
  });
}
