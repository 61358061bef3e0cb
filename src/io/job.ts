import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { Cache } from "../formula/cache.js";
import { type CaseData, isMap, valueAt } from "../case/data.js";
import type { InputFiles } from "../case/problem.js";
import type { Solid } from "../geometry/polytope/solid.js";
import type { Mesh } from "../mesh/mesh.js";
import { CaseError, type KeyPath } from "../model/errors.js";
import { applySettings, originOf, type Variation } from "../study/settings.js";
import { readTable } from "./csv.js";
import { systemReason } from "./errors.js";
import { readMesh } from "./gmsh/gmsh.js";
import { shortPath } from "./paths.js";
import { keysLeftOut } from "./revised-defaults.js";
import { readShapeFile } from "./shapes/read.js";
import { fileNamedAt, type Source } from "./sources.js";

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

/** The names of the files that a case reads, such as `mesh.file`, each with its path in the case. */
export function namedFiles(data: unknown, path: KeyPath = []): [string, KeyPath][] {
  if (Array.isArray(data)) return data.flatMap((item, i) => namedFiles(item, [...path, i]));
  if (!isMap(data) || path[0] === "let") return [];
  return Object.entries(data).flatMap(([key, value]): [string, KeyPath][] =>
    key === "file" && typeof value === "string"
      ? [[value, [...path, key]]]
      : namedFiles(value, [...path, key]),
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
  const shapes = new Cache<string, Solid>();
  const periodic = [valueAt(spec, ["mesh", "periodic"])].flat();
  const meshes = new Cache<string, { mesh: Mesh; warnings: string[] }>();
  return {
    table: (name) => readTable(pathOf(name)),
    mesh(name, warn) {
      const read = meshes.get(name, () => {
        const warnings: string[] = [];
        const onWarning = (message: string): void => void warnings.push(message);
        return { mesh: readMesh(pathOf(name), { onWarning, periodic }), warnings };
      });
      read.warnings.forEach((message) => warn?.(message));
      return read.mesh;
    },
    shape: (name) => shapes.get(name, () => readShapeFile(pathOf(name))),
  };
}
