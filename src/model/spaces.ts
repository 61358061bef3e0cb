// The spaces of a model on the cells that its motion has reserved, and the conditions on them.
import type { Spaces } from "../fem/form.js";
import { type Layout, layoutOf } from "../fem/layout.js";
import { globalSpace, lagrange } from "../fem/space.js";
import type { Cut } from "../geometry/cut.js";
import { isEmptyMeasure } from "../geometry/measure.js";
import { unknownsOfAll } from "../methods/imposition.js";
import { boundaryConditions } from "./conditions/boundary-conditions.js";
import type { Conditions } from "./conditions/flux.js";
import { interfaceConditions } from "./conditions/interface-conditions.js";
import type { ModelData } from "./conditions/well-posed.js";
import { type Domain, subdomainOf } from "./geometry/domain.js";
import type { Unknown } from "./unknowns.js";

export interface DiscreteSpaces {
  /** The fields, and then the multipliers of the conditions. */
  readonly unknowns: Spaces;
  readonly tests: Spaces;
  readonly layout: Layout;
  /** Each with the cut that it lies on. */
  readonly conditions: readonly (Conditions & { cutOf(domain: Domain): Cut })[];
}

export function spacesOn(
  { materials, jumps }: ModelData,
  unknowns: readonly Unknown[],
  first: Domain,
): DiscreteSpaces {
  const conditions = [
    ...materials.flatMap((material) =>
      boundaryConditions(material, first).map((own) => ({
        ...own,
        cutOf: ({ regions }: Domain) => regions[material.index].outline,
      })),
    ),
    ...first.interfaces.flatMap(({ between, cut }, i) => {
      const own = jumps[i];
      const isIdle =
        materials.length > 2 &&
        !materials[0].movement.changingCells &&
        isEmptyMeasure(cut.boundary);
      if (!own || isIdle) return [];
      const pair = between.map((region) => materials[region]);
      return [
        {
          ...interfaceConditions(pair, own, i, first),
          cutOf: ({ interfaces }: Domain) => interfaces[i].cut,
        },
      ];
    }),
  ];
  const spaces = unknowns.map(({ isGlobal, space, region }) =>
    isGlobal
      ? globalSpace(materials[0].mesh, space.components)
      : lagrange(subdomainOf(first, region).reserved.cells, space),
  );
  const added = unknownsOfAll(conditions);
  const all = {
    ...Object.fromEntries(unknowns.map(({ name }, i) => [name, spaces[i]])),
    ...added.unknowns,
  };
  const tests = {
    ...Object.fromEntries(unknowns.map(({ test }, i) => [test, spaces[i]])),
    ...added.tests,
  };
  return { unknowns: all, tests, layout: layoutOf(all), conditions };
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
