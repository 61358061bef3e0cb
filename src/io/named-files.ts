// The files that a case names, wherever they are kept.
import { type CaseData, isMap, valueAt } from "../case/data.js";
import type { InputFiles } from "../case/problem.js";
import { Cache } from "../formula/cache.js";
import type { Solid } from "../geometry/polytope/solid.js";
import type { Mesh } from "../mesh/mesh.js";
import type { KeyPath } from "../model/errors.js";
import type { Table } from "../model/loop.js";
import type { MeshFileOptions } from "./gmsh/gmsh.js";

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

export interface Readers {
  table(name: string): Table;
  mesh(name: string, options: MeshFileOptions): Mesh;
  shape(name: string): Solid;
}

/** A case's readers, which read each mesh and each shape only once. */
export function readingOnce(spec: CaseData, read: Readers): InputFiles {
  const periodic = [valueAt(spec, ["mesh", "periodic"])].flat();
  const shapes = new Cache<string, Solid>();
  const meshes = new Cache<string, { mesh: Mesh; warnings: string[] }>();
  return {
    table: read.table,
    mesh(name, warn) {
      const { mesh, warnings } = meshes.get(name, () => {
        const warnings: string[] = [];
        const onWarning = (message: string): void => void warnings.push(message);
        return { mesh: read.mesh(name, { onWarning, periodic }), warnings };
      });
      warnings.forEach((message) => warn?.(message));
      return mesh;
    },
    shape: (name) => shapes.get(name, () => read.shape(name)),
  };
}
