import { existsSync, statSync } from "node:fs";
import { basename, extname, relative, resolve } from "node:path";

/** A file's name without folder and ending. */
export function stemOf(file: string): string {
  return basename(file, extname(file));
}

/** A path as short as it can be shown: relative if it lies below the working folder. */
export function shortPath(path: string): string {
  const short = relative("", path) || ".";
  return short.startsWith("..") ? resolve(path) : short;
}

export function isFile(path: string): boolean {
  return !path.includes("\0") && existsSync(path) && !statSync(path).isDirectory();
}
