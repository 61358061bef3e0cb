import { parse } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { parseNumber } from "../io/csv-numbers.js";
import { InputError } from "../io/errors.js";
import { CaseError } from "../model/errors.js";
import type { Metrics } from "../model/solution.js";
import type { Signal } from "../study/oscillation-samples.js";
import { meanStep, oscillationMetrics, type OscillationOptions } from "../study/oscillation.js";
import {
  type CommonFlags,
  outputFolder,
  withExamples,
  withFolderFlags,
  withOutputFlags,
} from "./flags.js";
import { formatMetrics, formatNumber, paragraphs } from "./format.js";
import { terminal } from "./terminal.js";

interface Flags extends CommonFlags, OscillationOptions {
  readonly column: string;
  readonly time?: string;
}

function frequency(text: string): number {
  const value = parseNumber(text.trim(), ".");
  if (value > 0 && Number.isFinite(value)) return value;
  throw new InvalidArgumentError("Expected a positive number, in 1/time.");
}

function interval(text: string): [number, number] {
  const ends = text
    .replace(/^\s*\[|\]\s*$/g, "")
    .split(",")
    .map((end) => parseNumber(end.trim(), "."));
  if (ends.length === 2 && ends.every(Number.isFinite) && ends[0] < ends[1])
    return [ends[0], ends[1]];
  throw new InvalidArgumentError("Expected two times, the earlier first, such as 1,9.");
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

async function oscillations(file: string, flags: Flags): Promise<void> {
  const { readSignal } = await import("../io/csv-signal.js");
  const out = terminal(flags);
  const signal = readSignal(file, flags.column, flags.time, flags.window);
  const options = { cutoff: flags.cutoff, window: flags.window };
  const metrics = measure(file, signal, options);
  const warnings = [...signal.warnings, ...windowWarnings(signal, options)];
  warnings.forEach(out.warn);
  let report = "";
  if (flags.plots) {
    const { drawOscillations } = await import("../io/report/oscillations.js");
    const { shortPath } = await import("../io/paths.js");
    const dir = outputFolder(flags, `${parse(file).name}-oscillations`);
    const path = await drawOscillations(dir, { file, signal, options, metrics, warnings });
    report = `Report: ${shortPath(path)}`;
  }
  out.result({ format: 1, columns: signal.columns, metrics, warnings }, () =>
    paragraphs(`Read ${signal.description}.`, formatMetrics(metrics), report),
  );
}

export function register(program: Command): void {
  const command = program
    .command("oscillations")
    .description("measure the noise in any code's force history")
    .argument("<file>", "a CSV or column file")
    .requiredOption(
      "--column <name>",
      'the column to measure: a name, a number from 1, or a sum such as "2 + 5"',
    )
    .option("--time <name>", "the column of the time (default: the one so headed, or the first)")
    .option("--cutoff <frequency>", "of the high-pass filter, in 1/time", frequency, 2)
    .option("--window <from,to>", "the times over which to measure (default: all)", interval)
    .action(oscillations);
  withExamples(
    withOutputFlags(withFolderFlags(command, "results/<file>-oscillations")),
    "oscillations forces.csv --column drag --window 1,9",
    "oscillations coefficient.dat --column Cd --cutoff 50",
    'oscillations forces.dat --column "2 + 5"',
  );
}
