import { existsSync } from "node:fs";
import { join } from "node:path";
import { CaseError } from "../../problems/errors.js";
import { caseConstant } from "../../problems/formulas.js";
import type { CommonCase } from "../../problems/schema.js";
import { isMap, valueAt } from "../../study/data.js";
import type { RunResult, StudyResult } from "../../study/result.js";
import { readTable } from "../csv.js";
import { InputError } from "../errors.js";
import { readStored } from "../folder.js";
import type { Fluid } from "../plots/flow.js";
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

/** The fluid of a run's case, if it has viscosities and all are constants. */
export function fluidOf(result: RunResult): Fluid | undefined {
  const spec = result.case as CommonCase;
  const given = [["physics"], ["physics", "inside"], ["physics", "outside"]]
    .map((fluid) => valueAt(spec, [...fluid, "viscosity"]))
    .filter((value) => typeof value === "number" || typeof value === "string");
  const { problem, time } = result.case;
  const hasInertia = problem === "navier-stokes" || (problem === "stokes" && time !== undefined);
  try {
    const sizes = given.map((value) => Math.abs(caseConstant(spec, value, ["physics"])));
    const viscosity = Math.max(0, ...sizes);
    return viscosity > 0 ? { viscosity, hasInertia } : undefined;
  } catch (error) {
    if (error instanceof CaseError) return undefined;
    throw error;
  }
}
