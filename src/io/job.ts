import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { type CaseData, valueAt } from "../case/data.js";
import type { InputFiles } from "../case/problem.js";
import { CaseError, type KeyPath } from "../model/errors.js";
import { applySettings, originOf, type Variation } from "../study/settings.js";
import { readMesh, readShapeFile, readTable } from "./data-files.js";
import { systemReason } from "./errors.js";
import { namedFiles, readingOnce } from "./named-files.js";
import { shortPath } from "./paths.js";
import { keysLeftOut } from "./revised-defaults.js";
import { type Source, sourceOf } from "./sources.js";

export interface DataFile {
  readonly path: string;
  /** Of its content. */
  readonly hash: string;
}

/** A resolved case with the files that it names: all that another thread needs to run it. */
export interface Job {
  readonly spec: CaseData;
  /** By the name that the case gives. */
  readonly files: ReadonlyMap<string, DataFile>;
  /** The keys with revised defaults that the case does not name. */
  readonly defaulted?: readonly string[];
}

export function hashOf(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

/** A file name is relative to the file that it was written in, or else to the working folder. */
export function fileNamedAt(sources: readonly Source[], path: KeyPath, file: string): string {
  const document = sourceOf(sources, path)?.document;
  const copy = valueAt(document?.data, ["inputs", file]);
  return resolve(
    document?.isFile ? dirname(document.name) : "",
    typeof copy === "string" ? copy : file,
  );
}

/** Finds a case's files. A sweep passes one map of `hashes` for all runs, to read each file once. */
export function jobOf(
  spec: CaseData,
  variation: Variation,
  sources: readonly Source[],
  hashes = new Map<string, string>(),
): Job {
  const files = namedFiles(spec).map(([name, keys]): [string, DataFile] => {
    const origin = originOf(variation, keys);
    const path = fileNamedAt(sources, origin, name);
    try {
      const hash = hashes.get(path) ?? hashOf(readFileSync(path));
      hashes.set(path, hash);
      return [name, { path, hash }];
    } catch (error) {
      throw new CaseError(origin, `cannot read ${shortPath(path)}: ${systemReason(error)}`);
    }
  });
  return { spec, files: new Map(files), defaulted: keysLeftOut(applySettings(variation)) };
}

export function fileHashes({ files }: Job): Record<string, string> {
  return Object.fromEntries([...files].map(([name, { hash }]) => [name, hash]));
}

/** The readers that a problem gets. They throw `InputError`, naming file and line. */
export function inputFiles({ spec, files }: Job): InputFiles {
  const pathOf = (name: string): string => shortPath(files.get(name)?.path ?? name);
  return readingOnce(spec, {
    table: (name) => readTable(pathOf(name)),
    mesh: (name, options) => readMesh(pathOf(name), options),
    shape: (name) => readShapeFile(pathOf(name)),
  });
}
