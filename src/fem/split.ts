import { apply } from "../formula/algebra.js";
import { coordinates, type Expr, fold, zero } from "../formula/expression.js";
import { normalPartOf } from "../formula/normal.js";

/** An integrand as a sum of four parts, each of which is assembled only as often as it must be. */
export interface Parts {
  /** Linear in the unknowns, and the same on all congruent cells. */
  readonly uniform: Expr;
  /** Linear in the unknowns, with coefficients that depend on position or on known fields. */
  readonly varying: Expr;
  /** Free of the unknowns. */
  readonly source: Expr;
  readonly nonlinear: Expr;
}

interface Analysed extends Parts {
  /** Whether the expression depends on position or on known fields. */
  readonly local: boolean;
}

const none: Parts = { uniform: zero, varying: zero, source: zero, nonlinear: zero };

function eachPart(combine: (part: keyof Parts) => Expr): Parts {
  return {
    uniform: combine("uniform"),
    varying: combine("varying"),
    source: combine("source"),
    nonlinear: combine("nonlinear"),
  };
}

const isKnown = ({ uniform, varying, nonlinear }: Parts): boolean =>
  uniform === zero && varying === zero && nonlinear === zero;

/** Distributes a product with, or a division by, a known factor over the parts. */
function scaled(op: "multiply" | "divide", parts: Parts, factor: Analysed): Parts {
  const result = eachPart((part) =>
    parts[part] === zero ? zero : apply(op, parts[part], factor.source),
  );
  if (!factor.local) return result;
  return { ...result, uniform: zero, varying: apply("add", result.uniform, result.varying) };
}

function splitOperation(expr: Expr, operands: Analysed[]): Parts {
  const { op } = expr;
  const [a, b] = operands;
  if (operands.every(isKnown)) return { ...none, source: expr };
  if (op === "add" || op === "subtract" || op === "negate") {
    return eachPart((part) => apply(op, ...operands.map((operand) => operand[part])));
  }
  if ((op === "multiply" || op === "divide") && isKnown(b)) return scaled(op, a, b);
  if (op === "multiply" && isKnown(a)) return scaled(op, b, a);
  return { ...none, nonlinear: expr };
}

/**
 * Splits an integrand. Any field that is neither an unknown nor a test function is known. The sparse
 * matrix has no place for `globals`, so their terms count as nonlinear.
 */
export function split(
  integrand: Expr,
  unknowns: readonly string[],
  tests: readonly string[],
  globals: readonly string[] = [],
): Parts {
  return fold<Analysed>([integrand], (expr, operands) => {
    if (expr.op === "jet") {
      const { field } = expr.jet;
      if (globals.includes(field)) return { ...none, nonlinear: expr, local: true };
      if (unknowns.includes(field)) return { ...none, uniform: expr, local: false };
      return { ...none, source: expr, local: !tests.includes(field) };
    }
    const turns = Boolean(normalPartOf(expr)?.axes.length);
    const local = coordinates.includes(expr) || turns || operands.some((operand) => operand.local);
    return { ...splitOperation(expr, operands), local };
  })[0];
}
