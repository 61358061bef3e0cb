import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import type { Metrics } from "../../model/solution.js";
import { meanStep, type OscillationOptions } from "../../study/oscillation.js";
import type { NamedSignal } from "../csv-signal.js";
import { typeset } from "../plots/text.js";
import { attempt, pictureOf } from "./page.js";
import { metricsTable } from "./parts.js";
import { publishAlone } from "./publish.js";
import { noisePlots, signalPanel } from "./signals.js";
import { counted } from "./wording.js";

export interface MeasuredSignal {
  readonly file: string;
  readonly signal: NamedSignal;
  readonly options: OscillationOptions;
  readonly metrics: Metrics;
  readonly warnings: readonly string[];
}

/** Draws a history, its noise and its spectrum, and returns the report's path. */
export async function drawOscillations(dir: string, measured: MeasuredSignal): Promise<string> {
  const { file, signal, options, metrics } = measured;
  const { name, clock, times } = signal;
  const warnings = [...measured.warnings];
  const traces = [{ ...signal, label: name, oscillation: options }];
  const labels = Object.fromEntries(
    [name, clock].map((column) => [column, /^\d+$/.test(column) ? `column ${column}` : column]),
  );
  const pictures = noisePlots(name).flatMap((spec) => {
    const stem = spec.kind === "history" ? "signal" : spec.kind;
    return attempt(
      stem,
      (message) => warnings.push(message),
      () => [pictureOf(stem, [signalPanel(traces, { ...spec, labels }, { clock })])],
    );
  });
  const facts = [
    counted(times.length, "sample"),
    `step ${typeset(meanStep(times))}`,
    `cut-off ${typeset(options.cutoff)}`,
    ...(options.window ? [`window ${options.window.map((end) => typeset(end)).join(" to ")}`] : []),
  ];
  const title = `Noise in ${labels[name]} of ${basename(file)}`;
  // A run's own report stays in place.
  const folder = existsSync(join(dir, "result.json")) ? join(dir, "oscillations") : dir;
  return publishAlone(folder, {
    title,
    facts,
    warnings,
    pictures,
    tables: [metricsTable(metrics)],
  });
}
