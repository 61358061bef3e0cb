// The outputs that several problems have.
import { boxSides } from "../../mesh/box.js";
import { partNamesOf } from "../../model/geometry/shapes.js";
import { type ErrorNorm, errors, fieldNorms } from "../../model/outputs/errors.js";
import { forces } from "../../model/outputs/forces.js";
import type { Output } from "../../model/solution.js";
import { valueAt } from "../data.js";
import type { DiscreteCase } from "../keys.js";
import { exactFields } from "../regions.js";

/** The L² and H¹ errors of each field that has an exact solution, and some more of the first. */
export function errorOutputs(
  spec: DiscreteCase,
  more: Record<string, ErrorNorm> = {},
  order?: readonly string[],
): Output[] {
  const given = exactFields(spec);
  const fields = order?.filter((field) => given.includes(field)) ?? given;
  return fields.length > 0 ? [errors(Object.assign({}, ...fields.map(fieldNorms), more))] : [];
}

/** The forces on the cut and its named parts, if there is one, and on the holes of the regions' meshes. */
export function forceOutputs(spec: DiscreteCase): Output[] {
  const { domain, bodies = {}, parts = {}, regions = {}, boundary = {} } = spec;
  const named = [...partNamesOf(domain, ["domain"]).keys(), ...Object.keys(bodies)];
  const pieces = Object.keys(parts).filter((name) => ["cut", ...named].includes(parts[name].of));
  // A file is not read yet, so the names on its holes are known from their conditions.
  const holed = Object.keys(regions).filter((name) =>
    ["file", "around"].some((key) => valueAt(regions[name].mesh, [key]) !== undefined),
  );
  const taken = ["cut", "box", ...boxSides.flat(), ...named, ...pieces, ...holed];
  const groups = Object.keys(holed.length > 0 ? boundary : {}).filter(
    (name) => !taken.includes(name) && !taken.includes(parts[name]?.of),
  );
  const all = [...named, ...pieces, ...holed, ...groups];
  return domain === undefined && all.length === 0 ? [] : [forces(all)];
}
