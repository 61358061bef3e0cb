import { randomBytes } from "node:crypto";
import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

/** The names of files that a killed `writeWhole` leaves behind. */
export const unfinishedFile = /\.cutfem-[0-9a-f]{8}\.tmp$/;

/** Writes a file, and any folders above it, so that it appears whole or not at all. */
export function writeWhole(file: string, data: string | Uint8Array): void {
  mkdirSync(dirname(file), { recursive: true });
  const temporary = `${file}.cutfem-${randomBytes(4).toString("hex")}.tmp`;
  try {
    writeFileSync(temporary, data);
    renameSync(temporary, file);
  } catch (error) {
    rmSync(temporary, { force: true });
    // A failed write does not say which file it was for, and a failed open names the temporary.
    throw Object.assign(error as Error, { path: file });
  }
}
