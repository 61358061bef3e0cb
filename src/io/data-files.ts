// Meshes, shapes and columns of numbers, from files on disk. Each reader throws `InputError`.
import { statSync } from "node:fs";
import type { Solid } from "../geometry/polytope/solid.js";
import type { Mesh } from "../mesh/mesh.js";
import type { Table } from "../model/loop.js";
import { parseSheet, type Sheet, tableOf } from "./csv-sheet.js";
import { type NamedSignal, signalIn } from "./csv-signal.js";
import { InputError } from "./errors.js";
import { type MeshFileOptions, meshIn } from "./gmsh/gmsh.js";
import { isFile } from "./paths.js";
import { shapeIn } from "./shapes/parse.js";
import { readBytes, readText } from "./text.js";

const mostShapeBytes = 500e6;

/** Reads a Gmsh file. Throws `InputError`, naming the file and the line or byte. */
export function readMesh(file: string, options: MeshFileOptions = {}): Mesh {
  return meshIn(file, readBytes(file), options);
}

export function readShapeFile(file: string): Solid {
  const size = isFile(file) ? statSync(file).size : 0;
  if (size <= mostShapeBytes) return shapeIn(file, readBytes(file));
  const reason = `it has ${Math.round(size / 1e6)} MB, above the limit of ${mostShapeBytes / 1e6}`;
  throw new InputError(`cannot read ${file}: ${reason}`);
}

export const readSheet = (file: string): Sheet => parseSheet(readText(file), file);

export const readTable = (file: string): Table => tableOf(readSheet(file));

export const readSignal = (
  file: string,
  column: string,
  time?: string,
  window?: readonly [number, number],
): NamedSignal => signalIn(readSheet(file), column, time, window);
