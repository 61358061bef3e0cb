import { join } from "node:path";
import * as z from "zod";
import { groupBy } from "../../model/records.js";
import { type Presentation, presentationKeys } from "../../study/presentation.js";
import { referencesOf } from "../../study/reference.js";
import type { StudyResult } from "../../study/result.js";
import { InputError } from "../errors.js";
import { plainText, segmentsOf } from "../labels/maths.js";
import { attempt, type Page, type Warn } from "./page.js";
import { caseListing, expectationTables, missedWarnings } from "./parts.js";
import { describe } from "./selection.js";
import { defaultPlots, drawPlot, plotName } from "./study-plots.js";
import { storeOf } from "./study-store.js";
import { studyTable } from "./study-tables.js";
import { counted } from "./wording.js";

function presentationOf(dir: string, study: StudyResult): Presentation {
  const parsed = z.object(presentationKeys).safeParse(study);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`${join(dir, "result.json")}: ${path.join(".")}: ${message}`);
}

/** Each warning once, with the runs that gave it. */
function runWarnings(study: StudyResult): string[] {
  const { runs, axes } = study;
  const given = runs.flatMap(({ set, status, error, warnings }) => {
    const texts = status === "failed" ? [`failed: ${error}`, ...warnings] : warnings;
    return texts.map((text) => ({ text, set }));
  });
  const warnings = [...groupBy(given, ({ text }) => text)].map(([warning, from]) => {
    const which = from.length > 1 ? counted(from.length, "run") : describe(from[0].set, axes);
    return which ? `${plainText(which)}: ${warning}` : warning;
  });
  const failures = referencesOf(study).flatMap(({ error }) =>
    error ? `The reference failed: ${error}` : [],
  );
  return [...failures, ...warnings];
}

/** What stands between dollar signs in some labels, but is not read as mathematics. */
function mathsWarnings(data: unknown): string[] {
  if (typeof data === "object" && data !== null) return Object.values(data).flatMap(mathsWarnings);
  return segmentsOf(String(data)).flatMap(({ source, fault }) =>
    fault ? `${source} is set as plain text: ${fault}` : [],
  );
}

export function studyPage(dir: string, study: StudyResult, warn: Warn): Page {
  const drawing = { ...presentationOf(dir, study), study, store: storeOf(dir, study) };
  const { tables = [{}], plots = defaultPlots(drawing), labels, store } = drawing;
  new Set(mathsWarnings([tables, plots, labels, study.runs.map(({ set }) => set)])).forEach(
    (message) => warn(message),
  );
  const views = plots.flatMap((spec) =>
    attempt(plotName(spec), warn, () => drawPlot(drawing, spec)),
  );
  const chosen = tables.flatMap((spec, index) => {
    const name = spec.name ?? (tables.length > 1 ? `table-${index + 1}` : "table");
    return attempt(name, warn, () => [
      studyTable(study, { ...spec, labels: { ...labels, ...spec.labels } }, name),
    ]);
  });
  const done = study.runs.filter(({ status }) => status === "done");
  const first = done.length > 0 ? store.run(done[0]).result : undefined;
  const unfinished = (["failed", "pending"] as const).flatMap((kind) => {
    const count = study.runs.filter(({ status }) => status === kind).length;
    return count > 0 ? `${count} ${kind}` : [];
  });
  const source = study.source ?? first?.case.source;
  const listed = first && [
    "The case, with its defaults",
    plainText(describe(done[0].set, study.axes)),
  ];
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
