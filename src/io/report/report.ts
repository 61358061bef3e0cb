import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import type { Inspection } from "../../model/inspection.js";
import { damageIn } from "../damage.js";
import type { MeasuredSignal } from "../measured-signal.js";
import { inspectionPage } from "./inspection.js";
import { oscillationsPage } from "./oscillations.js";
import { publish, publishAlone } from "./publish.js";
import { runPage } from "./run.js";
import { readResult, readRun } from "./stored.js";
import { studyPage } from "./study.js";

/**
 * Draws the plots, tables and `report.html` of a run's or a study's folder from its stored files,
 * and returns the report's path. A plot that the results cannot give is left out, and both the
 * report and `onWarning` say why.
 */
export async function drawReport(
  dir: string,
  onWarning?: (message: string) => void,
): Promise<string> {
  const result = readResult(dir);
  const omissions: string[] = [];
  const warn = (message: string): void => {
    omissions.push(message);
    onWarning?.(message);
  };
  damageIn(dir, result).forEach(warn);
  const page =
    "runs" in result ? studyPage(dir, result, warn) : runPage(readRun(dir, result), warn);
  return publish(dir, { ...page, warnings: [...page.warnings, ...omissions] });
}

/** Draws the cut mesh into `check.html`, which leaves a run's report in place, and returns its path. */
export async function drawInspection(
  dir: string,
  inspection: Inspection,
  warnings: readonly string[],
): Promise<string> {
  return publishAlone(dir, inspectionPage(inspection, warnings), "check.html");
}

/** Draws the noise in a history, and returns the report's path. */
export async function drawOscillations(dir: string, measured: MeasuredSignal): Promise<string> {
  // A run's own report stays in place.
  const folder = existsSync(join(dir, "result.json")) ? join(dir, "oscillations") : dir;
  return publishAlone(folder, oscillationsPage({ ...measured, file: basename(measured.file) }));
}
