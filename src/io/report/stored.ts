import { existsSync } from "node:fs";
import { join } from "node:path";
import { isMap } from "../../case/data.js";
import type { Fluid } from "../../case/problem.js";
import { problems } from "../../case/registry.js";
import type { CommonCase } from "../../case/schema.js";
import type { RunResult, StudyResult } from "../../study/result.js";
import { readTable } from "../csv.js";
import { InputError } from "../errors.js";
import { readStored } from "../folder.js";
import { readText } from "../text.js";

/** A history by columns. */
export interface StoredHistory {
  /** `t` or `iteration`. */
  readonly clock: string;
  readonly times: Float64Array;
  readonly metrics: ReadonlyMap<string, Float64Array>;
}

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
  const { columns, rows } = readTable(file);
  const values = columns.map((_, column) => Float64Array.from(rows, (row) => row[column]));
  const metrics = new Map(columns.slice(1).map((name, index) => [name, values[index + 1]]));
  return { clock: columns[0], times: values[0], metrics };
}

/** The fluid of a run's case, if its problem has one. */
export const fluidOf = ({ problem, case: spec }: RunResult): Fluid | undefined =>
  problems.get(problem)?.fluid?.(spec as CommonCase);
