import { Scope } from "../../src/formula/scope.js";
import { formulaShape } from "../../src/geometry/formula-shape.js";
import { boxMesh } from "../../src/mesh/box.js";
import { cellCorners } from "../../src/mesh/cell-map.js";

export const moving = (text, dim = 2) => formulaShape(new Scope({ dim }).read(text), dim);
export const fixed = (text, dim = 2) => moving(text, dim)(0);

/** [−1, 1]^dim. */
export const cube = (cells, dim = 2) =>
  boxMesh({ box: Array(dim).fill([-1, 1]), cells: Array(dim).fill(cells) });

export function cornersOf(mesh, cell) {
  const flat = [];
  cellCorners(mesh, cell, flat);
  return Array.from({ length: mesh.dim + 1 }, (_, i) => flat.slice(i * mesh.dim, (i + 1) * mesh.dim));
}

export const cellsWhere = (mesh, holds) =>
  Array.from({ length: mesh.cellCount }, (_, cell) => cell).filter((cell) => holds(cornersOf(mesh, cell), cell));
