// The outputs that several problems have.
import { partNamesOf } from "../../model/geometry/shapes.js";
import { type ErrorNorm, errors, fieldNorms } from "../../model/outputs/errors.js";
import { forces } from "../../model/outputs/forces.js";
import type { Output } from "../../model/solution.js";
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

/** The forces on the cut and its named parts, if there is one. */
export function forceOutputs({ domain, bodies = {}, parts = {} }: DiscreteCase): Output[] {
  const named = [...partNamesOf(domain, ["domain"]).keys(), ...Object.keys(bodies)];
  const pieces = Object.keys(parts).filter((name) => ["cut", ...named].includes(parts[name].of));
  return domain === undefined && named.length === 0 ? [] : [forces([...named, ...pieces])];
}
