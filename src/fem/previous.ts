// `previous(f)` in a weak form: f at the last step in time, or at the last iterate of a steady solve.
import { substitute } from "../formula/algebra.js";
import { OperandError } from "../formula/errors.js";
import { type Expr, jet, time } from "../formula/expression.js";
import { fixedArity, type FormulaFunction } from "../formula/functions.js";
import { mapEntries } from "../formula/tensor.js";
import { fieldsOf } from "./compiled.js";
import type { Field } from "./field.js";
import { parameterSymbol } from "./symbols.js";

export interface Previous {
  readonly fields: Readonly<Record<string, Field>>;
  readonly t: number;
  /** From then until now. */
  readonly step: number;
}

// With their spaces, these can clash with no name in a formula.
const prefix = "previous value of ";
const [timeName, stepName] = ["previous time", "present step"];

/** The true length of a step, which in the first step's parts is less than the schedule's. */
export const stepSymbol = parameterSymbol(stepName);

export function previousBindings({ fields, t, step }: Previous): Record<string, number | Field> {
  const named = Object.entries(fields).map(([name, field]) => [prefix + name, field]);
  return { [timeName]: t, [stepName]: step, ...Object.fromEntries(named) };
}

export function previousValue(
  unknowns: readonly string[],
  refusal?: () => string | false,
): FormulaFunction {
  const earlier = (leaf: Expr): Expr => {
    if (leaf.op !== "jet") return leaf === time ? parameterSymbol(timeName) : leaf;
    if (unknowns.includes(leaf.jet.field))
      return jet({ ...leaf.jet, field: prefix + leaf.jet.field });
    throw new OperandError(
      "previous takes a formula in the unknowns, without test functions, diff(·, t) or previous. At an interface, name the side, as in uInside",
    );
  };
  return fixedArity(1, ([value]) => {
    const reason = refusal?.();
    if (reason) throw new OperandError(reason);
    return mapEntries(value, (entry) => substitute([entry], earlier)[0]);
  });
}

const isPrevious = (leaf: Expr): leaf is Expr & { op: "jet" } =>
  leaf.op === "jet" && leaf.jet.field.startsWith(prefix);

/** The unknowns whose previous values an expression holds. */
export const previousIn = (expr: Expr): string[] =>
  fieldsOf(expr).flatMap((field) => (field.startsWith(prefix) ? field.slice(prefix.length) : []));

/** The same expression once an iteration has converged, or a run in time has come to rest. */
export const withoutPrevious = (expr: Expr): Expr =>
  substitute([expr], (leaf) => {
    if (leaf === parameterSymbol(timeName)) return time;
    return isPrevious(leaf)
      ? jet({ ...leaf.jet, field: leaf.jet.field.slice(prefix.length) })
      : leaf;
  })[0];
