// What the page of a run is drawn from, whether a folder holds it or a browser's memory.
import type { Fluid } from "../../case/problem.js";
import { problems } from "../../case/registry.js";
import type { CommonCase } from "../../case/schema.js";
import type { Simplices } from "../../fem/snapshot.js";
import type { MetricHistory, RunResult } from "../../study/result.js";
import type { StoredFrame } from "../vtk.js";

/** A history by columns. */
export interface StoredHistory {
  /** `t` or `iteration`. */
  readonly clock: string;
  readonly times: Float64Array;
  readonly metrics: ReadonlyMap<string, Float64Array>;
}

export interface RunRecord {
  readonly result: RunResult;
  readonly history?: StoredHistory;
  readonly frames: readonly StoredFrame[];
  /** The boundary that an iteration should have found. */
  truth(): Simplices | undefined;
}

export function byColumns({ columns, rows }: MetricHistory): StoredHistory {
  const values = columns.map((_, column) => Float64Array.from(rows, (row) => row[column]));
  const metrics = new Map(columns.slice(1).map((name, index) => [name, values[index + 1]]));
  return { clock: columns[0], times: values[0], metrics };
}

/** The fluid of a run's case, if its problem has one. */
export const fluidOf = ({
  problem,
  case: spec,
}: Pick<RunResult, "problem" | "case">): Fluid | undefined =>
  problems.get(problem)?.fluid?.(spec as CommonCase);
