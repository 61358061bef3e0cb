// The unknowns that a case declares itself, under `spaces`.
import { checkSpaceOptions, maxOrder } from "../fem/space.js";
import { constant } from "../formula/expression.js";
import { reservedNames } from "../formula/scope.js";
import { isName } from "../formula/tokens.js";
import type { Equation, FieldDeclaration } from "../model/equation.js";
import { blaming, CaseError } from "../model/errors.js";
import type { Formulas } from "../model/formulas.js";
import { axesOf, mapValues } from "../model/records.js";
import type { Metrics, Output, Solution } from "../model/solution.js";
import { componentsIn } from "../model/unknowns.js";
import { caseConstant } from "./constants.js";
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
    if (hasOwn && space.on !== "global")
      throw new CaseError(
        path,
        `${spec.problem} takes further unknowns only with "on: global": for more fields, use problem: custom`,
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
  return {
    names: (dim) =>
      globals.flatMap(([name, { components }]) => namesOf(name, countOf(name, components, dim))),
    prepare: () => valuesOf,
  };
}
