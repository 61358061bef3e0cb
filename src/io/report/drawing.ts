// What the plots of a study are drawn from. Nothing here opens a file: a `StudyStore` does.
import { canonical } from "../../case/data.js";
import type { Solution } from "../../model/solution.js";
import type { ChartSpec, CurveSpec } from "../../study/presentation.js";
import { referencesOf } from "../../study/reference.js";
import type { RunResult, StudyResult, StudyRun } from "../../study/result.js";
import { PlotError } from "../plots/errors.js";
import { type Look, type Palette, referenceLook, styled } from "../plots/palette.js";
import type { Series } from "../plots/series.js";
import type { StoredFrame } from "../vtk.js";
import type { Styles } from "./looks.js";
import { describe, type Selection } from "./selection.js";
import type { StoredHistory } from "./record.js";
import type { Labels } from "./wording.js";

/** What a run left in its folder. */
export interface StoredRun {
  readonly result?: RunResult;
  readonly history?: StoredHistory;
  readonly frames: readonly StoredFrame[];
  /** Throws `PlotError` if it cannot be had. */
  solution(step: number): Solution;
}

export interface StudyStore {
  run(run: StudyRun): StoredRun;
  curve(spec: CurveSpec): Pick<Series, "x" | "y">;
}

export interface Drawing {
  readonly study: StudyResult;
  readonly store: StudyStore;
  readonly palette: Palette;
  readonly styles?: Styles;
}

/** Beyond this, neither overlaid lines nor a picture per run can be taken in. */
export const mostRunsShown = 12;

export function shownRuns({ runs }: Selection): StudyRun[] {
  const done = runs.filter(({ status }) => status === "done");
  if (done.length === 0) throw new PlotError("none of its runs has a result");
  if (done.length <= mostRunsShown) return done;
  throw new PlotError(`it has ${done.length} runs; choose at most ${mostRunsShown} with "where"`);
}

export const referenceOf = (study: StudyResult, run: StudyRun): StudyRun | undefined =>
  referencesOf(study).find(({ set }) =>
    Object.keys(set).every((axis) => canonical(set[axis]) === canonical(run.set[axis])),
  );

/** The finished references of some runs. Of several, each has the colour of its first run. */
export function referenceLines(
  { study, styles, palette }: Drawing,
  runs: readonly StudyRun[],
  lookOf: (run: StudyRun) => Look,
  labels: Labels,
): { run: StudyRun; label: string; look: Look }[] {
  const own = runs.map((run) => referenceOf(study, run));
  const all = [...new Set(own)].flatMap((each) => (each?.status === "done" ? [each] : []));
  return all.map((run) => {
    const which = all.length > 1 && describe(run.set, Object.keys(run.set), labels);
    const look = referenceLook(which ? lookOf(runs[own.indexOf(run)]).colour : undefined);
    const label = [labels?.reference ?? "reference", which].filter(Boolean).join(", ");
    return { run, label, look: styled(look, styles?.reference, palette) };
  });
}

const curveLooks = [
  { dash: "5 2", marker: "cross" },
  { dash: "1.5 1.5", marker: "wye" },
  { dash: "10 2", marker: "star" },
  { dash: "5 2 1.5 2", marker: "hexagon" },
] as const;

/** A plot's `curves`, thin and grey unless they have a style. */
export function fileSeries({ store, palette }: Drawing, { curves = [] }: ChartSpec): Series[] {
  return curves.map((curve, i) => {
    const look = { colour: "#555", width: 1, ...curveLooks[i % curveLooks.length] };
    return {
      ...store.curve(curve),
      label: curve.label ?? curve.file,
      look: styled(look, curve.style, palette),
    };
  });
}
