// The spaces of a model on the cells that its motion has reserved, and the conditions on them.
import type { Spaces } from "../fem/form.js";
import { type Block, type Layout, layoutOf } from "../fem/layout.js";
import { globalSpace, lagrange, nodePoints } from "../fem/space.js";

import { isEmptyMeasure } from "../geometry/measure.js";
import { isOnAxis } from "../mesh/axis.js";
import { unknownsOfAll } from "../methods/imposition.js";
import { bodyLaws } from "./bodies/laws.js";
import { boundaryConditions } from "./conditions/boundary-conditions.js";
import type { Conditions } from "./conditions/flux.js";
import { interfaceConditions } from "./conditions/interface-conditions.js";
import { overlapConditions } from "./conditions/overlap.js";
import type { ModelData } from "./conditions/well-posed.js";
import { type Domain, subdomainOf } from "./geometry/domain.js";
import { surfaceOf } from "./surfaces.js";
import type { Unknown } from "./unknowns.js";

export interface DiscreteSpaces {
  /** The fields, and then the multipliers of the conditions. */
  readonly unknowns: Spaces;
  readonly tests: Spaces;
  readonly layout: Layout;
  readonly conditions: readonly Conditions[];
  /** On an axisymmetric mesh: the radial components on the axis, which are zero. */
  readonly onAxis: readonly number[];
}

function radialOnAxis({ name, space, first }: Block, unknowns: readonly Unknown[]): number[] {
  const isVector =
    space.components === 2 &&
    space.continuous &&
    !space.isGlobal &&
    unknowns.some((each) => each.name === name);
  if (!space.mesh.axisymmetric || !isVector) return [];

  return [...nodePoints(space).entries()].flatMap(([at, x]) =>
    at % 2 === 0 && isOnAxis(space.mesh, x) ? [first + at] : [],
  );
}

export function spacesOn(
  { materials, jumps }: ModelData,
  unknowns: readonly Unknown[],
  first: Domain,
): DiscreteSpaces {
  const [{ movement }] = materials;
  const mesh = first.unsplit ? first.whole.cut.mesh : materials[0].mesh;
  const mayOmit = materials.length > 2 && !movement.changingCells;
  const conditions = [
    ...materials.flatMap((material) => boundaryConditions(material, first, materials)),
    ...first.interfaces.flatMap(({ between, cut }, i) => {
      if (!jumps[i] || (mayOmit && isEmptyMeasure(cut.boundary))) return [];
      const pair = between.map((region) => materials[region]);
      return [interfaceConditions(pair, jumps[i], i, first)];
    }),
    ...(mesh.stack ? overlapConditions(materials, first) : []),
    ...bodyLaws(materials, mesh),
  ];
  const spaces = unknowns.map((unknown) => {
    const { isGlobal, space, region, surface } = unknown;
    if (surface !== undefined) return surfaceOf(materials, unknown, first).space;
    return isGlobal
      ? globalSpace(mesh, space.components)
      : lagrange(subdomainOf(first, region).reserved.cells, space);
  });
  const added = unknownsOfAll(conditions);
  const by = (key: "name" | "test"): Spaces =>
    Object.fromEntries(unknowns.map((unknown, i) => [unknown[key], spaces[i]]));
  const all = { ...by("name"), ...added.unknowns };
  const layout = layoutOf(all);
  const onAxis = layout.blocks.flatMap((block) => radialOnAxis(block, unknowns));
  return { unknowns: all, tests: { ...by("test"), ...added.tests }, layout, conditions, onAxis };
}

/** Gives the last value again, for as long as it is asked with the very same keys. */
export function whileSame<Value>(): (keys: readonly unknown[], compute: () => Value) => Value {
  let last: { keys: readonly unknown[]; value: Value } | undefined;
  return (keys, compute) => {
    if (last?.keys.length !== keys.length || last.keys.some((key, i) => key !== keys[i]))
      last = { keys, value: compute() };
    return last.value;
  };
}
