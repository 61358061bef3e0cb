import { canonical, type CaseData, spell, wordsIn } from "../case/data.js";
import { maxRuns } from "../case/limits.js";
import { refinementSettings } from "../case/refine.js";
import type { Problems } from "../case/registry.js";
import { suggestion } from "../formula/suggest.js";
import { CaseError, type KeyPath } from "../model/errors.js";
import { checkPresentation } from "./presentation-checks.js";
import { withHistories } from "./quantities.js";
import { axesWithOwnReference, axisOf } from "./reference-plan.js";
import { fieldErrorNames, largestErrorName, referenceErrorName } from "./reference.js";
import { checkMetricName, resolveCase, type ResolvedCase, timeConstant } from "./resolve.js";
import type { RefinementAxis, Settings } from "./result.js";
import type { Study } from "./schema.js";
import {
  applySettings,
  atOrigin,
  checkNamesUsed,
  replaces,
  type Setting,
  type Variation,
} from "./settings.js";

export interface PlannedRun {
  readonly set: Settings;
  readonly variation: Variation;
  readonly resolved: ResolvedCase;
  /** The position of its reference among the plan's. */
  readonly reference?: number;
}

/** A study's runs, each validated, in the order of its table. */
export interface Plan {
  readonly study: Study;
  readonly axes: readonly string[];
  readonly refinement?: RefinementAxis;
  readonly runs: readonly PlannedRun[];
  /** The runs against which the others are measured. Their `set` has the keys of `reference.per`. */
  readonly references: readonly PlannedRun[];
  /** Those of `reference.of` that are fields. */
  readonly comparedFields: readonly string[];
  /** Those that at least one run reports. */
  readonly metricNames: readonly string[];
}

export interface PlanOptions {
  /** Settings for every run, after the study's own `set` and before its `vary`. */
  readonly overrides?: readonly Setting[];
  readonly problems?: Problems;
}

/** One position on one axis, or on several. */
interface Choice {
  readonly set: Settings;
  readonly settings: readonly Setting[];
}

function settingsAt(origin: KeyPath, values: Settings): Setting[] {
  return Object.entries(values).map(([path, value]) => ({
    path,
    value,
    origin: [...origin, path],
  }));
}

export function checkAxis(name: string, axes: readonly string[], path: KeyPath): void {
  if (axes.includes(name)) return;
  throw new CaseError(path, `"${name}" is not a varied key: ${suggestion(name, axes)}`);
}

function combine(first: Choice, second: Choice): Choice {
  return {
    set: { ...first.set, ...second.set },
    settings: [...first.settings, ...second.settings],
  };
}

function choicesOf(axis: string, values: Study["vary"][string]): Choice[] {
  if (Array.isArray(values)) {
    return values.map((value, i) => ({
      set: { [axis]: value },
      settings: [{ path: axis, value, origin: ["vary", axis, i] }],
    }));
  }
  if (Object.keys(values).length === 0) throw new CaseError(["vary", axis], "expected some values");
  return Object.entries(values).map(([name, settings]) => ({
    set: { [axis]: name },
    settings: settingsAt(["vary", axis, name], settings),
  }));
}

/** The varied keys in groups: those of a group move together, and the groups form a product. */
export function axisGroups({ vary, paired }: Study): string[][] {
  const axes = Object.keys(vary);
  const pairs = (typeof paired[0] === "string" ? [paired] : paired) as string[][];
  pairs.flat().forEach((axis, i, all) => {
    checkAxis(axis, axes, ["paired"]);
    if (all.indexOf(axis) < i) throw new CaseError(["paired"], `"${axis}" is paired twice`);
  });
  const groups = axes.map((axis) => pairs.find((pair) => pair.includes(axis)) ?? [axis]);
  return [...new Set(groups)];
}

function zipped(group: readonly string[], { vary }: Study): Choice[] {
  const lists = group.map((axis) => choicesOf(axis, vary[axis]));
  const odd = lists.findIndex((list) => list.length !== lists[0].length);
  if (odd > 0) {
    const counts = `${lists[odd].length} values, but "${group[0]}" has ${lists[0].length}`;
    throw new CaseError(
      ["vary", group[odd]],
      `paired keys need as many values: this has ${counts}`,
    );
  }
  const choices = lists[0].map((_, i) => lists.map((list) => list[i]).reduce(combine));
  const seen = new Set<string>();
  for (const { set, settings } of choices) {
    if (seen.has(canonical(set))) {
      throw new CaseError(settings[0].origin, `${spell(set[group[0]])} is listed twice`);
    }
    seen.add(canonical(set));
  }
  return choices;
}

function product(study: Study, overrides: readonly Setting[]): Choice[] {
  const factors = axisGroups(study).map((group) => zipped(group, study));
  const levels = study.converge && "levels" in study.converge ? study.converge.levels : 1;
  const count = factors.reduce((total, factor) => total * factor.length, levels);
  if (count > maxRuns) {
    const message = `${count} runs are more than the limit of ${maxRuns}: split the study`;
    throw new CaseError(["vary"], message);
  }
  return factors.reduce(
    (choices, factor) => choices.flatMap((choice) => factor.map((next) => combine(choice, next))),
    [{ set: {}, settings: [...settingsAt(["set"], study.set), ...overrides] }],
  );
}

/** Validates a case with settings. A fault's path says where the value at fault was written. */
export function resolveVariation(variation: Variation, problems?: Problems): ResolvedCase {
  const data = applySettings(variation);
  return tracedToOrigin(variation, () => resolveCase(data, problems));
}

function tracedToOrigin<Result>(variation: Variation, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof CaseError ? atOrigin(variation, error) : error;
  }
}

/** Refuses a varied key that a later one replaces, since its column would then mislead. */
function checkNotReplaced(settings: readonly Setting[]): void {
  const varied = settings.filter(({ origin }) => origin[0] === "vary");
  varied.forEach((setting, i) => {
    const { path, value, origin } = setting;
    const later = varied
      .slice(i + 1)
      .find((other) => other.origin[1] !== origin[1] && replaces(other, setting));
    const isListed = typeof origin[2] === "number";
    if (!later || !isListed || value === null) return;
    throw new CaseError(later.origin, `this replaces the varied ${path}: vary only one of them`);
  });
}

/** Refuses a setting for all runs that a varied key replaces in each of them. */
function checkHasEffect(setting: Setting, runs: readonly PlannedRun[]): void {
  const isReplaced = ({ variation }: PlannedRun): boolean =>
    variation.settings.some((other) => other.origin[0] === "vary" && replaces(other, setting));
  if (!runs.every(isReplaced)) return;
  throw new CaseError(setting.origin, `${setting.path} is varied, so this would have no effect`);
}

/** The settings that refine a run `level` times. */
function levelSettings(run: PlannedRun, direction: RefinementAxis["in"], level: number): Setting[] {
  const finer = tracedToOrigin(run.variation, () =>
    refinementSettings(run.resolved.spec, direction, level),
  );
  const origin = ["converge", "levels"];
  return Object.entries(finer).map(([path, value]) => ({ path, value, origin }));
}

function refinementOf({ converge }: Study, varied: readonly string[]): RefinementAxis | undefined {
  if (!converge) return undefined;
  if ("along" in converge) {
    checkAxis(converge.along, varied, ["converge", "along"]);
    return { axis: converge.along, in: converge.in };
  }
  if (varied.includes("level")) {
    throw new CaseError(["vary", "level"], '"level" is the name of the refinement: choose another');
  }
  return { axis: "level", in: converge.in };
}

/** The runs, each with the position of its reference, and the references. */
function withReferences(
  study: Study,
  runs: readonly PlannedRun[],
  plan: (set: Settings, settings: readonly Setting[]) => PlannedRun,
): Pick<Plan, "runs" | "references"> {
  if (!study.reference) return { runs, references: [] };
  const axes = Object.keys(runs[0].set);
  const all = runs.flatMap(({ variation }) => variation.settings);
  const per = axesWithOwnReference(study, all, runs[0].resolved.spec);
  per.forEach((axis, i) => checkAxis(axis, axes, ["reference", "per", i]));
  const finer = settingsAt(["reference", "set"], study.reference.set);
  const references: PlannedRun[] = [];
  const keys: string[] = [];
  const referring = runs.map((run) => {
    const set = Object.fromEntries(Object.entries(run.set).filter(([axis]) => per.includes(axis)));
    if (!keys.includes(canonical(set))) {
      const isKept = (setting: Setting): boolean => [undefined, ...per].includes(axisOf(setting));
      references.push(plan(set, [...run.variation.settings.filter(isKept), ...finer]));
      keys.push(canonical(set));
    }
    return { ...run, reference: keys.indexOf(canonical(set)) };
  });
  return { runs: referring, references };
}

/** The names of the errors against the reference, and the fields among what is compared. */
function comparedNames(
  { reference }: Study,
  references: readonly PlannedRun[],
  metricNames: readonly string[],
): { errors: string[]; fields: string[] } {
  if (!reference) return { errors: [], fields: [] };
  const { problem, spec } = references[0].resolved;
  const shared = metricNames.filter((name) =>
    references.some(({ resolved }) => resolved.metricNames.includes(name)),
  );
  const known = reference.of.every((name) => shared.includes(name))
    ? []
    : (problem.fieldNames?.(spec) ?? []);
  reference.of.forEach((name, i) =>
    checkMetricName(name, [...shared, ...known], ["reference", "of", i]),
  );
  const fields = reference.of.filter((name) => !shared.includes(name));
  const inTime = timeConstant(spec, "step") === undefined ? [] : withHistories(shared);
  const errors = reference.of.flatMap((name) =>
    fields.includes(name)
      ? fieldErrorNames(name)
      : [referenceErrorName(name), ...(inTime.includes(name) ? [largestErrorName(name)] : [])],
  );
  return { errors, fields };
}

/**
 * The runs of a study whose case has the given data. The case's own `expect` block speaks of the
 * case as it stands, and is left out. Faults carry paths into the study, with the case's under `case`.
 */
export function planStudy(study: Study, caseData: CaseData, options: PlanOptions = {}): Plan {
  const { overrides = [], problems } = options;
  const base = { ...caseData, expect: null };
  const plan = (set: Settings, settings: readonly Setting[]): PlannedRun => {
    const variation = { base, settings };
    return { set, variation, resolved: resolveVariation(variation, problems) };
  };
  const { converge } = study;
  const refinement = refinementOf(study, Object.keys(study.vary));
  const varied = product(study, overrides).flatMap(({ set, settings }) => {
    const coarsest = plan(set, settings);
    checkNotReplaced(settings);
    if (!converge || !("levels" in converge)) return [coarsest];
    return Array.from({ length: converge.levels }, (_, level) =>
      plan({ ...set, level }, [...settings, ...levelSettings(coarsest, converge.in, level)]),
    );
  });
  overrides.forEach((setting) => checkHasEffect(setting, varied));
  const { runs, references } = withReferences(study, varied, plan);
  const solved = runsToSolve({ runs, references });
  const used = new Set(wordsIn([study.expect, ...solved.map(({ resolved }) => resolved.spec)]));
  solved.forEach(({ variation }) => checkNamesUsed(variation, used));
  const axes = Object.keys(runs[0].set);
  const own = [...new Set(runs.flatMap(({ resolved }) => resolved.metricNames))];
  const { errors, fields: comparedFields } = comparedNames(study, references, own);
  const metricNames = [...own, ...errors];
  const sets = runs.map(({ set }) => set);
  checkPresentation(study, axes, metricNames, sets);
  return { study, axes, refinement, runs, references, comparedFields, metricNames };
}

/** The runs of the table, and after them the references. */
export function runsToSolve({ runs, references }: Pick<Plan, "runs" | "references">): PlannedRun[] {
  return [...runs, ...references];
}

/** A run's place in its study, in words. */
export function describeSet(set: Settings): string {
  return Object.entries(set)
    .map(([axis, value]) => `${axis}=${spell(value)}`)
    .join(", ");
}
