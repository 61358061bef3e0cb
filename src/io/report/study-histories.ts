// The histories of a study's runs, overlaid.
import type { CommonCase } from "../../case/schema.js";
import { evenlySpaced, SampleError, type Signal } from "../../study/oscillation-samples.js";
import type { HistoryPlot } from "../../study/presentation.js";
import { deviation } from "../../study/reference.js";
import { oscillationOf } from "../../study/resolve.js";
import type { StudyRun } from "../../study/result.js";
import { PlotError } from "../plots/errors.js";
import type { Panel } from "../plots/panel.js";
import { type Drawing, fileSeries, referenceLines, referenceOf, shownRuns } from "./drawing.js";
import { looksOf } from "./looks.js";
import { legendOf, missingNote, select } from "./selection.js";
import { signalPanel, type Trace } from "./signals.js";
import { labelOf } from "./wording.js";

/** A study that is run again may change the filter, so its own entry comes before the run's case. */
export function oscillationIn(
  { study, store }: Pick<Drawing, "study" | "store">,
  run: StudyRun,
): StudyRun["oscillation"] {
  const { result } = store.run(run);
  return study.provenance ? run.oscillation : result && oscillationOf(result.case as CommonCase);
}

function resampled(signal: Signal, label: string): Signal {
  if (signal.times.length < 10) throw new PlotError(`${label} has fewer than 10 samples`);
  try {
    return evenlySpaced(signal);
  } catch (error) {
    throw error instanceof SampleError ? new PlotError(`in ${label}, ${error.message}`) : error;
  }
}

export function historyPanel(drawing: Drawing, spec: HistoryPlot): Panel {
  const { study, store } = drawing;
  const { kind, labels } = spec;
  const selection = select(study, spec.where);
  const runs = shownRuns(selection);
  const legend = legendOf(
    runs.map((run) => [run]),
    selection.axes,
    labels,
  );
  const left = [spec.of].flat();
  const names = [...left, ...[spec.y2 ?? []].flat()];
  const lookOf = looksOf(selection, selection.axes, names.length, drawing);
  const labelled = (name: string, entry: string): string =>
    [names.length > 1 && labelOf(name, labels), entry].filter(Boolean).join(", ");

  /** The metric that is drawn less the reference's, if a name asks for that. */
  function subtracted(name: string): string | undefined {
    if (kind === "deviation") return name;
    const isOwn = runs.some((run) => store.run(run).history?.metrics.has(name));
    return !isOwn && name.startsWith("error.") ? name.slice("error.".length) : undefined;
  }
  function signalOf(run: StudyRun | undefined, name: string): Signal {
    const history = run && store.run(run).history;
    const values = history?.metrics.get(name);
    if (history && values) return { times: history.times, values };
    throw new PlotError(`${run?.folder ?? "the reference"} holds no history of "${name}"`);
  }
  function lessReference({ times, values }: Signal, run: StudyRun, name: string): Signal {
    const theirs = signalOf(referenceOf(study, run), name);
    const signals = (
      own: Signal["times"],
      each: Signal["values"],
    ): Parameters<typeof deviation>[0] => ({
      times: own,
      metrics: new Map([[name, each]]),
    });
    return deviation(signals(times, values), signals(theirs.times, theirs.values), name);
  }

  const traces = runs.flatMap((run, index) =>
    names.map((name, rank): Trace => {
      const metric = subtracted(name);
      const own = signalOf(run, metric ?? name);
      return {
        ...(metric ? lessReference(own, run, metric) : own),
        label: labelled(name, legend.entries[index]) || labelOf(name, labels),
        look: lookOf(run, rank),
        isRight: rank >= left.length,
        oscillation: oscillationIn(drawing, run),
      };
    }),
  );

  const first = subtracted(left[0]);
  const references = referenceLines(drawing, runs, (run) => lookOf(run, 0), labels);
  let y2Label = spec.y2Label;
  for (const [rank, name] of names.entries()) {
    const metric = subtracted(name);
    if (!(spec.reference ?? (kind === "history" && !metric))) continue;
    // A force is far larger than its error, so beside a difference it gets the second axis.
    if (metric && spec.y2 !== undefined)
      throw new PlotError(
        'beside a difference the reference takes the second axis, so "y2" cannot',
      );
    if (metric) y2Label ??= `${labelOf(metric, labels)}, reference`;
    for (const { run, label, look } of references) {
      if (!store.run(run).history?.metrics.has(metric ?? name)) continue;
      traces.push({
        ...signalOf(run, metric ?? name),
        label: labelled(metric ?? name, label),
        look,
        isRight: metric !== undefined || rank >= left.length,
        oscillation: oscillationIn(drawing, run),
      });
    }
  }

  for (const { x, y, label, look } of fileSeries(drawing, spec)) {
    const given = { times: Float64Array.from(x), values: Float64Array.from(y) };
    if (first && given.times.some((t, i) => t < given.times[i - 1]))
      throw new PlotError(`the times of ${label} must rise`);
    const signal = kind === "noise" || kind === "spectrum" ? resampled(given, label) : given;
    const { oscillation } = traces[0];
    traces.push({
      ...(first ? lessReference(signal, runs[0], first) : signal),
      label,
      look,
      oscillation,
    });
  }
  const clock = store.run(runs[0]).history?.clock ?? "t";
  return signalPanel(
    traces,
    { ...spec, y2Label },
    { clock, legendTitle: legend.title, note: missingNote(selection) },
  );
}
