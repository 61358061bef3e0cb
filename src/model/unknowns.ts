// The unknowns of a model: each field of its equation, once or once for each region.
import { fieldsOf } from "../fem/compiled.js";
import { previousIn } from "../fem/previous.js";
import type { SpaceOptions } from "../fem/space.js";
import { fieldSymbol } from "../fem/symbols.js";
import type { Expr } from "../formula/expression.js";
import type { Tensor } from "../formula/tensor.js";
import type { Equation, FieldDeclaration } from "./equation.js";
import { ModelError } from "./errors.js";
import type { Geometry } from "./geometry/partition.js";
import { nameIn } from "./records.js";

export interface Unknown {
  readonly name: string;
  readonly test: string;
  /** Its name in the equation. */
  readonly field: string;
  readonly declaration: FieldDeclaration;
  readonly space: Required<SpaceOptions>;
  /** The regions in which it has values. */
  readonly regions: readonly number[];
  /** The region whose cells it lives on. Absent for the whole domain's, and for a global unknown. */
  readonly region?: number;
  readonly isGlobal: boolean;
  /** The name of the boundary part or interface that it lies on, if it lies on one. */
  readonly surface?: string;
}

export { nameIn };

export const componentsIn = (dim: number, components: number | "dim" = 1): number =>
  components === "dim" ? dim : components;

/** In the equation's order of fields, and for each in the order of the regions. */
export function unknownsOf(
  { fields }: Equation,
  { regions, mesh }: Geometry,
  k: number,
): Unknown[] {
  const names = regions.map(({ name }) => name);
  const all = [...names.keys()];
  const unknowns = Object.entries(fields).flatMap(([field, declaration]): Unknown[] => {
    const { test, on = "domain", shared, order: given = k, bubble = false } = declaration;
    const isGlobal = on === "global";
    const order = isGlobal ? 0 : typeof given === "number" ? given : given(k);
    const { continuous = order > 0 } = declaration;
    const components = componentsIn(mesh.dim, declaration.components);
    const space = { order, components, continuous, bubble };
    const one = { name: field, test, field, declaration, space, isGlobal };
    if (isGlobal || (on === "domain" && shared && all.length > 1))
      return [{ ...one, regions: all }];
    if (on !== "domain" && !names.includes(on)) return [{ ...one, regions: all, surface: on }];
    const own = on === "domain" ? all : [names.indexOf(on)];
    return own.map((region) => {
      const copy = (name: string): string => (own.length > 1 ? nameIn(names[region], name) : name);
      return { ...one, name: copy(field), test: copy(test), regions: [region], region };
    });
  });
  const spelt = unknowns.flatMap(({ name, test }) => [name, test]);
  const twice = spelt.find((name, i) => spelt.indexOf(name) < i);
  if (twice)
    throw new ModelError(
      "fields",
      `"${twice}" would name two functions: rename a field or a region`,
    );
  return unknowns;
}

/** The symbols of some unknowns and of their test functions, by their names in the equation. */
export function symbolsOf(unknowns: readonly Unknown[]): Map<string, Tensor> {
  return new Map(
    unknowns.flatMap(({ name, test, field, declaration, space }) => [
      [field, fieldSymbol(name, space.components)],
      [declaration.test, fieldSymbol(test, space.components)],
    ]),
  );
}

/** For `variation`. */
export const testsOf = (unknowns: readonly Unknown[]): Map<string, string> =>
  new Map(unknowns.map(({ name, test }) => [name, test]));

/** Those of the unknowns that an expression holds, or whose test functions it holds. */
export function unknownsIn(expr: Expr, unknowns: readonly Unknown[]): Unknown[] {
  const used = [...fieldsOf(expr), ...previousIn(expr)];
  return unknowns.filter(({ name, test }) => used.includes(name) || used.includes(test));
}
