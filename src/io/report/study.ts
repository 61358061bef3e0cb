import { existsSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import {
  presentationKeys,
  type FieldPlot,
  type HistoryPlot,
  type PlotSpec,
  type Presentation,
} from "../../study/presentation.js";
import type { RunResult, StudyResult, StudyRun } from "../../study/result.js";
import { InputError } from "../errors.js";
import { PlotError } from "../plots/errors.js";
import { fieldFigures } from "../plots/field.js";
import { storedFrames } from "../vtk.js";
import {
  attempt,
  fieldOptions,
  fieldSlider,
  nearestFrame,
  sliderFrames,
  stillsOf,
} from "./fields.js";
import type { Page, Picture, Slider } from "./page.js";
import { caseListing } from "./run.js";
import { historyPlots, signalChart, signalName } from "./signals.js";
import {
  oscillationOf,
  readHistory,
  readResult,
  type StoredHistory,
  viscosityOf,
} from "./stored.js";
import { metricsChart } from "./study-curves.js";
import { studyTable } from "./study-tables.js";
import {
  axisAlong,
  describe,
  isNumeric,
  legendOf,
  metricNames,
  missingNote,
  select,
  type Selection,
} from "./sweep.js";
import { counted, expectationTables, isError, labelOf, missedWarnings } from "./wording.js";

/** What a finished run left in its folder. */
interface Stored {
  readonly dir: string;
  readonly result?: RunResult;
  readonly history?: StoredHistory;
}

type Reader = (run: StudyRun) => Stored;

/** Beyond this, neither overlaid histories nor a picture per run can be taken in. */
const mostRunsShown = 12;

function readerOf(studyDir: string): Reader {
  const known = new Map<StudyRun, Stored>();
  return (run) => {
    const dir = join(studyDir, run.folder);
    const isThere = run.status === "done" && existsSync(join(dir, "result.json"));
    const stored =
      known.get(run) ??
      (isThere
        ? { dir, result: readResult(dir) as RunResult, history: readHistory(dir) }
        : { dir });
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
  const traces = runs.flatMap((run, index) => {
    const { result, history, dir } = read(run);
    return names.map((name) => {
      const values = history?.metrics.get(name);
      if (!history || !values) throw new PlotError(`${dir} holds no history of "${name}"`);
      const label = [names.length > 1 && labelOf(name, spec.labels), legend.entries[index]];
      const oscillation = result && oscillationOf(result);
      return { label: label.filter(Boolean).join(", "), times: history.times, values, oscillation };
    });
  });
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
    const options = { ...fieldOptions(spec), viscosity: result && viscosityOf(result) };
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
function defaultPlots(study: StudyResult, read: Reader): PlotSpec[] {
  const selection = select(study);
  const done = study.runs.filter(({ status }) => status === "done");
  if (done.length === 0) return [];
  const { result, history } = read(done[0]);
  const common = [...(history?.metrics.keys() ?? [])].filter(
    (name) =>
      done.length <= mostRunsShown && done.every((run) => read(run).history?.metrics.has(name)),
  );
  const measured = done.every(({ metrics }) => "oscillation.max" in metrics);
  const noisy = measured && result ? oscillationOf(result)?.of : undefined;
  const histories = historyPlots(common, noisy).flatMap((spec) =>
    [spec.of].flat().map((of) => ({ kind: spec.kind, of })),
  );

  const { axes } = selection;
  const axis = axisAlong(selection, "h");
  if (axis === undefined) return histories;
  const isMeshAxis =
    axis.startsWith("mesh.") && new Set(done.map(({ metrics }) => metrics.h)).size > 1;
  const x = axis === study.refinement?.axis ? "size" : isMeshAxis ? "h" : axis;
  const names = metricNames(selection).filter(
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

function presentationOf(dir: string, { tables, plots }: StudyResult): Presentation {
  const parsed = z.object(presentationKeys).safeParse({ tables, plots });
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`${join(dir, "result.json")}: ${path.join(".")}: ${message}`);
}

function draw(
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

function plotName(spec: PlotSpec): string {
  if (spec.kind === "metrics") return spec.name ?? [spec.y, "against", spec.x].flat().join("-");
  return spec.kind === "field" ? (spec.name ?? `field-${spec.of}`) : signalName(spec);
}

/** Each warning once, with the runs that gave it. */
function runWarnings({ runs, axes, reference }: StudyResult): string[] {
  const sources = new Map<string, StudyRun[]>();
  for (const run of runs) {
    const failure = run.status === "failed" ? [`failed: ${run.error}`] : [];
    for (const warning of [...failure, ...run.warnings]) {
      if (!sources.get(warning)?.push(run)) sources.set(warning, [run]);
    }
  }
  const warnings = Array.from(sources, ([warning, from]) => {
    const which = from.length > 1 ? counted(from.length, "run") : describe(from[0].set, axes);
    return which ? `${which}: ${warning}` : warning;
  });
  return reference?.error ? [`The reference failed: ${reference.error}`, ...warnings] : warnings;
}

export function studyPage(dir: string, study: StudyResult, warn: (message: string) => void): Page {
  const read = readerOf(dir);
  const { tables = [{}], plots = defaultPlots(study, read) } = presentationOf(dir, study);
  const views = plots.flatMap((spec) =>
    attempt(plotName(spec), warn, () => draw(study, spec, plotName(spec), read)),
  );
  const chosen = tables.flatMap((spec, index) => {
    const name = spec.name ?? (tables.length > 1 ? `table-${index + 1}` : "table");
    return attempt(name, warn, () => [studyTable(study, spec, name)]);
  });
  const done = study.runs.filter(({ status }) => status === "done");
  const first = done.length > 0 ? read(done[0]).result : undefined;
  const unfinished = (["failed", "pending"] as const).flatMap((kind) => {
    const count = study.runs.filter(({ status }) => status === kind).length;
    return count > 0 ? `${count} ${kind}` : [];
  });
  const source = study.source ?? first?.case.source;
  const listed = first && ["The case, with its defaults", describe(done[0].set, study.axes)];
  return {
    title: study.title ?? `A study of ${first?.problem ?? study.axes.join(", ")}`,
    description: study.description,
    source: typeof source === "string" ? source : undefined,
    facts: [counted(study.runs.length, "run"), ...unfinished, `cutfem ${study.version}`],
    warnings: [...missedWarnings(study.verdicts), ...runWarnings(study)],
    tables: [...chosen, ...expectationTables(study.verdicts)],
    pictures: views.filter((view) => "svg" in view),
    sliders: views.filter((view) => "frames" in view),
    listings: listed
      ? [{ title: listed.filter(Boolean).join(": "), text: caseListing(first) }]
      : [],
  };
}
