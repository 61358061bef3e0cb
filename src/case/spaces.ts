// The unknowns that a case declares itself, under `spaces`.
import { checkSpaceOptions, maxOrder } from "../fem/space.js";
import { fieldSymbol } from "../fem/symbols.js";
import { constant } from "../formula/expression.js";
import { reservedNames } from "../formula/scope.js";
import { suggestion } from "../formula/suggest.js";
import { entries } from "../formula/tensor.js";
import { isName } from "../formula/tokens.js";
import type { Equation, FieldDeclaration } from "../model/equation.js";
import { blaming, CaseError } from "../model/errors.js";
import type { Formula, Formulas } from "../model/formulas.js";
import type { Expansion } from "../model/outputs/expansion.js";
import { axesOf, mapValues } from "../model/records.js";
import type { Metrics, Output, Solution } from "../model/solution.js";
import { componentsIn } from "../model/unknowns.js";
import { caseConstant, givenUnder } from "./constants.js";
import { isMap } from "./data.js";
import type { DiscreteCase } from "./keys.js";

const takenNames = [...reservedNames, "h", "n", "I", "layers"];

/** Refuses names that no formula could use, and spaces that do not exist. `taken` are more names. */
export function checkFields(
  fields: Equation["fields"],
  dim: number,
  taken: readonly string[] = [],
): void {
  const seen = new Set([...takenNames, ...taken]);
  for (const [name, field] of Object.entries(fields)) {
    const {
      test,
      zeroMean,
      components = 1,
      order,
      continuous = order !== 0,
      bubble = false,
    } = field;
    for (const [word, ...keys] of [[name], [test, "test"]]) {
      const path = ["spaces", name, ...keys];
      if (!isName(word)) throw new CaseError(path, "a name has only letters, digits and _");
      if (seen.has(word))
        throw new CaseError(path, `"${word}" already has a meaning: choose another name`);
      seen.add(word);
    }
    if (zeroMean && (components !== 1 || field.on === "global"))
      throw new CaseError(["spaces", name, "zeroMean"], "this works for a scalar field alone");
    const options = {
      order: Number(order),
      components: componentsIn(dim, components),
      continuous,
      bubble,
    };
    blaming(["spaces", name], [RangeError], () => checkSpaceOptions(dim, options));
  }
}

/** Whether an unknown's `on` is none of the things that are no surface. */
function isOnSurface(
  { spaces = {}, regions = {}, interface: between }: DiscreteCase,
  name: string,
): boolean {
  const volumes = between === undefined ? Object.keys(regions) : ["inside", "outside"];
  return !["domain", "global", ...volumes].includes(spaces[name].on ?? "domain");
}

/** `stabilization.normal`, by unknown. */
export function normalWeightsOf(spec: DiscreteCase): Record<string, Formula> {
  const [{ normal }, path] = [spec.stabilization, ["stabilization", "normal"]];
  if (normal === undefined) return {};
  const names = Object.keys(spec.spaces ?? {}).filter((name) => isOnSurface(spec, name));
  if (names.length === 0)
    throw new CaseError(
      path,
      'this is for unknowns on a surface, and there is none: see "spaces.NAME.on"',
    );
  if (!isMap(normal))
    return Object.fromEntries(names.map((name) => [name, { value: normal, path }]));
  const stray = Object.keys(normal).find((name) => !names.includes(name));
  if (stray === undefined) return givenUnder(normal, ...path);
  throw new CaseError(
    [...path, stray],
    `no unknown on a surface is named "${stray}": ${suggestion(stray, names)}`,
  );
}

/** An equation with the case's own unknowns after its fields. */
export function withSpaces(
  equation: Equation,
  spec: DiscreteCase,
  formulas: Formulas,
  order: number,
): Equation {
  const symbols = new Map(Object.entries({ k: constant(order), dim: constant(formulas.dim) }));
  const hasOwn = Object.keys(equation.fields).length > 0;
  const fields = mapValues(spec.spaces ?? {}, (space, name): FieldDeclaration => {
    const path = ["spaces", name];
    const whole = (key: "order" | "components", min: number, max: number): number =>
      formulas.number(space[key] ?? order, [...path, key], { whole: true, min, max }, { symbols });
    if (hasOwn && space.on !== "global" && !isOnSurface(spec, name))
      throw new CaseError(
        path,
        `${spec.problem} takes further unknowns only with "on: global" or on a surface: for more fields, use problem: custom`,
      );
    const odd =
      space.on === "global" &&
      (["order", "continuous", "bubble", "shared"] as const).find((key) => space[key]);
    if (odd)
      throw new CaseError(
        [...path, odd],
        "a global unknown is one number, and has no elements: remove this",
      );
    const components = whole("components", 1, 3);
    return {
      ...space,
      order: whole("order", 0, maxOrder),
      components: components === formulas.dim ? "dim" : components,
    };
  });
  const taken = [
    ...Object.entries(equation.fields).flatMap(([name, { test }]) => [name, test]),
    ...Object.keys({ ...equation.coefficients, ...equation.definitions }),
  ];
  checkFields(fields, formulas.dim, taken);
  if (!hasOwn && Object.keys(fields).length === 0)
    throw new CaseError(["spaces"], "name an unknown, as in u: { test: v }");
  return { ...equation, fields: { ...equation.fields, ...fields } };
}

/** The values of the global unknowns, but for any whose name a measure has. */
export function globalOutputs(spec: DiscreteCase): Output {
  const globals = Object.entries(spec.spaces ?? {}).filter(
    ([name, { on }]) => on === "global" && !(name in spec.measure),
  );
  const namesOf = (name: string, count: number): string[] =>
    count === 1 ? [name] : axesOf(count).map((axis) => `${name}.${axis}`);
  const countOf = (name: string, given: number | string, dim: number): number =>
    given === "dim" && !("dim" in spec.let)
      ? dim
      : caseConstant(spec, given, ["spaces", name, "components"]);
  function valuesOf({ fields }: Solution): Metrics {
    const metrics: Metrics = {};
    for (const [name] of globals) {
      const { values } = fields[name];
      namesOf(name, values.length).forEach((metric, i) => (metrics[metric] = values[i]));
    }
    return metrics;
  }
  function expand({ fields }: Solution, metric: string): Expansion {
    const [name] = metric.split(".");
    const count = fields[name].values.length;
    const expr = entries(fieldSymbol(name, count))[namesOf(name, count).indexOf(metric)];
    return { expr, integrals: {} };
  }
  return {
    names: (dim) =>
      globals.flatMap(([name, { components }]) => namesOf(name, countOf(name, components, dim))),
    prepare: () => Object.assign(valuesOf, { expand }),
  };
}
