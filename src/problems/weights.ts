import { cellSizeSymbol, parameterSymbol } from "../fem/symbols.js";
import type { Expr } from "../formula/expression.js";
import type { Tensor } from "../formula/tensor.js";
import { CaseError } from "./errors.js";
import { CaseFormulas } from "./formulas.js";
import type { FormulaValue } from "./schema.js";

/**
 * Reads a coefficient of `stabilization.ghost`. It may use `h`, the given names, and `layers`,
 * which the term must bind to a number.
 */
export function readGhostWeight(
  formulas: CaseFormulas,
  key: string,
  value: FormulaValue,
  defaultValue: string,
  names: Readonly<Record<string, Tensor>>,
): Expr {
  const path = ["stabilization", "ghost", key];
  const symbols = new Map([
    ...Object.entries(names),
    ["h", cellSizeSymbol],
    ["layers", parameterSymbol("layers")],
  ]);
  // A case's own name `h` must not change the meaning of the default.
  const reader = value === defaultValue ? new CaseFormulas({}, formulas.dim) : formulas;
  const weight = reader.scalar(value, path, { symbols });
  if (weight.op === "constant" && weight.value < 0)
    throw new CaseError(path, "a weight must not be negative");
  return weight;
}
