import { expect, test } from "vitest";
import { gradeMesh } from "../../src/geometry/grading.js";
import { boxMesh } from "../../src/mesh/box.js";
import { cellSize } from "../../src/mesh/cell-map.js";
import { measures } from "../mesh/measures.js";
import { cellsWhere, cube, fixed, moving } from "./formula-shapes.js";

const channel = boxMesh({
  box: [
    [-8, 8],
    [-4, 4],
  ],
  cells: [20, 10],
});
const along = (formula, end, dim = 2) => ({ shapeAt: moving(formula, dim), end });

/** Cells are fine within `width` of a set, given by the distance to it, and not far beyond. */
function expectGraded(mesh, { h, width }, distance) {
  const isFine = (cell) => cellSize(mesh, cell) <= h * (1 + 1e-9);
  const gap = (corners) => Math.min(...corners.map(distance));
  expect(cellsWhere(mesh, (corners) => gap(corners) <= width).length).toBeGreaterThan(0);
  expect(cellsWhere(mesh, (corners, cell) => gap(corners) <= width && !isFine(cell))).toEqual([]);
  expect(cellsWhere(mesh, (corners, cell) => gap(corners) > width + 4 * h && isFine(cell))).toEqual(
    [],
  );
}

test("a fixed circle is graded to exactly h, whatever the scale of its level set", () => {
  const grade = { h: 0.1, width: 0.5 };
  const mesh = gradeMesh(channel, [grade], along("2 - hypot(x + 5, y)", 0), 1e6);
  expectGraded(mesh, grade, ([x, y]) => Math.abs(Math.hypot(x + 5, y) - 2));
  expect(cellsWhere(mesh, (_, cell) => cellSize(mesh, cell) < 0.1 - 1e-12)).toEqual([]);
  expect(measures(mesh)).toEqual(measures(channel));
  const scaled = gradeMesh(channel, [grade], along("4000 - 1000*(x + 5)^2 - 1000*y^2", 0), 1e6);
  expect(scaled.cells).toEqual(mesh.cells);
});

test.each([
  ["slowly", "3*cos(t)", 4],
  ["with a period that divides the time", "3*cos(2*pi*t)", 8],
  ["in one short dash", "3*max(-1, min(1, 500*(t - 0.4)))", 1],
])("the path of a body much smaller than a cell is graded when it moves %s", (_, position, end) => {
  const grade = { h: 0.1, width: 0.2 };
  const mesh = gradeMesh(
    channel,
    [grade],
    along(`hypot(x - ${position}, y - 0.3) - 0.02`, end),
    1e6,
  );
  expectGraded(mesh, grade, ([x, y]) => Math.hypot(Math.max(0, Math.abs(x) - 3), y - 0.3) - 0.02);
});

test("a body that passes through the box from outside is followed", () => {
  const grade = { h: 0.1, width: 0.1 };
  const mesh = gradeMesh(channel, [grade], along("hypot(x - 200*(t - 0.5), y) - 0.3", 1), 1e6);
  expectGraded(mesh, grade, ([, y]) => Math.abs(y) - 0.3);
});

test("grades combine, in three dimensions too", () => {
  const region = { h: 0.125, width: 0.1, where: fixed("z + 0.7", 3) };
  const surface = { h: 0.0625, width: 0.05 };
  const mesh = gradeMesh(
    cube(4, 3),
    [region, surface],
    along("hypot(x, y, z + 0.7) - 0.2", 0, 3),
    1e6,
  );
  expectGraded(mesh, surface, ([x, y, z]) => Math.abs(Math.hypot(x, y, z + 0.7) - 0.2));
  expect(
    cellsWhere(mesh, (corners, cell) => corners[0][2] < -0.6 && cellSize(mesh, cell) > 0.126),
  ).toEqual([]);
  expect(measures(mesh)).toEqual(measures(cube(4, 3)));
});

test("a mesh that is fine enough stays as it is", () => {
  expect(gradeMesh(channel, [{ h: 0.8, width: 1 }], along("x", 0), 1e6)).toBe(channel);
});

test("too many cells are refused, but a tiny h at a point is not", () => {
  const circle = along("hypot(x, y) - 1", 0);
  for (const grade of [
    { h: 1e-9, width: 0 },
    { h: 1e-5, width: 1 },
    { h: 1e-5, width: 0, where: fixed("x") },
  ]) {
    expect(() => gradeMesh(channel, [grade], circle, 1e7)).toThrow(/more than 10000000 cells/);
  }
  const grade = { h: 0.05, width: 1 };
  const { cellCount } = gradeMesh(channel, [grade], circle, 1e6);
  expect(gradeMesh(channel, [grade], circle, cellCount).cellCount).toBe(cellCount);
  expect(() => gradeMesh(channel, [grade], circle, cellCount - 1)).toThrow(/more than/);
  const point = { h: 1e-6, width: 0, where: fixed("hypot(x - 0.1, y - 0.1) - 1e-6") };
  expect(gradeMesh(channel, [point], undefined, 5000).cellCount).toBeGreaterThan(
    channel.cellCount + 40,
  );
});
