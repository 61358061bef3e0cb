import { describe, expect, test } from "vitest";
import { cutMesh } from "../../src/geometry/cut-mesh.js";
import { diagnose, smallestCut } from "../../src/geometry/diagnosis/diagnose.js";
import { cellsNearBoundary } from "../../src/geometry/boundary/distance.js";
import { facetsBetween, union } from "../../src/mesh/sets.js";
import { cube, fixed } from "./formula-shapes.js";

describe.each(["curved", "linear"])("with %s geometry", (method) => {
  const warningsOf = (formula, cells, dim = 2) =>
    diagnose(cutMesh(cube(cells, dim), fixed(formula, dim), { method, order: 2 }));

  test.each([
    ["a disc", "hypot(x, y) - 0.7"],
    ["a hole tangent to mesh lines and to the box", "0.5 - hypot(x, y + 0.5)"],
    ["a hole two cells across", "0.13 - hypot(x - 0.03, y)"],
    ["a square", "max(abs(x), abs(y)) - 0.5"],
    ["a square hole", "0.43 - max(abs(x + 0.3*y), abs(y - 0.3*x))"],
    ["a lens", "max(hypot(x, y - 0.5), hypot(x, y + 0.5)) - 0.8"],
    ["a sharp tip", "max(abs(y - 0.02) - 0.17*(x + 0.8), x - 0.8)"],
    ["a sharp notch", "0.17*(x + 0.5) - abs(y - 0.02)"],
    ["two holes that touch", "0.4 - min(hypot(x - 0.41, y), hypot(x + 0.39, y))"],
    [
      "two boxes that share a side",
      "min(max(abs(x - 0.31), abs(y)), max(abs(x + 0.29), abs(y))) - 0.3",
    ],
    ["a saddle", "(x - 0.03)*(y - 0.04)"],
    ["a sliver at the box", "x + 0.999"],
    ["a flower", "hypot(x, y) - 0.6 - 0.15*sin(5*atan2(y, x))"],
    ["a wide ring", "abs(hypot(x, y) - 0.6) - 0.1"],
    ["everything", "-1"],
  ])("%s raises no alarm", (_, formula) => {
    for (const cells of [16, 23]) expect(warningsOf(formula, cells)).toEqual([]);
  });

  test.each([
    ["hypot(x - 0.31, y - 0.2) - 0.001", /^An island of thickness 0.002 near \(0.31, 0.2\)/],
    ["1e-4 - (x - 0.31)^2 - (y - 0.2)^2", /^A hole of thickness 0.02 near \(0.31, 0.2\)/],
    ["max(hypot(x, y) - 0.6, 0.004 - hypot(x - 0.57, y - 0.03))", /^A hole .* near \(0.57, 0.03\)/],
    ["max(0.2 - y, abs(x - 0.31)*1.7 + y - 0.22)", /^An island/],
    ["abs(hypot(x, y) - 0.6) - 0.005", /^A strip or ring of thickness 0.01 /],
    ["(hypot(x, y) - 0.6)^2 - 1e-8", /^A strip or ring of thickness 0.0002 /],
    ["0.005 - abs(hypot(x, y) - 0.6)", /^A wall of thickness 0.01 /],
    ["0.004 - abs(x - 0.05)", /^A wall of thickness 0.008 near \(0.05, /],
    ["0.08 - abs(x)", /^A wall of thickness 0.16 .* joined by a cell or a ghost patch/],
    ["min(hypot(x - 0.42, y), hypot(x + 0.4, y)) - 0.4", /^A wall of thickness 0.02/],
  ])("%s gets one warning", (formula, message) => {
    expect(warningsOf(formula, 16)).toEqual([expect.stringMatching(message)]);
  });

  test.each([
    "abs(hypot(x, y) - 0.6) - 0.03",
    "0.04 - abs(x + y - 0.1)",
    "0.03 - hypot(x - 0.31, y)",
  ])("the h advised for %s does", (formula) => {
    const h = Number(/h ≤ ([\d.]+)/.exec(warningsOf(formula, 16)[0])[1]);
    expect(warningsOf(formula, Math.ceil(2 / h))).toEqual([]);
  });

  test("three dimensions are no different", () => {
    expect(warningsOf("hypot(x, y, z) - 0.7", 6, 3)).toEqual([]);
    expect(warningsOf("max(abs(x), abs(y), abs(z)) - 0.6", 6, 3)).toEqual([]);
    expect(warningsOf("0.4 - hypot(x, y)", 6, 3)).toEqual([]);
    expect(warningsOf("0.02 - hypot(x - 0.1, y - 0.2, z - 0.15)", 6, 3)).toEqual([
      expect.stringMatching(/^A hole/),
    ]);
    expect(warningsOf("0.01 - abs(z - 0.1)", 6, 3)).toEqual([expect.stringMatching(/^A wall/)]);
  });
});

test("bodies that touch are coupled at any h", () => {
  const cut = cutMesh(
    cube(16),
    fixed("min(hypot(x - 0.41, y - 0.02), hypot(x + 0.39, y - 0.02)) - 0.4"),
  );
  expect(diagnose(cut)).toEqual([expect.stringMatching(/touch near/)]);
});

test("a strip of ghost patches joins a wide wall, but may fill a round hole", () => {
  const extended = (formula, width) => {
    const cut = cutMesh(cube(16), fixed(formula));
    const strip = cellsNearBoundary(cut, width);
    const activeCells = union(cut.activeCells, strip);
    return diagnose(cut, {
      activeCells,
      ghostFacets: facetsBetween(strip, activeCells),
      strip: width,
    });
  };
  expect(extended("0.3 - abs(x)", 0.01)).toEqual([]);
  expect(extended("0.3 - abs(x)", 0.2)).toEqual([
    expect.stringMatching(/0.6 .* leaks through it. Use a time step at most 0.5 times as long/),
  ]);
  expect(extended("0.4 - hypot(x, y)", 0.5)).toEqual([]);
});

test("many features are summed up", () => {
  const warnings = diagnose(
    cutMesh(cube(32), fixed("1.999 - cos(9*x) - cos(9*y)"), { method: "linear" }),
  );
  expect(warnings).toHaveLength(6);
  expect(warnings[5]).toMatch(/4 more places/);
});

test("the smallest cut is found", () => {
  const { fraction, point } = smallestCut(cutMesh(cube(4), fixed("x - 0.005")));
  expect(fraction).toBeCloseTo(1e-4, 14);
  expect(point[0]).toBeCloseTo(1 / 3, 14);
  expect(smallestCut(cutMesh(cube(4), fixed("x"))).fraction).toBeCloseTo(1, 14);
  expect(smallestCut(cutMesh(cube(4), undefined))).toBeUndefined();
});
