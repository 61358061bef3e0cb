// The numbers that a run records, by the names that studies, tables and plots give them.
import { valueAt } from "../case/data.js";
import type { StudyRun } from "./result.js";
import { statisticNames } from "./statistics.js";

/** What `expect` can bound beside the metrics. */
export const countNames = ["unknowns", "nonzeros", "steps"] as const;

/** What every run records beside its metrics. */
export const costNames = [
  ...countNames,
  "seconds",
  "seconds.geometry",
  "seconds.assembly",
  "seconds.solve",
] as const;

/** Of a problem's metrics, the cell size alone is no column of the history. */
export const hasHistory = (metric: string): boolean => metric !== "h";

/** Those of a case's metrics that do not sum up a history. */
export function withHistories(metrics: readonly string[]): string[] {
  const summaries = new Set(metrics.flatMap(statisticNames));
  return metrics.filter((name) => !/^(oscillation|peak)\./.test(name) && !summaries.has(name));
}

/** A run's metric, cost or `size`, if it has that. */
export function quantityOf(run: StudyRun, name: string): number | undefined {
  const path = name === "seconds" ? ["seconds", "total"] : name.split(".");
  const value = valueAt(run.metrics, [name]) ?? valueAt(run, path);
  return typeof value === "number" ? value : undefined;
}

/** The metrics, or the rates, that any of the runs has, in the order in which they first come. */
export function namesIn(runs: readonly StudyRun[], key: "metrics" | "rates"): string[] {
  return [...new Set(runs.flatMap((run) => Object.keys(run[key] ?? {})))];
}

type Pair = readonly [number | undefined, number | undefined];

/** The p for which two values behave as their sizesᵖ, if it is finite. */
export function orderOf(values: Pair, sizes: Pair): number | undefined {
  const change = ([from = NaN, to = NaN]: Pair): number => Math.log(Math.abs(from / to));
  const order = change(values) / change(sizes);
  return Number.isFinite(order) ? order : undefined;
}

/** A quantity's order between two levels of a refinement. */
export function observedRate(coarse: StudyRun, fine: StudyRun, name: string): number | undefined {
  return orderOf([quantityOf(coarse, name), quantityOf(fine, name)], [coarse.size, fine.size]);
}
