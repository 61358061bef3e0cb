import { meanStep } from "../../study/oscillation.js";
import type { MeasuredSignal } from "../measured-signal.js";
import { typeset } from "../plots/text.js";
import { attempt, type Page, pictureOf } from "./page.js";
import { metricsTable } from "./parts.js";
import { noisePlots, signalPanel } from "./signals.js";
import { counted } from "./wording.js";

/** A history, its noise and its spectrum. */
export function oscillationsPage(measured: MeasuredSignal): Page {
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
  const title = `Noise in ${labels[name]} of ${file}`;
  return { title, facts, warnings, pictures, tables: [metricsTable(metrics)] };
}
