// Rewrites of a level set's formula, node by node.
import { apply } from "../../formula/algebra.js";
import {
  constant,
  coordinates,
  type Expr,
  fold,
  one,
  type Operation,
  zero,
} from "../../formula/expression.js";
import { globalBounds } from "../../formula/interval.js";

export function memoized<Value>(compute: (expr: Expr) => Value): (expr: Expr) => Value {
  const values = new WeakMap<Expr, Value>();
  return (expr) => {
    if (!values.has(expr)) values.set(expr, compute(expr));
    return values.get(expr) as Value;
  };
}

export const variesInSpace: (expr: Expr) => boolean = memoized(
  (expr) => coordinates.includes(expr) || expr.args.some(variesInSpace),
);

export function rebuild(expr: Expr, visit: (original: Expr, rebuilt: Expr) => Expr): Expr {
  return fold<Expr>([expr], (node, args) => {
    const same = args.every((arg, i) => arg === node.args[i]);
    return visit(node, same ? node : apply(node.op as Operation, ...args));
  })[0];
}

export function replace(expr: Expr, node: Expr, by: Expr): Expr {
  return normalize(rebuild(expr, (original, rebuilt) => (original === node ? by : rebuilt)));
}

/** Uncovers the kinks that hide in √(a²), and drops equalities, which hold almost nowhere. */
export function normalize(expr: Expr): Expr {
  return rebuild(expr, (_, node) => {
    const [a] = node.args;
    if (node.op === "equal" && variesInSpace(node)) return zero;
    const isRootOfSquare = node.op === "sqrt" && a.op === "pow" && a.args[1] === constant(2);
    return isRootOfSquare ? apply("abs", a.args[0]) : node;
  });
}

/**
 * The formula with the arguments of roots, logarithms and the like held within their domains. A
 * piece is also evaluated a little outside the branch that it comes from.
 */
export function totalized(expr: Expr, least = 1e-300): Expr {
  return rebuild(expr, (_, node) => {
    const [a, b] = node.args;
    const isRoot = node.op === "pow" && !(b.op === "constant" && Number.isInteger(b.value));
    if (node.op === "asin" || node.op === "acos") {
      return apply(node.op, apply("max", apply("min", a, one), constant(-1)));
    }
    if (node.op !== "sqrt" && node.op !== "log" && !isRoot) return node;
    if (globalBounds(a).low >= 0 || (isRoot && !variesInSpace(b) && b.op !== "constant"))
      return node;
    return apply(node.op as Operation, ...node.args.with(0, apply("max", a, constant(least))));
  });
}
