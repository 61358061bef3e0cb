import { describe, expect, it } from "vitest";
import { interpolate } from "../../src/fem/field.js";
import { greatestNorm, greatestSizes } from "../../src/fem/greatest.js";
import { integrate } from "../../src/fem/integrate.js";
import { lagrange } from "../../src/fem/space.js";
import { cellMeasure } from "../../src/geometry/measure.js";
import { rimOf } from "../../src/geometry/restrict.js";
import { addScaled } from "../../src/linalg/vector.js";
import { boxMesh } from "../../src/mesh/box.js";
import { allCells, cellsWhere, growCells } from "../../src/mesh/sets.js";
import { cutByField } from "../../src/methods/level-set/discrete-level-set.js";
import { dropsOf, restoringShift } from "../../src/methods/level-set/drops.js";
import { blendWithContinuation } from "../../src/methods/level-set/joined-velocity.js";
import { NarrowBand } from "../../src/methods/level-set/narrow-band.js";

const mesh = boxMesh({ box: Array(2).fill([0, 1]), cells: [20, 20] });
const cells = allCells(mesh);
const [scalars, vectors] = [1, 2].map((components) => lagrange(cells, { order: 2, components }));
const discs = (a, b, more = "1") =>
  interpolate(
    scalars,
    `min(hypot(x - 0.23, y - 0.5) - ${a}, hypot(x - 0.72, y - 0.5) - ${b}, ${more})`,
  );
const total = (numbers) => numbers.reduce((sum, each) => sum + each);

describe("drops", () => {
  const first = dropsOf(cutByField(discs(0.1, 0.15)));

  it("each get their own volume back", () => {
    const levelSet = discs(0.102, 0.147);
    const cut = cutByField(levelSet);
    addScaled(levelSet.values, 1, restoringShift(dropsOf(cut, first), levelSet, cut, -1));
    const { volumes } = dropsOf(cutByField(levelSet));
    expect(volumes).toHaveLength(2);
    volumes.forEach((volume, i) => expect(volume / first.volumes[i]).toBeCloseTo(1, 2.9));
  });

  it("add their targets as they merge, and share them as they split", () => {
    const merged = dropsOf(
      cutByField(discs(0.1, 0.15, "hypot((x - 0.45)/6, y - 0.5) - 0.04")),
      first,
    );
    expect(merged.targets).toHaveLength(1);
    expect(merged.targets[0]).toBeCloseTo(total(first.volumes), 14);
    const { targets } = dropsOf(cutByField(discs(0.12, 0.12)), merged);
    for (const target of targets) expect(target / total(first.volumes)).toBeCloseTo(0.5, 3);
  });
});

it("a narrow band carries a plane exactly, and leaves the rest", () => {
  const plane = (t) => interpolate(scalars, "x + 2*y - 1.4 - 0.7*t", t);
  const band = new NarrowBand(scalars, growCells(cutByField(plane(0)).cutCells, 2));
  const [velocity, before] = [interpolate(vectors, "[0.3, 0.2]"), plane(0).values];
  const difference = { weight: 10, rest: before.map((value) => -10 * value) };
  const stepped = band.backwardStep(difference, before, { velocity, inflow: plane(0.1), speed: 1 });
  const displaced = band.displaced(before, interpolate(vectors, "[0.03, 0.02]"));
  band.dispose();
  for (const values of [stepped, displaced]) {
    const bindings = { moved: { space: scalars, values }, exact: plane(0.1) };
    expect(integrate(cellMeasure(band.cells), "(moved - exact)^2", bindings)).toBeLessThan(1e-20);
    expect(values[0]).toBe(before[0]);
  }
});

describe("on scattered cells", () => {
  const some = cellsWhere(cells, (cell) => Math.sin(cell * cell) > 0.9);

  it("the rim obeys the divergence theorem", () => {
    const outflow = integrate(rimOf(some, 3), "dot([x^2, x*y], n)");
    expect(outflow).toBeCloseTo(integrate(cellMeasure(some), "3*x"), 12);
  });

  it("a continuation keeps a constant, whatever lay beyond", () => {
    const field = interpolate(vectors, "[sin(40*x), 5*y]");
    const { cellNodes } = vectors;
    for (const cell of some.indices)
      for (const node of cellNodes.subarray(6 * cell, 6 * cell + 6))
        field.values.set([2, -3], 2 * node);
    blendWithContinuation(field, some, cells, 1);
    expect(integrate(cellMeasure(cells), "norm(field - [2, -3])", { field })).toBeLessThan(1e-12);
  });
});

it.each([1, 2, 3])("the greatest norm at order %i is that which a kernel finds", (order) => {
  const u = interpolate(lagrange(cells, { order, components: 2 }), "[sin(3*x)*y, cos(5*y)]");
  for (const measure of [cutByField(discs(0.1, 0.15)).inside, cellMeasure(cells)])
    expect(greatestNorm(measure, u)).toBeCloseTo(greatestSizes(measure, ["norm(u)"], { u })[0], 12);
});
