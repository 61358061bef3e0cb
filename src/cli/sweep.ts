import { join } from "node:path";
import { lazy } from "../formula/cache.js";
import { damageOfRun } from "../io/damage.js";
import { InputError } from "../io/errors.js";
import { checkFolder, claimFolder, setResultAside } from "../io/folder.js";
import type { LoadedStudy } from "../io/load.js";
import { readHistory } from "../io/report/stored.js";
import { readSolution } from "../io/solution-file.js";
import { describeFault } from "../io/sources.js";
import { checkPlots } from "../io/study-checks.js";
import { copyStudy } from "../io/study-copy.js";
import {
  type Failure,
  storedFailure,
  storedResult,
  storeFailure,
  storeStudy,
  type Task,
  tasksOf,
} from "../io/study-folder.js";
import { currentResult, isFinished, prepareFolder } from "../io/study-reuse.js";
import { gatherStudy, type Outcome } from "../study/gather.js";
import { describeSet, type PlannedRun, runsToSolve } from "../study/plan.js";
import { referencesOf } from "../study/reference.js";
import type { StudyResult } from "../study/result.js";
import { originOf } from "../study/settings.js";
import { type CommonFlags, outputFolder } from "./flags.js";
import { formatDuration, formatStudy, paragraphs, plural } from "../io/format.js";
import { watchInterrupts } from "./interrupt.js";
import { failOnMissed, present } from "./outcome.js";
import { runTasks } from "./pool.js";
import { timeLeftEstimator } from "../io/progress.js";
import { oversizeRuns } from "./study-size.js";
import { type Terminal, terminal } from "./terminal.js";

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

export interface StudyFlags extends CommonFlags {
  readonly shard?: Shard;
  readonly gather?: boolean;
}

export interface SweepOutcome {
  readonly result: StudyResult;
  readonly whereToLook: string;
}

const nameOf = ({ set }: Pick<PlannedRun, "set">): string => describeSet(set) || "the run";

function explainFailure({ sources }: LoadedStudy, run: PlannedRun, failure: Failure): string {
  const { fault, message } = failure;
  return fault
    ? describeFault(sources, { ...fault, path: originOf(run.variation, fault.path) })
    : message;
}

/** Runs those of the tasks that have no result yet. */
async function solveMissing(
  study: LoadedStudy,
  tasks: readonly Task[],
  dir: string,
  flags: CommonFlags,
  out: Terminal,
): Promise<void> {
  const missing = tasks.filter((task) => !isFinished(dir, task));
  const found = tasks.length - missing.length;
  const earlier = found > 0 ? `, and ${found} found in ${dir}` : "";
  out.note(`${plural(missing.length, "run")} to do${earlier}`);
  missing.forEach((task) => prepareFolder(dir, task));
  missing.forEach(({ folder }) => storeFailure(join(dir, folder), undefined));
  const oversize = oversizeRuns(study, missing);
  if (oversize) out.warn(oversize);
  for (const { folder } of missing) damageOfRun(join(dir, folder)).forEach(out.warn);
  const { plan } = study;

  const interrupts = watchInterrupts("The same command goes on from here.");
  const timeLeft = timeLeftEstimator();
  let ended = 0;
  try {
    await runTasks(missing, {
      dir,
      threads: flags.threads,
      signal: interrupts.signal,
      onProgress(position, done) {
        if (position) interrupts.arm();
        const left = timeLeft(done);
        if (ended === missing.length) return;
        out.status(
          () =>
            `${ended} of ${missing.length} runs done, ${Math.floor(100 * done)} % of the work${left}`,
        );
      },
      onEnd({ run, folder }, failure) {
        storeFailure(join(dir, folder), failure);
        const seconds = storedResult(join(dir, folder))?.seconds.total;
        const how = seconds === undefined ? "failed" : formatDuration(seconds);
        const name = plan.references.includes(run)
          ? `the reference ${describeSet(run.set)}`.trim()
          : nameOf(run);
        out.note(`[${++ended}/${missing.length}] ${name}: ${how}`);
      },
    });
  } finally {
    interrupts.disarm();
  }
}

/** The study's result from its runs' folders. If every run was refused, the input is at fault. */
function gather(study: LoadedStudy, tasks: readonly Task[], dir: string): StudyResult {
  const planned = runsToSolve(study.plan);
  const outcomes = tasks.map(({ folder, job }, i) => {
    const result = currentResult(join(dir, folder), planned[i].resolved);
    const failure = result ? undefined : storedFailure(join(dir, folder));
    const error = failure && explainFailure(study, planned[i], failure);
    const stored = result && study.plan.study.reference && readHistory(join(dir, folder));
    const history = stored?.clock === "t" ? stored : undefined;
    const read: Outcome["solution"] = () =>
      readSolution(join(dir, folder), result?.steps ?? 0, job.files);
    // Only a reference is needed more than once.
    const solution = i < study.plan.runs.length ? read : lazy(read);
    return { folder, result, error, history, solution, isBadInput: failure?.isBadInput };
  });
  if (outcomes.every(({ isBadInput }) => isBadInput)) throw new InputError(outcomes[0].error);
  return gatherStudy(study.plan, outcomes);
}

/** Runs one share of a study. Shards write only to their runs' folders, so they may run at once. */
async function runShard(
  study: LoadedStudy,
  dir: string,
  shard: Shard,
  flags: CommonFlags,
  out: Terminal,
): Promise<SweepOutcome> {
  checkFolder(dir);
  const tasks = tasksOf(study, dir);
  checkPlots(study, tasks);
  const ours = [...new Set(tasks)].filter((_, i) => i % shard.count === shard.index - 1);
  await solveMissing(study, ours, dir, flags, out);
  const whole = gather(study, tasks, dir);
  const runs = whole.runs.filter((_, i) => ours.includes(tasks[i]));
  const whereToLook =
    "When all shards have ended, the same command with --gather makes the table and the report.";
  return {
    result: { ...whole, runs, reference: undefined, references: undefined, verdicts: [] },
    whereToLook,
  };
}

/** Takes a study, or a shard of it, to its stored result. */
export async function sweep(
  study: LoadedStudy,
  dir: string,
  flags: StudyFlags,
  out: Terminal,
): Promise<SweepOutcome> {
  if (flags.shard) return runShard(study, dir, flags.shard, flags, out);
  const tasks = tasksOf(study, dir);
  checkPlots(study, tasks);
  const lock = await claimFolder(dir);
  const heartbeat = setInterval(lock.touch, 60_000).unref();
  try {
    const previous = await setResultAside(dir);
    let result: StudyResult;
    try {
      if (!flags.gather) await solveMissing(study, [...new Set(tasks)], dir, flags, out);
      result = { ...gather(study, tasks, dir), provenance: copyStudy(dir, study, tasks) };
    } catch (error) {
      if (error instanceof InputError) previous.restore();
      throw error;
    }
    previous.discard();
    storeStudy(dir, result);
    return { result, whereToLook: await present(dir, flags, out) };
  } finally {
    clearInterval(heartbeat);
    lock.release();
  }
}

/** Prints a study's warnings, failed runs and missed expectations, and sets the exit status. */
export function reportTroubles(result: StudyResult, out: Terminal): void {
  const { verdicts } = result;
  const runs = [
    ...result.runs,
    ...referencesOf(result).map((run) => ({ ...run, set: { run: "reference", ...run.set } })),
  ];
  for (const warning of new Set(runs.flatMap(({ warnings }) => warnings))) {
    const [first, ...others] = runs.filter(({ warnings }) => warnings.includes(warning));
    const more = others.length > 0 ? ` and ${others.length} more` : "";
    out.warn(`${nameOf(first)}${more}: ${warning}`);
  }
  for (const run of runs.filter(({ status }) => status !== "done")) {
    out.fail(
      `${nameOf(run)}: ${run.error ?? "not finished; without --gather, the command runs it"}`,
    );
  }
  failOnMissed(verdicts, out);
}

/** All of a sweep's command, once its study is loaded. */
export async function sweepAndPrint(study: LoadedStudy, flags: StudyFlags): Promise<void> {
  const [dir, out] = [outputFolder(flags, study.name), terminal(flags)];
  const { result, whereToLook } = await sweep(study, dir, flags, out);
  reportTroubles(result, out);
  out.result(result, () => paragraphs(formatStudy(result), whereToLook));
}
