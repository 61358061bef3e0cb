import type { InputFiles, Problem } from "../case/problem.js";
import { problems } from "../case/registry.js";
import type { Snapshot } from "../fem/snapshot.js";
import type { Frame } from "../model/loop.js";
import type { Metrics } from "../model/solution.js";
import { type Run, runCase as run } from "../study/run.js";
import { explained } from "./faults.js";

/** A solution that a run has reached. */
export interface CaseProgress extends Pick<Frame, "step" | "steps" | "clock"> {
  readonly metrics: Metrics;
  /** The fields at the corners of small simplices that cover the domain. Call it at once. */
  snapshot(): Snapshot;
}

export interface CaseOptions {
  /** Readers for the mesh and data files that the case names. */
  readonly files?: InputFiles;
  /** More problems, from `defineProblem`, by the names that a case gives under `problem`. */
  readonly problems?: Readonly<Record<string, Problem>>;
  /** The run stops before its next step, and rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called for a steady solution, and after every step or iteration. */
  onProgress?(progress: CaseProgress): void;
}

/**
 * Solves a case, given as the data of a case file. Rejects with `CaseError` for a fault in the case,
 * and with `SolveError` when a sound case cannot be solved.
 */
export async function runCase(data: unknown, options: CaseOptions = {}): Promise<Run> {
  const { files, signal, onProgress } = options;
  try {
    return await run(data, {
      files,
      signal,
      problems: new Map([...problems, ...Object.entries(options.problems ?? {})]),
      onProgress: ({ step, steps, clock, metrics }, frame) =>
        onProgress?.({ step, steps, clock, metrics, snapshot: () => frame.snapshot() }),
    });
  } catch (error) {
    throw explained(error);
  }
}
