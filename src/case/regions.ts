// The shapes of a case, and the data of each region. `interface` is the regions `inside` and `outside`.
import { dependsOn, time } from "../formula/expression.js";
import type { Equation } from "../model/equation.js";
import { CaseError } from "../model/errors.js";
import type { Formula } from "../model/formulas.js";
import { readPath } from "../model/geometry/bodies.js";
import { isFreeBody } from "../model/bodies/freedom.js";
import { namedShape } from "../model/geometry/read-geometry.js";
import type { Model } from "../model/model.js";
import { mapValues } from "../model/records.js";
import type { RegionData } from "../model/region-data.js";
import { formulasAt, formulasOf, givenUnder } from "./constants.js";
import { isMap, valueAt } from "./data.js";
import type { DiscreteCase } from "./keys.js";

const sides = ["inside", "outside"];

type CaseShapes = Pick<Model, "domain" | "regions" | "bodies" | "parts">;

/** The domain and the regions of a case, without their equation's data, and without the regions that are meshes. */
export function shapesOf(spec: DiscreteCase): CaseShapes {
  const { regions = {}, ...others } = allShapesOf(spec);
  const cut = Object.entries(regions).filter(([name]) => !spec.regions?.[name].mesh);
  return { ...others, regions: Object.fromEntries(cut) };
}

export const hasRegionMeshes = ({ regions = {} }: Pick<DiscreteCase, "regions">): boolean =>
  Object.values(regions).some(({ mesh }) => mesh);

function allShapesOf(spec: DiscreteCase): CaseShapes {
  const common = {
    domain: spec.domain === undefined ? undefined : { value: spec.domain, path: ["domain"] },
    bodies: givenUnder(spec.bodies, "bodies"),
    parts: givenUnder(spec.parts, "parts"),
  };
  if (spec.interface === undefined) {
    const regions = mapValues(spec.regions ?? {}, ({ where }, name) => ({
      let: formulasAt(spec, "regions", name, "let"),
      where: where === undefined ? undefined : { value: where, path: ["regions", name, "where"] },
    }));
    return { ...common, regions };
  }
  const reason = '"interface" is the regions inside and outside: give one of the two keys';
  if (spec.regions) throw new CaseError(["regions"], reason);
  const where = { value: spec.interface, path: ["interface"] };
  return { ...common, regions: { inside: { where }, outside: {} } };
}

/** A region takes each value from its own keys, or else from `physics.inside` and the like, or else from the case's. */
export function dataOfCase(
  spec: DiscreteCase,
  { coefficients = {}, fields }: Equation,
): RegionData & CaseShapes {
  const { regions = {}, ...shapes } = allShapesOf(spec);
  for (const key of ["physics", "exact"]) {
    const stray = sides.find((side) => isMap(valueAt(spec, [key, side])) && !(side in regions));
    const reason = `no region is named ${stray}: add "interface", or put this under "regions"`;
    if (stray) throw new CaseError([key, stray], reason);
  }
  // Any other name that the equation lacks is refused when the model is read.
  const isDatum = (key: string, name: string): boolean =>
    key === "physics" ? name in coefficients : name in fields || name !== "method";
  function formulasIn(key: string, ...path: string[]): Record<string, Formula> {
    const all = Object.entries(isMap(valueAt(spec, path)) ? formulasAt(spec, ...path) : {});
    return Object.fromEntries(
      all.filter(([name, { value }]) => !isMap(value) && isDatum(key, name)),
    );
  }
  const dataBy = (of: (key: string) => Record<string, Formula>): RegionData => ({
    physics: of("physics"),
    exact: of("exact"),
    initial: of("initial"),
  });
  return {
    ...dataBy((key) => formulasIn(key, key)),
    ...shapes,
    regions: mapValues(regions, (region, name) => ({
      ...region,
      ...dataBy((key) => ({
        ...formulasIn(key, key, name),
        ...formulasAt(spec, "regions", name, key),
      })),
    })),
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
      const formulas = formulasOf(spec, dim);
      const shapes = [{ where: domain, let: {} }, ...Object.values(regions)];
      return (
        Object.values(spec.bodies ?? {}).some(
          (body) => isFreeBody(body) || dependsOn(readPath(body, [], formulas), time),
        ) ||
        shapes.some(
          ({ where, let: own }) =>
            where !== undefined && namedShape(where, "", formulas.with(own), () => undefined).moves,
        )
      );
    } catch (error) {
      if (error instanceof CaseError) return false;
      throw error;
    }
  };
  return movesIn(2) || movesIn(3);
}
