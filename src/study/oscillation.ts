import { CaseError } from "../model/errors.js";
import type { Metrics } from "../model/solution.js";
import { fewestSamples, highPass } from "./butterworth.js";

export interface OscillationOptions {
  /** Of the high-pass filter, in 1/time. */
  readonly cutoff: number;
  /** The times over which the noise is measured, ends included. The default is all of them. */
  readonly window?: readonly [number, number];
}

export const oscillationMetricNames = [
  "oscillation.max",
  "oscillation.mean",
  "oscillation.secondDifference",
] as const;

/** A sample this many steps outside the window is on its end, but for rounding. */
const slack = 1e-6;

const short = (value: number): number => Number(value.toPrecision(6));

/** The first and last of `count` equally spaced samples that lie in the window. */
function samplesInWindow(
  start: number,
  step: number,
  count: number,
  { cutoff, window }: OscillationOptions,
): [number, number] {
  if (count < fewestSamples) {
    throw new CaseError(
      ["oscillation"],
      `the noise filter needs at least ${fewestSamples} samples in time, but there are ${count}`,
    );
  }
  if (!(cutoff > 0 && cutoff * step < 0.5 - 1e-12)) {
    throw new CaseError(
      ["oscillation", "cutoff"],
      `the cut-off ${cutoff} must be positive and below half the sampling rate, which is ` +
        `${short(0.5 / step)} for a time step of ${short(step)}`,
    );
  }
  if (window === undefined) return [0, count - 1];
  const first = Math.max(0, Math.ceil((window[0] - start) / step - slack));
  const last = Math.min(count - 1, Math.floor((window[1] - start) / step + slack));
  if (!(first <= last)) {
    throw new CaseError(
      ["oscillation", "window"],
      `the window from ${window[0]} to ${window[1]} holds no sample: the history runs from ` +
        `${short(start)} to ${short(start + (count - 1) * step)}`,
    );
  }
  return [first, last];
}

/** Refuses, before a run starts, options that its history could not serve. */
export function checkOscillation(step: number, end: number, options: OscillationOptions): void {
  samplesInWindow(step, step, Math.floor(end / step + slack), options);
}

/** The spacing of equally spaced times. */
export function meanStep(times: ArrayLike<number>): number {
  return (times[times.length - 1] - times[0]) / (times.length - 1);
}

/** What a high-pass filter leaves of a history with equally spaced times. */
export function noise(
  times: ArrayLike<number>,
  values: ArrayLike<number>,
  cutoff: number,
): Float64Array {
  const step = meanStep(times);
  samplesInWindow(times[0], step, times.length, { cutoff });
  return highPass(values, cutoff * step);
}

/**
 * The noise measure of Olshanskii and von Wahl, for equally spaced times: the largest and the mean
 * size of the filter's output. The filter leaks a little of a smooth signal, so the largest second
 * difference, which needs no filter, stands beside them.
 */
export function oscillationMetrics(
  times: ArrayLike<number>,
  values: ArrayLike<number>,
  options: OscillationOptions,
): Metrics {
  const count = times.length;
  const [first, last] = samplesInWindow(times[0], meanStep(times), count, options);
  const filtered = noise(times, values, options.cutoff);
  let largest = 0;
  let sum = 0;
  let secondDifference = 0;
  for (let i = first; i <= last; i++) {
    largest = Math.max(largest, Math.abs(filtered[i]));
    sum += Math.abs(filtered[i]);
    const centre = Math.min(Math.max(i, 1), count - 2);
    const difference = values[centre + 1] - 2 * values[centre] + values[centre - 1];
    secondDifference = Math.max(secondDifference, Math.abs(difference));
  }
  return {
    "oscillation.max": largest,
    "oscillation.mean": sum / (last - first + 1),
    "oscillation.secondDifference": secondDifference,
  };
}
