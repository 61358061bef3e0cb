// The noise measure of a history from any code.
import { CaseError } from "../model/errors.js";
import type { Metrics } from "../model/solution.js";
import type { Signal } from "../study/oscillation-samples.js";
import { meanStep, oscillationMetrics, type OscillationOptions } from "../study/oscillation.js";
import type { NamedSignal } from "./csv-signal.js";
import { InputError } from "./errors.js";
import { formatNumber } from "./format.js";

export interface MeasuredSignal {
  readonly file: string;
  readonly signal: NamedSignal;
  readonly options: OscillationOptions;
  readonly metrics: Metrics;
  readonly warnings: readonly string[];
}

function measure(file: string, { times, values }: Signal, options: OscillationOptions): Metrics {
  try {
    const metrics = oscillationMetrics(times, values, options);
    if (Object.values(metrics).every(Number.isFinite)) return metrics;
  } catch (error) {
    if (!(error instanceof CaseError)) throw error;
    const flag = error.path.at(-1) === "window" ? "--window" : "--cutoff";
    throw new InputError(`${file}: ${error.message}; change ${flag}, or name the time with --time`);
  }
  throw new InputError(`${file}: the values are too large to filter; scale them down`);
}

function windowWarnings({ times }: Signal, { window }: OscillationOptions): string[] {
  const [first, last] = [times[0], times[times.length - 1]];
  const slack = 1.001 * meanStep(times);
  if (!window || (window[0] >= first - slack && window[1] <= last + slack)) return [];
  const span = `from ${formatNumber(first)} to ${formatNumber(last)}`;
  return [`the history runs ${span}, so the metrics cover only part of the window`];
}

/** Throws `InputError` if the options do not suit the samples. */
export function measureSignal(
  file: string,
  signal: NamedSignal,
  options: OscillationOptions,
): MeasuredSignal {
  const metrics = measure(file, signal, options);
  const warnings = [...signal.warnings, ...windowWarnings(signal, options)];
  return { file, signal, options, metrics, warnings };
}
