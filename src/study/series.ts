import { canonical, valueAt } from "./data.js";
import { axisGroups, type Plan } from "./plan.js";
import type { Settings, StudyRun } from "./result.js";

/** The values of a run that can be bounded or compared: its metrics and its counts. */
export function quantityOf(run: StudyRun, name: string): number | undefined {
  const value = valueAt(run.metrics, [name]) ?? valueAt(run, [name]);
  return typeof value === "number" ? value : undefined;
}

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
  const series = new Map<string, number[]>();
  for (const index of runs) {
    const key = canonical(otherAxes(plan, plan.runs[index].set, axes));
    if (!series.get(key)?.push(index)) series.set(key, [index]);
  }
  return [...series.values()];
}

/** The p for which a quantity behaves as sizeᵖ between two runs, if it is finite. */
export function observedRate(coarse: StudyRun, fine: StudyRun, name: string): number | undefined {
  const [from, to] = [coarse, fine].map((run) => quantityOf(run, name) ?? NaN);
  const rate = Math.log(Math.abs(from / to)) / Math.log((coarse.size ?? NaN) / (fine.size ?? NaN));
  return Number.isFinite(rate) ? rate : undefined;
}
