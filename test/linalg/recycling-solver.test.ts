import { describe, expect, it } from "vitest";
import { SingularMatrixError } from "../../src/linalg/errors.js";
import { RecyclingSolver } from "../../src/linalg/recycling-solver.js";
import { zeroMatrix } from "../../src/linalg/sparse.js";
import { norm } from "../../src/linalg/vector.js";
import {
  backwardError,
  distance,
  mapEntries,
  oseen,
  poisson,
  randomVector,
  times,
  withIdentityRows,
} from "./systems.js";

const flow = oseen({ nx: 24, wind: 1, viscosity: () => 0.01, mass: () => 100 });
const { coordinates, velocities } = flow;
const { pattern } = flow.matrix;
const exact = randomVector(pattern.size);
const from = (i, x, y) =>
  Math.hypot(coordinates.points[2 * i] - x, coordinates.points[2 * i + 1] - y);
const select = (isChosen) => Int32Array.from(exact, (_, i) => i).filter(isChosen);

/** A disc of penalized velocity that moves inside the circle of radius 0.15 about the centre. */
const movingBody = (step) =>
  mapEntries(flow.matrix, (value, i, j) =>
    i === j && i < velocities && from(i, 0.5 + 0.06 * Math.sin(step), 0.5) < 0.08
      ? 1e5 * value
      : value,
  );
const swept = select((i) => from(i, 0.5, 0.5) < 0.15);

function run(region, matrixAt, steps = 12) {
  const solver = new RecyclingSolver(pattern, coordinates);
  solver.setRegion(region);
  const matrix = zeroMatrix(pattern);
  for (let step = 0; step < steps; step++) {
    matrix.values.set(matrixAt(step).values);
    solver.update(matrix);
    const b = times(matrix, exact);
    const x = solver.solve(b, 0);
    expect(backwardError(matrix, x, b)).toBeLessThan(1e-14);
    expect(distance(x, exact)).toBeLessThan(1e-7);
  }
  solver.dispose();
  return solver.statistics;
}

describe("RecyclingSolver", () => {
  it("keeps its factors while only the region changes, and cannot without the region", () => {
    expect(run(swept, movingBody).factorizations).toBeLessThanOrEqual(4);
    expect(run(undefined, movingBody).factorizations).toBeGreaterThan(9);
  });

  it("factors the whole anew when the region moves, since the old one is mended no longer", () => {
    const solver = new RecyclingSolver(pattern, coordinates);
    const counts = [0, 1, 2].map((step) => {
      if (step !== 1) solver.setRegion(step === 0 ? swept : swept.subarray(0, 10));
      const matrix = movingBody(step);
      solver.update(matrix);
      expect(distance(solver.solve(times(matrix, exact), 0), exact)).toBeLessThan(1e-7);
      return solver.statistics.factorizations;
    });
    expect(counts).toEqual([1, 1, 2]);
  });

  it("keeps its factors while the matrix stays the same", () => {
    expect(run(undefined, () => flow.matrix).factorizations).toBe(1);
  });

  it("refactors instead when the region is the whole system", () => {
    const { factorizations, iterations } = run(
      select(() => true),
      movingBody,
      30,
    );
    expect(factorizations).toBeGreaterThan(25);
    expect(iterations).toBeLessThan(30 * 7);
  });

  it("follows unknowns that switch on and off", () => {
    const isInactive = (step) => (i) =>
      from(i, 0.5 + 0.05 * Math.sin(step), 0.5) < (i < velocities ? 0.06 : 0.08);
    run(swept, (step) => withIdentityRows(flow.matrix, isInactive(step)));
  });

  it("copes with a singular block", () => {
    const withOuterPressures = select((i) => from(i, 0.5, 0.5) < (i < velocities ? 0.15 : 0.25));
    run(withOuterPressures, movingBody);
    run(
      select((i) => i >= velocities),
      movingBody,
    );
  });

  it("meets a loose tolerance in rows of any scale", () => {
    const rowScale = (i) => (i % 3 === 0 ? 1e-12 : 1);
    const solver = new RecyclingSolver(pattern, coordinates);
    for (const drift of [0, 0.01, 0.02]) {
      const plain = mapEntries(
        flow.matrix,
        (value, i, j) => value * (1 + drift * (i === j && i % 3 === 0)),
      );
      const b = times(plain, exact);
      solver.update(mapEntries(plain, (value, i) => value * rowScale(i)));
      const x = solver.solve(
        b.map((value, i) => value * rowScale(i)),
        1e-6,
      );
      expect(distance(times(plain, x), b)).toBeLessThan(1e-6 * norm(b));
    }
  });

  it("takes a new region between solves", () => {
    const solver = new RecyclingSolver(pattern, coordinates);
    for (let step = 0; step < 4; step++) {
      const matrix = movingBody(step);
      solver.update(matrix);
      for (const region of [swept, swept.toReversed().subarray(5), undefined, swept]) {
        solver.setRegion(region);
        expect(distance(solver.solve(times(matrix, exact), 0), exact)).toBeLessThan(1e-7);
      }
    }
    expect(() => solver.setRegion(Int32Array.of(-1))).toThrow(RangeError);
  });

  it("reports an island that comes adrift inside the region", () => {
    const { matrix, coordinates } = poisson({ n: 24 });
    const radius = (x, y) => Math.hypot(x - 0.5, y - 0.5);
    const moat = (x, y) => (Math.abs(radius(x, y) - 0.1) < 0.03 ? 0 : 1);
    const adrift = mapEntries(poisson({ n: 24, coefficient: moat }).matrix, (value, i, j) =>
      i === j && value === 0 ? 1 : value,
    );
    const region = Int32Array.from({ length: 625 }, (_, i) => i).filter(
      (i) => radius(coordinates.points[2 * i], coordinates.points[2 * i + 1]) < 0.2,
    );
    const solver = new RecyclingSolver(matrix.pattern, coordinates);
    solver.setRegion(region);
    const b = new Float64Array(625).fill(1);
    solver.update(matrix);
    solver.solve(b, 0);
    solver.update(adrift);
    expect(() => solver.solve(b, 0)).toThrow(SingularMatrixError);
  });

  it("reports a singular matrix and goes on with the next", () => {
    const regular = poisson({ n: 8 }).matrix;
    const solver = new RecyclingSolver(regular.pattern);
    const b = randomVector(81);
    expect(() => solver.solve(b, 0)).toThrow("update");
    for (let round = 0; round < 2; round++) {
      solver.update(poisson({ n: 8, floating: true }).matrix);
      expect(() => solver.solve(b, 1e-8)).toThrow(SingularMatrixError);
      solver.update(regular);
      expect(backwardError(regular, solver.solve(b, 0), b)).toBeLessThan(1e-14);
    }
  });
});
