import { FormulaError } from "../formula/errors.js";
import { type Expr, subexpressions, time } from "../formula/expression.js";
import { parse } from "../formula/parse.js";
import { Scope } from "../formula/scope.js";
import { entries, shapeOf, type Tensor } from "../formula/tensor.js";
import type { Measure } from "../geometry/measure.js";
import type { Field } from "./field.js";
import type { Space } from "./space.js";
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
    values: new Map([...geometric, ...symbols]),
    definitions: new Map(
      [...formulas].map(([name, text]) => [name, parse({ text, origin: [name] })]),
    ),
    functions: geometricFunctions(kind).set("diff", diffInTime(evolving)),
  }).read(text);
  for (const leaf of subexpressions(entries(integrand))) {
    if (leaf === time && !symbols.has("t")) {
      throw faultInTerm(text, "t has no value here: bind it, as in { t: 0.5 }");
    }
    if (leaf.op === "jet" && leaf.jet.side === undefined && hasTwoSides(kind)) {
      const { field } = leaf.jet;
      throw faultInTerm(
        text,
        `${field} has two values here: write jump(${field}) or avg(${field})`,
      );
    }
  }
  return integrand;
}

// A time loop states the same terms at every step, so each is read only once.
const evaluated = new Map<string, Tensor>();

/** Reads a term in which the names of `spaces` stand for functions that are not known. */
export function readTerm(term: Term, spaces: Readonly<Record<string, Space>> = {}): Integral {
  const { measure, text, bindings = {} } = term;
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
      symbols.set(name, fieldSymbol(name, value.space.components));
      fields.set(name, value);
    } else {
      symbols.set(name, value);
    }
  }
  const meanings = [...symbols].map(([name, value]) => [
    name,
    shapeOf(value),
    entries(value).map(({ id }) => id),
  ]);
  const key = JSON.stringify([text, measure.kind, measure.mesh.dim, meanings, [...formulas]]);
  const integrand =
    evaluated.get(key) ??
    evaluate(term, symbols, formulas, withHistory(Object.keys(spaces), bindings));
  evaluated.set(key, integrand);
  return { measure, integrand, parameters, fields };
}
