import { CaseError } from "../../model/errors.js";
import type { Signal } from "../../study/oscillation-samples.js";
import { meanStep, noise, type OscillationOptions } from "../../study/oscillation.js";
import type { HistoryPlot } from "../../study/presentation.js";
import { spectrum } from "../../study/spectrum.js";
import type { Series } from "../plots/chart.js";
import { PlotError } from "../plots/errors.js";
import { historyChart } from "../plots/history.js";
import { typeset } from "../plots/text.js";
import { labelOf, spansDecades } from "./wording.js";

export interface Trace extends Signal {
  readonly label: string;
  readonly oscillation?: OscillationOptions;
}

function noiseSeries({ label, times, values, oscillation }: Trace): Series {
  if (!oscillation) throw new PlotError('the case has no "oscillation" block to give a cut-off');
  try {
    return { label, x: times, y: noise(times, values, oscillation.cutoff) };
  } catch (error) {
    throw error instanceof CaseError ? new PlotError(error.message) : error;
  }
}

function spectrumSeries({ label, times, values }: Trace, window = [-Infinity, Infinity]): Series {
  const kept = values.filter((_, i) => times[i] >= window[0] && times[i] <= window[1]);
  if (kept.length < 10) throw new PlotError("a spectrum needs at least 10 samples");
  const { frequencies, amplitudes } = spectrum(kept, meanStep(times));
  return { label, x: frequencies, y: amplitudes };
}

/** The window of the noise measure, as far as the histories reach. */
function measuredWindow(traces: readonly Trace[]): [number, number] | undefined {
  const window = traces[0].oscillation?.window;
  if (!window) return undefined;
  const from = Math.max(window[0], Math.min(...traces.map(({ times }) => times[0])));
  const to = Math.min(window[1], Math.max(...traces.map(({ times }) => times[times.length - 1])));
  return from < to ? [from, to] : undefined;
}

/** Histories overlaid: as they are, their noise, or their spectra. */
export function signalChart(
  traces: readonly Trace[],
  spec: HistoryPlot,
  context: { clock: string; legendTitle?: string; note?: string },
): string {
  const names = [spec.of].flat();
  const subject =
    names.length > 1 && names.every((name) => name.startsWith("error."))
      ? "error"
      : names.map((name) => labelOf(name, spec.labels)).join(", ");
  const isPositive = traces.every(
    ({ values }) => values.some((value) => value > 0) && values.every((value) => value >= 0),
  );
  const usual = {
    history: names.every(spansDecades) && isPositive ? "y" : "none",
    deviation: "none",
    noise: "none",
    spectrum: "xy",
  };
  const log = spec.log ?? usual[spec.kind];
  const options = {
    title: spec.title,
    legendTitle: context.legendTitle,
    note: context.note,
    logX: log.includes("x"),
    logY: log.includes("y"),
    xLabel: spec.xLabel ?? labelOf(context.clock, spec.labels),
    yLabel: spec.yLabel ?? (spec.kind === "deviation" ? `error of ${subject}` : subject),
  };
  if (options.logX && spec.kind !== "spectrum" && spec.window && spec.window[0] <= 0) {
    throw new PlotError("on a logarithmic axis the window must start above zero");
  }
  if (spec.kind === "history" || spec.kind === "deviation") {
    const series = traces.map(({ label, times, values }) => ({ label, x: times, y: values }));
    return historyChart(series, { ...options, window: spec.window });
  }
  const window = spec.window ?? measuredWindow(traces);
  if (spec.kind === "noise") {
    const yLabel = spec.yLabel ?? `noise in ${subject}`;
    return historyChart(traces.map(noiseSeries), { ...options, yLabel, window });
  }
  const cutoffs = new Set(traces.flatMap(({ oscillation }) => oscillation?.cutoff ?? []));
  return historyChart(
    traces.map((trace) => spectrumSeries(trace, window)),
    {
      ...options,
      xLabel: spec.xLabel ?? "frequency",
      yLabel: spec.yLabel ?? `amplitude of ${subject}`,
      rules: [...cutoffs].map((at) => ({ at, label: `cut-off ${typeset(at)}` })),
    },
  );
}

/** The signal, its noise and its spectrum. */
export function noisePlots(of: string): HistoryPlot[] {
  return (["history", "noise", "spectrum"] as const).map((kind) => ({ kind, of }));
}

/** A plot per metric, but one for all errors. */
export function historyPlots(names: readonly string[], noisy: string | undefined): HistoryPlot[] {
  const errors = names.filter((name) => name.startsWith("error.") && name !== noisy);
  const others = names.filter((name) => name !== noisy && !errors.includes(name));
  return [
    ...(noisy !== undefined && names.includes(noisy) ? noisePlots(noisy) : []),
    ...(errors.length > 0
      ? [{ kind: "history" as const, of: errors, name: "history-errors" }]
      : []),
    ...others.map((of) => ({ kind: "history" as const, of })),
  ];
}

export function signalName(spec: HistoryPlot): string {
  return spec.name ?? [spec.kind, spec.of].flat().join("-");
}
