import { describe, expect, it } from "vitest";
import { analyze } from "../../src/linalg/analysis.js";
import { DirectSolver } from "../../src/linalg/direct-solver.js";
import { SingularMatrixError, SolveError } from "../../src/linalg/errors.js";
import { factorize } from "./factorization.js";
import { Factors } from "../../src/linalg/multifrontal.js";
import { transpose } from "../../src/linalg/sparse.js";
import {
  backwardError,
  distance,
  fromDense,
  mapEntries,
  oseen,
  poisson,
  randomMatrix,
  randomVector,
  solveSparse,
  times,
  withIdentityRows,
} from "./systems.js";

const inclusion = (value) => (x, y) => (Math.hypot(x - 0.5, y - 0.5) < 0.3 ? value : 1);

function expectSolved({ matrix, coordinates }, forwardError) {
  const exact = randomVector(matrix.pattern.size);
  const b = times(matrix, exact);
  const x = solveSparse(matrix, b, { coordinates });
  expect(backwardError(matrix, x, b)).toBeLessThan(1e-14);
  if (forwardError) expect(distance(x, exact)).toBeLessThan(forwardError);
  return { x, exact };
}

describe("the factors alone, which refinement could otherwise cover for", () => {
  function unrefinedErrors({ matrix, coordinates }, precision, segmentBytes) {
    const factors = new Factors(analyze(matrix.pattern, coordinates), segmentBytes);
    const scaled = factors.matrix;
    // A reused memory holds anything.
    scaled.heap.bytes.fill(255, scaled.heap.top);
    scaled.load(matrix);
    factors.compute({ precision, symmetric: scaled.chooseScaling() === "symmetric" });
    const b = randomVector(matrix.pattern.size);
    const scales = [scaled.rowScale, scaled.columnScale];
    const factored = mapEntries(matrix, (value, i, j) => scales[0][i] * value * scales[1][j]);
    const errors = [factored, transpose(factored)].map((operator, k) => {
      const x = b.map((value, i) => value / scales[k][i]);
      factors.apply(x, x, k === 1);
      return backwardError(
        operator,
        x.map((value, i) => value / scales[1 - k][i]),
        b,
      );
    });
    factors.dispose();
    return Math.max(...errors);
  }

  it.each([true, false])("invert random matrices (symmetric: %s)", (symmetric) => {
    for (let seed = 1; seed <= 120; seed++) {
      const matrix = randomMatrix(seed < 100 ? seed : 30 * (seed - 97), seed, symmetric);
      expect(unrefinedErrors({ matrix }, "double")).toBeLessThan(1e-11);
      expect(unrefinedErrors({ matrix }, "single")).toBeLessThan(5e-3);
    }
  });

  it("move to a larger memory when the fronts outgrow the estimate", () => {
    const { matrix } = poisson({ n: 30 });
    const factors = new Factors(analyze(matrix.pattern));
    const { heap } = factors.matrix;
    heap.allocate(heap.bytes.length - heap.top - 8000);
    const before = heap.bytes;
    factors.matrix.load(matrix);
    factors.matrix.chooseScaling();
    factors.compute({ precision: "double", symmetric: false });
    const b = randomVector(matrix.pattern.size);
    const x = b.slice();
    factors.apply(x, x);
    expect(backwardError(matrix, x, b)).toBeLessThan(1e-15);
    expect(heap.bytes.length).toBeGreaterThan(before.length);
    // A detached buffer, which has length zero, would slow all typed arrays in the process.
    expect(before.length).toBeGreaterThan(0);
  });

  it.each([0, 30])("work when spread over many memories (wind %d)", (wind) => {
    const system = oseen({ nx: 10, wind, constantPressure: true });
    expect(unrefinedErrors(system, "double", 20_000)).toBeLessThan(1e-14);
    expect(unrefinedErrors(system, "single", 20_000)).toBeLessThan(1e-5);
  });
});

describe("solveSparse", () => {
  it.each([
    ["Poisson", () => poisson({ n: 40 }), 1e-11],
    ["quadratic Poisson", () => poisson({ n: 20, order: 2 }), 1e-11],
    ["a soft inclusion", () => poisson({ n: 40, coefficient: inclusion(1e-8) }), 1e-7],
    ["a stiff inclusion", () => poisson({ n: 40, coefficient: inclusion(1e8) }), 1e-5],
    ["Stokes", () => oseen({ nx: 14 }), 1e-9],
    ["Stokes at a tiny viscosity", () => oseen({ nx: 14, viscosity: () => 1e-9 }), 1e-5],
    ["a viscosity jump", () => oseen({ nx: 14, viscosity: inclusion(1e8) })],
    ["Oseen", () => oseen({ nx: 14, wind: 1, viscosity: () => 1e-4 }), 1e-9],
    ["constant pressures", () => oseen({ nx: 14, constantPressure: true }), 1e-9],
    ["a mean pressure", () => oseen({ nx: 24, enclosed: true, meanPressure: true }), 1e-8],
  ])("solves %s, with and without coordinates", (_, build, forwardError) => {
    const system = build();
    expectSolved(system, forwardError);
    expectSolved({ matrix: system.matrix }, forwardError);
  });

  it("solves random systems, whatever the scale of their rows", () => {
    for (let seed = 1; seed <= 40; seed++) {
      const matrix = randomMatrix(seed === 40 ? 1200 : 7 * seed, seed, seed % 2 === 1);
      const scales = randomVector(matrix.pattern.size, seed).map((value) => 10 ** (12 * value));
      expectSolved({ matrix }, 1e-9);
      expectSolved({ matrix: mapEntries(matrix, (value, i) => value * scales[i]) }, 1e-9);
    }
  });

  it.each([0, 10])("solves a saddle point in any units for each unknown (wind %d)", (wind) => {
    const { matrix } = oseen({ nx: 12, wind });
    const units = randomVector(matrix.pattern.size, 5).map((value) => 10 ** (12 * value));
    const exact = randomVector(matrix.pattern.size);
    const b = times(matrix, exact).map((value, i) => value * units[i]);
    const x = solveSparse(
      mapEntries(matrix, (value, i, j) => units[i] * value * units[j]),
      b,
    );
    expect(
      distance(
        x.map((value, i) => value * units[i]),
        exact,
      ),
    ).toBeLessThan(1e-9);
  });

  it.each([1e-3, 1e-6, 1e-8, 1e-12])("solves on a cut of %d with no ghost penalty", (lastWidth) => {
    for (const system of [
      poisson({ n: 8, lastWidth }),
      poisson({ n: 8, order: 2, lastWidth }),
      poisson({ n: 20, order: 2, lastWidth }),
      oseen({ nx: 8, lastWidth }),
      oseen({ nx: 12, lastWidth, wind: 5 }),
    ]) {
      const { x, exact } = expectSolved(system);
      const isInside = (_, i) => system.coordinates.points[2 * i] < 0.8;
      expect(distance(x.filter(isInside), exact.filter(isInside))).toBeLessThan(1e-6);
    }
  });

  it("leaves inactive unknowns exactly at their data", () => {
    const { matrix, coordinates } = oseen({ nx: 14, wind: 3 });
    const isInactive = (i) => Math.abs(coordinates.points[2 * i + 1] - 0.5) < 0.2;
    const b = randomVector(matrix.pattern.size).map((value, i) => (isInactive(i) ? 0 : value));
    const x = solveSparse(withIdentityRows(matrix, isInactive), b, { coordinates });
    expect(x.every((value, i) => (value === 0) === isInactive(i))).toBe(true);
  });

  it("handles empty systems, zero data and extreme magnitudes", () => {
    expect(solveSparse(fromDense([]), new Float64Array(0))).toHaveLength(0);
    const { matrix, coordinates } = poisson({ n: 35 });
    const zero = new Float64Array(matrix.pattern.size);
    expect(distance(solveSparse(matrix, zero), zero)).toBe(0);
    for (const factor of [1e-200, 1e200]) {
      expectSolved({ matrix: mapEntries(matrix, (value) => factor * value), coordinates }, 1e-11);
    }
  });

  it("is right even if wrongly told that the matrix is symmetric", () => {
    const { matrix } = oseen({ nx: 6, wind: 200 });
    const b = randomVector(matrix.pattern.size);
    expect(backwardError(matrix, solveSparse(matrix, b, { symmetric: true }), b)).toBeLessThan(
      1e-14,
    );
  });

  it("names entries that are not finite", () => {
    const { matrix } = poisson({ n: 3 });
    const b = randomVector(16);
    for (const [row, column] of [
      [5, 6],
      [6, 5],
      [5, 5],
    ]) {
      const broken = mapEntries(matrix, (value, i, j) => (i === row && j === column ? NaN : value));
      expect(() => solveSparse(broken, b)).toThrow(`NaN in row ${row}, column ${column}`);
    }
    expect(() => solveSparse(matrix, b.with(3, Infinity))).toThrow(SolveError);
    expect(() => solveSparse(matrix, b.subarray(1))).toThrow("15 entries, not 16");
  });
});

describe("singular systems", () => {
  const enclosed = { nx: 12, enclosed: true };
  it.each([
    ["a small Neumann problem", () => poisson({ n: 2, floating: true })],
    ["a large Neumann problem", () => poisson({ n: 50, order: 2, floating: true })],
    ["Neumann with a jump", () => poisson({ n: 35, floating: true, coefficient: inclusion(1e8) })],
    ["Neumann with a sliver", () => poisson({ n: 9, order: 2, floating: true, lastWidth: 1e-12 })],
    ["enclosed Stokes", () => oseen(enclosed)],
    ["enclosed viscous Stokes", () => oseen({ ...enclosed, viscosity: () => 1e6 })],
    ["enclosed Oseen", () => oseen({ ...enclosed, wind: 50, constantPressure: true })],
    ["stabilized Stokes", () => oseen({ ...enclosed, pressureDiffusion: 1e-3 })],
    ["a short step", () => oseen({ ...enclosed, pressureDiffusion: 0.1, mass: () => 1e7 })],
    [
      "dependent rows",
      () => ({
        matrix: fromDense([
          [1, 2, 3],
          [4, 5, 6],
          [7, 8, 9],
        ]),
      }),
    ],
    ["a zero matrix", () => ({ matrix: fromDense([[0]]) })],
  ])("reports %s, though the data are consistent", (_, build) => {
    const { matrix, coordinates } = build();
    const b = times(matrix, randomVector(matrix.pattern.size));
    expect(() => solveSparse(matrix, b, { coordinates })).toThrow(SingularMatrixError);
  });

  it("names an undetermined unknown", () => {
    const { matrix } = poisson({ n: 6 });
    const emptied = mapEntries(matrix, (value, i, j) => (i === 17 || j === 17 ? 0 : value));
    expect(() => solveSparse(emptied, randomVector(49))).toThrow("unknown 17 ");
  });
});

describe("factorize", () => {
  it("uses LDLᵀ and single precision where they serve", () => {
    const choice = ({ matrix, coordinates }) => {
      const solver = new DirectSolver(analyze(matrix.pattern, coordinates));
      solver.matrix.load(matrix);
      solver.factor();
      solver.solve(randomVector(matrix.pattern.size), 0);
      expect(solver.iterations).toBeLessThanOrEqual(5);
      return `${solver.scaling} ${solver.precision}`;
    };
    expect(choice(oseen({ nx: 12 }))).toBe("symmetric single");
    expect(choice(oseen({ nx: 12, wind: 10 }))).toBe("balanced single");
    expect(choice(poisson({ n: 35, coefficient: inclusion(1e8) }))).toBe("symmetric double");
  });

  it("is independent of the caller's values and of other factorizations", () => {
    const { matrix } = poisson({ n: 10 });
    const analysis = analyze(matrix.pattern);
    const exact = randomVector(matrix.pattern.size);
    const b = times(matrix, exact);
    const first = factorize(matrix, analysis);
    matrix.values.forEach((value, k) => (matrix.values[k] = 2 * value));
    const second = factorize(matrix, analysis);
    second.dispose();
    second.dispose();
    factorize(matrix, analysis);
    factorize(matrix, analysis);
    expect(distance(first.solve(b), exact)).toBeLessThan(1e-12);
    expect(() => second.solve(b)).toThrow("disposed");
    expect(() => factorize(poisson({ n: 9 }).matrix, analysis)).toThrow("pattern");
  });
});
