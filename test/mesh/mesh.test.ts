import { describe, expect, test } from "vitest";
import { boxMesh } from "../../src/mesh/box.js";
import {
  cellCentroid,
  cellSize,
  cellVolume,
  facetNormal,
  localFacet,
  toPhysical,
  toReference,
} from "../../src/mesh/cell-map.js";
import { congruenceClasses } from "../../src/mesh/congruence.js";
import { deformAt, undeform } from "../../src/mesh/deformation.js";
import { latticeIndices, latticePoints } from "../../src/mesh/lattice.js";
import { cellsAt } from "../../src/mesh/locate.js";
import { createMesh } from "../../src/mesh/mesh.js";
import { numberLattice } from "../../src/mesh/numbering.js";
import { facetRule } from "../../src/mesh/quadrature.js";
import {
  allCells,
  boundaryFacets,
  cellSetOf,
  difference,
  facetsBetween,
  growCells,
  intersection,
  union,
} from "../../src/mesh/sets.js";

const physical = (mesh, cell, points, q) => {
  const x = [];
  toPhysical(mesh, cell, points.subarray(q * mesh.dim), x);
  return x;
};
const distance = (a, b) => Math.hypot(...a.map((x, i) => x - b[i]));

describe.each([2, 3])("a box mesh of dimension %i", (dim) => {
  const box = [
    [-1.1, 1],
    [0, 0.9],
    [2, 3.3],
  ].slice(0, dim);
  const counts = [5, 3, 4].slice(0, dim);
  const volume = box.reduce((product, [min, max]) => product * (max - min), 1);
  const mesh = boxMesh({ box, cells: counts });
  const perCube = dim === 2 ? 2 : 6;

  test("has equal cells that fill the box", () => {
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      expect(cellVolume(mesh, cell)).toBeCloseTo(volume / mesh.cellCount, 14);
    }
    expect(cellSize(mesh, 1) ** dim).toBeCloseTo((volume * perCube) / mesh.cellCount, 14);
  });

  test("names its sides, whose normals point outward", () => {
    const names = ["left", "right", "bottom", "top", "back", "front"].slice(0, 2 * dim);
    expect([...mesh.boundaries.keys()]).toEqual(names);
    names.forEach((name, side) => {
      const axis = side >> 1;
      let area = 0;
      for (const facet of mesh.boundaries.get(name)) {
        const [cell, normal] = [mesh.facetCells[2 * facet], []];
        area += facetNormal(mesh, cell, localFacet(mesh, cell, facet), normal);
        expect(normal[axis]).toBeCloseTo(side % 2 ? 1 : -1, 14);
      }
      expect(area).toBeCloseTo(volume / (box[axis][1] - box[axis][0]), 13);
    });
    const named = [...mesh.boundaries.values()].flatMap((facets) => [...facets]);
    expect(named.sort((a, b) => a - b)).toEqual([...boundaryFacets(mesh).indices]);
  });

  test("gives both cells of a facet the same quadrature points", () => {
    for (const facet of facetsBetween(allCells(mesh), allCells(mesh)).indices) {
      const [a, b] = [0, 1].map((side) => {
        const cell = mesh.facetCells[2 * facet + side];
        const { points, weights } = facetRule(dim, localFacet(mesh, cell, facet), 3);
        return [
          ...Array.from(weights).flatMap((_, q) => physical(mesh, cell, points, q)),
          weights.reduce((s, w) => s + w),
        ];
      });
      expect(distance(a, b)).toBeLessThan(1e-14);
      expect(a.at(-1)).toBeCloseTo(1, 14);
    }
  });

  test.each([1, 2, 3, 4])("has one node of order %i at each place", (order) => {
    const { count, cellNodes } = numberLattice(allCells(mesh), order);
    expect(count).toBe(counts.reduce((product, n) => product * (order * n + 1), 1));
    const size = latticeIndices(dim, order).length;
    const places = [];
    const gaps = Array.from(cellNodes, (node, i) => {
      const x = physical(mesh, Math.floor(i / size), latticePoints(dim, order), i % size);
      return distance(x, (places[node] ??= x));
    });
    expect(Math.max(...gaps)).toBeLessThan(1e-14);
    const partial = numberLattice(cellSetOf(mesh, [1]), order);
    expect([partial.count, partial.cellNodes[0], partial.cellNodes[size]]).toEqual([size, -1, 0]);
  });

  test("locates points", () => {
    const [x, xi] = [[], []];
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      cellCentroid(mesh, cell, x);
      expect(cellsAt(mesh, x)).toEqual([cell]);
      toReference(mesh, cell, x, xi);
      expect(xi[dim - 1]).toBeCloseTo(1 / (dim + 1), 13);
    }
    expect(cellsAt(mesh, [-1.1 + 0.42, 0.1 + 0.2, 2.65])).toHaveLength(dim === 2 ? 6 : 24);
    expect(cellsAt(mesh, [1 + 1e-9, 0.5, 3])).toEqual([]);
    expect(cellsAt(mesh, [NaN, 0.5, 3])).toEqual([]);
  });

  test("has dim! congruence classes, until a vertex moves", () => {
    expect(congruenceClasses(mesh).count).toBe(perCube);
    const moved = mesh.vertices.with(0, mesh.vertices[0] + 1e-12);
    expect(congruenceClasses(createMesh(dim, moved, mesh.cells)).count).toBe(2 * perCube);
  });

  test("curves its cells by a deformation", () => {
    const bend = (x) => x.map((_, i) => 0.05 * x[(i + 1) % dim] ** 2);
    const displacements = new Map(
      Array.from(allCells(mesh).indices, (cell) => [
        cell,
        Float64Array.from(
          latticeIndices(dim, 2).flatMap((_, q) =>
            bend(physical(mesh, cell, latticePoints(dim, 2), q)),
          ),
        ),
      ]),
    );
    const curved = { ...mesh, deformation: { order: 2, displacements } };
    const xi = Float64Array.of(0.2, 0.3, 0.1).slice(0, dim);
    const [x, ahead, jacobian, back] = [[], [], [], []];
    deformAt(curved, 7, xi.with(1, xi[1] + 1e-7), ahead, jacobian);
    deformAt(curved, 7, xi, x, jacobian);
    const straight = physical(mesh, 7, xi, 0);
    expect(
      distance(
        x,
        bend(straight).map((shift, i) => straight[i] + shift),
      ),
    ).toBeLessThan(1e-14);
    x.forEach((_, i) => expect(jacobian[i * dim + 1]).toBeCloseTo((ahead[i] - x[i]) / 1e-7, 7));
    expect(undeform(curved, 7, x, back)).toBe(true);
    expect(distance(back, xi)).toBeLessThan(1e-14);
    expect(cellsAt(curved, x)).toEqual([7]);
  });
});

const square = [
  [0, 1],
  [0, 1],
];

test("sets combine and grow", () => {
  const mesh = boxMesh({ box: square, cells: [9, 9] });
  const [a, b] = [cellSetOf(mesh, [3, 0, 1]), cellSetOf(mesh, [1, 8])];
  expect([...union(a, b).indices]).toEqual([0, 1, 3, 8]);
  expect([...intersection(a, b).indices]).toEqual([1]);
  expect([...difference(a, b).indices]).toEqual([0, 3]);
  expect(facetsBetween(a, b).indices).toHaveLength(1);
  const sizes = [0, 1, 2, Infinity].map((n) => growCells(cellSetOf(mesh, [80]), n).indices.length);
  expect(sizes).toEqual([1, 13, 37, 162]);
  expect(() => union(a, allCells(boxMesh({ box: square, cells: [9, 9] })))).toThrow(/different/);
});

test.each([
  [
    /min < max/,
    () =>
      boxMesh({
        box: [
          [1, 0],
          [0, 1],
        ],
        cells: [2, 2],
      }),
  ],
  [/whole numbers/, () => boxMesh({ box: square, cells: [2, 2.5] })],
  [/2 or 3 axes/, () => boxMesh({ box: [[0, 1]], cells: [2] })],
  [/larger cells/, () => boxMesh({ box: square, cells: [1e5, 1e5] })],
  [/does not exist/, () => createMesh(2, [0, 0, 1, 0, 0, 1], [0, 1, 3])],
  [/twice/, () => createMesh(2, [0, 0, 1, 0, 0, 1], [1, 0, 1])],
  [/Three cells/, () => createMesh(2, [0, 0, 1, 0, 0, 1], [0, 1, 2, 0, 1, 2, 0, 1, 2])],
])("a bad mesh is refused: %s", (message, build) => {
  expect(build).toThrow(message);
});
