import { existsSync } from "node:fs";
import { join } from "node:path";
import { isMap } from "../../case/data.js";
import type { RunResult, StudyResult } from "../../study/result.js";
import { readTable } from "../data-files.js";
import { InputError } from "../errors.js";
import { readStored } from "../folder.js";
import { readText } from "../text.js";
import { storedFrames, storedTruth } from "../vtk.js";
import { byColumns, type RunRecord, type StoredHistory } from "./record.js";

export function readResult(dir: string): RunResult | StudyResult {
  const file = join(dir, "result.json");
  if (!existsSync(file)) {
    throw new InputError(
      `${dir} holds no result.json: give the folder of a finished run or study, such as results/NAME`,
    );
  }
  const data = readStored(file);
  const fits = isMap(data) && Array.isArray(data.verdicts);
  const isStudy = fits && Array.isArray(data.runs) && Array.isArray(data.axes);
  const isRun =
    fits && [data.metrics, data.case, data.seconds].every(isMap) && Array.isArray(data.warnings);
  if (isStudy || isRun) return data as unknown as RunResult | StudyResult;
  throw new InputError(`${file} is not the result of a cutfem run or study, or is damaged`);
}

/** The history in a run's folder; a steady run has none. */
export function readHistory(dir: string): StoredHistory | undefined {
  const file = join(dir, "history.csv");
  if (!existsSync(file) || !readText(file).trim().includes("\n")) return undefined;
  return byColumns(readTable(file));
}

export const readRun = (dir: string, result: RunResult): RunRecord => ({
  result,
  history: readHistory(dir),
  frames: storedFrames(dir),
  truth: () => storedTruth(dir),
});
