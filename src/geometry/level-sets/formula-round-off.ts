import { add, apply, multiply, select, substitute, sum } from "../../formula/algebra.js";
import { partials } from "../../formula/differentiate.js";
import {
  constant,
  coordinates,
  type Expr,
  fold,
  variable,
  zero,
} from "../../formula/expression.js";

/** The sizes of the coordinates, on which their own round-off depends. */
export const magnitudes = ["|x|", "|y|", "|z|"].map(variable);
const placeholders = ["#0", "#1", "#2"].map(variable);
/** These operations are singular where all their operands from this one on are zero. */
const firstSingularOperand: Partial<Record<Expr["op"], number>> = { divide: 1, atan2: 0 };

/** Wilkinson's running error bound: round-off in the value is at most this many unit round-offs. */
export function errorGrowth(expr: Expr): Expr {
  return fold<Expr>([expr], (node, errors) => {
    if (node.op === "constant" || node.op === "variable" || node.op === "jet") {
      return magnitudes[coordinates.indexOf(node)] ?? zero;
    }
    if (errors.every((error) => error === zero)) return zero;
    const slots = placeholders.slice(0, node.args.length);
    const general = apply(
      node.op,
      ...node.args.map((arg, i) => (errors[i] === zero ? arg : slots[i])),
    );
    const slopes = substitute(
      slots.map((slot) => partials([general], slot)[0]),
      (leaf) => node.args[slots.indexOf(leaf)] ?? leaf,
    );
    const inherited = sum(slopes.map((slope, i) => multiply(apply("abs", slope), errors[i])));
    const error = add(inherited, apply("abs", node));
    // At a centre such as that of atan2(y, x) the value is arbitrary, which does not make it zero.
    const first = firstSingularOperand[node.op];
    if (first === undefined) return error;
    const doubt = sum(errors.slice(first));
    if (doubt === zero) return error;
    const size = sum(node.args.slice(first).map((arg) => apply("abs", arg)));
    return select(apply("less", doubt, multiply(constant(1e8), size)), error, zero);
  })[0];
}
