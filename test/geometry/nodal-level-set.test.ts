import { expect, test } from "vitest";
import { cutMesh } from "../../src/geometry/cut-mesh.js";
import { nodalLevelSet } from "../../src/geometry/level-sets/nodal-level-set.js";
import { toPhysical } from "../../src/mesh/cell-map.js";
import { latticePoints } from "../../src/mesh/lattice.js";
import { cube, expectSizes, fixed, measured } from "./formula-shapes.js";

function field(mesh, order, f) {
  const nodes = latticePoints(mesh.dim, order);
  const size = nodes.length / mesh.dim;
  const values = new Float64Array(size * mesh.cellCount).map((_, i) => {
    const x = [];
    toPhysical(mesh, Math.floor(i / size), nodes.subarray((i % size) * mesh.dim), x);
    return f(...x);
  });
  return { kind: "levelset", levelSet: nodalLevelSet(mesh, order, values) };
}

test.each(
  ["curved", "linear", "isoparametric"].flatMap((method) => [
    [method, 2],
    [method, 3],
  ]),
)("a quadratic field gives the %s cut of its formula in dimension %i", (method, dim) => {
  const mesh = cube(dim === 2 ? 12 : 4, dim);
  const shapes = [
    field(mesh, 2, (x, y, z = 0) => 50 * ((x - 0.03) ** 2 + y * y + z * z - 0.45)),
    fixed("(x - 0.03)^2 + y^2 + z^2 - 0.45".replace(dim === 2 ? " + z^2" : "", ""), dim),
  ];
  const [nodal, formula] = shapes.map((shape) => measured(mesh, shape, { method, order: 4 }));
  expect(nodal.cut.cutCells.indices).toEqual(formula.cut.cutCells.indices);
  expect(nodal.volume).toBeCloseTo(formula.volume, 5);
  expect(nodal.surface).toBeCloseTo(formula.surface, 5);
  const shifts = ({ cut }) =>
    [...(cut.mesh.deformation?.displacements.values() ?? [])].reduce(
      (sum, d) => sum + Math.hypot(...d),
      0,
    );
  expect(shifts(nodal)).toBeCloseTo(shifts(formula), 9);
  expect(shifts(nodal) > 0).toBe(method === "isoparametric");
});

test.each([1, 2, 3, 4])(
  "the zero set of an interpolant of order %i is one order better",
  (order) => {
    const gaps = [16, 64].map((cells) => {
      const mesh = cube(cells);
      const { pieces } = cutMesh(
        mesh,
        field(mesh, order, (x, y) => Math.hypot(x - 0.03, y) - 0.7),
      ).boundary;
      const x = [];
      let gap = 0;
      pieces.entities.forEach((cell, piece) => {
        for (let q = pieces.offsets[piece]; q < pieces.offsets[piece + 1]; q++) {
          toPhysical(mesh, cell, pieces.points.subarray(2 * q), x);
          gap = Math.max(gap, Math.abs(Math.hypot(x[0] - 0.03, x[1]) - 0.7));
        }
      });
      return gap;
    });
    expect(Math.log2(gaps[0] / gaps[1]) / 2).toBeGreaterThan(order + 0.75);
  },
);

test.each([
  ["changes sign", (x) => x, 2, 2],
  ["only touches zero", (x) => -Math.abs(x), 4, 0],
  ["stays zero beyond", (x) => Math.min(x, 0), 2, 2],
])("a field that %s on facets", (_, f, area, length) => {
  for (const options of [{}, { method: "linear", subdivisions: 1 }]) {
    const mesh = cube(4);
    expectSizes(mesh, field(mesh, 2, f), [area, length], 1e-14, options);
  }
});

test("a bubble between the nodes is found, and a NaN is refused with its place", () => {
  const mesh = cube(2);
  const bubble = field(mesh, 2, (x, y) => (x - 0.7) ** 2 + (y - 0.2) ** 2 - 0.01);
  expectSizes(mesh, bubble, [0.01 * Math.PI, 0.2 * Math.PI], 1e-7);
  expect(() => field(mesh, 1, (x, y) => Math.sqrt(1.5 - x - y))).toThrow(/NaN\) at \(1, 1\)/);
});
