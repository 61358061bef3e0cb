// `diff(u, t)` in a weak form. A time scheme turns it into `weight * u + history`.
import { add, multiply } from "../formula/algebra.js";
import { differentiateBy } from "../formula/differentiate.js";
import { OperandError } from "../formula/errors.js";
import { type Expr, jet, one, subexpressions, time, zero } from "../formula/expression.js";
import { fixedArity, type FormulaFunction, standardFunctions } from "../formula/functions.js";
import { mapEntries } from "../formula/tensor.js";
import type { Field } from "./field.js";
import { parameterSymbol } from "./symbols.js";

/** The time derivative of an unknown `u` is `weight * u + history.u`. */
export interface Rate {
  readonly weight: number;
  readonly history: Readonly<Record<string, Field>>;
}

// With their spaces, these can clash with no name in a formula.
const weightName = "weight of the scheme";
const historyName = (field: string): string => `history of ${field}`;

/** What a term with time derivatives must bind. */
export function rateBindings({ weight, history }: Rate): Record<string, number | Field> {
  const fields = Object.entries(history).map(([name, field]) => [historyName(name), field]);
  return { [weightName]: weight, ...Object.fromEntries(fields) };
}

/** Those of the fields that the given bindings have a history for. */
export const withHistory = (fields: readonly string[], bindings: object): string[] =>
  fields.filter((field) => historyName(field) in bindings);

/** Those of the fields whose time derivative an expression holds. */
export function evolvingIn(expr: Expr, fields: readonly string[]): string[] {
  const read = subexpressions([expr]).flatMap((leaf) => (leaf.op === "jet" ? leaf.jet.field : []));
  return fields.filter((field) => read.includes(historyName(field)));
}

/** `diff`, extended by the chain rule to the time derivatives of some fields; zero if `steady`. */
export function diffInTime(evolving: readonly string[], steady = false): FormulaFunction {
  const ofLeaf = (leaf: Expr): Expr => {
    if (leaf.op !== "jet") return leaf === time ? one : zero;
    const { field } = leaf.jet;
    if (!evolving.includes(field)) throw new OperandError(`${field} has no time derivative here`);
    if (steady) return zero;
    const history = jet({ ...leaf.jet, field: historyName(field) });
    return add(multiply(parameterSymbol(weightName), leaf), history);
  };
  return fixedArity(2, ([value, by], dim) =>
    by === time
      ? mapEntries(value, (entry) => differentiateBy([entry], ofLeaf)[0])
      : (standardFunctions.get("diff") as FormulaFunction).call([value, by], dim),
  );
}
