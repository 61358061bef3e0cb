// Results as input: a study's folder repeats its study, and a run's result.json its case.
import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { type CaseData, isMap, valueAt } from "../case/data.js";
import type { RunResult, StudyResult } from "../study/result.js";
import { InputError } from "./errors.js";
import { readStored } from "./folder.js";
import { namedFiles } from "./named-files.js";

/** A run's case. In a study's folder, its input files are the copies there. */
function caseOf(result: RunResult, dir: string): CaseData {
  const studyDir = join(dir, "..", "..");
  const inputs = readStored<StudyResult>(join(studyDir, "result.json"))?.provenance?.inputs;
  const data = structuredClone(result.case);
  for (const [name, path] of namedFiles(data)) {
    const copy = valueAt(inputs, [name]);
    if (typeof copy === "string")
      (valueAt(data, path.slice(0, -1)) as CaseData).file = resolve(studyDir, copy);
  }
  return data;
}

/** If a path is a folder of results or its result.json: the study's file, or else the run's case. */
export function storedInput(
  path: string,
): { name: string; file: string; data?: CaseData } | undefined {
  const dir = basename(path) === "result.json" ? dirname(path) : path;
  const file = join(dir, "result.json");
  const result = existsSync(file) ? readStored<RunResult | StudyResult>(file) : undefined;
  if (!Array.isArray(result?.verdicts)) return undefined;
  const name = basename(resolve(dir));
  if (!("runs" in result))
    return isMap(result.case) ? { name, file, data: caseOf(result, dir) } : undefined;
  if (result.provenance) return { name, file: join(dir, basename(result.provenance.study)) };
  throw new InputError(`${file} is from a version that kept no copy of the study: give its file`);
}
