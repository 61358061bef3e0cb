// Defaults that differ between versions. A resumed run keeps those that it began with.
import { isDeepStrictEqual } from "node:util";
import { type CaseData, isMap, spell, valueAt } from "../case/data.js";
import { applySettings } from "../study/settings.js";

/** For each key under `stabilization`: its meaning in a stored case that lacks it, if it has one. */
const revised: Readonly<Record<string, string | null>> = {
  "ghost.facets": null,
  "ghost.velocity": null,
  "ghost.pressure": null,
  interiorPenalty: "0.05/(abs(viscosity) + referenceSpeed*h)",
  convection: "none",
};

const valueIn = (data: CaseData, key: string): unknown =>
  valueAt(data, ["stabilization", ...key.split(".")]) ?? undefined;

/** Those of the keys that a case, as it was written, leaves to their defaults. */
export const keysLeftOut = (given: CaseData): string[] =>
  Object.keys(revised).filter((key) => valueIn(given, key) === undefined);

const withValues = (base: CaseData, values: readonly [string, unknown][]): CaseData =>
  applySettings({
    base,
    settings: values.map(([key, value]) => ({ path: `stabilization.${key}`, value, origin: [] })),
  });

/** A stored case with the keys that `present` has gained since, at their former meanings. */
export function withFormerMeanings(stored: CaseData, present: CaseData): CaseData {
  if (!isMap(stored.stabilization) || stored.problem !== present.problem) return stored;
  const gained = Object.entries(revised).filter(
    ([key, meaning]) =>
      meaning !== null && valueIn(stored, key) === undefined && valueIn(present, key) !== undefined,
  );
  return withValues(stored, gained);
}

/** A resolved case with the values that an earlier one has for some keys, and those that differ. */
export function keeping(
  spec: CaseData,
  earlier: CaseData,
  keys: readonly string[],
): { spec: CaseData; kept: string[] } {
  const values = keys
    .map((key): [string, unknown] => [key, valueIn(earlier, key)])
    .filter(([key, value]) => value !== undefined && !isDeepStrictEqual(value, valueIn(spec, key)));
  const kept = values.map(([key, value]) => `stabilization.${key}: ${spell(value)}`);
  return { spec: withValues(spec, values), kept };
}
