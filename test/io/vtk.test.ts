import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { dropFieldsAfter, storedFrames, writeFields } from "../../src/io/vtk.js";
import { determinant } from "../../src/mesh/cell-map.js";
import { createMesh } from "../../src/mesh/mesh.js";
import { runCase } from "../../src/study/run.js";
import { measures } from "../mesh/measures.js";
import { scratchFolder } from "./scratch.js";
import { boxRegion, noBoundary, twoPhases } from "./snapshots.js";

function signedVolumes({ points, cells }, dim) {
  return Array.from({ length: cells.length / (dim + 1) }, (_, cell) => {
    const at = (corner, axis) => points[cells[cell * (dim + 1) + corner] * dim + axis];
    const edges = Array.from(
      { length: dim * dim },
      (_, i) => at(1 + Math.floor(i / dim), i % dim) - at(0, i % dim),
    );
    return determinant(dim, edges) / (dim === 2 ? 2 : 6);
  });
}

const cube = [
  [0, 1],
  [0, 1],
  [0, 2],
];
const hostile = '<script>"é"&amp;';
const solid = {
  dim: 3,
  regions: [boxRegion(hostile, cube, 2, { [hostile]: (x, y, z) => [x / 3, y, z] })],
  boundary: noBoundary,
};

it.each([
  [twoPhases(0.3), 0.3],
  [solid, 2],
])("reads back every digit, with all cells positive", (snapshot, volume) => {
  const dir = scratchFolder();
  writeFields(dir, 0, undefined, snapshot);
  const back = storedFrames(dir)[0].read();
  const withoutOrder = ({ regions, ...rest }) => ({
    ...rest,
    regions: regions.map((region) => ({ ...region, cells: region.cells.toSorted() })),
  });
  expect(withoutOrder(back)).toEqual(withoutOrder(snapshot));
  const volumes = signedVolumes(back.regions[0], back.dim);
  expect(Math.min(...volumes)).toBeGreaterThan(0);
  expect(volumes.reduce((sum, one) => sum + one)).toBeCloseTo(volume, 13);
  for (const file of readdirSync(join(dir, "fields"))) {
    expect(file + readFileSync(join(dir, "fields", file), "utf8")).not.toContain("<script");
  }
});

it("keeps the series current through a resumed run, and leaves other files alone", () => {
  const dir = scratchFolder({ "fields/mine-000009.vtu": "mine" });
  for (const step of [0, 5, 10, 10]) writeFields(dir, step, step / 4, twoPhases(0.3));
  const times = () => storedFrames(dir).map(({ time, read }) => [time, read().regions.length]);
  expect(times()).toEqual([
    [0, 2],
    [1.25, 2],
    [2.5, 2],
  ]);
  dropFieldsAfter(dir, 5);
  expect(times()).toEqual([
    [0, 2],
    [1.25, 2],
  ]);
  dropFieldsAfter(dir, -1);
  expect(readdirSync(join(dir, "fields"))).toEqual(["mine-000009.vtu"]);
});

it("names a file that is cut short", () => {
  const dir = scratchFolder();
  writeFields(dir, 0, undefined, solid);
  const file = join(dir, "fields/solution-000000.vtu");
  writeFileSync(file, readFileSync(file).subarray(0, 900));
  expect(() => storedFrames(dir)[0].read()).toThrow(/solution-000000.vtu: it is cut short/);
});

async function storedCut(dim, keys) {
  const dir = scratchFolder();
  const mesh = { box: Array(dim).fill([-1, 1]), cells: 5 };
  const onProgress = (_, frame) => writeFields(dir, 0, undefined, frame.snapshot());
  await runCase(
    { problem: "poisson", mesh, element: { order: 1 }, exact: { u: "x" }, ...keys },
    { onProgress },
  );
  const { regions, boundary } = storedFrames(dir)[0].read();
  return { mesh: createMesh(dim, regions[0].points, regions[0].cells), boundary };
}

it("joins cut cells face to face, so that a ball's skin is its boundary", async () => {
  const { mesh, boundary } = await storedCut(3, {
    domain: "hypot(x, y, z) - 0.7",
    geometry: { order: 2 },
  });
  const triangles = boundary.cells.length / 3;
  expect([mesh.facetCells.filter((cell) => cell < 0).length, triangles]).toEqual([1344, 1344]);
  // Euler's formula for one closed surface.
  expect(boundary.points.length / 3).toBe(2 + triangles / 2);
});

it("leaves no hanging point beside a straight boundary", async () => {
  const { mesh } = await storedCut(2, { domain: "max(abs(x), abs(y)) - 0.53" });
  expect(measures(mesh)).toEqual({ volume: 1.1236, boundary: 4.24 });
});

it("keeps points apart where a field jumps", () => {
  const dir = scratchFolder();
  const points = Float64Array.of(0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 1, 1);
  const fields = [{ name: "p", components: 1, values: Float64Array.of(0, 1, 2, 1, 3, 0) }];
  const regions = [{ name: "domain", points, cells: Int32Array.of(0, 1, 2, 3, 5, 4), fields }];
  writeFields(dir, 0, undefined, { dim: 2, regions, boundary: noBoundary });
  const [{ cells, fields: back }] = storedFrames(dir)[0].read().regions;
  expect([[...cells], [...back[0].values]]).toEqual([
    [0, 1, 2, 1, 4, 3],
    [0, 1, 2, 3, 0],
  ]);
});
