import type { CommonCase } from "../../case/schema.js";
import type { Simplices } from "../../fem/snapshot.js";
import { oscillationOf } from "../../study/resolve.js";
import type { RunResult } from "../../study/result.js";
import { motionPanel, type PointPath } from "../plots/boundary.js";
import { fieldNames, liesOnSurface, valuesOf, vectorNames } from "../plots/field-values.js";
import { type FieldOptions, fieldPanels } from "../plots/field.js";
import { axisNames, sliceSimplices } from "../plots/section.js";
import { closeUpWindow } from "../plots/view.js";
import { adaptationColumns, adaptationPictures } from "./adaptation.js";
import { branchPictures, isMode, modePictures } from "./branches.js";
import { fieldSlider, sliderFrames, type Still, stillsOf } from "./fields.js";
import { attempt, type Page, type Picture, pictureOf, type Warn } from "./page.js";
import { caseListing, expectationTables, metricsTable, missedWarnings } from "./parts.js";
import { historyPlots, signalName, signalPanel } from "./signals.js";
import { fluidOf, type RunRecord, type StoredHistory } from "./record.js";
import { cellText, counted, fieldLabel, labelOf } from "./wording.js";

const bodiesOf = (result: RunResult): string[] => Object.keys(result.case.bodies ?? {});

const isConstant = (values: Float64Array): boolean => values.every((value) => value === values[0]);

/** Most of a body's states may never change, and the loads on one body alone are those on the whole cut. */
function isIdle(result: RunResult, name: string, values: Float64Array): boolean {
  const bodies = bodiesOf(result);
  if (bodies.some((body) => name.startsWith(`${body}.`))) return isConstant(values);
  return bodies.length === 1 && result.case.domain === undefined && /^(force\.|torque)/.test(name);
}

function historyPictures(result: RunResult, history: StoredHistory, warn: Warn): Picture[] {
  const { clock, times, metrics } = history;
  const oscillation =
    "oscillation.max" in result.metrics ? oscillationOf(result.case as CommonCase) : undefined;
  // The count of iterations is the clock itself.
  const isUnshown = (name: string, values: Float64Array): boolean =>
    name === "iterations" ||
    (result.case.adapt !== undefined && adaptationColumns.includes(name)) ||
    (clock === "cycle" && name === "unknowns") ||
    (clock !== "step" && isConstant(values));
  const names = [...metrics].flatMap(([name, values]) =>
    (clock === "t" ? isIdle(result, name, values) : isUnshown(name, values)) ? [] : [name],
  );
  return historyPlots(names, oscillation?.of).flatMap((spec) => {
    const name = signalName(spec);
    const traces = [...metrics]
      .filter(([metric]) => [spec.of].flat().includes(metric))
      .map(([metric, values]) => ({ label: labelOf(metric), times, values, oscillation }));
    return attempt(name, warn, () => [pictureOf(name, [signalPanel(traces, spec, { clock })])]);
  });
}

function fieldPictures(last: Still, options: FieldOptions): Picture[] {
  const { field } = options;
  const window = liesOnSurface(last.section, field) ? undefined : closeUpWindow([last.section]);
  const whole = pictureOf(`field-${field}`, fieldPanels([last], options));
  if (!window) return [whole];
  const near = pictureOf(`field-${field}-close-up`, fieldPanels([last], { ...options, window }));
  return [whole, { ...near, caption: "Close-up" }];
}

/** Those of the bodies that travel. */
function bodyPaths(result: RunResult, { metrics }: StoredHistory): PointPath[] {
  return bodiesOf(result).flatMap((name) => {
    const columns = axisNames.flatMap((axis) => metrics.get(`${name}.${axis}`) ?? []);
    return columns.every(isConstant)
      ? []
      : [{ label: "path", coordinates: columns.map((values) => [...values]) }];
  });
}

/** That of the inside fluid's centroid, while there is any of it. */
function centroidPaths({ metrics }: StoredHistory): PointPath[] {
  const volumes = metrics.get("inside.volume") ?? [];
  const coordinates = axisNames
    .filter((axis) => metrics.has(`inside.centroid.${axis}`))
    .map((axis) =>
      [...(metrics.get(`inside.centroid.${axis}`) ?? [])].filter((_, i) => volumes[i] > 0),
    );
  return coordinates[0]?.length > 1 ? [{ label: "centroid", coordinates }] : [];
}

function motionPictures(
  stills: readonly Still[],
  history: StoredHistory,
  paths: readonly PointPath[],
  truth?: Simplices,
): Picture[] {
  const sections = stills.map(({ section }) => section);
  const start = sections[0].boundary.points;
  const moves = sections.some(
    ({ boundary: { points } }) =>
      points.length !== start.length || points.some((value, i) => value !== start[i]),
  );
  if (!moves && !truth) return [];
  const { plane } = sections[0];
  const panel = motionPanel(
    sections,
    stills.map(({ time }) => time),
    labelOf(history.clock),
    truth && plane ? sliceSimplices(truth, 3, plane) : truth,
    paths,
  );
  return [{ ...pictureOf("boundary", [panel]), caption: "The cut boundary as it moves" }];
}

export function runPage(record: RunRecord, warn: Warn, { hasSliders = true } = {}): Page {
  const { result, history, frames } = record;
  const stills = stillsOf(sliderFrames(frames), history?.clock);
  const last = stills.at(-1);
  const all = last ? fieldNames(last.section) : [];
  // The steady solution of a pure eigenvalue problem is zero, and shows nothing.
  const isShown = (field: string): boolean =>
    !all.some(isMode) ||
    (!isMode(field) &&
      stills.some(({ section }) =>
        section.regions.some((each) => valuesOf(each, field)?.some(Boolean)),
      ));
  const fields = all.filter(isShown);
  const fluid = fluidOf(result);
  const optionsFor = (field: string): FieldOptions => {
    const isVector = last !== undefined && vectorNames(last.section).includes(field);
    return { field, fluid, label: fieldLabel(field, isVector) };
  };
  const inTime = history !== undefined && history.clock !== "cycle" && stills.length > 1;
  const moving = inTime
    ? attempt("boundary", warn, () =>
        motionPictures(
          stills,
          history,
          [...bodyPaths(result, history), ...centroidPaths(history)],
          record.truth(),
        ),
      )
    : [];
  // The shapes are what an optimisation is run for.
  const [leading, trailing] = result.case.optimize ? [moving, []] : [[], moving];
  const { problem, unknowns, nonzeros, steps, seconds, verdicts } = result;
  return {
    title: result.title ?? problem,
    source: typeof result.case.source === "string" ? result.case.source : undefined,
    facts: [
      problem,
      counted(unknowns, "unknown"),
      counted(nonzeros, "nonzero"),
      ...(steps ? [counted(steps, "step")] : []),
      ...(result.stopped?.converged ? [result.stopped.message] : []),
      `${cellText("seconds", seconds.total)} s`,
      `cutfem ${result.version}`,
    ],
    warnings: [...missedWarnings(verdicts), ...result.warnings],
    tables: [metricsTable(result.metrics), ...expectationTables(verdicts)],
    pictures: [
      ...leading,
      ...(history && result.case.adapt ? adaptationPictures(result, history, frames, warn) : []),
      ...(history?.clock === "point"
        ? branchPictures(result, history, frames, fields.map(optionsFor).at(0), warn)
        : history
          ? historyPictures(result, history, warn)
          : []),
      ...(last && all.some(isMode) ? modePictures(result, last, warn) : []),
      ...fields.flatMap((field) =>
        attempt(field, warn, () => (last ? fieldPictures(last, optionsFor(field)) : [])),
      ),
      ...trailing,
    ],
    sliders: (inTime && hasSliders ? fields.slice(0, 2) : []).flatMap((field, index) => {
      const options = { ...optionsFor(field), streamlines: index > 0 ? false : undefined };
      return attempt(field, warn, () => [fieldSlider(stills, options, `The field ${field}`)]);
    }),
    listings: [{ title: "The case, with its defaults", text: caseListing(result) }],
  };
}
