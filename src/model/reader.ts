// Reads the texts of an equation.
import { geometricFunctions, geometricSymbols } from "../fem/symbols.js";
import { diffInTime, recentValue } from "../fem/time-derivative.js";
import { Cache } from "../formula/cache.js";
import type { FormulaFunction } from "../formula/functions.js";
import { parse } from "../formula/parse.js";
import { type Ambient, Scope } from "../formula/scope.js";
import type { Tensor } from "../formula/tensor.js";
import type { Names, Physics } from "./physics.js";
import { symbolsOf, type Unknown } from "./unknowns.js";

const functionsFor = (unknowns: readonly Unknown[]): Map<string, FormulaFunction> =>
  geometricFunctions("facet")
    .set("diff", diffInTime(unknowns.map(({ name }) => name)))
    .set("recent", recentValue);

/** Reads texts in which some names have values, and others stand for texts. */
export function readerOf(
  { dim, axisymmetric }: Ambient,
  unknowns: readonly Unknown[],
  values: ReadonlyMap<string, Tensor>,
  texts: Names = {},
): Physics["read"] {
  const functions = functionsFor(unknowns);
  const parsed = Object.entries(texts).flatMap(([name, text]) =>
    typeof text === "string" ? [[name, parse({ text, origin: [name] })] as const] : [],
  );
  const tensors = Object.entries(texts).filter(
    (entry): entry is [string, Tensor] => typeof entry[1] !== "string",
  );
  const common = [
    ...[...geometricSymbols(dim, "surface")].filter(([name]) => !(name in texts)),
    ...symbolsOf(unknowns),
    ...values,
    ...tensors,
  ];
  const scopeWith = (more: Iterable<[string, Tensor]>): Scope => {
    const all = new Map([...common, ...more]);
    const definitions = new Map(parsed.filter(([name]) => !all.has(name)));
    return new Scope({ dim, axisymmetric, functions, values: all, definitions });
  };
  const plain = scopeWith([]);
  const known = new Cache<string, Tensor>();
  const read = (text: Tensor | string): Tensor =>
    typeof text === "string" ? known.get(text, () => plain.read(text)) : text;
  return (text, names) =>
    names
      ? scopeWith(Object.entries(names).map(([name, value]) => [name, read(value)])).read(text)
      : read(text);
}
