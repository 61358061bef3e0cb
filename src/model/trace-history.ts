// Unknowns on a surface that moves have other cells at each level, and so other vectors.
import type { Field } from "../fem/field.js";
import { fieldsOfVector, layoutOf, vectorOfFields } from "../fem/layout.js";
import { extendedAlongNormals } from "../methods/trace.js";
import type { Formulation } from "./formulation.js";
import type { Domain } from "./geometry/domain.js";

/** A vector of one domain in the spaces of another. Values on surfaces are constant along the first's normals. */
export function carriedTo(
  formulation: Formulation,
  values: Float64Array,
  from: Domain,
  to: Domain,
): Float64Array {
  const { traces, unknowns } = formulation;
  if (traces.length === 0 || from.regions === to.regions) return values;
  const { layout, unknowns: spaces } = formulation.spaces(to);
  const before = Object.fromEntries(unknowns.map(({ name }) => [name, spaces[name]]));
  for (const unknown of traces) before[unknown.name] = formulation.surfaceOf(from, unknown).space;
  // No step reads an earlier multiplier.
  const fields: Record<string, Field> = fieldsOfVector(layoutOf(before), values);
  for (const unknown of traces) {
    const { name } = unknown;
    const feet = formulation.surfaceOf(from, unknown).feet();
    fields[name] = extendedAlongNormals(fields[name], feet, spaces[name]);
  }
  return vectorOfFields(layout, fields);
}
