// An equation in one region: its data, and the meaning of every name in its texts.
import { fieldsOf } from "../fem/compiled.js";
import type { Bindings } from "../fem/integrand.js";
import { integrateEach } from "../fem/integrate.js";
import { factorsOf } from "../fem/matrix-kernel.js";
import {
  geometricFunctions,
  geometricSymbols,
  parameterSymbol,
  replaceFields,
} from "../fem/symbols.js";
import { diffInTime, recentValue, withRates } from "../fem/time-derivative.js";
import { add, negate, substitute } from "../formula/algebra.js";
import { Cache } from "../formula/cache.js";
import { differentiate } from "../formula/differentiate.js";
import { constant, coordinates, type Expr } from "../formula/expression.js";
import type { FormulaFunction } from "../formula/functions.js";
import { parse } from "../formula/parse.js";
import { Scope } from "../formula/scope.js";
import { suggestion } from "../formula/suggest.js";
import { entries, mapEntries, scalarOf, type Tensor, zipEntries } from "../formula/tensor.js";
import type { Measure } from "../geometry/measure.js";
import { defaultWeightFor } from "../methods/ghost-penalty.js";
import { type BoundaryRules, readBoundary } from "./conditions/boundary.js";
import { type Equation, equationPart, type Supplement } from "./equation.js";
import { asGiven, CaseError, type Given, ModelError } from "./errors.js";
import { derive, type Formula, type Formulas, zeroWith } from "./formulas.js";
import type { Instant } from "./geometry/domain.js";
import type { Names, Physics } from "./physics.js";
import { mapValues } from "./records.js";
import type { Setup, Weight } from "./setup.js";
import { componentsIn, symbolsOf, type Unknown } from "./unknowns.js";

/** What a model gives for all of its regions, or for one. */
export interface RegionData {
  /** Named formulas, in any order, that the other formulas may use. */
  readonly let?: Readonly<Record<string, Formula>>;
  /** The equation's coefficients. */
  readonly physics?: Readonly<Record<string, Formula>>;
  /** By field. An exact solution implies the loads and boundary values that are not given. */
  readonly exact?: Readonly<Record<string, Formula>>;
  /** By field. In a steady run they are Newton's first guess. */
  readonly initial?: Readonly<Record<string, Formula>>;
}

export interface Material extends Physics {
  readonly equation: Equation;
  readonly supplement: Supplement;

  readonly ownLetNames: readonly string[];
  /** Those that have values here, by their names in the equation. */
  readonly unknowns: Readonly<Record<string, Unknown>>;
  /** Every unknown by its name: as the exact solution gives or implies it, or else zero. */
  readonly exactSolution: ReadonlyMap<string, Tensor>;
  readonly exactFlux?: Tensor;
  /** As `read`, but with numbers as they are, and without the supplement's names. */
  readonly plain: Physics["read"];
  /** The weight of a field's ghost penalty, if it has one. */
  ghostWeight(field: string, names?: Names): Expr | undefined;
  /** The values of the parameters that `read` puts in place of numbers. */
  numbers(instant: Instant): Record<string, number>;
}

const functionsFor = (unknowns: readonly Unknown[]): Map<string, FormulaFunction> =>
  geometricFunctions("facet")
    .set("diff", diffInTime(unknowns.map(({ name }) => name)))
    .set("recent", recentValue);

/** Reads texts in which some names have values, and others stand for texts. */
function readerOf(
  dim: number,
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
  const scopeWith = (more: Iterable<[string, Tensor]>): Scope => {
    const all = new Map([
      ...geometricSymbols(dim, "surface"),
      ...symbolsOf(unknowns),
      ...values,
      ...tensors,
      ...more,
    ]);
    return new Scope({
      dim,
      functions,
      values: all,
      definitions: new Map(parsed.filter(([name]) => !all.has(name))),
    });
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

const valuesOf = (given: Readonly<Record<string, Given>>): Map<string, Tensor> =>
  new Map(Object.entries(given).map(([name, { value }]) => [name, value]));

/** What an integrand tested with `test` is, once its derivatives have been moved off the test function. */
function strongForm(integrand: Expr, { test, space }: Unknown): Tensor {
  const rows = entries(zeroWith(space.components));
  for (const [{ component, derivative }, factor] of factorsOf(integrand, [test])) {
    const moved = (expr: Expr, axis: string): Expr =>
      negate(differentiate(expr, coordinates["xyz".indexOf(axis)]));
    rows[component] = add(rows[component], [...derivative].reduce(moved, factor));
  }
  return space.components === 1 ? rows[0] : rows;
}

/** A formula for each of some things, all of which must be among the valid ones. */
function readEach(
  formulas: Formulas,
  given: Readonly<Record<string, Formula>>,
  components: Readonly<Record<string, number>>,
  kind: string,
): Record<string, Given> {
  return Object.fromEntries(
    Object.entries(given).map(([name, input]) => {
      const { value, path } = asGiven(input, name);
      if (Object.hasOwn(components, name))
        return [name, { path, value: formulas.withComponents(components[name], value, path) }];
      throw new CaseError(
        path,
        `no ${kind} is named "${name}": ${suggestion(name, Object.keys(components))}`,
      );
    }),
  );
}

export interface MaterialSource {
  readonly equation: Equation;
  /** The region's own, and that of the whole model. */
  readonly own: RegionData;
  readonly common: RegionData;
  readonly conditions: BoundaryRules["conditions"];
  readonly unknowns: readonly Unknown[];
}

function readPhysics(
  setup: Setup,
  index: number,
  source: MaterialSource,
): Physics & Pick<Material, "exactSolution" | "exactFlux"> & { definitions: Names } {
  const { equation, own, common, unknowns } = source;
  const formulas = setup.formulas.with(own.let);
  const { coefficients: declared = {}, residual, flux } = equation;
  const { dim } = setup.mesh;
  const { name } = setup.geometry.regions[index];
  const here = unknowns.filter(({ regions }) => regions.includes(index));
  const sizes = Object.fromEntries(unknowns.map(({ field, space }) => [field, space.components]));
  const [exact, given] = (["exact", "initial"] as const).map((key) =>
    readEach(formulas, { ...common[key], ...own[key] }, sizes, "unknown"),
  );
  const stated = { ...common.physics, ...own.physics };
  const missing = Object.keys(declared).find(
    (key) => (stated[key] ?? declared[key].default) === undefined,
  );
  if (missing)
    throw new ModelError(
      "coefficients",
      `"${missing}" is missing${index > 0 || own.physics ? ` for ${name}` : ""}`,
    );
  const coefficients = readEach(
    formulas,
    { ...mapValues(declared, (each) => each.default ?? 0), ...stated },
    mapValues(declared, ({ components }) => componentsIn(dim, components)),
    "coefficient",
  );

  const scope = {
    fields: symbolsOf(here),
    symbols: geometricSymbols(dim, "surface"),
    functions: geometricFunctions("surface"),
  };
  const written = mapValues(
    flux && !here.some(({ field }) => field === flux.field) ? {} : (equation.written ?? {}),
    (input, key) => {
      const { value, path } = asGiven(input, key);
      return formulas.read(value, path, scope);
    },
  );
  const definitions = { ...equation.definitions, ...written };
  const read = readerOf(dim, here, valuesOf(coefficients), definitions);
  const solution = new Map(
    here.map((each) => [each.name, exact[each.field]?.value ?? zeroWith(each.space.components)]),
  );
  for (const { name, declaration } of here)
    if (declaration.auxiliary)
      solution.set(name, replaceFields(read(declaration.auxiliary), solution));
  const rates = [...solution].map(([name, u]) => [name, derive(dim, "diff(u, t)", { u })] as const);
  const exactly = (text: string): Tensor =>
    replaceFields(withRates(read(text), new Map(setup.schedule && rates)), solution);
  for (const unknown of here) {
    const { load } = unknown.declaration;
    const path = exact[unknown.field]?.path;
    if (!residual || !load || !path || stated[load] !== undefined) continue;
    const rest = strongForm(scalarOf(exactly(residual)), unknown);
    coefficients[load] = { path, value: zipEntries(rest, coefficients[load].value, add) };
  }

  const imposed = here.find(({ field }) => field === flux?.field);
  const known = imposed && exact[imposed.field];
  const exactFlux = flux && known && exactly(flux.text);
  const boundary = imposed
    ? readBoundary(setup, {
        ...source,
        formulas,
        components: imposed.space.components,
        isVelocity: equationPart(equation).gives?.includes("a velocity"),
        keywords: [
          ...(imposed.space.components === dim ? (["slip"] as const) : []),
          ...(flux?.outflow ? (["outflow"] as const) : []),
        ],
        exact: known && exactFlux && { ...known, flux: exactFlux },
      })
    : [];
  const isOfExact = ([field]: [string, Given]): boolean =>
    setup.schedule !== undefined &&
    (Object.keys(given).length === 0 || !equation.fields[field].pressure);
  const initial = { ...Object.fromEntries(Object.entries(exact).filter(isOfExact)), ...given };
  const reader = readerOf(dim, here, valuesOf(coefficients), definitions);
  return {
    ...setup,
    formulas,
    name,
    index,
    coefficients,
    exact,
    exactSolution: solution,
    exactFlux,
    initial,
    boundary,
    definitions,
    read: reader,
  };
}

/** Names that some formulas have in scope, and that a `let` name may therefore use. */
const localNames = ["z", "h", "n", "I", "dn", "layers", "jump", "avg", "v", "q", "flux"];

export function readMaterial(
  setup: Setup,
  index: number,
  source: MaterialSource,
): Material & { readonly names: string[] } {
  const { equation } = source;
  const {
    method,
    mesh: { dim },
  } = setup;
  const physics = readPhysics(setup, index, source);
  const supplement = equation.supplement?.(physics) ?? {};
  const here = source.unknowns.filter(({ regions }) => regions.includes(index));

  // Numbers are read at assembly, so that the kernels of one run serve the next, with other numbers.
  const sources = new Map<string, (instant: Instant) => number>();
  const fixed = new Map<Expr, Expr>();
  function parameterFor(name: string, value: number | ((instant: Instant) => number)): Expr {
    if (value === 0 || value === 1) return constant(value);
    const key = `${name} in region ${index}`;
    sources.set(key, typeof value === "number" ? () => value : value);
    if (typeof value === "number") fixed.set(parameterSymbol(key), constant(value));
    return parameterSymbol(key);
  }
  const values = new Map<string, Tensor>();
  for (const [name, { value }] of Object.entries(physics.coefficients)) {
    let count = 0;
    values.set(
      name,
      mapEntries(value, (entry) =>
        entry.op === "constant" ? parameterFor(`${name} ${count++}`, entry.value) : entry,
      ),
    );
  }
  const numbers = {
    layers: (instant: Instant) => instant.regions[index].layers,
    nonlinearity: (instant: Instant) => instant.nonlinearity ?? 1,
    ...supplement.numbers,
  };
  for (const [name, value] of Object.entries(numbers)) values.set(name, parameterFor(name, value));
  const texts = { ...physics.definitions, ...supplement.definitions };
  const unweighted = readerOf(dim, here, values, texts);
  const names = [...values.keys(), ...Object.keys(texts)];

  function readWeight(
    weight: Weight,
    name: string,
    least: "positive" | "not negative" | "any",
    overrides?: Names,
  ): Expr {
    if (typeof weight === "object" && "standard" in weight)
      return scalarOf(unweighted(weight.standard, overrides));
    const { value, path } = asGiven(weight, name);
    const symbols = new Map(["h", ...names].map((each) => [each, unweighted(each, overrides)]));
    for (const [each, symbol] of symbols)
      if (entries(symbol).flatMap(fieldsOf).length > 0) symbols.delete(each);
    const expr = physics.formulas.scalar(value, path, { symbols });
    const [number] = substitute([expr], (leaf) => fixed.get(leaf) ?? leaf);
    if (number.op !== "constant" || number.value > 0 || least === "any") return expr;
    if (least === "positive") throw new CaseError(path, "the weight must be positive");
    if (number.value < 0) throw new CaseError(path, "a weight must not be negative");
    return expr;
  }
  const weights = Object.entries(equation.weights ?? {}).map(([name, standard]) => {
    const least = standard === "0" ? "not negative" : "positive";
    return [name, readWeight(method.weights[name] ?? { standard }, name, least)] as const;
  });

  return {
    ...physics,
    plain: physics.read,
    equation,
    supplement,
    ownLetNames: Object.keys(source.own.let ?? {}),
    unknowns: Object.fromEntries(here.map((unknown) => [unknown.field, unknown])),
    names: [...localNames, ...names, ...symbolsOf(source.unknowns).keys()],
    read: readerOf(dim, here, new Map([...values, ...weights]), texts),
    ghostWeight(field, overrides) {
      const { ghost } = equation.fields[field];
      const weight =
        method.ghostWeights[field] ??
        (ghost && { standard: defaultWeightFor(method.ghostForm, ghost) });
      return weight === undefined
        ? undefined
        : readWeight(weight, field, ghost ? "not negative" : "any", overrides);
    },
    numbers: (instant) =>
      Object.fromEntries([...sources].map(([key, value]) => [key, value(instant)])),
  };
}

/** The mean of the coefficient of a material's flux over a measure; 1 if that is empty. */
export function meanCoefficient(
  { equation, read }: Material,
  measure: Measure,
  numbers: Bindings,
): number {
  const coefficient = read(equation.flux?.coefficient ?? "1");
  const [size, total] = integrateEach(measure, "[1, coefficient]", { ...numbers, coefficient });
  return size > 0 ? total / size : 1;
}
