import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { integrate } from "../../src/fem/integrate.js";
import { cutMesh } from "../../src/geometry/cut-mesh.js";
import { cellMeasure, facetMeasure, shareOf, totalWeight } from "../../src/geometry/measure.js";
import { cellCentroid, cellVolume } from "../../src/mesh/cell-map.js";
import { alfeldSplit, wholeMacroCells } from "../../src/mesh/refine.js";
import { allCells, difference, facetsBetween } from "../../src/mesh/sets.js";
import { taperedExtensions } from "../../src/methods/extension/taper.js";
import { cube, fixed } from "../geometry/formula-shapes.js";

const square = cube(20);
const taperOf = (formula, strip = 0, mesh = square) => {
  const cut = cutMesh(mesh, fixed(formula, mesh.dim));
  const everything = allCells(mesh);
  return { cut, ...taperedExtensions(cut, strip, facetsBetween(everything, everything)) };
};
const fall = (s) => (s <= 0 ? 1 : s >= 1 ? 0 : (1 - s) ** 2 * (1 + 2 * s));

test.each(["0.53 - hypot(x, y)", "tanh(40*(0.53^2 - x^2 - y^2))"])(
  "the weights follow the true distance from %s",
  (formula) => {
    const { taper } = taperOf(formula, 0.02).extended.facets;
    taper.forEach((weight, vertex) => {
      const depth = 0.53 - Math.hypot(...square.vertices.subarray(2 * vertex, 2 * vertex + 2));
      const length = depth > 0 ? 0.1 / 3 : 0.075;
      expect(weight).toBeCloseTo(fall((Math.abs(depth) - 0.02) / length), 5);
    });
  },
);

test("an integral over a tapered set is weighted", () => {
  // The vertices at x = 0.1 lie halfway down the outer taper, and those at x = 0 in the domain.
  const { cells } = taperOf(`x - 0.1 + 0.1/6`).current;
  // Of the two triangles in a square beyond them, one has two such vertices and the other one.
  const area = 2 * 1.1 + 2 * 0.05 * (0.75 + 0.5);
  expect(integrate(cellMeasure(cells), "1")).toBeCloseTo(area, 9);
  expect(totalWeight(cellMeasure(cells))).toBeCloseTo(area, 9);
});

test("the penalised length is twice differentiable but for jumps of its second derivative", () => {
  const largestSecondDifference = (step) => {
    const lengths = Array.from({ length: 0.04 / step }, (_, i) =>
      totalWeight(facetMeasure(taperOf(`0.5 - hypot(x - ${i * step}, y - 0.013)`).current.facets)),
    );
    return Math.max(
      ...lengths.slice(2).map((last, i) => Math.abs(last - 2 * lengths[i + 1] + lengths[i])),
    );
  };
  // A jump would give the ratio 1, and a kink 4.
  expect(largestSecondDifference(0.002) / largestSecondDifference(0.0005)).toBeGreaterThan(10);
});

describe.each([
  ["triangles", square],
  ["split triangles", alfeldSplit(cube(8))],
  ["tetrahedra", cube(5, 3)],
])("on %s", (_, mesh) => {
  test("every cell that the domain barely meets is held, by facets between cells of the extension", () => {
    const between = (min, max) => fc.integer({ min, max }).map((n) => n / 100);
    const shapes = fc
      .tuple(between(-20, 20), between(25, 60), fc.constantFrom(1, -1), fc.boolean())
      .map(([a, r, sign, isRound]) => {
        const terms = [`x - ${a} + 0.3*y`, `y - 0.3*x`, ...(mesh.dim === 3 ? ["z - 0.07"] : [])];
        const size = isRound ? `hypot(${terms})` : `max(${terms.map((term) => `abs(${term})`)})`;
        return `${sign}*(${size} - ${r})`;
      });
    const isHeld = (formula) => {
      const { cut, current } = taperOf(formula, 0, mesh);
      const { cells, facets } = current;
      expect(difference(wholeMacroCells(cut.activeCells), cells).indices).toHaveLength(0);
      expect(difference(facets, facetsBetween(cells, cells)).indices).toHaveLength(0);
      const measure = facetMeasure(facets);
      const firmest = (cell) =>
        Math.max(
          ...Array.from({ length: mesh.dim + 1 }, (_, local) => {
            const facet = mesh.cellFacets[cell * (mesh.dim + 1) + local];
            return facets.mask[facet] * shareOf(measure, facet);
          }),
        );
      const { entities, offsets, weights } = cut.inside.pieces;
      entities.forEach((cell, piece) => {
        const inside = weights
          .subarray(offsets[piece], offsets[piece + 1])
          .reduce((a, b) => a + b, 0);
        if (inside < 0.02 * cellVolume(mesh, cell)) expect(firmest(cell)).toBeGreaterThan(0.02);
      });
    };
    fc.assert(fc.property(shapes, isHeld), { seed: 15, numRuns: mesh.dim === 2 ? 25 : 4 });
  });
});

test("the two sides of a wall three cells thick share no vertex, wherever it stands", () => {
  const centre = new Float64Array(2);
  for (let middle = 0; middle < 0.1; middle += 0.007) {
    const sides = new Map();
    for (const cell of taperOf(`0.15 - abs(x - ${middle})`).current.cells.indices) {
      cellCentroid(square, cell, centre);
      for (const vertex of square.cells.subarray(3 * cell, 3 * cell + 3)) {
        expect(sides.get(vertex) ?? centre[0] > middle).toBe(centre[0] > middle);
        sides.set(vertex, centre[0] > middle);
      }
    }
  }
});
