// The shapes of a case, and the data of each region. `interface` is the regions `inside` and `outside`.
import type { Equation } from "../model/equation.js";
import { CaseError, type KeyPath } from "../model/errors.js";
import type { Formula, FormulaValue } from "../model/formulas.js";
import { type Model, namedShape } from "../model/model.js";
import { mapValues } from "../model/records.js";
import type { RegionData } from "../model/region-data.js";
import { formulasOf, givenUnder } from "./constants.js";
import { isMap, valueAt } from "./data.js";
import type { DiscreteCase, RegionCase } from "./keys.js";

type Section = Readonly<Record<string, unknown>>;

const sides = ["inside", "outside"];

/** Each region's name and keys, and the key of its shape. */
function regionsIn(spec: DiscreteCase): [name: string, keys: RegionCase, where: KeyPath][] {
  if (spec.interface === undefined)
    return Object.entries(spec.regions ?? {}).map(([name, keys]) => [
      name,
      keys,
      ["regions", name, "where"],
    ]);
  if (spec.regions)
    throw new CaseError(
      ["regions"],
      '"interface" is the regions inside and outside: give one of the two keys',
    );
  return [
    ["inside", { where: spec.interface }, ["interface"]],
    ["outside", {}, []],
  ];
}

/** The entries of a section that are formulas for some names. */
const formulasIn = (
  section: unknown,
  names: readonly string[],
  ...path: KeyPath
): Record<string, Formula> =>
  givenUnder(
    Object.fromEntries(
      Object.entries(isMap(section) ? section : {}).filter(([name]) => names.includes(name)),
    ) as Record<string, FormulaValue>,
    ...path,
  );

/** The domain and the regions of a case, without their equation's data. */
export function shapesOf(spec: DiscreteCase): Pick<Model, "domain" | "regions"> {
  const regions = regionsIn(spec).map(([name, keys, path]) => [
    name,
    {
      let: givenUnder(keys.let, "regions", name, "let"),
      ...(keys.where !== undefined && { where: { value: keys.where, path } }),
    },
  ]);
  return {
    domain: spec.domain === undefined ? undefined : { value: spec.domain, path: ["domain"] },
    regions: Object.fromEntries(regions),
  };
}

/** A region takes each value from its own keys, or else from `physics.inside` and the like, or else from the case's. */
export function dataOfCase(
  spec: DiscreteCase,
  { coefficients = {}, fields }: Equation,
): RegionData & Pick<Model, "domain" | "regions"> {
  const { domain, regions = {} } = shapesOf(spec);
  const valid = {
    physics: Object.keys(coefficients),
    exact: Object.keys(fields),
    initial: Object.keys(fields),
  };
  for (const key of ["physics", "exact"] as const) {
    const stray = sides.find(
      (side) => isMap((spec[key] as Section | undefined)?.[side]) && !(side in regions),
    );
    if (stray)
      throw new CaseError(
        [key, stray],
        `no region is named ${stray}: add "interface", or put this under "regions"`,
      );
  }
  const ownData = (name: string): RegionData =>
    mapValues(valid, (names, key) => ({
      ...formulasIn(valueAt(spec, [key, name]), names, key, name),
      ...givenUnder(
        valueAt(spec, ["regions", name, key]) as Record<string, FormulaValue>,
        "regions",
        name,
        key,
      ),
    }));
  return {
    // A name that the equation lacks is refused when the model is read.
    ...mapValues(valid, (names, key) => {
      const section = valueAt(spec, [key]);
      const others =
        key === "physics" || !isMap(section)
          ? []
          : Object.keys(section).filter((name) => !isMap(section[name]) && name !== "method");
      return formulasIn(section, [...names, ...others], key);
    }),
    domain,
    regions: mapValues(regions, (region, name) => ({ ...region, ...ownData(name) })),
  };
}

/** The fields that have an exact solution, in some region. */
export function exactFields(spec: DiscreteCase): string[] {
  const sections = [
    spec.exact,
    ...sides.map((side) => valueAt(spec, ["exact", side])),
    ...Object.values(spec.regions ?? {}).map(({ exact }) => exact),
  ];
  const names = sections.flatMap((section) =>
    isMap(section) ? Object.keys(section).filter((name) => !isMap(section[name])) : [],
  );
  return [...new Set(names)];
}

/** Whether some shape depends on t. A faulty one does not: its fault is reported when the case is run. */
export function hasMovingShape(spec: DiscreteCase): boolean {
  const movesIn = (dim: number): boolean => {
    try {
      const { domain, regions = {} } = shapesOf(spec);
      const shapes = [{ where: domain, let: {} }, ...Object.values(regions)];
      return shapes.some(
        ({ where, let: own }) =>
          where !== undefined && namedShape(where, "", formulasOf(spec, dim).with(own)).moves,
      );
    } catch (error) {
      if (error instanceof CaseError) return false;
      throw error;
    }
  };
  return movesIn(2) || movesIn(3);
}
