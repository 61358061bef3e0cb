// Lists of points: measurements along a boundary, and outlines.
import { expect, test } from "vitest";
import { readMeasured } from "../../src/case/bernoulli/data-file.js";
import { parsePoints } from "../../src/io/shapes/points.js";
import { boxMesh } from "../../src/mesh/box.js";

const mesh = boxMesh({ box: Array(2).fill([0, 1]), cells: [2, 2] });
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

const rest = "2,0\n2,1\n0,1\n";

test("a column of text beside x and y does not matter", () => {
  const noted = `y;x;note\n-0,5;-1;a\n0;2;b\n1;2;c\n1;0;d\n`;
  expect(parsePoints(noted).bounds).toEqual(parsePoints(`-1,-0.5\n${rest}`).bounds);
});

test.each([
  "x,y\nn/a,-0.5",
  "x,y\nabout 1,-0.5",
  "x,y\n#DIV/0!,-0.5",
  "a title\n,-0.5",
  "x,y\n(1),(0.5)",
  "\n(1) (0.5)",
])("a damaged first point is not taken for a title: %j", (start) => {
  expect(() => parsePoints(`${start}\n${rest}`)).toThrow(expect.objectContaining({ line: 2 }));
});
