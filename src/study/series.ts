import { canonical } from "../case/data.js";
import { groupBy } from "../model/records.js";
import { axisGroups, type Plan } from "./plan.js";
import type { Settings } from "./result.js";

/** A run's `set` without some axes, and without those that move together with them. */
export function otherAxes(plan: Plan, set: Settings, axes: readonly string[]): Settings {
  const groups = axisGroups(plan.study).filter((group) => group.some((a) => axes.includes(a)));
  const left = [...axes, ...groups.flat()];
  return Object.fromEntries(Object.entries(set).filter(([axis]) => !left.includes(axis)));
}

/** Some runs, by their positions in the plan, in groups that differ along the given axes alone. */
export function seriesAlong(
  plan: Plan,
  runs: Iterable<number>,
  axes: readonly string[],
): number[][] {
  const keyOf = (index: number): string => canonical(otherAxes(plan, plan.runs[index].set, axes));
  return [...groupBy(runs, keyOf).values()];
}

/** Whether a run has, on each axis named, the given value or one of the given list. */
export function matches(set: Settings, where: Settings = {}): boolean {
  return Object.entries(where).every(([axis, wanted]) => {
    const choices = Array.isArray(wanted) ? [wanted, ...wanted] : [wanted];
    return choices.some((choice) => canonical(choice) === canonical(set[axis]));
  });
}
