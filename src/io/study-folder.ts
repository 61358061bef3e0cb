import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { canonical, type CaseData, spell } from "../case/data.js";
import type { CommonCase } from "../case/schema.js";
import { type PlannedRun, runsToSolve } from "../study/plan.js";
import { namesIn } from "../study/quantities.js";
import type { RunResult, StudyResult } from "../study/result.js";
import { version } from "../study/version.js";
import { writeWhole } from "./atomic.js";
import { csvLine } from "./csv.js";
import { readStored, writeJson } from "./folder.js";
import { fileHashes, hashOf, type Job, jobOf } from "./job.js";
import type { LoadedStudy } from "./load.js";
import { fileStem } from "./markup.js";
import { ownProgram } from "./own-program.js";
import { type Fault, located } from "./sources.js";

/** One run of a study, and where it is kept. Runs that come to the same case share a task. */
export interface Task {
  readonly run: PlannedRun;
  readonly job: Job;
  /** Relative to the study's folder. */
  readonly folder: string;
  readonly fields: "spaced" | "last";
}

/** Why a run failed, as its `failure.json` keeps it. */
export interface Failure {
  readonly format: 1;
  readonly message: string;
  /** Whether the case was at fault rather than the solve. */
  readonly isBadInput: boolean;
  /** With a path into the run's own case. */
  readonly fault?: Fault;
}

const solverFolders =
  "formula linalg mesh geometry fem methods model equations motions loops case".split(" ");

/** Whoever edits the solver keeps its version number, and must not get the old results back. */
function solverHash(): string {
  const root = fileURLToPath(new URL("..", import.meta.url));
  const code = solverFolders.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith(".js"))
      .sort()
      .map((file) => readFileSync(join(root, folder, file))),
  );
  const program = ownProgram();
  return hashOf(Buffer.concat(program ? [...code, readFileSync(program)] : code));
}

/** A case without what leaves its stored results the same. */
function essentials(spec: CommonCase): CaseData {
  const { every } = spec.output;
  return { ...spec, title: null, source: null, seconds: null, expect: null, output: every };
}

const hashLength = 12;

/** A task per run, in the plan's order. A folder from an earlier sweep is found by its hash. */
export function tasksOf({ plan, sources }: LoadedStudy, dir: string): Task[] {
  const solver = [version, solverHash()];
  const needsFrames = plan.study.plots?.some((plot) => "at" in plot && plot.at !== undefined);
  const fields = needsFrames ? "spaced" : "last";
  const stored = existsSync(join(dir, "runs")) ? readdirSync(join(dir, "runs")) : [];
  const folders = new Map(stored.map((name) => [name.slice(-hashLength), name]));
  const tasks = new Map<string, Task>();
  const hashes = new Map<string, string>();
  return runsToSolve(plan).map((run) => {
    const { spec } = run.resolved;
    const job = located(sources, () => jobOf(spec, run.variation, sources, hashes));
    const identity = canonical([solver, essentials(spec), fileHashes(job), fields]);
    const hash = hashOf(identity).slice(0, hashLength);
    const unnamed = run === plan.reference ? "reference" : "run";
    const words = fileStem(Object.values(run.set).map(spell).join(" ").slice(0, 40) || unnamed);
    const folder = `runs/${folders.get(hash) ?? `${words}-${hash}`}`;
    const task = tasks.get(hash) ?? { run, job, folder, fields };
    tasks.set(hash, task);
    return task;
  });
}

export function storedResult(runDir: string): RunResult | undefined {
  return readStored(join(runDir, "result.json"));
}

export function storedFailure(runDir: string): Failure | undefined {
  return readStored(join(runDir, "failure.json"));
}

/** Keeps why a run failed, for the job that gathers a study's shards; or forgets it. */
export function storeFailure(runDir: string, failure: Failure | undefined): void {
  const file = join(runDir, "failure.json");
  if (failure) writeJson(file, failure);
  else rmSync(file, { force: true });
}

function tableText({ axes, runs }: StudyResult): string {
  const [metrics, rates] = [namesIn(runs, "metrics"), namesIn(runs, "rates")];
  const head = [...axes, "status", ...metrics, ...rates.map((name) => `rate.${name}`)];
  const rows = runs.map((run) => [
    ...axes.map((axis) =>
      typeof run.set[axis] === "number" ? run.set[axis] : spell(run.set[axis]),
    ),
    run.status,
    ...metrics.map((name) => run.metrics[name]),
    ...rates.map((name) => run.rates?.[name]),
    ...[run.unknowns, run.nonzeros, run.seconds?.total, run.error?.split("\n")[0], run.folder],
  ]);
  const tail = ["unknowns", "nonzeros", "seconds", "reason", "folder"];
  return [[...head, ...tail], ...rows].map(csvLine).join("");
}

export function storeStudy(dir: string, result: StudyResult): void {
  writeWhole(join(dir, "table.csv"), tableText(result));
  writeJson(join(dir, "result.json"), result);
}
