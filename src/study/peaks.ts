// The greatest value of a metric over a run, and when it occurs.
import type { Metrics } from "../model/solution.js";
import type { MetricHistory } from "./result.js";

export const peakNames = (metric: string): string[] => [`peak.${metric}`, `peak.${metric}.t`];

/** Between samples the peak is that of the parabola through the greatest one and its neighbours. */
export function peakOf(times: readonly number[], values: readonly number[]): [number, number] {
  const top = values.reduce((best, value, i) => (value > values[best] ? i : best), 0);
  if (top === 0 || top === values.length - 1) return [values[top], times[top]];
  const [before, at, after] = values.slice(top - 1, top + 2);
  const [back, on] = [times[top] - times[top - 1], times[top + 1] - times[top]];
  const [rise, fall] = [(at - before) / back, (at - after) / on];
  const [bending, slope] = [(rise + fall) / (back + on), (rise * on - fall * back) / (back + on)];
  return [at + slope ** 2 / (4 * bending), times[top] + slope / (2 * bending)];
}

/** A metric without a history has no peak. */
export function peakMetrics(metrics: readonly string[], { columns, rows }: MetricHistory): Metrics {
  const column = (index: number): number[] => rows.map((row) => row[index]);
  return Object.fromEntries(
    metrics
      .filter((metric) => columns.includes(metric))
      .flatMap((metric) => {
        const peak = peakOf(column(0), column(columns.indexOf(metric)));
        return peakNames(metric).map((name, i) => [name, peak[i]]);
      }),
  );
}
