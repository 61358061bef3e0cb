// The checks of a study's plots that need its files or a mesh. They come before any run.
import { readFileSync } from "node:fs";
import { CaseError, blaming } from "../model/errors.js";
import type { Solution } from "../model/solution.js";
import type { PlannedRun } from "../study/plan.js";
import { panelsIn } from "../study/presentation.js";
import { restoreSolution } from "../study/run.js";
import { inRegions, isStoredField, onBoundary } from "../study/sampling.js";
import { matches } from "../study/series.js";
import { atOrigin } from "../study/settings.js";
import { readCurve } from "./curve-file.js";
import { InputError } from "./errors.js";
import { type DataFile, hashOf, inputFiles } from "./job.js";
import type { LoadedStudy } from "./load.js";
import { shortPath } from "./paths.js";
import { fileNamedAt } from "./job.js";
import { located } from "./sources.js";
import type { Task } from "./study-folder.js";

/** The files of the plots' `curves`, by the names that the study gives them. Each is read, as a check. */
export function curveFiles({ plan, sources }: LoadedStudy): [string, DataFile][] {
  return panelsIn(plan.study.plots).flatMap(({ spec, path }) =>
    ("curves" in spec ? (spec.curves ?? []) : []).map((curve, i): [string, DataFile] => {
      const at = [...path, "curves", i];
      const file = fileNamedAt(sources, at, curve.file);
      located(sources, () => blaming(at, [InputError], () => readCurve(shortPath(file), curve)));
      return [curve.file, { path: file, hash: hashOf(readFileSync(file)) }];
    }),
  );
}

/** Reads each formula that a plot draws, in the first of its runs. Throws `CaseError`. */
function checkFormulas({ plan }: LoadedStudy, tasks: readonly Task[]): void {
  const starts = new Map<PlannedRun, Solution | undefined>();
  function startOf(run: PlannedRun): Solution | undefined {
    const { job } = tasks[plan.runs.indexOf(run)];
    try {
      if (!starts.has(run)) starts.set(run, restoreSolution(job.spec, { files: inputFiles(job) }));
    } catch (error) {
      throw error instanceof CaseError ? atOrigin(run.variation, error) : error;
    }
    return starts.get(run);
  }
  for (const { spec, path } of panelsIn(plan.study.plots)) {
    const run = plan.runs.find(({ set }) => matches(set, spec.where));
    if (!run || (spec.kind !== "field" && spec.kind !== "profile")) continue;
    const { problem, spec: own } = run.resolved;
    if (spec.kind === "field" && isStoredField(spec.of, problem.fieldNames?.(own) ?? [])) continue;
    const start = startOf(run);
    if (!start)
      throw new CaseError([...path, "of"], "this problem gives no formulas in its fields");
    if (spec.kind === "field") {
      inRegions(start, { value: spec.of, path: [...path, "of"] });
      continue;
    }
    const { dim } = start.materials[0].mesh;
    if (spec.line && spec.line[0].length !== dim)
      throw new CaseError([...path, "line"], `expected points with ${dim} coordinates`);
    if (spec.x === "z" && dim === 2)
      throw new CaseError([...path, "x"], "the mesh has two dimensions");
    for (const key of ["of", "y2"] as const) {
      [spec[key] ?? []].flat().forEach((value, i) => {
        const formula = { value, path: [...path, key, ...(Array.isArray(spec[key]) ? [i] : [])] };
        if (!spec.along) inRegions(start, formula);
        else onBoundary(start, formula, { value: spec.along, path: [...path, "along"] });
      });
    }
  }
}

/** Throws `InputError`, which shows the place. */
export function checkPlots(study: LoadedStudy, tasks: readonly Task[]): void {
  const hashes = new Map<string, string>();
  for (const [name, { hash }] of [
    ...tasks.flatMap(({ job }) => [...job.files]),
    ...curveFiles(study),
  ]) {
    if ((hashes.get(name) ?? hash) !== hash)
      throw new InputError(
        `the study and its case name two different files as ${name}: rename one`,
      );
    hashes.set(name, hash);
  }
  located(study.sources, () => checkFormulas(study, tasks));
}
