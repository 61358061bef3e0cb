import { expect, test } from "vitest";
import { cutMesh } from "../../src/geometry/cut-mesh.js";
import { cellJacobian, cellVolume, determinant, invert } from "../../src/mesh/cell-map.js";
import { deformAt } from "../../src/mesh/deformation.js";
import { latticePoints } from "../../src/mesh/lattice.js";
import { simplexRule } from "../../src/mesh/quadrature.js";
import { cube, fixed } from "./formula-shapes.js";

const cutOf = (formula, cells, mapOrder, dim = 2) =>
  cutMesh(cube(cells, dim), fixed(formula, dim), {
    method: "isoparametric",
    mapOrder,
    order: 2 * mapOrder + 2,
  });

/** The deformed point, and the factor by which volume grows there, or area with a given normal. */
function deformed(mesh, cell, xi, normal) {
  const { dim } = mesh;
  const [x, curved, straight] = [[], [], []];
  deformAt(mesh, cell, xi, x, curved);
  cellJacobian(mesh, cell, straight);
  const stretch = invert(dim, curved, curved) / determinant(dim, straight);
  if (!normal) return { x, stretch };
  const transposedTimes = (m, v) =>
    x.map((_, j) => x.reduce((sum, __, i) => sum + m[i * dim + j] * v[i], 0));
  return {
    x,
    stretch: stretch * Math.hypot(...transposedTimes(curved, transposedTimes(straight, normal))),
  };
}

function integrate({ mesh, whole, pieces }, f = () => 1) {
  const { dim } = mesh;
  const { entities, offsets, points, weights, normals } = pieces;
  const rule = simplexRule(dim, 9);
  let sum = 0;
  for (const cell of whole) {
    const volume = cellVolume(mesh, cell);
    if (!mesh.deformation?.displacements.has(cell)) sum += volume;
    else {
      rule.weights.forEach((w, q) => {
        sum +=
          w *
          (dim === 2 ? 2 : 6) *
          volume *
          deformed(mesh, cell, rule.points.subarray(q * dim)).stretch;
      });
    }
  }
  entities.forEach((cell, piece) => {
    for (let q = offsets[piece]; q < offsets[piece + 1]; q++) {
      const normal = normals.length > 0 ? normals.subarray(q * dim) : undefined;
      const { x, stretch } = deformed(mesh, cell, points.subarray(q * dim), normal);
      sum += weights[q] * stretch * f(x);
    }
  });
  return sum;
}

/** The greatest distance of the deformed boundary's points from the true one. */
function farthest(cut, distance) {
  let most = 0;
  integrate(cut.boundary, (x) => (most = Math.max(most, Math.abs(distance(x)))));
  return most;
}

function rate(cells, errors) {
  const mean = (list) => list.reduce((a, b) => a + b) / list.length;
  const [x, y] = [cells.map(Math.log), errors.map((e) => -Math.log(Math.abs(e)))];
  return mean(x.map((xi, i) => (xi - mean(x)) * y[i])) / mean(x.map((xi) => (xi - mean(x)) ** 2));
}

const centreHeight = -1 + 0.8 / Math.SQRT2;
const discs = [
  ["a disc", [0.03, 0.01], 0.7, 0.49 * Math.PI, 1.4 * Math.PI],
  [
    "a disc that meets the box at 45°",
    [0.03, centreHeight],
    0.8,
    0.64 * (0.75 * Math.PI + 0.5),
    1.2 * Math.PI,
  ],
];

test.each(discs.flatMap((disc) => [2, 3, 4].map((order) => [order, ...disc])))(
  "a map of order %i converges at full order on %s",
  (order, _, [a, b], radius, area, length) => {
    const cells = [14, 17, 20, 24, 28, 80, 96, 113];
    const cuts = cells.map((n) => cutOf(`hypot(x - ${a}, y - ${b}) - ${radius}`, n, order));
    expect(cuts.flatMap((cut) => cut.warnings)).toEqual([]);
    const gap = ([x, y]) => Math.hypot(x - a, y - b) - radius;
    expect(
      rate(
        cells,
        cuts.map((cut) => farthest(cut, gap)),
      ),
    ).toBeGreaterThan(order + 0.8);
    // These errors change sign from mesh to mesh, so their envelope is compared. One order less
    // would make it grow fivefold.
    for (const [measure, exact] of [
      ["inside", area],
      ["boundary", length],
    ]) {
      const constants = cuts.map(
        (cut, i) => Math.abs(integrate(cut[measure]) - exact) * cells[i] ** (order + 1),
      );
      expect(Math.max(...constants.slice(5))).toBeLessThan(2 * Math.max(...constants.slice(0, 5)));
    }
    expect(integrate(cuts[0].inside) + integrate(cuts[0].outside)).toBeCloseTo(4, 12);
  },
);

test.each([2, 3])(
  "a map of order %i converges on a ball that meets two sides of the box",
  (order) => {
    const cells = [8, 16];
    const cuts = cells.map((n) => cutOf("hypot(x + 0.9, y + 0.8, z - 0.02) - 0.7", n, order, 3));
    const gap = ([x, y, z]) => Math.hypot(x + 0.9, y + 0.8, z - 0.02) - 0.7;
    expect(cuts.flatMap((cut) => cut.warnings)).toEqual([]);
    expect(
      rate(
        cells,
        cuts.map((cut) => farthest(cut, gap)),
      ),
    ).toBeGreaterThan(order + 0.5);
    expect(integrate(cuts[0].inside) + integrate(cuts[0].outside)).toBeCloseTo(8, 11);
  },
);

test("the neighbours of cut cells bend smoothly: third differences fall like h³", () => {
  const cells = [20, 40, 80, 160];
  const roughness = cells.map((n) => {
    const { mesh } = cutOf("hypot(x - 0.03, y) - 0.7", n, 3);
    // A quadratic that is zero at the vertices has a quarter of the sum of the edge nodes at the centroid.
    const third = (d, i) =>
      Math.abs(
        d[2 * 5 + i] - (d[2 + i] + d[4 + i] + d[8 + i] + d[12 + i] + d[14 + i] + d[16 + i]) / 4,
      );
    return Math.max(
      ...Array.from(mesh.deformation.displacements.values(), (d) =>
        Math.max(third(d, 0), third(d, 1)),
      ),
    );
  });
  expect(rate(cells, roughness)).toBeGreaterThan(2.7);
});

test.each([2, 3, 4])(
  "an unresolved shape gets a warning, and no cell of order %i inverts",
  (order) => {
    const { mesh, warnings } = cutOf("hypot(x, y) - 0.5 - 0.3*sin(7*atan2(y, x))", 9, order);
    expect(warnings.join()).toMatch(/cannot follow the boundary .* near \(/);
    const points = latticePoints(2, 20);
    let least = 1;
    for (const cell of mesh.deformation.displacements.keys()) {
      for (let at = 0; at < points.length; at += 2)
        least = Math.min(least, deformed(mesh, cell, points.subarray(at)).stretch);
    }
    expect(least).toBeGreaterThan(0.05);
  },
);

test("polygons and rings are cut, and corners between curves are refused", () => {
  expect(integrate(cutOf("max(abs(x), abs(y)) - 0.53", 9, 3).inside)).toBeCloseTo(1.06 ** 2, 13);
  expect(integrate(cutOf("abs(hypot(x, y) - 0.6) - 0.2", 24, 3).inside)).toBeCloseTo(
    0.48 * Math.PI,
    4,
  );
  expect(() => cutOf("max(hypot(x, y) - 0.7, y - 0.21)", 16, 2)).toThrow(
    /"isoparametric" cannot follow a corner/,
  );
});
