import { expect, test } from "vitest";
import { connectedParts } from "../../src/geometry/components.js";
import { cutMesh } from "../../src/geometry/cut-mesh.js";
import { cellsNearBoundary } from "../../src/geometry/boundary/distance.js";
import { sweep } from "../../src/geometry/motion/sweep.js";
import {
  allCells,
  cellSetOf,
  difference,
  growCells,
  intersection,
  union,
} from "../../src/mesh/sets.js";
import { simplicesWithin } from "../../src/mesh/simplex-distance.js";
import { cellsWhere, cube, fixed, moving } from "./formula-shapes.js";

const steps = (count, end = 1) =>
  Float64Array.from({ length: count + 1 }, (_, i) => (end * i) / count);
const beyond = (a, b) => [...difference(a, b).indices];

test.each([
  ["an oscillating hole", "0.4 - hypot(x, y - 0.3*cos(9*t))", 2.7, 2],
  ["a scaled level set", "1000*(x^2 + (y - 0.3*cos(9*t))^2 - 0.16)", 2.7, 2],
  ["a disc that leaves the box", "hypot(x - 3*t, y) - 0.3", 3, 2],
  [
    "a turning bar",
    "max(abs(x*cos(2*t) + y*sin(2*t)) - 0.7, abs(y*cos(2*t) - x*sin(2*t)) - 0.1)",
    1.4,
    2,
  ],
  [
    "level sets of unlike scales",
    "min(1e6*(hypot(x - t/2, y) - 0.2), 1e-6*(hypot(x + 0.6, y) - 0.2))",
    0.5,
    2,
  ],
  [
    "a disc that shrinks away beside another",
    "min(hypot(x, y) - 0.4 + t/2, hypot(x - 0.7, y - 0.7) - 0.1)",
    0.5,
    2,
  ],
  ["a jump", "hypot(x - if(t < 0.5, -0.5, 0.5), y) - 0.3", 0, 2],
  ["a rising ball", "hypot(x, y, z - 0.5*t) - 0.4", 0.5, 3],
])("the sweep of %s is a tight cover, with the right speed", (_, formula, speed, dim) => {
  const mesh = cube(dim === 2 ? 24 : 8, dim);
  const shapeAt = moving(formula, dim);
  const swept = sweep(mesh, shapeAt, steps(7));
  expect(Math.abs(swept.speed - speed)).toBeLessThanOrEqual(0.02 * speed);
  for (const method of ["curved", "linear"]) {
    const cuts = Array.from(steps(dim === 2 ? 35 : 3), (t) =>
      cutMesh(mesh, shapeAt(t), { method, order: 0 }),
    );
    const active = cuts.map((cut) => cut.activeCells).reduce(union);
    const interior = cuts.map((cut) => cut.interiorCells).reduce(intersection);
    expect(beyond(active, swept.everActive)).toEqual([]);
    expect(beyond(swept.alwaysInterior, interior)).toEqual([]);
    if (method === "linear") continue;
    expect(beyond(swept.everActive, growCells(active, 2))).toEqual([]);
    const others = (cells) => difference(allCells(mesh), cells);
    expect(beyond(others(swept.alwaysInterior), growCells(others(interior), 2))).toEqual([]);
  }
});

test("a million steps give the same sweep as ten", () => {
  const [mesh, shapeAt] = [cube(24), moving("0.4 - hypot(x, y - 0.3*cos(9*t))")];
  const [few, many] = [10, 1e6].map((count) => sweep(mesh, shapeAt, steps(count)));
  expect(many.speed).toBe(few.speed);
  expect(many.everActive.indices).toEqual(few.everActive.indices);
  expect(many.alwaysInterior.indices).toEqual(few.alwaysInterior.indices);
});

test("a vibration far smaller than a cell has its speed, and an endless one is refused", () => {
  const { speed } = sweep(
    cube(16),
    moving("hypot(x - 0.001*sin(2*pi*256*t), y) - 0.5"),
    steps(1e4),
  );
  expect(speed / (0.512 * Math.PI)).toBeCloseTo(1, 1);
  expect(() => sweep(cube(16), moving("x - 0.9*sin(1e9*t)"), steps(10))).toThrow(
    /speed of its motion/,
  );
});

test.each([2, 3])("cells near a plane in dimension %i are found exactly", (dim) => {
  const mesh = cube(dim === 2 ? 20 : 8, dim);
  const cut = cutMesh(mesh, fixed("1000*(x - 0.13)", dim));
  for (const distance of [0, 0.01, 0.069, 0.071, 0.4]) {
    const near = (corners) =>
      corners.some(([x]) => x >= 0.13 - distance) && corners.some(([x]) => x <= 0.13 + distance);
    expect([...cellsNearBoundary(cut, distance).indices]).toEqual(cellsWhere(mesh, near));
  }
});

test.each([0.003, 0.05, 0.3])(
  "cells within %f of a circle are found to a hundredth of a cell",
  (distance) => {
    const mesh = cube(24);
    const near = cellsNearBoundary(cutMesh(mesh, fixed("x^2 + y^2 - 0.37")), distance);
    const within = (reach) =>
      cellsWhere(mesh, (corners) => {
        const radii = corners.flatMap((a, i) =>
          Array.from(steps(40), (s) =>
            Math.hypot(...a.map((x, j) => x + s * (corners[(i + 1) % 3][j] - x))),
          ),
        );
        return (
          Math.min(...radii) - reach <= Math.sqrt(0.37) &&
          Math.max(...radii) + reach >= Math.sqrt(0.37)
        );
      });
    expect(beyond(cellSetOf(mesh, within(distance - 8e-4)), near)).toEqual([]);
    expect(beyond(near, cellSetOf(mesh, within(distance + 8e-4)))).toEqual([]);
  },
);

test.each([
  ["two edges", [0, -1, -0.5, 0, 1, -0.5, 0, 0, -3]],
  ["a corner and a face", [0, 9, 1.5, 9, -9, 1.5, -9, -9, 1.5]],
])("simplices may be closest at %s", (_, triangle) => {
  const tetrahedron = Float64Array.of(-1, 0, 0, 1, 0, 0, 0, 1, 1, 0, -1, 1);
  const within = (distance) => simplicesWithin(tetrahedron, Float64Array.from(triangle), distance);
  expect([within(0.499), within(0.501)]).toEqual([false, true]);
});

test("parts are joined by vertices", () => {
  const mesh = cube(4);
  const { count, partOf } = connectedParts(cellSetOf(mesh, [0, 11, 7, 30]));
  expect([count, partOf[0], partOf[7], partOf[11], partOf[30], partOf[1]]).toEqual([
    3, 0, 1, 0, 2, -1,
  ]);
});
