// Rewrites of a level set that keep its sign and make its zero set easier to find.
import { apply, multiply, negate, subtract } from "../../formula/algebra.js";
import { constant, type Expr, one } from "../../formula/expression.js";
import { globalBounds } from "../../formula/interval.js";

/**
 * A formula with the same sign, without an outer function that hides the zero set: a step such as
 * tanh, a square that brings two branches close together, or an angle. Undefined if there is none.
 */
export function unwrapped(expr: Expr): Expr | undefined {
  const [a, b] = expr.args;
  if (expr.op !== "subtract" || !isSquare(a) || !isSquare(b)) return compared(expr, 0);
  return subtract(apply("abs", a.args[0]), apply("abs", b.args[0]));
}

const isSquare = ({ op, args }: Expr): boolean => op === "pow" && args[1] === constant(2);
const numberOf = (expr: Expr | undefined): number => (expr?.op === "constant" ? expr.value : NaN);
const opposite = (expr: Expr | undefined): Expr | undefined => expr && negate(expr);

/** Rising functions, with the ends of their ranges and their inverses. */
const steps: Partial<Record<Expr["op"], [number, number, (y: number) => number]>> = {
  exp: [0, Infinity, Math.log],
  tanh: [-1, 1, Math.atanh],
  atan: [-Math.PI / 2, Math.PI / 2, Math.tan],
};

/** As `unwrapped`, for expr − level. */
function compared(expr: Expr, level: number): Expr | undefined {
  const [a, b] = expr.args;
  const [first, second] = [numberOf(a), numberOf(b)];
  const step = steps[expr.op];
  if (!Number.isFinite(level)) return undefined;
  if (step) {
    const [low, high, inverse] = step;
    if (level <= low || level >= high) return level <= low ? one : negate(one);
    return subtract(a, constant(inverse(level)));
  }
  switch (expr.op) {
    case "negate":
      return opposite(compared(a, -level));
    case "add":
      return compared(b, level - first);
    case "subtract":
      return compared(a, level + second) ?? opposite(compared(b, first - level));
    case "multiply":
      return first > 0 ? compared(b, level / first) : undefined;
    case "divide":
      if (second > 0) return compared(a, level * second);
      if (!(first > 0 && level > 0 && globalBounds(b).low >= 0)) return undefined;
      return opposite(compared(b, first / level));
    case "pow":
      if (!(isSquare(expr) && level > 0)) return undefined;
      return subtract(apply("abs", a), constant(Math.sqrt(level)));
    case "abs": {
      const [above, below] = [compared(a, level), opposite(compared(a, -level))];
      return above && below && apply("max", above, below);
    }
    case "atan2":
      return angleBeyond(a, b, level);
    default:
      return undefined;
  }
}

/** atan2(y, x) − level as a wedge of two half-planes, which has no singular point. */
function angleBeyond(y: Expr, x: Expr, level: number): Expr {
  if (Math.abs(level) >= Math.PI) return constant(-level);
  const rounded = (factor: number): Expr => constant(Math.abs(factor) < 1e-15 ? 0 : factor);
  const across = subtract(
    multiply(rounded(Math.cos(level)), y),
    multiply(rounded(Math.sin(level)), x),
  );
  return apply(level > 0 ? "min" : "max", y, across);
}
