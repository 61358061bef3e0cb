// The mean, root mean square, extremes and frequency of a metric over a window of time.
import type { Metrics } from "../model/solution.js";
import { peakOf } from "./peaks.js";
import type { MetricHistory } from "./result.js";

export interface StatisticsOptions {
  readonly of: readonly string[];
  readonly window: TimeWindow;
}

type TimeWindow = readonly [from: number, to: number];

interface TimeSeries {
  readonly times: readonly number[];
  readonly values: readonly number[];
}

const statisticKinds = ["mean", "rms", "max", "min", "frequency"] as const;

export const statisticNames = (metric: string): string[] =>
  statisticKinds.map((kind) => `${kind}.${metric}`);

/** A signal that varies by less than this share of its size is constant but for round-off. */
const leastVariation = 1e-10;

/** The samples strictly within a window, and `margin` more on either side. */
function samplesIn({ times, values }: TimeSeries, [from, to]: TimeWindow, margin = 0): TimeSeries {
  const start = Math.max(0, times.findLastIndex((t) => t <= from) + 1 - margin);
  const end = times.findLastIndex((t) => t < to) + 1 + margin;
  return { times: times.slice(start, end), values: values.slice(start, end) };
}

function valueAt({ times, values }: TimeSeries, t: number): number {
  const i = Math.max(
    1,
    times.findIndex((time) => time >= t),
  );
  const share = (t - times[i - 1]) / (times[i] - times[i - 1]);
  return values[i - 1] + share * (values[i] - values[i - 1]);
}

/** The signal on exactly the window, with interpolated samples at its ends. */
function restricted(signal: TimeSeries, window: TimeWindow): TimeSeries {
  const { times, values } = samplesIn(signal, window);
  const [first, last] = window.map((t) => valueAt(signal, t));
  return { times: [window[0], ...times, window[1]], values: [first, ...values, last] };
}

/** The mean of f(value), by the trapezoidal rule. */
function meanOf({ times, values }: TimeSeries, f = (value: number): number => value): number {
  let integral = 0;
  for (let i = 1; i < times.length; i++) {
    integral += ((times[i] - times[i - 1]) * (f(values[i - 1]) + f(values[i]))) / 2;
  }
  return integral / (times[times.length - 1] - times[0]);
}

/** A peak near an end of the window needs samples beyond it, but must itself lie within. */
function greatest(signal: TimeSeries, window: TimeWindow): number {
  const peaks = [0, 1, 2]
    .map((margin) => samplesIn(signal, window, margin))
    .map(({ times, values }) => peakOf(times, values))
    .filter(([, t]) => t >= window[0] && t <= window[1]);
  return Math.max(...peaks.map(([value]) => value), ...window.map((t) => valueAt(signal, t)));
}

/**
 * From the first and the last upward crossing of the mean, if there are two. A crossing counts
 * once the signal has gone from half a standard deviation below the mean to as far above it, so
 * that noise adds none.
 */
function frequencyOf(signal: TimeSeries, mean: number): number | undefined {
  const { times, values } = signal;
  const band = Math.sqrt(meanOf(signal, (value) => (value - mean) ** 2)) / 2;
  if (band <= leastVariation * Math.abs(mean)) return undefined;
  const crossings: number[] = [];
  let [wasLow, crossing] = [false, NaN];
  for (let i = 1; i < times.length; i++) {
    const [before, now] = [values[i - 1] - mean, values[i] - mean];
    wasLow ||= before < -band;
    if (before < 0 && now >= 0) {
      crossing = times[i] - (now / (now - before)) * (times[i] - times[i - 1]);
    }
    if (wasLow && now > band) {
      crossings.push(crossing);
      wasLow = false;
    }
  }
  const periods = crossings.length - 1;
  return periods > 0 ? periods / (crossings[periods] - crossings[0]) : undefined;
}

/** The window is cut to the history, which has no row at t = 0. */
export function statisticsMetrics(
  options: StatisticsOptions,
  { columns, rows }: MetricHistory,
): Metrics {
  const times = rows.map(([t]) => t);
  const [from, to] = options.window;
  const window: TimeWindow = [Math.max(from, times[0]), Math.min(to, times[times.length - 1])];
  const entries = options.of.flatMap((metric) => {
    const values = rows.map((row) => row[columns.indexOf(metric)]);
    const within = restricted({ times, values }, window);
    const mean = meanOf(within);
    const statistics = {
      mean,
      rms: Math.sqrt(meanOf(within, (value) => value ** 2)),
      max: greatest({ times, values }, window),
      min: -greatest({ times, values: values.map((value) => -value) }, window),
      frequency: frequencyOf(within, mean),
    };
    return statisticKinds.map((kind) => [`${kind}.${metric}`, statistics[kind]]);
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}
