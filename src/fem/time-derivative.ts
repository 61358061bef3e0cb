// `diff(u, t)` in a weak form. A time scheme turns it into `weight * u + history`.
import { add, divide, multiply, negate, substitute, sum } from "../formula/algebra.js";
import { differentiateBy } from "../formula/differentiate.js";
import { OperandError } from "../formula/errors.js";
import { type Expr, jet, one, subexpressions, time, zero } from "../formula/expression.js";
import { fixedArity, type FormulaFunction, standardFunctions } from "../formula/functions.js";
import { mapEntries, type Tensor } from "../formula/tensor.js";
import type { Field } from "./field.js";
import { factorsOf } from "./matrix-kernel.js";
import { parameterSymbol, replaceFields } from "./symbols.js";

/** The time derivative of an unknown `u` is `weight * u + history.u`. */
export interface Rate {
  readonly weight: number;
  readonly history: Readonly<Record<string, Field>>;
}

// With their spaces, these can clash with no name in a formula.
const weightName = "weight of the scheme";
export const historyName = (field: string): string => `history of ${field}`;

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

/** `diff`, extended by the chain rule to the time derivatives of some fields. */
export function diffInTime(evolving: readonly string[]): FormulaFunction {
  const ofLeaf = (leaf: Expr): Expr => {
    if (leaf.op !== "jet") return leaf === time ? one : zero;
    const { field } = leaf.jet;
    if (!evolving.includes(field)) throw new OperandError(`${field} has no time derivative here`);

    const history = jet({ ...leaf.jet, field: historyName(field) });
    return add(multiply(parameterSymbol(weightName), leaf), history);
  };
  return fixedArity(2, ([value, by], dim) =>
    by === time
      ? mapEntries(value, (entry) => differentiateBy([entry], ofLeaf)[0])
      : (standardFunctions.get("diff") as FormulaFunction).call([value, by], dim),
  );
}

/** What the time derivatives of some fields add to that of an expression. */
export function rateAtRest(expr: Expr, fields: readonly string[]): Expr {
  const rateOf = diffInTime(fields);
  return sum(
    factorsOf(expr, fields).map(([leaf, factor]) =>
      multiply(factor, rateOf.call([jet(leaf), time], 0) as Expr),
    ),
  );
}

/** A tensor in which each field's `diff(·, t)` is the given formula, or else zero. */
export function withRates(tensor: Tensor, rates: ReadonlyMap<string, Tensor> = new Map()): Tensor {
  const weight = parameterSymbol(weightName);
  const isDropped = (leaf: Expr): boolean =>
    leaf === weight ||
    (leaf.op === "jet" &&
      leaf.jet.field.startsWith(historyName("")) &&
      !histories.has(leaf.jet.field));
  const histories = new Map([...rates].map(([field, rate]) => [historyName(field), rate]));
  const kept = mapEntries(
    tensor,
    (entry) => substitute([entry], (leaf) => (isDropped(leaf) ? zero : leaf))[0],
  );
  return replaceFields(kept, histories);
}

/** The terms of an expression that hold time derivatives of the fields, in which it is linear. */
export function inertiaOf(expr: Expr, fields: readonly string[]): Expr {
  const rateOf = diffInTime(fields);
  const parts = fields.flatMap((field) =>
    factorsOf(expr, [historyName(field)]).map(([leaf, factor]) =>
      multiply(factor, rateOf.call([jet({ ...leaf, field }), time], 0) as Expr),
    ),
  );
  return sum(parts);
}

/** `recent(u)`: the mean of the earlier steps' values, with the weights that the scheme gives them. */
export const recentValue: FormulaFunction = fixedArity(1, ([value]) => {
  const earlier = (leaf: Expr): Expr =>
    leaf.op === "jet"
      ? divide(
          negate(jet({ ...leaf.jet, field: historyName(leaf.jet.field) })),
          parameterSymbol(weightName),
        )
      : leaf;
  return mapEntries(value, (entry) => substitute([entry], earlier)[0]);
});
