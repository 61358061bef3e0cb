// Which of a study's runs share a reference.
import { differences, valueAt, wordsIn } from "../case/data.js";
import type { CommonCase } from "../case/schema.js";
import type { Study } from "./schema.js";
import { neutralKeys, type Setting } from "./settings.js";
import { summaryKeys } from "./summaries.js";

/** The varied key that a setting comes from, if any. */
export function axisOf({ origin }: Setting): string | undefined {
  if (origin[0] === "converge") return "level";
  return origin[0] === "vary" ? String(origin[1]) : undefined;
}

/** The names that a value uses, and those that they use in turn. */
function namesBehind(value: unknown, spec: CommonCase): Set<string> {
  const names = new Set(wordsIn(value));
  for (const name of names) wordsIn(valueAt(spec.let, [name])).forEach((word) => names.add(word));
  return names;
}

/** Whether a path changes the steps in time alone, or nothing that is solved. */
function leavesSpaceAlone(path: string, spec: CommonCase): boolean {
  const [section, name] = path.split(".");
  if (["time", "seconds", ...summaryKeys, ...neutralKeys].includes(section)) return true;
  const others = { ...spec, time: null, let: null, title: null, source: null };
  return (
    section === "let" &&
    namesBehind(valueAt(spec, ["time"]), spec).has(name) &&
    !namesBehind(others, spec).has(name)
  );
}

/** Whether the study takes orders in the time step with the mesh held fixed. */
function takesOrdersInTime({ converge, tables = [], paired }: Study): boolean {
  const isPaired = paired.flat().includes("time.step");
  const byTable = tables.some(({ rates }) => [rates].flat().includes("time.step"));
  return converge?.in === "time" || (byTable && !isPaired && converge?.in !== "both");
}

/**
 * The varied keys with a reference for each of their values. An order in time shows only against a
 * reference with the same error in space, so by default these are then all that change that error.
 */
export function axesWithOwnReference(
  study: Study,
  settings: readonly Setting[],
  spec: CommonCase,
): string[] {
  const { per, set = {} } = study.reference ?? {};
  if (per) return per;
  const refinesTime = Object.keys(set).every((path) => leavesSpaceAlone(path, spec));
  if (!takesOrdersInTime(study) || !refinesTime) return [];
  const inSpace = settings.filter(({ path }) => !leavesSpaceAlone(path, spec));
  return [...new Set(inSpace.flatMap((setting) => axisOf(setting) ?? []))];
}

/** What a run must say if its orders in time are taken against another discretization in space. */
export function orderWarnings(study: Study, run: CommonCase, reference: CommonCase): string[] {
  const paths = differences(run, reference)
    .map((path) => path.join("."))
    .filter((path) => !leavesSpaceAlone(path, run));
  if (!takesOrdersInTime(study) || paths.length === 0) return [];
  return [
    `the reference differs in ${paths.join(", ")}, which no shorter step makes up for, so the orders in time may be wrong: give each variant its own with reference.per, and refine only its step`,
  ];
}
