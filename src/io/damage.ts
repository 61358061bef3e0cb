// Stored files that no longer hold what their run wrote.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { RunResult, StudyResult } from "../study/result.js";
import { readStored } from "./folder.js";
import { damagedFields } from "./vtk.js";

/** What a run's `result.json` holds. Earlier releases did not count the history's rows. */
export type StoredRun = RunResult & { readonly historyRows?: number };

/** Says so if a finished run's history lacks some of its rows. */
export function damagedHistory(
  dir: string,
  { steps = 0, historyRows = steps }: StoredRun,
): string[] {
  if (historyRows === 0) return [];
  const file = join(dir, "history.csv");
  if (!existsSync(file)) return [`${file} is missing`];
  // The heading is no row, and neither is a last line that does not end.
  const rows = Math.max(0, readFileSync(file, "latin1").split(/\r*\n|\r/).length - 2);
  if (rows >= historyRows) return [];
  return [`${file} is cut short: it has ${rows} whole rows, but the run took ${steps} steps`];
}

/** Why a run that once ended has to be solved again, if it did end. */
export function damageOfRun(dir: string): string[] {
  const file = join(dir, "result.json");
  if (!existsSync(file)) return [];
  const result = readStored<StoredRun>(file);
  const faults = result ? damagedHistory(dir, result) : [`${file} is damaged`];
  return faults.map((fault) => `${fault}, so that run is solved again`);
}

/** What is damaged in the folder of a run, or in those of a study's runs. */
export function damageIn(dir: string, result: RunResult | StudyResult): string[] {
  if (!("runs" in result)) return [...damagedHistory(dir, result), ...damagedFields(dir)];
  return [...new Set(result.runs.map(({ folder }) => join(dir, folder)))].flatMap((folder) => {
    const run = readStored<StoredRun>(join(folder, "result.json"));
    return run ? damageIn(folder, run) : [];
  });
}
