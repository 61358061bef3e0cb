import { add, apply, divide, multiply, negate, power, select, subtract, sum } from "./algebra.js";
import {
  constant,
  coordinates,
  type Expr,
  fold,
  jet,
  one,
  subexpressions,
  zero,
} from "./expression.js";
import { normalPartOf, normalSymbol } from "./normal.js";

const square = (a: Expr): Expr => power(a, constant(2));

/** The chain rule for one operation, given the derivatives of its operands. */
function chainRule(expr: Expr, [da, db, dc]: Expr[]): Expr {
  const [a, b] = expr.args;
  switch (expr.op) {
    case "add":
      return add(da, db);
    case "subtract":
      return subtract(da, db);
    case "negate":
      return negate(da);
    case "multiply":
      return add(multiply(da, b), multiply(a, db));
    case "divide":
      return divide(subtract(da, multiply(expr, db)), b);
    case "pow": {
      const byBase = multiply(multiply(b, power(a, subtract(b, one))), da);
      return db === zero ? byBase : add(byBase, multiply(multiply(expr, apply("log", a)), db));
    }
    case "sin":
      return multiply(apply("cos", a), da);
    case "cos":
      return negate(multiply(apply("sin", a), da));
    case "tan":
      return multiply(add(one, square(expr)), da);
    case "asin":
      return divide(da, apply("sqrt", subtract(one, square(a))));
    case "acos":
      return negate(divide(da, apply("sqrt", subtract(one, square(a)))));
    case "atan":
      return divide(da, add(one, square(a)));
    case "atan2":
      return divide(subtract(multiply(b, da), multiply(a, db)), add(square(a), square(b)));
    case "sinh":
      return multiply(apply("cosh", a), da);
    case "cosh":
      return multiply(apply("sinh", a), da);
    case "tanh":
      return multiply(subtract(one, square(expr)), da);
    case "exp":
      return multiply(expr, da);
    case "log":
      return divide(da, a);
    case "sqrt":
      return divide(multiply(constant(0.5), da), expr);
    case "abs":
      return multiply(apply("sign", a), da);
    case "min":
      return select(apply("lessOrEqual", a, b), da, db);
    case "max":
      return select(apply("lessOrEqual", b, a), da, db);
    case "if":
      return select(a, db, dc);
    default:
      // Signs and comparisons are constant wherever they are differentiable.
      return zero;
  }
}

type ChainRule = typeof chainRule;

/**
 * For a Jacobian. A root such as `norm(grad(u))` has no derivative where its operand is 0, as it is
 * at the usual first guess. It gets 0 there, which lets Newton's method start.
 */
const guardingRoots: ChainRule = (expr, derivatives) => {
  const [base, exponent] = expr.args;
  const isSmooth =
    exponent?.op === "constant" && (exponent.value >= 1 || Number.isInteger(exponent.value));
  const derivative = chainRule(expr, derivatives);
  return expr.op === "sqrt" || (expr.op === "pow" && !isSmooth)
    ? select(apply("equal", base, zero), zero, derivative)
    : derivative;
};

/** The derivatives of expressions, given the derivative of each variable and jet. */
export function differentiateBy(
  roots: readonly Expr[],
  ofLeaf: (leaf: Expr) => Expr,
  known?: Map<Expr, Expr>,
  rule: ChainRule = chainRule,
): Expr[] {
  const step = (expr: Expr, derivatives: Expr[]): Expr => {
    if (expr.op === "variable" || expr.op === "jet") return ofLeaf(expr);
    return derivatives.every((each) => each === zero) ? zero : rule(expr, derivatives);
  };
  return fold(roots, step, known);
}

/** Partial derivatives: every other variable and jet is held fixed. */
export function partials(roots: readonly Expr[], by: Expr): Expr[] {
  const rule = by.op === "jet" ? guardingRoots : chainRule;
  return differentiateBy(roots, (leaf) => (leaf === by ? one : zero), undefined, rule);
}

/** The derivative by some fields, in the direction of the field that `directions` names for each. */
export function variation(expr: Expr, directions: ReadonlyMap<string, string>): Expr {
  return sum(
    subexpressions([expr]).flatMap((leaf) => {
      const field = leaf.op === "jet" && directions.get(leaf.jet.field);
      return field ? [multiply(partials([expr], leaf)[0], jet({ ...leaf.jet, field }))] : [];
    }),
  );
}

/** A jet with one more derivative, along `x`, `y`, `z` or `n`. */
export function raiseJet(leaf: Expr & { op: "jet" }, direction: string): Expr {
  return jet({ ...leaf.jet, derivative: [...leaf.jet.derivative, direction].sort().join("") });
}

/** The derivative of a jet along an axis. The normal turns, and so each `n` in it adds a term. */
function slopeOfJet(leaf: Expr & { op: "jet" }, axis: number): Expr {
  const { derivative, side } = leaf.jet;
  const count = side === undefined ? derivative.split("n").length - 1 : 0;
  const raised = raiseJet(leaf, "xyz"[axis]);
  if (count === 0) return raised;
  const lower = jet({ ...leaf.jet, derivative: derivative.replace("n", "") }) as typeof leaf;
  const turns = [..."xyz"].map((k, i) => multiply(normalSymbol(i, [axis]), raiseJet(lower, k)));
  return add(raised, multiply(constant(count), sum(turns)));
}

/** For each variable. A higher derivative holds the lower ones, whose derivatives are then known. */
const totalDerivatives = new Map<Expr, Map<Expr, Expr>>();

/** The total derivative by a variable: jets and the normal vary with x, y and z, and with nothing else. */
export function differentiate(expr: Expr, by: Expr): Expr {
  const axis = coordinates.indexOf(by);
  const ofLeaf = (leaf: Expr): Expr => {
    if (leaf.op === "jet" && axis >= 0) return slopeOfJet(leaf, axis);
    const normal = axis >= 0 && normalPartOf(leaf);
    if (normal) return normalSymbol(normal.component, [...normal.axes, axis]);
    return leaf === by ? one : zero;
  };
  if (!totalDerivatives.has(by)) totalDerivatives.set(by, new Map());
  return differentiateBy([expr], ofLeaf, totalDerivatives.get(by))[0];
}
