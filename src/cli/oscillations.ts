import { parse } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { parseNumber } from "../io/csv-numbers.js";
import type { OscillationOptions } from "../study/oscillation.js";
import {
  type CommonFlags,
  outputFolder,
  withExamples,
  withFolderFlags,
  withOutputFlags,
} from "./flags.js";
import { formatMetrics, paragraphs } from "../io/format.js";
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

async function oscillations(file: string, flags: Flags): Promise<void> {
  const { readSignal } = await import("../io/data-files.js");
  const { measureSignal } = await import("../io/measured-signal.js");
  const out = terminal(flags);
  const signal = readSignal(file, flags.column, flags.time, flags.window);
  const measured = measureSignal(file, signal, { cutoff: flags.cutoff, window: flags.window });
  const { metrics, warnings } = measured;
  warnings.forEach(out.warn);
  let report = "";
  if (flags.plots) {
    const { drawOscillations } = await import("../io/report/report.js");
    const { shortPath } = await import("../io/paths.js");
    const dir = outputFolder(flags, `${parse(file).name}-oscillations`);
    const path = await drawOscillations(dir, measured);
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
