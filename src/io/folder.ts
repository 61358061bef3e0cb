import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type CaseData, isMap } from "../case/data.js";
import { rename, unfinishedFile, writeWhole } from "./atomic.js";
import { foreignFileError, InputError } from "./errors.js";
import { type Lock, lockFolder } from "./lock.js";
import { readStart, readText } from "./text.js";
import { foreignField } from "./vtk.js";

/** Says that the files here with our names are ours, even before there is a result. */
const markerFile = ".cutfem";
const ourNames = ["result.json", "history.csv", "table.csv", "report.html"];

/** The files that pass for a finished result. */
const finishedFiles = ["result.json", "report.html", "table.csv"];
const setAside = (file: string): string => `.cutfem-previous-${file}`;

export function writeJson(file: string, data: unknown): void {
  writeWhole(file, `${JSON.stringify(data, null, 2)}\n`);
}

function readJson(file: string): unknown {
  try {
    return JSON.parse(readText(file));
  } catch {
    return undefined;
  }
}

/** Refuses what a later version has stored in a format that this one does not know. */
export function refuseNewer(file: string, format: unknown, newest = 1): void {
  if (typeof format === "number" && format > newest)
    throw new InputError(`${file} has format ${format}, which needs a newer cutfem`);
}

/** The content of a file that `writeJson` wrote, unless it is absent or damaged. */
export function readStored<Content>(file: string): Content | undefined {
  const data = readJson(file);
  if (!isMap(data)) return undefined;
  refuseNewer(file, data.format);
  return data.format === 1 ? (data as Content) : undefined;
}

/**
 * Whether a file with one of our names is ours, in a folder that we have used. One that is cut
 * short still is.
 */
function isOurs(file: string, result: CaseData | undefined): boolean {
  const start = readStart(file, 100_000);
  if (file.endsWith("result.json")) return result !== undefined || !isMap(readJson(file));
  if (file.endsWith("report.html"))
    return start === "" || /name="generator" content="cutfem/.test(start);
  if (file.endsWith("table.csv")) return /^(.*,)?status,.*(,reason,folder\n|$)/.test(start);
  // A finished run has a history only if it has steps. A study leaves that of an earlier run.
  return !result || "steps" in result || ("runs" in result && /^(t|iteration),/.test(start));
}

/** Refuses a folder in which we would overwrite or remove someone else's file, or a newer version's. */
export function checkFolder(dir: string): void {
  const stored = readStored<CaseData>(join(dir, "result.json"));
  const result = stored?.verdicts ? stored : undefined;
  const hasWritten = result !== undefined || existsSync(join(dir, markerFile));
  const foreign =
    ourNames
      .map((name) => join(dir, name))
      .find((file) => existsSync(file) && !(hasWritten && isOurs(file, result))) ??
    foreignField(dir, hasWritten);
  if (foreign) throw foreignFileError(foreign);
}

/** Locks an output folder and clears away what a killed run left half written. */
export async function claimFolder(dir: string): Promise<Lock> {
  checkFolder(dir);
  const lock = await lockFolder(dir);
  try {
    for (const folder of [dir, join(dir, "fields")].filter((path) => existsSync(path))) {
      const unfinished = readdirSync(folder).filter((name) => unfinishedFile.test(name));
      unfinished.forEach((name) => rmSync(join(folder, name), { force: true }));
    }
    writeWhole(join(dir, markerFile), "This folder holds results of cutfem.\n");
    return lock;
  } catch (error) {
    lock.release();
    throw error;
  }
}

/**
 * Hides an earlier result, so that it cannot pass for the new one's if the run is killed, and yet
 * is not lost if the new case turns out to have a fault.
 */
export async function setResultAside(dir: string): Promise<{ restore(): void; discard(): void }> {
  const present = finishedFiles.filter((file) => existsSync(join(dir, file)));
  present.forEach((file) => rename(join(dir, file), join(dir, setAside(file))));
  const report = setAside("report.html");
  const pages = existsSync(join(dir, report)) ? await import("./report/publish.js") : undefined;
  return {
    restore() {
      for (const file of present.splice(0)) rename(join(dir, setAside(file)), join(dir, file));
    },
    discard() {
      present.length = 0;
      pages?.removePage(dir, report);
      finishedFiles.forEach((file) => rmSync(join(dir, setAside(file)), { force: true }));
    },
  };
}
