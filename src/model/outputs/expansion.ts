// A metric as a formula in some integrals. Its derivatives follow from those of their terms.
import type { Term } from "../../fem/integrand.js";
import { parameterSymbol } from "../../fem/symbols.js";
import type { Expr } from "../../formula/expression.js";
import { scalarOf } from "../../formula/tensor.js";
import { derive } from "../formulas.js";
import { mapValues } from "../records.js";

/** A number that changes as the sum of the terms' integrals does. By default it is that sum. */
export interface Varying {
  readonly terms: readonly Term[];
  readonly value?: number;
  /** Whether it belongs to the smooth stand-in for a maximum. */
  readonly isOfMaximum?: boolean;
}

export interface Expansion {
  /** In the `parameterSymbol`s of the integrals' names, in live parameters and in global unknowns. */
  readonly expr: Expr;
  readonly integrals: Readonly<Record<string, Varying>>;
}

/** A metric that is a formula of our own in some integrals. */
export function expansionOf(
  metric: string,
  text: string,
  integrals: Readonly<Record<string, Varying>>,
): Expansion {
  const own = (name: string): string => `${name} of ${metric}`;
  const symbols = mapValues(integrals, (_, name) => parameterSymbol(own(name)));
  return {
    expr: scalarOf(derive(3, text, symbols)),
    integrals: Object.fromEntries(Object.entries(integrals).map(([name, it]) => [own(name), it])),
  };
}

/** A metric that is the sum of some terms' integrals. */
export const sumOf = (metric: string, terms: readonly Term[]): Expansion =>
  expansionOf(metric, "sum", { sum: { terms } });

/** A formula of other metrics. */
export const composed = (
  parts: readonly Expansion[],
  formula: (...values: Expr[]) => Expr,
): Expansion => ({
  expr: formula(...parts.map(({ expr }) => expr)),
  integrals: Object.assign({}, ...parts.map(({ integrals }) => integrals)),
});
