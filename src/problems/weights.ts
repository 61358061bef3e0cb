import { cellSizeSymbol, parameterSymbol } from "../fem/symbols.js";
import type { Expr } from "../formula/expression.js";
import type { Tensor } from "../formula/tensor.js";
import { type GhostForm, ghostForms } from "../methods/ghost-penalty.js";
import { CaseError, type KeyPath } from "./errors.js";
import { CaseFormulas } from "./formulas.js";
import type { DiscreteCase } from "./keys.js";
import type { FormulaValue } from "./schema.js";
import type { Setting } from "./setting.js";

/** A problem's default for each weight under `stabilization.ghost`, for the `direct` form. */
export type DefaultWeights<Key extends string = string> = Readonly<Record<Key, string>>;

/** σk², for the penalty σk²/h. */
export function readNitschePenalty({
  spec,
  formulas,
  order,
}: Setting<DiscreteCase & { stabilization: { nitsche: FormulaValue } }>): number {
  const path = ["stabilization", "nitsche"];
  return formulas.number(spec.stabilization.nitsche, path, { min: 0 }) * order ** 2;
}

/** On the same facets, `derivative-jump` is about ten times as stiff as `direct`. */
export function defaultWeightFor(form: GhostForm, direct: string): string {
  return form === "direct" ? direct : `0.1*${direct}`;
}

/** Defaults of a flow that stored cases still spell out. */
const formerDefaults: readonly FormulaValue[] = [
  "0.1*layers*(abs(viscosity) + referenceSpeed*h*(1 + extrapolation))",
  "0.1/(abs(viscosity) + referenceSpeed*h)",
  "0.05/(abs(viscosity) + referenceSpeed*h)",
].flatMap((direct) => ghostForms.map((form) => defaultWeightFor(form, direct)));

/** A case's own names, such as an `h`, must not change the meaning of a default. */
export function readWeight(
  formulas: CaseFormulas,
  given: FormulaValue | undefined,
  standard: string,
  path: KeyPath,
  symbols: ReadonlyMap<string, Tensor>,
): Expr {
  const value = given ?? standard;
  const isDefault = value === standard || formerDefaults.includes(value);
  const reader = isDefault ? new CaseFormulas({}, formulas.dim) : formulas;
  return reader.scalar(value, path, { symbols });
}

/**
 * Reads a coefficient of `stabilization.ghost`. It may use `h`, the given names, and `layers`,
 * which the term must bind to a number.
 */
export function readGhostWeight<Key extends string>(
  {
    spec,
    formulas,
  }: Setting<DiscreteCase & { stabilization: { ghost: Partial<Record<Key, FormulaValue>> } }>,
  key: Key,
  defaults: DefaultWeights<Key>,
  names: Readonly<Record<string, Tensor>>,
): Expr {
  const { ghost } = spec.stabilization;
  const path = ["stabilization", "ghost", key];
  const symbols = new Map([
    ...Object.entries(names),
    ["h", cellSizeSymbol],
    ["layers", parameterSymbol("layers")],
  ]);
  const standard = defaultWeightFor(ghost.form, defaults[key]);
  const given = (ghost as Partial<Record<Key, FormulaValue>>)[key];
  const weight = readWeight(formulas, given, standard, path, symbols);
  if (weight.op === "constant" && weight.value < 0)
    throw new CaseError(path, "a weight must not be negative");
  return weight;
}
