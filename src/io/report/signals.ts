import { CaseError } from "../../model/errors.js";
import type { Signal } from "../../study/oscillation-samples.js";
import { meanStep, noise, type OscillationOptions } from "../../study/oscillation.js";
import type { HistoryPlot } from "../../study/presentation.js";
import { spectrum } from "../../study/spectrum.js";
import { chartPanel } from "../plots/chart.js";
import { PlotError } from "../plots/errors.js";
import { paletteOf } from "../plots/figure.js";
import { loneLook, lookOf } from "../plots/palette.js";
import type { Panel } from "../plots/panel.js";
import type { Series } from "../plots/series.js";
import { typeset } from "../plots/text.js";
import { labelOf, spansDecades } from "./wording.js";

export interface Trace extends Signal, Partial<Pick<Series, "look" | "isRight">> {
  readonly label: string;
  readonly oscillation?: OscillationOptions;
}

type Samples = Pick<Series, "x" | "y">;

function noiseOf({ times, values, oscillation }: Trace): Samples {
  if (!oscillation) throw new PlotError('the case has no "oscillation" block to give a cut-off');
  try {
    return { x: times, y: noise(times, values, oscillation.cutoff) };
  } catch (error) {
    throw error instanceof CaseError ? new PlotError(error.message) : error;
  }
}

function spectrumOf({ times, values }: Trace, window = [-Infinity, Infinity]): Samples {
  const kept = values.filter((_, i) => times[i] >= window[0] && times[i] <= window[1]);
  if (kept.length < 10) throw new PlotError("a spectrum needs at least 10 samples");
  const { frequencies, amplitudes } = spectrum(kept, meanStep(times));
  return { x: frequencies, y: amplitudes };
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
export function signalPanel(
  traces: readonly Trace[],
  spec: HistoryPlot,
  context: { clock: string; legendTitle?: string; note?: string },
): Panel {
  const { kind, labels } = spec;
  const isSpectrum = kind === "spectrum";
  const window =
    spec.window ?? (isSpectrum || kind === "noise" ? measuredWindow(traces) : undefined);
  const series = traces.map((trace, i): Series => {
    const { label, times: x, values: y, isRight } = trace;
    const look =
      trace.look ?? (traces.length > 1 ? lookOf(i, 0, 1, paletteOf({})) : loneLook(paletteOf({})));
    return {
      label,
      look,
      isRight,
      ...(isSpectrum ? spectrumOf(trace, window) : kind === "noise" ? noiseOf(trace) : { x, y }),
    };
  });
  const [left, right] = [spec.of, spec.y2 ?? []].map((given, side) => {
    const names = [given].flat();
    const subject =
      names.length > 1 && names.every((name) => name.startsWith("error."))
        ? "error"
        : names.map((name) => labelOf(name, labels)).join(", ");
    const isPositive = traces
      .filter(({ isRight = false }) => Number(isRight) === side)
      .every(
        ({ values }) => values.some((value) => value > 0) && values.every((value) => value >= 0),
      );
    const suits =
      isSpectrum ||
      (kind === "history" && names.length > 0 && names.every(spansDecades) && isPositive);
    const range = side === 0 ? spec.yRange : spec.y2Range;
    const before = {
      history: "",
      deviation: "error of ",
      noise: "noise in ",
      spectrum: "amplitude of ",
    }[kind];
    return {
      label: before + subject,
      log: spec.log?.includes("y") ?? (suits && (range?.[0] ?? 1) > 0),
    };
  });
  const cutoffs = new Set(
    traces.flatMap(({ oscillation }) => (isSpectrum && oscillation?.cutoff) || []),
  );
  return chartPanel({
    ...spec,
    series,
    legendTitle: context.legendTitle,
    note: context.note,
    logX: spec.log?.includes("x") ?? (isSpectrum && (spec.xRange?.[0] ?? 1) > 0),
    logY: left.log,
    logY2: right.log,
    xRange: spec.xRange ?? (isSpectrum ? undefined : window),
    xLabel: spec.xLabel ?? (isSpectrum ? "frequency" : labelOf(context.clock, labels)),
    yLabel: spec.yLabel ?? left.label,
    y2Label: spec.y2Label ?? right.label,
    rules: [...cutoffs].map((at) => ({ at, label: `cut-off ${typeset(at)}` })),
  });
}

/** A plot of signals, with the name of its files if that is not the usual one. */
type NamedPlot = HistoryPlot & { readonly name?: string };

/** The signal, its noise and its spectrum. */
export function noisePlots(of: string): HistoryPlot[] {
  return (["history", "noise", "spectrum"] as const).map((kind) => ({ kind, of }));
}

/** A plot per metric, but one for all errors. */
export function historyPlots(names: readonly string[], noisy: string | undefined): NamedPlot[] {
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

export function signalName(spec: NamedPlot): string {
  return spec.name ?? [spec.kind, spec.of].flat().join("-");
}
