// Errors against a finer run, for cases that have no exact solution.
import type { Metrics } from "../model/solution.js";
import type { Signal } from "./oscillation-samples.js";
import type { StudyResult, StudyRun } from "./result.js";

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
export const largestErrorName = (metric: string): string => `error.${metric}.max`;

/** They differ from the names of the errors against an exact solution, which a case may have too. */
export const fieldErrorNames = (field: string): string[] =>
  ["L2", "H1"].map((norm) => `error.${field}.reference.${norm}`);

/** A study's references: its only one, or one for each value of the keys in `reference.per`. */
export const referencesOf = ({ reference, references }: StudyResult): readonly StudyRun[] =>
  references ?? (reference ? [reference] : []);

/** The share of a time by which rounding may have moved it. */
const rounding = 1e-9;

/** A run's metric minus the reference's, at those of the run's times that the reference spans. */
export function deviation(
  run: Signals,
  reference: Signals,
  name: string,
  [from, to]: readonly [number, number] = [0, Infinity],
): Signal {
  const [ours, theirs] = [run, reference].map(({ metrics }) => metrics.get(name));
  const [kept, differences]: number[][] = [[], []];
  const { times } = reference;
  const [first, last] = [Math.max(from, times[0]), Math.min(to, times[times.length - 1])];
  for (let i = 0, after = 0; ours && theirs && i < run.times.length; i++) {
    const t = run.times[i];
    if (t < first * (1 - rounding) || t > last * (1 + rounding)) continue;
    while (after < times.length - 1 && times[after] < t) after++;
    const before = Math.max(0, after - 1);
    const share = after === before ? 0 : (t - times[before]) / (times[after] - times[before]);
    kept.push(t);
    differences.push(ours[i] - theirs[before] - share * (theirs[after] - theirs[before]));
  }
  return { times: Float64Array.from(kept), values: Float64Array.from(differences) };
}

const rootMeanSquare = (values: Float64Array): number =>
  Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);

/** The errors of the named metrics. One that cannot be taken is left out. */
export function referenceErrors(
  run: Compared,
  reference: Compared,
  names: readonly string[],
  window?: readonly [number, number],
): Metrics {
  const errors = names.flatMap((name): [string, number][] => {
    if (!run.history?.metrics.has(name) || !reference.history)
      return [[referenceErrorName(name), Math.abs(run.metrics[name] - reference.metrics[name])]];
    const { values } = deviation(run.history, reference.history, name, window);
    const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), -Infinity);
    return [
      [referenceErrorName(name), rootMeanSquare(values)],
      [largestErrorName(name), largest],
    ];
  });
  return Object.fromEntries(errors.filter(([, error]) => Number.isFinite(error)));
}
