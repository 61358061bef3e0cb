import { describe, expect, test } from "vitest";
import { cutMesh } from "../../src/geometry/cut-mesh.js";
import { cellsNearBoundary } from "../../src/geometry/boundary/distance.js";
import { totalWeight } from "../../src/geometry/measure.js";
import { boxMesh } from "../../src/mesh/box.js";
import { cellsWhere, cube, expectSizes, fixed, measured, unitBox } from "./formula-shapes.js";

const { PI, SQRT2, SQRT1_2, sqrt, hypot } = Math;
const named = (name, formula, dim) => ({ kind: "union", shapes: [fixed(formula, dim)], name });

describe.each(["curved", "linear", "isoparametric"])(
  "flat boundaries are exact when %s",
  (method) => {
    test.each([
      ["x - 0.5", [2, 2], 1 / 2, 1, 2],
      ["0.5 - x", [2, 2], 1 / 2, 1, 2],
      ["x - y", [2, 2], 1 / 2, SQRT2, 2],
      ["y - x", [7, 7], 1 / 2, SQRT2, 2],
      ["1 - 2*x - 2*y", [10, 10], 7 / 8, SQRT1_2, 3],
      ["x - 0.3", [4, 4], 0.3, 1, 1.6],
      ["x - 0.3", [10, 10], 0.3, 1, 1.6],
      ["x - 1", [3, 3], 1, 1, 3],
      ["x", [3, 3], 0, 0, 0],
      ["-1", [3, 3], 1, 0, 4],
      ["max(abs(x - 0.5), abs(y - 0.5)) - 0.5", [3, 3], 1, 4, 0],
      ["(x - 0.5)*(y - 0.5)", [3, 3], 1 / 2, 2, 2],
      ["(x - 0.5)^2 - (y - 0.5)^2", [3, 3], 1 / 2, 2 * SQRT2, 2],
      ["1 - 2*x - 2*y - 2*z", [10, 10, 10], 47 / 48, sqrt(3) / 8, 6 - 3 / 8],
      ["z - 0.5", [2, 2, 2], 1 / 2, 1, 3],
      ["x - z", [3, 3, 3], 1 / 2, SQRT2, 3],
      ["max(abs(x - 0.5), abs(y - 0.5), abs(z - 0.5)) - 0.4", [3, 3, 3], 0.512, 3.84, 0],
      ["abs(x - 0.5) + abs(y - 0.5) + abs(z - 0.5) - 0.5", [2, 2, 2], 1 / 6, sqrt(3), 0],
    ])("%s on %j", (formula, cells, volume, surface, sides) => {
      const found = expectSizes(unitBox(...cells), formula, [volume, surface], 1e-14, {
        method,
        order: 2,
      });
      expect(found.sides).toBeCloseTo(sides, 13);
    });

    test.each([3, 10, 13])("a square on %i² cells, as a tree and as a formula", (cells) => {
      const mesh = unitBox(cells, cells);
      const tree = {
        kind: "intersect",
        shapes: ["0.1 - x", "x - 0.9", "0.1 - y", "y - 0.9"].map((each) => fixed(each)),
      };
      for (const shape of [tree, "max(abs(x - 0.5), abs(y - 0.5)) - 0.4"]) {
        const { cut } = expectSizes(mesh, shape, [0.64, 3.2], 1e-14, { method });
        const isBeyond = (corners) =>
          [0, 1].some(
            (i) =>
              corners.every((x) => x[i] < 0.1 + 1e-9) || corners.every((x) => x[i] > 0.9 - 1e-9),
          );
        expect(
          cellsWhere(mesh, (corners, cell) => cut.activeCells.mask[cell] && isBeyond(corners)),
        ).toEqual([]);
      }
    });
  },
);

test("the ellipse and the ellipsoid have their sizes at a high order", () => {
  const mesh = (cells, dim) =>
    boxMesh({ box: Array(dim).fill([-1.1, 1.1]), cells: Array(dim).fill(cells) });
  expectSizes(mesh(32, 2), "x^2 + 4*y^2 - 1", [PI / 2, 4.844224110273838], 1e-13, { order: 12 });
  expectSizes(cube(32), "x^2 + 4*y^2 - 1", [PI / 2, 4.844224110273838], 1e-13, { order: 12 });
  expectSizes(mesh(24, 3), "x^2 + 4*y^2 + 9*z^2 - 1", [(2 * PI) / 9, 4.40080956466497], 1e-8, {
    order: 6,
  });
});

const disc = [0.49 * PI, 1.4 * PI];
test.each([
  ["through vertices", "hypot(x, y) - 0.5", 20, PI / 4, PI],
  ["tangent to mesh lines", "hypot(x - 0.03, y) - 0.5", 8, PI / 4, PI],
  ["tangent to diagonals and to the box", "hypot(x, y) - 1", 4, PI, 2 * PI],
  [
    "meeting the box at 45°",
    "hypot(x, y + 1 - 0.8/sqrt(2)) - 0.8",
    9,
    0.64 * (0.75 * PI + 0.5),
    1.2 * PI,
  ],
  ["within one cell", "hypot(x - 0.31, y - 0.1) - 0.001", 4, 1e-6 * PI, 0.002 * PI],
  ["a thin ring", "abs(hypot(x, y) - 0.6) - 1e-6", 8, 2.4e-6 * PI, 2.4 * PI],
  ["a ring as a square", "(hypot(x, y) - 0.6)^2 - 1e-8", 8, 2.4e-4 * PI, 2.4 * PI],
  ["a ring as a bell", "exp(-1) - exp(-1e6*(hypot(x, y) - 0.6)^2)", 8, 2.4e-3 * PI, 2.4 * PI],
  ["a sigmoid", "1/(1 + exp(-2000*(hypot(x, y) - 0.7))) - 0.5", 8, ...disc],
  ["an indicator", "if(x^2 + y^2 < 0.49, -1, 1)", 8, ...disc],
  ["a pole", "1 - 0.49/(x^2 + y^2)", 8, ...disc],
  ["tiny values", "1e-200*x^2 + 1e-200*y^2 - 0.49e-200", 8, ...disc],
  ["huge values", "1e200*x^2 + 1e200*y^2 - 0.49e200", 8, ...disc],
  [
    "a lens",
    "max(hypot(x, y - 0.4), hypot(x, y + 0.4)) - 0.8",
    7,
    0.64 * ((2 * PI) / 3 - sqrt(0.75)),
    (3.2 * PI) / 3,
  ],
  [
    "a sector",
    "max(hypot(x, y) - 0.8, 0.5 - abs(atan2(y, x)))",
    7,
    0.64 * (PI - 0.5),
    1.6 * (PI + 0.5),
  ],
  [
    "a rounded box",
    "hypot(max(abs(x) - 0.5, 0), max(abs(y) - 0.3, 0)) - 0.2",
    10,
    1.24 + 0.04 * PI,
    3.2 + 0.4 * PI,
  ],
  ["a capsule", "hypot(x - max(-0.4, min(0.4, x)), y) - 0.25", 10, 0.4 + PI / 16, 1.6 + PI / 2],
  ["a triple zero on facets", "x^3 + x^3*y^2", 4, 2, 2],
  ["a field that is zero on one side", "min(0, x - 0.1)", 4, 2.2, 2],
])("a curve: %s", (_, formula, cells, area, length) => {
  expectSizes(cube(cells), formula, [area, length], 1e-9, { order: 10 });
});

// A root turns the round-off of a position into an error of 1e-8.
test.each([
  ["a root with an upright tangent", "y - sqrt(1 - x^2)/2", 8, 2 + PI / 4, 4.844224110273838 / 2],
  ["an astroid", "abs(x)^(2/3) + abs(y)^(2/3) - 0.8^(2/3)", 9, 0.24 * PI, 4.8],
])("a curve with infinite slopes: %s", (_, formula, cells, area, length) => {
  expectSizes(cube(cells), formula, [area, length], 3e-8);
});

test.each([
  ["a ball tangent to mesh planes", "hypot(x, y, z) - 0.5", 4, PI / 6, PI],
  ["a lens", "max(hypot(x - 0.3, y, z), hypot(x + 0.3, y, z)) - 0.8", 3, (0.95 * PI) / 3, 1.6 * PI],
  ["two cylinders", "max(hypot(x, y), hypot(x, z)) - 0.7", 3, (16 / 3) * 0.343, 16 * 0.49],
  [
    "a cone",
    "max(hypot(x, y) - 0.5*(0.7 - z), -0.6 - z)",
    5,
    (PI * 0.65 ** 2 * 1.3) / 3,
    PI * 0.65 * (0.65 + hypot(0.65, 1.3)),
  ],
  [
    "one ball twice",
    "max(hypot(x, y, z) - 0.7, x^2 + y^2 + z^2 - 0.49)",
    4,
    (4 / 3) * PI * 0.343,
    1.96 * PI,
  ],
])("a surface: %s", (_, formula, cells, volume, area) => {
  expectSizes(cube(cells, 3), formula, [volume, area], 1e-5, { order: 4 });
});

test("a surface that touches facets along a line is resolved", () => {
  expect(measured(unitBox(1, 1, 1), "(1 - x - y)*(x + z - 1.5) - 1/16").cut.warnings).toEqual([]);
});

test("the box's sides are cut by a curved surface", () => {
  expect(measured(unitBox(2, 2, 2), "hypot(x, y, z) - 0.8").sides).toBeCloseTo(0.48 * PI, 8);
});

test.each([
  ["x*y - 0.1*x - 0.1*y + 0.01", 1.98, 4, /near \(0\.1, 0\.1\)/],
  ["x^2 - y^2 + 0.2*y - 0.2*x", 2, 3.8 * SQRT2, /near \(0\.(1|0999)/],
])("the saddle of %s is named, and costs few digits", (formula, area, length, place) => {
  const { cut, volume, surface } = measured(cube(3), formula);
  expect(volume).toBeCloseTo(area, 9);
  expect(surface).toBeCloseTo(length, 5);
  expect(cut.warnings).toEqual([expect.stringMatching(place)]);
});

test("a level set that is no distance gives the same cut and the same bands", () => {
  const [plain, scaled] = ["hypot(x, y) - 0.5", "1000*(x^2 + y^2 - 0.25)"].map((each) =>
    measured(cube(14), each),
  );
  expect(scaled.surface).toBeCloseTo(plain.surface, 12);
  for (const width of [0, 0.1, 0.3]) {
    expect(cellsNearBoundary(scaled.cut, width).indices).toEqual(
      cellsNearBoundary(plain.cut, width).indices,
    );
  }
});

test("a disc on stretched cells is exact when curved, and converges when linear", () => {
  const formula = "hypot(x - 0.5, y - 0.5) - 0.4";
  expectSizes(unitBox(9, 3), formula, [0.16 * PI, 0.8 * PI], 1e-8);
  const error = (n, subdivisions) =>
    0.16 * PI - measured(unitBox(9 * n, 3 * n), formula, { method: "linear", subdivisions }).volume;
  expect(Math.log2(error(4, 0) / error(16, 0)) / 2).toBeCloseTo(2, 1);
  expect(error(4, 2)).toBeCloseTo(error(16, 0), 13);
});

test.each([
  ["coincide", "hypot(x, y) - 0.7", "x^2 + y^2 - 0.49", 1.4 * PI, 0],
  ["overlap", "max(abs(x + 0.2), abs(y)) - 0.4", "max(abs(x - 0.2), abs(y)) - 0.4", 2.4, 1.6],
  ["share a side", "max(abs(x + 0.4), abs(y)) - 0.4", "max(abs(x - 0.4), abs(y)) - 0.4", 2.4, 2.4],
  ["cross", "hypot(x + 0.25, y) - 0.5", "hypot(x - 0.25, y) - 0.5", (2 * PI) / 3, (2 * PI) / 3],
])("named parts that %s are counted once", (_, first, second, ...lengths) => {
  for (const cells of [7, 10]) {
    const cut = cutMesh(cube(cells), {
      kind: "union",
      shapes: [named("a", first), named("b", second)],
    });
    ["a", "b"].forEach((name, i) =>
      expect(totalWeight(cut.boundaryPart(name))).toBeCloseTo(lengths[i], 7),
    );
  }
});

test("a sliver between a corner and a facet has one face", () => {
  for (const shift of [1e-8, 1e-9, 1e-10, -1e-10, 1e-12]) {
    const diamond = `abs(x - 0.5 - ${shift}) + abs(y - 0.5) - 0.4`;
    expectSizes(unitBox(5, 5), diamond, [0.32, 1.6 * SQRT2], 1e-13);
  }
});

test("a circle that touches a sliver of round-off has normals everywhere", () => {
  const circle = "(x - 0.5)^2 + (y - 0.99999999999999)^2 - 0.35355339059327395^2";
  const lines = "(x - 0.5 - 2*(y - 0.49999999999999))*(x - 1)";
  const cross = "(x - 0.9999999999999 + (y - 1))*(x - 1 + (y - 1.00000000000001))";
  const { cut } = measured(
    unitBox(2, 2),
    `min(max(min(-(${circle}), ${lines}), 0.499999999999999 - y - (x - 1)^2), ${cross})`,
  );
  expect(cut.boundary.pieces.normals.every(Number.isFinite)).toBe(true);
});

test("a vertex within round-off of a flower's centre is inside", () => {
  const flower = "hypot(x, y - 2e-16) - 0.3*(1 + 0.25*cos(3*atan2(y - 2e-16, x)))";
  expect(measured(cube(2), flower).volume).toBeCloseTo(0.09 * PI * (1 + 1 / 32), 8);
});

test("a misspelt method is refused, and not taken for the linear one", () => {
  expect(() => measured(unitBox(4, 4), "hypot(x, y) - 0.6", { method: "curve" })).toThrow(
    /curved, linear or isoparametric, not "curve"/,
  );
});
