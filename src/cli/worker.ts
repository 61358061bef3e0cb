// What a thread of the pool does. With one thread, the main one calls these functions itself.
import { pathToFileURL } from "node:url";
import { isMainThread, type MessagePort } from "node:worker_threads";
import type { RunSize } from "../case/problem.js";
import { inputFiles, type Job } from "../io/job.js";
import { machineMemory } from "../io/machine.js";
import { ownProgram } from "../io/own-program.js";
import { factorOnThreads } from "../io/solver-threads.js";
import { runIntoFolder } from "../io/stored-run.js";
import type { Failure, Task } from "../io/study-folder.js";
import { CaseError } from "../model/errors.js";
import { resolveCase } from "../study/resolve.js";
import { inspectCase } from "../study/run.js";
import { explainError } from "./failure.js";
import type { Position } from "../io/progress.js";

export interface Order extends Pick<Task, "job" | "fields"> {
  readonly dir: string;
  /** Those that its factorizations may use, where there are more cores than runs. */
  readonly threads: number;
}

const program = ownProgram();
if (program && !isMainThread) await import(pathToFileURL(program).href);

export function failureOf(error: unknown): Failure {
  const failure = { format: 1, ...explainError(error) } as const;
  if (!(error instanceof CaseError)) return failure;
  return {
    ...failure,
    fault: { path: error.path, message: error.message, excerpt: error.excerpt },
  };
}

/** Takes a run to its end, from its checkpoint if it has one. Gives nothing unless it fails. */
export async function solve(
  { job, dir, fields, threads }: Order,
  signal: AbortSignal,
  report: (position: Position) => void,
): Promise<Failure | undefined> {
  factorOnThreads(threads);
  try {
    await runIntoFolder(job, dir, {
      resume: "if sound",
      fields,
      signal,
      onProgress: ({ step, steps, clock }) => clock && report({ step, steps, clock }),
    });
    return undefined;
  } catch (error) {
    return error === signal.reason ? undefined : failureOf(error);
  }
}

/** Positions go out through the port, and any message that comes in stops the run. */
export async function solveInThread({
  order,
  port,
}: {
  order: Order;
  port: MessagePort;
}): Promise<Failure | undefined> {
  const controller = new AbortController();
  port.on("message", () => controller.abort());
  try {
    return await solve(order, controller.signal, (position) => port.postMessage(position));
  } finally {
    port.close();
  }
}

/**
 * A run is inspected only if it may need more than a thread's `share` of the memory. A faulty case
 * has no size; its run will say what is wrong.
 */
export function measure({ job, share }: { job: Job; share: number }): RunSize {
  try {
    const files = inputFiles(job);
    const { problem, spec } = resolveCase(job.spec);
    problem.checkSize?.(spec, files, machineMemory());
    const rough = problem.roughSize?.(spec, files) ?? { nonzeros: 0, bytes: Infinity };
    if (rough.bytes <= share) return rough;
    return { ...rough, bytes: inspectCase(job.spec, { files }).bytes };
  } catch {
    return { nonzeros: 0, bytes: 0 };
  }
}
