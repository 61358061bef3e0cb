import { expect, test } from "vitest";
import { adaptedMesh, halvedMore } from "../../src/mesh/adapted.js";
import { boxMesh } from "../../src/mesh/box.js";
import { cellCentroid, cellVolume } from "../../src/mesh/cell-map.js";
import { cellsAt } from "../../src/mesh/locate.js";
import { periodicMesh } from "../../src/mesh/periodic.js";
import { alfeldSplit } from "../../src/mesh/refine.js";
import { unitCube, unitSquare } from "../case/helpers.js";
import { measures, worstShape } from "./measures.js";

const changed = (adapted, halvings) => adaptedMesh(adapted.coarse, halvedMore(adapted, halvings));

test.each([
  ["triangles", boxMesh(unitSquare([3, 2]))],
  ["tetrahedra", boxMesh(unitCube([2, 1, 1]))],
  ["joined sides", periodicMesh(boxMesh(unitSquare([3, 3])), [0])],
])("random changes of %s meet every wish, conform, and can be undone", (_, coarse) => {
  let seed = 7;
  const random = () => (seed = (seed * 16807) % 2147483647) / 2147483647;
  let adapted = adaptedMesh(coarse);
  for (let round = 0; round < (coarse.dim === 2 ? 5 : 2); round++) {
    const { mesh: old } = adapted;
    const halvings = Array.from(adapted.leaves, () => (random() < 0.15 ? 3 : -2));
    adapted = changed(adapted, halvings);
    const { mesh } = adapted;
    expect(measures(mesh)).toEqual(measures(coarse));
    expect(worstShape(mesh)).toBeLessThan(2 * worstShape(coarse));
    halvings.forEach((count, cell) => {
      const [now] = cellsAt(mesh, cellCentroid(old, cell));
      expect(cellVolume(mesh, now)).toBeLessThan((1.001 * cellVolume(old, cell)) / 2 ** count);
    });
    expect(adaptedMesh(coarse, adapted.forest).mesh.cells).toEqual(mesh.cells);
  }
  expect(adapted.mesh.cellCount).toBeGreaterThan(2 * coarse.cellCount);
  expect(changed(adapted, Array(adapted.leaves.length).fill(-99)).mesh).toBe(coarse);
});

test("two halvings are undone one at a time, and an Alfeld split stays", () => {
  const coarse = alfeldSplit(boxMesh(unitSquare([2, 2])));
  const finer = changed(adaptedMesh(coarse), Array(8).fill(2));
  expect(finer.mesh).toMatchObject({ macroSize: 3, cellCount: 96 });
  expect(changed(finer, Array(32).fill(-1)).mesh.cellCount).toBe(48);
});
