// An equation in one region: its data, and the meaning of every name in its texts.
import { fieldsOf } from "../fem/compiled.js";
import type { Bindings } from "../fem/integrand.js";
import { integrateEach } from "../fem/integrate.js";
import { parameterSymbol } from "../fem/symbols.js";
import { substitute } from "../formula/algebra.js";
import { constant, type Expr } from "../formula/expression.js";
import { entries, mapEntries, scalarOf, type Tensor } from "../formula/tensor.js";
import type { Measure } from "../geometry/measure.js";
import { defaultWeightFor } from "../methods/ghost-penalty.js";
import { CutNames } from "./cut-names.js";
import type { Equation, Supplement } from "./equation.js";
import { asGiven, CaseError } from "./errors.js";
import type { Instant } from "./geometry/domain.js";
import type { Names, Physics } from "./physics.js";
import { readerOf } from "./reader.js";
import { type MaterialSource, readPhysics, type RegionPhysics } from "./region-data.js";
import type { Setup, Weight } from "./setup.js";
import { symbolsOf, type Unknown } from "./unknowns.js";

export interface Material extends RegionPhysics {
  readonly equation: Equation;
  readonly supplement: Supplement;
  /** The `let` names that the region sets, and all others that its formulas may have in scope. */
  readonly ownLetNames: readonly string[];
  readonly names: readonly string[];
  /** Those that have values here, by their names in the equation. */
  readonly unknowns: Readonly<Record<string, Unknown>>;
  /** As `read`, but with numbers as they are, and without the supplement's names. */
  readonly plain: Physics["read"];
  /** The weight of a field's ghost penalty, if it has one. */
  ghostWeight(field: string, names?: Names): Expr | undefined;
  /** That of the penalty on the normal derivative of a field on a surface. */
  normalWeight(field: string): Expr;
  /** The names that a user's weights and terms see: those of the equation that hold no field, `k` and `dt`. */
  dataNames(overrides?: Names): Map<string, Tensor>;
  readonly cutNames: CutNames;
  /** The values of the parameters that `read` puts in place of numbers, and of the `cutNames`. */
  numbers(instant: Instant): Bindings;
  /** Whether a region on another mesh has the same equation and data, with no jump between the two. */
  isContinuedIn(region: number): boolean;
}

/** Names that some formulas have in scope, and that a `let` name may therefore use. */
const localNames = ["z", "h", "n", "I", "dn", "layers", "jump", "avg", "v", "q", "flux"].concat([
  "k",
  "dt",
  "distance",
  "cutFraction",
  "previous",
  "sgrad",
  "sdiv",
  "curvature",
]);

export function readMaterial(
  setup: Setup,
  index: number,
  source: MaterialSource,
): Omit<Material, "isContinuedIn"> {
  const { equation } = source;
  const { method, mesh } = setup;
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
    const bound = (entry: Expr): Expr =>
      entry.op === "constant" ? parameterFor(`${name} ${count++}`, entry.value) : entry;
    values.set(name, mapEntries(value, bound));
  }
  const numbers = {
    layers: (instant: Instant) => instant.regions[index].layers,
    nonlinearity: (instant: Instant) => instant.nonlinearity ?? 1,
    ...supplement.numbers,
  };
  for (const [name, value] of Object.entries(numbers)) values.set(name, parameterFor(name, value));
  const texts = { ...physics.definitions, ...supplement.definitions };
  const unweighted = readerOf(mesh, here, values, texts);
  const names = [...values.keys(), ...Object.keys(texts)];

  const cutNames = new CutNames(index);
  function dataNames(overrides?: Names): Map<string, Tensor> {
    const symbols = new Map<string, Tensor>([["k", constant(method.order)]]);
    const { schedule } = setup;
    if (schedule)
      symbols.set(
        "dt",
        schedule.choice
          ? parameterFor("dt", ({ step }) => step?.length ?? NaN)
          : constant(schedule.step),
      );
    for (const each of ["h", ...names]) symbols.set(each, unweighted(each, overrides));
    for (const [each, symbol] of symbols)
      if (entries(symbol).flatMap(fieldsOf).length > 0) symbols.delete(each);
    return symbols;
  }

  function readWeight(
    weight: Weight,
    name: string,
    least: "positive" | "not negative" | "any",
    overrides?: Names,
  ): Expr {
    if (typeof weight === "object" && "standard" in weight)
      return scalarOf(unweighted(weight.standard, overrides));
    const { value, path } = asGiven(weight, name);
    const ofCut = Object.hasOwn(equation.fields, name) ? cutNames.symbols(true) : [];
    const symbols = new Map([...ofCut, ...dataNames(overrides)]);
    const expr = cutNames.note(physics.formulas.scalar(value, path, { symbols }));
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
    read: readerOf(mesh, here, new Map([...values, ...weights]), texts),
    ghostWeight(field, overrides) {
      const { ghost } = equation.fields[field];
      const weight =
        method.ghostWeights[field] ??
        (ghost && { standard: defaultWeightFor(method.ghostForm, ghost) });
      return weight === undefined
        ? undefined
        : readWeight(weight, field, ghost ? "not negative" : "any", overrides);
    },
    normalWeight: (field) =>
      readWeight(method.normalWeights?.[field] ?? { standard: "1/h" }, "normal", "not negative"),
    dataNames,
    cutNames,
    numbers(instant) {
      const { cut, physical = cut } = instant.regions[index];
      const own = Object.fromEntries([...sources].map(([key, value]) => [key, value(instant)]));
      return { ...own, ...cutNames.bindings(physical) };
    },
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
