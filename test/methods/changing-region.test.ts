import { expect, test } from "vitest";
import { allCells, boxMesh, cut } from "../../src/index.js";
import { difference, growCells } from "../../src/mesh/sets.js";
import { followingPays, followingRegion } from "../../src/methods/extension/changing-region.js";
import { unitSquare } from "../case/helpers.js";

const mesh = boxMesh(unitSquare([30, 30]));
const everything = allCells(mesh);
const discAt = (x) => cut(mesh, `0.2 - hypot(x - ${x}, y - 0.5)`);

test("a following region holds the strip at every step, and moves about once a cell", () => {
  const regionFor = followingRegion(everything);
  const regions = new Set();
  for (let step = 0; step <= 100; step++) {
    const disc = discAt(0.3 + (step * 10) / 30 / 100);
    const region = regionFor(disc, 1);
    expect(difference(growCells(disc.cutCells, 1), region).indices).toHaveLength(0);
    expect(region.indices.length).toBeLessThan(mesh.cellCount / 3);
    regions.add(region);
  }
  expect(regions.size).toBeGreaterThan(3);
  expect(regions.size).toBeLessThan(15);
});

test("following pays for a slow boundary, and the sooner the more of the mesh its path takes", () => {
  const small = discAt(0.5).cutCells;
  expect([2, 10].map((steps) => followingPays(everything, everything, steps))).toEqual([
    false,
    true,
  ]);
  expect([10, 1000].map((steps) => followingPays(small, everything, steps))).toEqual([false, true]);
});
