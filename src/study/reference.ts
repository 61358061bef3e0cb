// Errors against a finer run, for cases that have no exact solution.
import type { Metrics } from "../problems/problem.js";

/** Metrics by name over increasing times. */
export interface Signals {
  readonly times: ArrayLike<number>;
  readonly metrics: ReadonlyMap<string, ArrayLike<number>>;
}

/** What a run has to be compared by: its history if it runs in time, and else its metrics. */
export interface Compared {
  readonly metrics: Metrics;
  readonly history?: Signals;
}

export const referenceErrorName = (metric: string): string => `error.${metric}`;

/** The share of a time by which rounding may have moved it. */
const rounding = 1e-9;

/** The root mean square of the difference, over those of the run's times that the reference spans. */
function meanDifference(
  run: Signals,
  reference: Signals,
  name: string,
  [from, to]: readonly [number, number],
): number {
  const [ours, theirs] = [run, reference].map(({ metrics }) => metrics.get(name));
  if (!ours || !theirs) return NaN;
  const { times } = reference;
  const [first, last] = [Math.max(from, times[0]), Math.min(to, times[times.length - 1])];
  let [sum, count, after] = [0, 0, 0];
  for (let i = 0; i < run.times.length; i++) {
    const t = run.times[i];
    if (t < first * (1 - rounding) || t > last * (1 + rounding)) continue;
    while (after < times.length - 1 && times[after] < t) after++;
    const before = Math.max(0, after - 1);
    const share = after === before ? 0 : (t - times[before]) / (times[after] - times[before]);
    sum += (ours[i] - theirs[before] - share * (theirs[after] - theirs[before])) ** 2;
    count++;
  }
  return Math.sqrt(sum / count);
}

/** The errors of the named metrics. One that cannot be taken is left out. */
export function referenceErrors(
  run: Compared,
  reference: Compared,
  names: readonly string[],
  window: readonly [number, number] = [0, Infinity],
): Metrics {
  const errors = names.map((name): [string, number] => [
    referenceErrorName(name),
    run.history?.metrics.has(name) && reference.history
      ? meanDifference(run.history, reference.history, name, window)
      : Math.abs(run.metrics[name] - reference.metrics[name]),
  ]);
  return Object.fromEntries(errors.filter(([, error]) => Number.isFinite(error)));
}
