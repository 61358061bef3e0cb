// What every problem with two materials shares: each field exists twice, once for each side.
import { cellsOf } from "../fem/coverage.js";
import type { Field } from "../fem/field.js";
import type { RegionFields } from "../fem/sample.js";
import { fieldSymbol } from "../fem/symbols.js";
import type { Cut, Side } from "../geometry/cut.js";
import { boundaryFacets, difference, union } from "../mesh/sets.js";
import { extendTo, type Extension, type GhostFacetChoice } from "../methods/extension.js";
import type { Fields, Phase } from "./equation.js";
import { CaseError } from "./errors.js";

export const sides = ["inside", "outside"] as const;

export function bySide<Value>(valueOn: (side: Side) => Value): Record<Side, Value> {
  return { inside: valueOn("inside"), outside: valueOn("outside") };
}

/** The name of one side's copy of a field or coefficient: `uInside`, `uOutside`. */
export const sidedName = (side: Side, name: string): string =>
  name + (side === "inside" ? "Inside" : "Outside");

/** Both sides' values in one record, under their sided names. */
export function sided<Value>(
  valuesOn: (side: Side) => Readonly<Record<string, Value>>,
): Record<string, Value> {
  return Object.fromEntries(
    sides.flatMap((side) =>
      Object.entries(valuesOn(side)).map(([name, value]) => [sidedName(side, name), value]),
    ),
  );
}

/** Where one side's fields live. Cut cells belong to both sides. */
export function phaseExtension(cut: Cut, side: Side, choice: GhostFacetChoice): Extension {
  const own = side === "inside" ? cut.interiorCells : cut.exteriorCells;
  const cells = union(own, cut.cutCells);
  // A phase that is absent has nothing to extend.
  return extendTo(cells, own, cells.indices.length > 0 ? choice : "none");
}

/** For measures: on each side, the plain name of a field means that side's copy. */
export function phasesOf(components: Readonly<Record<string, number>>): Phase[] {
  return sides.map((side) => ({
    side,
    names: new Map(
      Object.entries(components).map(([name, count]) => [
        name,
        fieldSymbol(sidedName(side, name), count),
      ]),
    ),
  }));
}

export function phaseRegions(names: readonly string[], fields: Fields): RegionFields[] {
  const own = (side: Side): Record<string, Field> =>
    Object.fromEntries(names.map((name) => [name, fields[sidedName(side, name)]]));
  return sides.map((side) => ({ name: side, side, fields: own(side) }));
}

/** An interface along the mesh's boundary would take the place of the boundary condition there. */
export function checkInterfaceIsInterior(cut: Cut): void {
  const claimed = cellsOf(cut.onBoundaryFacets(boundaryFacets(cut.mesh), "outside"));
  if (difference(claimed, cellsOf(cut.outside)).indices.length === 0) return;
  throw new CaseError(
    ["interface"],
    "part of the interface runs along the mesh's boundary: let the shape reach beyond it",
  );
}
