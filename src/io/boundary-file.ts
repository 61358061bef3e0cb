// The boundary that an iteration has found, as CSV. Users may well keep data of their own under
// this name, so the file counts as ours only if it has our heading.
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Table } from "../model/loop.js";
import { writeWhole } from "./atomic.js";
import { csvLine } from "./csv.js";
import { foreignFileError } from "./errors.js";

const fileIn = (dir: string): string => join(dir, "boundary.csv");

const isOurs = (file: string): boolean => /^x,y,(z,)?hole\n/.test(readFileSync(file, "latin1"));

export function checkBoundaryFile(dir: string): void {
  const file = fileIn(dir);
  if (existsSync(file) && !isOurs(file)) throw foreignFileError(file);
}

/** An earlier run's boundary must not pass for a later one's. */
export function removeBoundaryFile(dir: string): void {
  if (existsSync(fileIn(dir)) && isOurs(fileIn(dir))) rmSync(fileIn(dir));
}

export function writeBoundaryFile(dir: string, { columns, rows }: Table): void {
  writeWhole(fileIn(dir), [columns, ...rows].map(csvLine).join(""));
}
