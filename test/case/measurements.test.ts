import { expect, test } from "vitest";
import { readMeasured } from "../../src/case/bernoulli/data-file.js";
import { boxMesh } from "../../src/mesh/box.js";
import { unitSquare } from "./helpers.js";

const mesh = boxMesh(unitSquare([2, 2]));
const both = ["dirichlet", "neumann"];

/** One row on the bottom side, in which every other cell is its column's number. */
function read(columns, wanted) {
  const rows = [columns.map((name, i) => ({ x: 0.5, y: 0 })[name] ?? i + 1)];
  const measured = readMeasured({ name: "f", path: [], table: { columns, rows } }, mesh, wanted);
  return wanted.map((quantity) => measured[quantity].values[0]);
}

test("values are found by their headings, and a file's only one has any", () => {
  expect(read(["1", "flux [A]", "y", "x", "sigma", "Potential"], both)).toEqual([6, 2]);
  expect(read(["x", "y", "voltage"], ["dirichlet"])).toEqual([3]);
});

test.each([
  [["1", "x", "y", "flux"], both, /None is headed dirichlet/],
  [["1", "x", "y"], ["dirichlet"], /None is headed dirichlet/],
  [["x", "y", "u", "sigma"], both, /None is headed neumann/],
  [["x", "y", "u", "sigma"], ["neumann"], /None is headed neumann/],
  [
    ["x", "y", "u (initial)", "u (measured)", "flux"],
    both,
    /dirichlet twice, in "u \(initial\)" and/,
  ],
])("%j is refused for %j", (columns, wanted, message) => {
  expect(() => read(columns, wanted)).toThrow(message);
});
