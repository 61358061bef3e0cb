import { existsSync } from "node:fs";
import { join } from "node:path";
import type { CommonCase } from "../../case/schema.js";
import type { FieldPlot, HistoryPlot, PlotSpec } from "../../study/presentation.js";
import { namesIn } from "../../study/quantities.js";
import { deviation } from "../../study/reference.js";
import { oscillationOf } from "../../study/resolve.js";
import type { RunResult, StudyResult, StudyRun } from "../../study/result.js";
import { PlotError } from "../plots/errors.js";
import { fieldFigures } from "../plots/field.js";
import { storedFrames } from "../vtk.js";
import { fieldOptions, fieldSlider, nearestFrame, sliderFrames, stillsOf } from "./fields.js";
import type { Picture, Slider } from "./page.js";
import {
  axisAlong,
  describe,
  isNumeric,
  legendOf,
  missingNote,
  select,
  type Selection,
} from "./selection.js";
import { historyPlots, signalChart, signalName, type Trace } from "./signals.js";
import { fluidOf, readHistory, readResult, type StoredHistory } from "./stored.js";
import { metricsChart } from "./study-curves.js";
import { isError, labelOf } from "./wording.js";

/** What a finished run left in its folder. */
interface Stored {
  readonly dir: string;
  readonly result?: RunResult;
  readonly history?: StoredHistory;
}

type Reader = (run: StudyRun) => Stored;

/** Beyond this, neither overlaid histories nor a picture per run can be taken in. */
const mostRunsShown = 12;

/** Reads each run's folder once, when a plot first needs it. */
export function readerOf(studyDir: string): Reader {
  const load = ({ folder, status }: StudyRun): Stored => {
    const dir = join(studyDir, folder);
    if (status !== "done" || !existsSync(join(dir, "result.json"))) return { dir };
    return { dir, result: readResult(dir) as RunResult, history: readHistory(dir) };
  };
  const known = new Map<StudyRun, Stored>();
  return (run) => {
    const stored = known.get(run) ?? load(run);
    known.set(run, stored);
    return stored;
  };
}

function shownRuns({ runs }: Selection): StudyRun[] {
  const done = runs.filter(({ status }) => status === "done");
  if (done.length === 0) throw new PlotError("none of its runs has a result");
  if (done.length <= mostRunsShown) return done;
  throw new PlotError(`it has ${done.length} runs; choose at most ${mostRunsShown} with "where"`);
}

function overlay(study: StudyResult, spec: HistoryPlot, read: Reader): string {
  const selection = select(study, spec.where);
  const runs = shownRuns(selection);
  const legend = legendOf(
    runs.map((run) => [run]),
    selection.axes,
    spec.labels,
  );
  const names = [spec.of].flat();
  const reference = study.reference && read(study.reference).history;
  if (spec.kind === "deviation" && !reference) throw new PlotError("the reference has no history");
  const labelled = (name: string, entry: string): string =>
    [names.length > 1 && labelOf(name, spec.labels), entry].filter(Boolean).join(", ");
  const traces = runs.flatMap((run, index) => {
    const { result, history, dir } = read(run);
    return names.map((name): Trace => {
      const values = history?.metrics.get(name);
      if (!history || !values) throw new PlotError(`${dir} holds no history of "${name}"`);
      const label = labelled(name, legend.entries[index]);
      if (spec.kind === "deviation" && reference)
        return { label, ...deviation(history, reference, name) };
      const oscillation = result && oscillationOf(result.case as CommonCase);
      return { label, times: history.times, values, oscillation };
    });
  });
  for (const name of spec.kind === "history" ? names : []) {
    const values = reference?.metrics.get(name);
    if (reference && values)
      traces.push({ label: labelled(name, "reference"), times: reference.times, values });
  }
  const clock = read(runs[0]).history?.clock ?? "t";
  return signalChart(traces, spec, {
    clock,
    legendTitle: legend.title,
    note: missingNote(selection),
  });
}

/** A picture for each chosen run, and a slider too if there is one run and no chosen time. */
function fieldViews(
  study: StudyResult,
  spec: FieldPlot,
  name: string,
  read: Reader,
): (Picture | Slider)[] {
  const selection = select(study, spec.where);
  const runs = shownRuns(selection);
  return runs.flatMap((run) => {
    const { dir, result, history } = read(run);
    const frames = storedFrames(dir);
    const slides = runs.length === 1 && spec.at === undefined && frames.length > 1;
    const stills = stillsOf(
      slides ? sliderFrames(frames) : [nearestFrame(frames, spec.at)],
      history?.clock,
      spec,
    );
    const { section, note } = stills[stills.length - 1];
    const which = describe(run.set, study.axes, spec.labels);
    const options = { ...fieldOptions(spec), fluid: result && fluidOf(result) };
    const [svg] = fieldFigures(
      [{ section, note: [which, note].filter(Boolean).join("; ") }],
      options,
    );
    const picture = {
      name: [name, ...selection.axes.map((axis) => describe(run.set, [axis]))].join("-"),
      svg,
    };
    if (!slides) return [picture];
    const caption = [spec.title ?? `The field ${spec.of}`, which].filter(Boolean).join(": ");
    return [picture, fieldSlider(stills, options, caption)];
  });
}

/** Histories overlaid, and each metric against the refinement or the last varied key. */
export function defaultPlots(study: StudyResult, read: Reader): PlotSpec[] {
  const selection = select(study);
  const done = study.runs.filter(({ status }) => status === "done");
  if (done.length === 0) return [];
  const { result, history } = read(done[0]);
  const common = [...(history?.metrics.keys() ?? [])].filter(
    (name) =>
      done.length <= mostRunsShown && done.every((run) => read(run).history?.metrics.has(name)),
  );
  const measured = done.every(({ metrics }) => "oscillation.max" in metrics);
  const noisy = measured && result ? oscillationOf(result.case as CommonCase)?.of : undefined;
  const histories = historyPlots(common, noisy).flatMap((spec) =>
    [spec.of].flat().map((of) => ({ kind: spec.kind, of })),
  );

  const { axes } = selection;
  const axis = axisAlong(selection, "h");
  if (axis === undefined) return histories;
  const isMeshAxis =
    axis.startsWith("mesh.") && new Set(done.map(({ metrics }) => metrics.h)).size > 1;
  const x = axis === study.refinement?.axis ? "size" : isMeshAxis ? "h" : axis;
  const names = namesIn(selection.runs, "metrics").filter(
    (name) => name !== "h" && name !== "oscillation.secondDifference",
  );
  const errors = names.filter(isError);
  const others = names.filter((name) => !isError(name) && (x === "size" || !common.includes(name)));
  const together =
    axes.length === 1 && errors.length > 1 && (x !== axis || isNumeric(selection, axis));
  const curves = [...(together ? [errors] : errors), ...others].map((y): PlotSpec => ({
    kind: "metrics",
    x,
    y,
    name: Array.isArray(y) ? "errors" : y,
  }));
  return study.refinement ? [...curves, ...histories] : [...histories, ...curves];
}

export function drawPlot(
  study: StudyResult,
  spec: PlotSpec,
  name: string,
  read: Reader,
): (Picture | Slider)[] {
  if (spec.kind === "field") return fieldViews(study, spec, name, read);
  return [
    { name, svg: spec.kind === "metrics" ? metricsChart(study, spec) : overlay(study, spec, read) },
  ];
}

export function plotName(spec: PlotSpec): string {
  if (spec.kind === "metrics") return spec.name ?? [spec.y, "against", spec.x].flat().join("-");
  return spec.kind === "field" ? (spec.name ?? `field-${spec.of}`) : signalName(spec);
}
