// Reads the data of one region, and derives what an exact solution implies.
import { factorsOf } from "../fem/matrix-kernel.js";
import { geometricFunctions, geometricSymbols, replaceFields } from "../fem/symbols.js";
import { withRates } from "../fem/time-derivative.js";
import { add, divide, negate } from "../formula/algebra.js";
import { differentiate } from "../formula/differentiate.js";
import { coordinates, type Expr } from "../formula/expression.js";
import type { Ambient } from "../formula/scope.js";
import { suggestion } from "../formula/suggest.js";
import { entries, scalarOf, type Tensor, zipEntries } from "../formula/tensor.js";
import type { BoundaryRules } from "./conditions/boundary-condition.js";
import { readBoundary } from "./conditions/boundary.js";
import { type Equation, equationPart } from "./equation.js";
import { asGiven, CaseError, type Given, ModelError } from "./errors.js";
import { derive, type Formula, zeroWith } from "./formulas.js";
import type { Names, Physics } from "./physics.js";
import { readerOf } from "./reader.js";
import { mapValues } from "./records.js";
import type { Setup } from "./setup.js";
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

export interface RegionPhysics extends Physics {
  /** Every unknown by its name: as the exact solution gives or implies it, or else zero. */
  readonly exactSolution: ReadonlyMap<string, Tensor>;
  readonly exactFlux?: Tensor;
  /** The equation's, and those that a user has written. */
  readonly definitions: Names;
}

const valuesOf = (given: Readonly<Record<string, Given>>): Map<string, Tensor> =>
  new Map(Object.entries(given).map(([name, { value }]) => [name, value]));

/** What an integrand tested with `test` is, once its derivatives have been moved off the test function. */
function strongForm(integrand: Expr, { test, space }: Unknown, { axisymmetric }: Ambient): Tensor {
  const rows = entries(zeroWith(space.components));
  for (const [{ component, derivative }, factor] of factorsOf(integrand, [test])) {
    const moved = (expr: Expr, axis: string): Expr => {
      const slope = differentiate(expr, coordinates["xyz".indexOf(axis)]);
      return negate(
        axisymmetric && axis === "x" ? add(slope, divide(expr, coordinates[0])) : slope,
      );
    };
    rows[component] = add(rows[component], [...derivative].reduce(moved, factor));
  }
  return space.components === 1 ? rows[0] : rows;
}

export interface MaterialSource {
  branchIn(value: Tensor, region: number): Tensor;
  readonly equation: Equation;
  /** The region's own, and that of the whole model. */
  readonly own: RegionData;
  readonly common: RegionData;
  readonly conditions: BoundaryRules["conditions"];
  readonly unknowns: readonly Unknown[];
}

export function readPhysics(setup: Setup, index: number, source: MaterialSource): RegionPhysics {
  const { equation, own, common, unknowns, branchIn } = source;
  const formulas = setup.formulas.with(own.let);
  const { coefficients: declared = {}, residual, flux } = equation;
  const { dim } = setup.mesh;
  const { name } = setup.geometry.regions[index];
  const here = unknowns.filter(({ regions }) => regions.includes(index));
  /** A formula for each of some things, all of which must be among those that have a size. */
  const readEach = (
    given: RegionData["exact"] = {},
    sizes: Record<string, number>,
    kind: string,
  ): Record<string, Given> =>
    mapValues(given, (input, key) => {
      const { value, path } = asGiven(input, key);
      if (!Object.hasOwn(sizes, key))
        throw new CaseError(
          path,
          `no ${kind} is named "${key}": ${suggestion(key, Object.keys(sizes))}`,
        );
      return { path, value: branchIn(formulas.withComponents(sizes[key], value, path), index) };
    });
  const sizes = Object.fromEntries(unknowns.map(({ field, space }) => [field, space.components]));
  const [exact, given] = (["exact", "initial"] as const).map((key) =>
    readEach({ ...common[key], ...own[key] }, sizes, "unknown"),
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
      return branchIn(formulas.read(value, path, scope), index);
    },
  );
  const definitions = { ...equation.definitions, ...written };
  const read = readerOf(setup.mesh, here, valuesOf(coefficients), definitions);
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
    const rest = strongForm(scalarOf(exactly(residual)), unknown, setup.mesh);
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
          ...(imposed.space.components === dim && !flux?.isDisplacement
            ? (["no-slip"] as const)
            : []),
          ...(flux?.outflow ? (["outflow"] as const) : []),
        ],
        exact: known && exactFlux && { ...known, flux: exactFlux },
      })
    : [];
  const isOfExact = ([field]: [string, Given]): boolean =>
    setup.schedule !== undefined &&
    (Object.keys(given).length === 0 || !equation.fields[field].pressure);
  const initial = { ...Object.fromEntries(Object.entries(exact).filter(isOfExact)), ...given };
  const data = { coefficients, exact, exactSolution: solution, exactFlux, initial, boundary };
  // The loads have changed since the first reader was made.
  const reader = readerOf(setup.mesh, here, valuesOf(coefficients), definitions);
  return { ...setup, ...data, formulas, name, index, definitions, read: reader };
}
