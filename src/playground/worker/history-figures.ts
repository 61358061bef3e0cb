// One metric of some runs against the time, and the spikes in it.
import { choosesSteps } from "../../case/steps.js";
import { extent, type Interval } from "../../io/plots/axes.js";
import { paletteOf } from "../../io/plots/figure.js";
import { lookOf, referenceLook } from "../../io/plots/palette.js";
import type { Panel } from "../../io/plots/panel.js";
import { attempt } from "../../io/report/page.js";
import type { StoredHistory } from "../../io/report/record.js";
import { signalPanel, type Trace } from "../../io/report/signals.js";
import type { HistoryPlot } from "../../study/presentation.js";
import { oscillationOf, timeConstant } from "../../study/resolve.js";
import type { Figure, Shown } from "../messages.js";
import { figureOf, halved } from "./figures.js";
import { foreignSignal } from "./foreign-history.js";
import { historyOf, recorded } from "./records.js";

export interface HistoryView {
  readonly runs: readonly Shown[];
  /** With those that are unticked. Spikes keep one scale, so that they are seen to come and go. */
  readonly all: readonly { readonly id: number }[];
  /** Any that the runs lack stands for the default. */
  readonly metric: string;
  readonly withForeign: boolean;
  readonly room: number;
}

export interface DrawnHistories {
  readonly figures: readonly Figure[];
  readonly metric: string;
  readonly metrics: readonly string[];
}

const varies = (values: Float64Array): boolean => values.some((value) => value !== values[0]);

/** A cost, the case's own measure, or else the first metric that changes. */
function usualMetric({ metrics }: StoredHistory, measures: readonly string[]): string {
  const changing = [...metrics].flatMap(([name, values]) => (varies(values) ? name : []));
  const preferred = ["cost", ...measures].filter((name) => changing.includes(name));
  return [...preferred, ...changing, ...metrics.keys()][0];
}

/** Unlike a filter it needs no later samples, so it has no false swing where a history now ends. */
function secondDifference({ times, values, ...rest }: Trace): Trace {
  const inner = (all: Float64Array): Float64Array => all.subarray(1, -1);
  const differences = inner(values).map((value, i) => values[i] - 2 * value + values[i + 2]);
  return { ...rest, times: inner(times), values: differences };
}

function spikeRange(
  view: HistoryView,
  metric: string,
  [from, to]: Interval,
): [number, number] | undefined {
  const differences = recorded(view.all).flatMap((run) => {
    const history = historyOf(run);
    const own = history?.metrics.get(metric);
    if (!history || !own) return [];
    const { times, values } = secondDifference({ label: "", times: history.times, values: own });
    return [values.filter((_, i) => times[i] >= from && times[i] <= to)];
  });
  const [least, greatest] = extent(differences);
  const margin = 0.05 * (greatest - least);
  return margin > 0 ? [least - margin, greatest + margin] : undefined;
}

export function drawHistories(view: HistoryView): DrawnHistories | undefined {
  const runs = recorded(view.runs).flatMap((run) => {
    const history = historyOf(run);
    return history && history.times.length > 1 ? [{ ...run, history }] : [];
  });
  if (runs.length === 0) return undefined;
  const [{ spec, history: first }] = runs;
  const metrics = [...first.metrics.keys()];
  const measures = Object.keys("measure" in spec ? (spec.measure as object) : {});
  const metric = metrics.includes(view.metric) ? view.metric : usualMetric(first, measures);
  const traces = runs.flatMap(({ label, look, history }): Trace[] => {
    const values = history.metrics.get(metric);
    const solid = { ...lookOf(look, 0, 1, paletteOf({})), dash: undefined };
    return values ? [{ label: label || "cutfem", times: history.times, values, look: solid }] : [];
  });
  const foreign = view.withForeign ? foreignSignal() : undefined;

  const { clock } = first;
  const end =
    clock === "t" ? Math.max(...runs.map((run) => timeConstant(run.spec, "end") ?? 0)) : 0;
  const showsSpikes = end > 0 && spec.oscillation && !runs.some((run) => choosesSteps(run.spec));
  const room = showsSpikes ? halved(view.room) : Math.min(view.room, 640);
  const chart = (
    name: string,
    caption: string,
    lines: Trace[],
    more: Partial<HistoryPlot>,
  ): Figure[] => {
    const panel = (): Panel =>
      signalPanel(lines, { kind: "history", of: metric, ...more }, { clock });
    // Early in a run, there may be nothing within the window.
    return attempt(
      name,
      () => {},
      () => [figureOf(`${name}-${metric}`, caption, [panel()], room)],
    );
  };
  const all = foreign ? [...traces, { ...foreign, look: referenceLook() }] : traces;
  const figures = chart("steps", `The history of ${metric}`, all, {
    xRange: end > 0 ? [0, end] : undefined,
  });
  if (showsSpikes) {
    const [from, to] = oscillationOf(spec)?.window ?? [0, end];
    const xRange: [number, number] = from < end ? [from, Math.min(to, end)] : [0, end];
    const more = { xRange, yRange: spikeRange(view, metric, xRange), yLabel: "second difference" };
    figures.push(
      ...chart("spikes", "Its spikes from step to step", traces.map(secondDifference), more),
    );
  }
  return { figures, metric, metrics };
}
