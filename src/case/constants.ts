// A case's `let` names, for the numbers that are needed before there is a mesh.
import type { Given, KeyPath } from "../model/errors.js";
import { Formulas, type FormulaValue, type NumberRange } from "../model/formulas.js";
import { valueAt } from "./data.js";
import type { CommonCase } from "./schema.js";

type Lets = Pick<CommonCase, "let"> & { mesh?: { axisymmetric?: boolean } };

/** Each entry of a section of a case, with its key. */
export function givenUnder<Value>(
  section: Readonly<Partial<Record<string, Value>>> | undefined,
  ...path: KeyPath
): Record<string, Given<Value>> {
  return Object.fromEntries(
    Object.entries(section ?? {}).flatMap(([key, value]) =>
      value === undefined ? [] : [[key, { value, path: [...path, key] }]],
    ),
  );
}

/** The same for the section at a path, which may be absent. */
export const formulasAt = (spec: unknown, ...path: KeyPath): Record<string, Given<FormulaValue>> =>
  givenUnder(valueAt(spec, path) as Record<string, FormulaValue> | undefined, ...path);

export const formulasOf = (spec: Lets, dim: number): Formulas =>
  new Formulas(givenUnder(spec.let, "let"), dim, undefined, dim === 2 && spec.mesh?.axisymmetric);

const formulasByLets = new WeakMap<Lets["let"], Formulas>();

/** The value of a formula that must not depend on place or time. */
export function caseConstant(
  spec: Lets,
  value: FormulaValue,
  path: KeyPath,
  range?: NumberRange,
): number {
  const formulas = formulasByLets.get(spec.let) ?? formulasOf(spec, 3);
  formulasByLets.set(spec.let, formulas);
  return formulas.number(value, path, range);
}
