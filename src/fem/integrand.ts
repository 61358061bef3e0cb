import { substitute } from "../formula/algebra.js";
import { Cache } from "../formula/cache.js";
import { FormulaError } from "../formula/errors.js";
import { constant, dependsOn, type Expr, subexpressions, time } from "../formula/expression.js";
import { parse } from "../formula/parse.js";
import { Scope } from "../formula/scope.js";
import { entries, mapEntries, shapeOf, type Tensor } from "../formula/tensor.js";
import type { Measure } from "../geometry/measure.js";
import { checkLength, type Field } from "./field.js";
import { onCopies, type Space } from "./space.js";
import {
  fieldSymbol,
  geometricFunctions,
  geometricSymbols,
  hasTwoSides,
  parameterSymbol,
} from "./symbols.js";
import { diffInTime, withHistory } from "./time-derivative.js";

/**
 * What further names in an integrand stand for: a number, a formula, or a known field. Numbers and
 * fields are read when the term is assembled, so new values need no new compilation.
 */
export type Bindings = Readonly<Record<string, number | string | Field | Tensor>>;

/** An integrand as text, with where it is integrated and what its names mean. */
export interface Term {
  readonly measure: Measure;
  readonly text: string;
  readonly bindings?: Bindings;
  /** In a weak form: fields that this term reads in place of the unknowns of the same names. */
  readonly known?: Readonly<Record<string, Field>>;
}

/** A term that has been read. */
export interface Integral {
  readonly measure: Measure;
  readonly integrand: Tensor;
  readonly parameters: ReadonlyMap<Expr, number>;
  readonly fields: ReadonlyMap<string, Field>;
}

const isField = (value: Field | Tensor): value is Field => "space" in value;

export function faultInTerm(text: string, reason: string): FormulaError {
  return new FormulaError(reason, { source: { text, origin: [] }, start: 0, end: text.length });
}

function evaluate(
  { measure, text }: Term,
  symbols: Map<string, Tensor>,
  formulas: Map<string, string>,
  evolving: readonly string[],
): Tensor {
  const { kind, mesh } = measure;
  const geometric = [...geometricSymbols(mesh.dim, kind)].filter(([name]) => !formulas.has(name));
  const integrand = new Scope({
    dim: mesh.dim,
    axisymmetric: mesh.axisymmetric,
    values: new Map([...geometric, ...symbols]),
    definitions: new Map(
      [...formulas].map(([name, text]) => [name, parse({ text, origin: [name] })]),
    ),
    functions: geometricFunctions(kind).set("diff", diffInTime(evolving)),
  }).read(text);
  if (!symbols.has("t") && dependsOn(entries(integrand), time))
    throw faultInTerm(text, "t has no value here: bind it, as in { t: 0.5 }");
  const fault = sidelessIn(integrand, kind);
  if (fault) throw faultInTerm(text, fault);
  return integrand;
}

// A time loop states the same terms at every step, so each is read only once.
const evaluated = new Cache<string, Tensor>();

/** Reads a term in which the names of `spaces` stand for functions that are not known. */
export function readTerm(term: Term, spaces: Readonly<Record<string, Space>> = {}): Integral {
  const { measure, text, bindings = {} } = term;
  const { dim, axisymmetric } = measure.mesh;
  const symbols = new Map<string, Tensor>();
  const formulas = new Map<string, string>();
  const parameters = new Map<Expr, number>();
  const fields = new Map<string, Field>();
  for (const [name, { components }] of Object.entries(spaces)) {
    symbols.set(name, fieldSymbol(name, components));
  }
  for (const [name, value] of Object.entries(bindings)) {
    if (
      symbols.has(name) ||
      /^(x|y|z|pi)$/.test(name) ||
      (name === "t" && typeof value !== "number")
    ) {
      throw faultInTerm(text, `"${name}" already has a meaning here: bind another name`);
    } else if (typeof value === "string") {
      formulas.set(name, value);
    } else if (typeof value === "number") {
      const parameter = parameterSymbol(name);
      symbols.set(name, parameter);
      parameters.set(parameter, value);
    } else if (isField(value)) {
      checkLength(name, value);
      symbols.set(name, fieldSymbol(name, value.space.components));
      const { mesh } = measure;
      fields.set(name, mesh.copies ? { ...value, space: onCopies(value.space, mesh) } : value);
    } else {
      symbols.set(name, value);
    }
  }
  const meanings = [...symbols].map(([name, value]) => [
    name,
    shapeOf(value),
    entries(value).map(({ id }) => id),
  ]);
  const key = JSON.stringify([text, measure.kind, dim, axisymmetric, meanings, [...formulas]]);
  const integrand = evaluated.get(key, () =>
    evaluate(term, symbols, formulas, withHistory(Object.keys(spaces), bindings)),
  );
  return { measure, integrand, parameters, fields };
}

/** A term whose integrand has been read already. */
export const termOf = (measure: Measure, integrand: Tensor, bindings?: Bindings): Term => ({
  measure,
  text: "integrand_",
  bindings: { ...bindings, integrand_: integrand },
});

/** A tensor with numbers in place of the parameters that some bindings give, the time aside. */
export function withNumbers(tensor: Tensor, bindings: Bindings): Tensor {
  const numbers = new Map<Expr, Expr>();
  for (const [name, value] of Object.entries(bindings))
    if (typeof value === "number" && name !== "t")
      numbers.set(parameterSymbol(name), constant(value));
  return mapEntries(tensor, (entry) => substitute([entry], (leaf) => numbers.get(leaf) ?? leaf)[0]);
}

/** What is wrong with a field that has no side on a facet, if an integrand has one. */
export function sidelessIn(integrand: Tensor, kind: Measure["kind"]): string | undefined {
  const leaf =
    hasTwoSides(kind) &&
    subexpressions(entries(integrand)).find(
      (each) => each.op === "jet" && each.jet.side === undefined,
    );
  const field = leaf && leaf.op === "jet" && leaf.jet.field;
  return field ? `${field} has two values here: write jump(${field}) or avg(${field})` : undefined;
}
