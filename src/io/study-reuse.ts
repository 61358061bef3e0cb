// What a study takes from the runs that its folder already has.
import { cpSync, existsSync, readdirSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { canonical } from "../case/data.js";
import { resolveCase, type ResolvedCase, timeSlack } from "../study/resolve.js";
import type { RunResult } from "../study/result.js";
import { summaryKeys, summaryMetrics } from "../study/summaries.js";
import { checkpointFile } from "./checkpoint.js";
import { readTable } from "./data-files.js";
import { parseRunFolder, storedResult, type Task } from "./study-folder.js";
import { storedFrames } from "./vtk.js";

/** Whether a folder has the fields of each wanted time that its stored frames have passed. */
function hasFrames(runDir: string, { fields, run }: Task): boolean {
  if (fields.length === 0) return true;
  const times = storedFrames(runDir).map(({ time }) => time);
  const halfStep = timeSlack(run.resolved.spec);
  return fields.every(
    (wanted) =>
      wanted > Math.max(...times) || times.some((time) => Math.abs(time - wanted) <= halfStep),
  );
}

/** Whether a task has its result, and all the fields that the plots ask for. */
export function isFinished(dir: string, task: Task): boolean {
  const runDir = join(dir, task.folder);
  return storedResult(runDir) !== undefined && hasFrames(runDir, task);
}

/** The finished run of the same case with the latest end before the task's. */
function shorterRun(runDir: string, task: Task): string | undefined {
  const [runs, own] = [dirname(runDir), parseRunFolder(basename(runDir))];
  const shorter = (existsSync(runs) ? readdirSync(runs) : [])
    .map((name) => ({ ...parseRunFolder(name), dir: join(runs, name) }))
    .filter(({ hash, end }) => hash === own.hash && end < own.end)
    .sort((a, b) => b.end - a.end);
  return shorter.find(
    ({ dir }) => existsSync(join(dir, checkpointFile)) && storedResult(dir) && hasFrames(dir, task),
  )?.dir;
}

/** Before an unfinished task is run: lets it go on from a shorter run, or start again for a frame. */
export function prepareFolder(dir: string, task: Task): void {
  const runDir = join(dir, task.folder);
  if (existsSync(runDir)) {
    if (!hasFrames(runDir, task)) rmSync(join(runDir, checkpointFile), { force: true });
    return;
  }
  const source = shorterRun(runDir, task);
  // With "matrix: true" its matrix is that of a step which is no longer the last.
  const { matrix } = task.run.resolved.spec.output;
  const left = [
    "result.json",
    "report.html",
    "plots",
    "tables",
    ...(matrix === true ? ["matrices"] : []),
  ];
  const filter = (path: string): boolean => !left.includes(basename(path));
  if (source) cpSync(source, runDir, { recursive: true, filter });
}

/** A stored result with the noise, peaks and statistics that its case asks for now. */
export function currentResult(runDir: string, now: ResolvedCase): RunResult | undefined {
  const result = storedResult(runDir);
  const file = join(runDir, "history.csv");
  if (!result || !existsSync(file)) return result;
  const isSame = summaryKeys.every(
    (key) => canonical(result.case[key]) === canonical(now.spec[key]),
  );
  if (isSame) return result;
  const before = resolveCase(result.case);
  const solved = new Set(now.problem.metricNames(now.spec));
  const kept = Object.entries(result.metrics).filter(
    ([name]) => solved.has(name) || !before.metricNames.includes(name),
  );
  const warnings = result.warnings.filter((warning) => !before.warnings.includes(warning));
  return {
    ...result,
    metrics: { ...Object.fromEntries(kept), ...summaryMetrics(now, readTable(file)) },
    warnings: [...now.warnings, ...warnings],
  };
}
