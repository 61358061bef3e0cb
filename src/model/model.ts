// A model, and how it is read.
import type { CutOptions } from "../geometry/cut.js";
import type { Mesh } from "../mesh/mesh.js";
import type { Schedule } from "../methods/schedule.js";
import { regionBranches } from "./branches.js";
import type { BoundaryRules } from "./conditions/boundary.js";
import { type InterfaceData, readJumps } from "./conditions/interface-conditions.js";
import type { ModelData } from "./conditions/well-posed.js";
import { type Equation, equationPart } from "./equation.js";
import { asGiven, CaseError, type Input, ModelError } from "./errors.js";
import type { Formulas } from "./formulas.js";
import type { Geometry, NamedShape } from "./geometry/partition.js";
import { partNamesOf, readShape, type ShapeTree } from "./geometry/shapes.js";
import { reservedOvers } from "./integration-domains.js";
import { readMaterial } from "./material.js";
import type { Motion } from "./motion.js";
import type { Part } from "./parts.js";
import type { RegionData } from "./region-data.js";
import type { Discretization, Setup } from "./setup.js";
import type { Output } from "./solution.js";
import { nameIn, type Unknown } from "./unknowns.js";
import type { ExtraTerm } from "./weak-form.js";

type ModelRegion = RegionData & { readonly where?: Input<ShapeTree> };

/** What a loop runs. Its formulas are texts, numbers, or lists of them. */
export interface Model extends RegionData {
  readonly mesh: Mesh;
  /** Negative inside. By default the whole mesh. */
  readonly domain?: Input<ShapeTree>;
  /** The first that holds a point of the domain has it. One without `where` is the rest. */
  readonly regions?: Readonly<Record<string, ModelRegion>>;
  /** Whether the equation goes on beyond the domain, and a multiplier gives its value on the cut. */
  readonly isFictitious?: boolean;
  readonly equation: Equation;
  /** By part: `cut`, `box`, a side of the mesh, or a name in the domain's shape. */
  readonly boundary?: BoundaryRules["conditions"];
  readonly interfaces?: InterfaceData;
  readonly terms?: readonly ExtraTerm[];
  readonly motion: Motion;
  /** The time levels. Absent for a steady model. */
  readonly schedule?: Schedule;
  /** Numbers that formulas may use, and that may change between solves with no new compilation. */
  readonly parameters?: Readonly<Record<string, number>>;
  readonly outputs?: readonly Output[];
  readonly method?: Partial<Discretization>;
}

export function methodOf({ method = {}, schedule, motion }: Model): Discretization {
  const { order = 2 } = method;
  const moves = schedule && !motion.gives?.includes("a domain at rest");
  return {
    order,
    impose: "nitsche",
    nitsche: 40,
    fluxWeights: "harmonic",
    ghostFacets: moves ? "tapered" : "band",
    ghostForm: "direct",
    ghostWeights: {},
    weights: {},
    tolerance: 1e-8,
    maxIterations: 30,
    ...method,
    geometry: { method: "curved", order: 2 * order + 2, mapOrder: order, ...method.geometry },
  };
}

/** With the one that is the rest last. A model without regions has one, which is named `domain`. */
function regionsOf({ regions = {} }: Pick<Model, "regions">): [string, ModelRegion][] {
  const all = Object.entries(regions);
  const rest = all.filter(([, { where }]) => where === undefined);
  if (rest.length > 1)
    throw new ModelError(
      "regions",
      `only one can be the rest: give ${rest[0][0]} or ${rest[1][0]} a "where"`,
    );
  // A record does not keep the order of names that are numbers.
  const [odd] = all.find(([name]) => reservedOvers.includes(name) || !/^\p{L}/u.test(name)) ?? [];
  if (odd !== undefined) {
    const fault = reservedOvers.includes(odd)
      ? "has a fixed meaning"
      : "does not start with a letter";
    throw new ModelError("regions", `"${odd}" ${fault}: choose another name`);
  }
  return all.length > 0
    ? [...all.filter((region) => !rest.includes(region)), ...rest]
    : [["domain", {}]];
}

export function namedShape(input: Input<ShapeTree>, name: string, formulas: Formulas): NamedShape {
  const { value, path } = asGiven(input, name);
  return { ...readShape(value, path, formulas), path, parts: partNamesOf(value, path) };
}

export function geometryOf(
  model: Pick<Model, "mesh" | "domain" | "regions" | "isFictitious">,
  formulas: Formulas,
  options: CutOptions,
): Geometry {
  const { mesh, isFictitious } = model;
  const domain =
    model.domain === undefined ? undefined : namedShape(model.domain, "domain", formulas);
  const regions = regionsOf(model).map(([name, { where, let: own }]) => ({
    name,
    where: where === undefined ? undefined : namedShape(where, name, formulas.with(own)),
  }));
  for (const { where } of regions) {
    const twice = [...(where?.parts.keys() ?? [])].find((name) => domain?.parts.has(name));
    if (where && twice)
      throw new CaseError(
        where.path,
        `"${twice}" also names a part of the domain's boundary: choose another name`,
      );
  }
  if (isFictitious && regions[0].where)
    throw new ModelError("regions", "a fictitious domain takes no regions");
  return { mesh, options, domain, regions, isFictitious };
}

/** The parts of a model, for `refusalOf`. */
export function partsOf(model: Pick<Model, "equation" | "motion" | "regions">): Part[] {
  const count = regionsOf(model).length;
  const gives =
    count === 1 ? (["one region"] as const) : count === 2 ? (["two regions"] as const) : [];
  return [
    model.motion,
    equationPart(model.equation),
    { name: `${count} region${count > 1 ? "s" : ""}`, gives },
  ];
}

export function readData(model: Model, setup: Setup, unknowns: readonly Unknown[]): ModelData {
  const { equation, boundary: conditions = {} } = model;
  const [part] = equation.flux ? [] : Object.keys(conditions);
  if (part !== undefined) {
    const reason = `an equation without a flux states its boundary conditions as terms, with "over: ${part}"`;
    throw new CaseError(asGiven(conditions[part], part).path, reason);
  }
  const source = { equation, common: model, conditions, unknowns, branchIn: regionBranches(setup) };
  const materials = regionsOf(model).map(([, own], i) =>
    readMaterial(setup, i, { ...source, own }),
  );
  const own = materials.flatMap(({ names, ownLetNames }) => [...names, ...ownLetNames]);
  const regions = ["inside", "outside", ...materials.map(({ name }) => name)];
  const copies =
    materials.length > 1
      ? regions.flatMap((region) => own.map((name) => nameIn(region, name)))
      : [];
  for (const material of materials) material.formulas.checkDefinitions([...own, ...copies]);
  for (const { field, regions } of unknowns) {
    const having = materials.find(({ exact }) => exact[field]);
    const lacking = regions.find(
      (i) => !materials[i].exact[field] && !equation.fields[field].pressure,
    );
    if (having && lacking !== undefined)
      throw new CaseError(
        having.exact[field]?.path ?? [],
        `${having.name} has an exact ${field}, so ${materials[lacking].name} needs one too`,
      );
  }
  const jumps = setup.start.interfaces.map(({ between: [a, b] }) =>
    readJumps([materials[a], materials[b]], model.interfaces ?? {}, setup.formulas),
  );
  return { materials, jumps };
}
