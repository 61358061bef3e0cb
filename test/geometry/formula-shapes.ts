import { expect } from "vitest";
import { Scope } from "../../src/formula/scope.js";
import { cutMesh } from "../../src/geometry/cut-mesh.js";
import { formulaShape } from "../../src/geometry/level-sets/formula-shape.js";
import { totalWeight } from "../../src/geometry/measure.js";
import { boxMesh } from "../../src/mesh/box.js";
import { cellCorners } from "../../src/mesh/cell-map.js";
import { boundaryFacets } from "../../src/mesh/sets.js";

export const moving = (text, dim = 2) => formulaShape(new Scope({ dim }).read(text), dim);
export const fixed = (text, dim = 2) => moving(text, dim)(0);

/** [−1, 1]^dim. */
export const cube = (cells, dim = 2) =>
  boxMesh({ box: Array(dim).fill([-1, 1]), cells: Array(dim).fill(cells) });

export function cornersOf(mesh, cell) {
  const flat = [];
  cellCorners(mesh, cell, flat);
  return Array.from({ length: mesh.dim + 1 }, (_, i) =>
    flat.slice(i * mesh.dim, (i + 1) * mesh.dim),
  );
}

export const cellsWhere = (mesh, holds) =>
  Array.from({ length: mesh.cellCount }, (_, cell) => cell).filter((cell) =>
    holds(cornersOf(mesh, cell), cell),
  );

/** [0, 1]^dim. */
export const unitBox = (...cells) => boxMesh({ box: cells.map(() => [0, 1]), cells });

/** A cut with the sizes of its inside, its boundary and the box's sides within it. */
export function measured(mesh, shape, options) {
  const cut = cutMesh(mesh, typeof shape === "string" ? fixed(shape, mesh.dim) : shape, options);
  return {
    cut,
    volume: totalWeight(cut.inside),
    surface: totalWeight(cut.boundary),
    sides: totalWeight(cut.onBoundaryFacets(boundaryFacets(mesh))),
  };
}

export function expectSizes(mesh, shape, [volume, surface], tolerance, options) {
  const found = measured(mesh, shape, options);
  expect(Math.abs(found.volume - volume)).toBeLessThan(tolerance);
  expect(Math.abs(found.surface - surface)).toBeLessThan(tolerance);
  expect(found.cut.warnings).toEqual([]);
  return found;
}
