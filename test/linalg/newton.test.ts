import { describe, expect, it } from "vitest";
import { newton, NewtonError } from "../../src/linalg/newton.js";
import { distance, mapEntries, poisson, randomVector, solveSparse, times } from "./systems.js";

function scalar(f, derivative) {
  let slope;
  return {
    residual: (x, out) => void (out[0] = f(x[0])),
    linearize: (x) => void (slope = derivative(x[0])),
    solveLinear: (residual) => residual.map((value) => value / slope),
  };
}

/** K u + c u³ = f with a known root, with u in `unit` and the equations times `factor`. */
function cubic({ unit = 1, factor = 1, c = 1, root = randomVector(121), sloppy = false } = {}) {
  const { matrix } = poisson({ n: 10 });
  const operator = (u) => times(matrix, u).map((value, i) => value + c * u[i] ** 3);
  const load = operator(root);
  let jacobian;
  const system = {
    linearizations: 0,
    root: root.map((value) => value * unit),
    residual(x, out) {
      out.set(
        operator(x.map((value) => value / unit)).map((value, i) => factor * (value - load[i])),
      );
    },
    linearize(x) {
      system.linearizations++;
      const slope = (i) => 3 * c * (x[i] / unit) ** 2;
      jacobian = mapEntries(
        matrix,
        (value, i, j) => (factor / unit) * (value + (i === j) * slope(i)),
      );
    },
    solveLinear: (residual, tolerance) =>
      solveSparse(jacobian, residual).map((value) => value * (1 - sloppy * tolerance)),
  };
  return system;
}

describe("newton", () => {
  it("takes the same steps in any units", () => {
    const counts = [
      [1, 1],
      [1e-9, 1e12],
      [1e9, 1e-15],
    ].map(([unit, factor]) => {
      const system = cubic({ unit, factor });
      const x = new Float64Array(121);
      const { iterations } = newton(system, x);
      expect(distance(x, system.root)).toBeLessThan(1e-10 * unit);
      return iterations;
    });
    expect(new Set(counts).size).toBe(1);
    expect(counts[0]).toBeLessThan(8);
  });

  it.each([1e-3, 1e-6, 1e-9, 1e-12])("meets a tolerance of %d with inexact solves", (tolerance) => {
    for (const reuseJacobian of [false, true]) {
      for (const c of [0, 0.05, 1, 100]) {
        const system = cubic({ c, sloppy: true });
        const x = new Float64Array(121);
        newton(system, x, { tolerance, reuseJacobian });
        expect(distance(x, system.root)).toBeLessThan(tolerance);
      }
    }
  });

  it("linearizes once for a linear problem, and for a mild one if it may reuse the Jacobian", () => {
    for (const [c, reuseJacobian] of [
      [0, false],
      [0.002, true],
    ]) {
      const system = cubic({ c });
      newton(system, new Float64Array(121), { reuseJacobian });
      expect(system.linearizations).toBe(1);
    }
  });

  it("accepts a guess that is the solution, and finds a solution of zero", () => {
    const system = cubic({ unit: 3 });
    expect(newton(system, system.root.slice()).iterations).toBeLessThanOrEqual(1);
    const atRest = cubic({ root: new Float64Array(121), sloppy: true });
    expect(newton(atRest, new Float64Array(121)).iterations).toBe(0);
    const x = randomVector(121);
    newton(atRest, x);
    expect(distance(x, atRest.root)).toBeLessThan(1e-15);
  });

  it.each([false, true])(
    "stops at round-off when the tolerance is out of reach",
    (reuseJacobian) => {
      const system = cubic({ unit: 3 });
      const x = new Float64Array(121);
      newton(system, x, { tolerance: 0, reuseJacobian });
      expect(distance(x, system.root)).toBeLessThan(1e-13);
    },
  );

  it("damps a step that overshoots or leaves the domain", () => {
    const x = Float64Array.of(20);
    newton(
      scalar(
        (t) => Math.atan(t - 1),
        (t) => 1 / (1 + (t - 1) ** 2),
      ),
      x,
    );
    expect(x[0]).toBeCloseTo(1, 10);
    x[0] = 50;
    newton(
      scalar(Math.log, (t) => 1 / t),
      x,
      { reuseJacobian: true },
    );
    expect(x[0]).toBeCloseTo(1, 9);
  });

  it("fails with the residuals where there is no root, or NaN", () => {
    const rootless = scalar(
      (t) => t * t + 1,
      (t) => 2 * t,
    );
    expect(() => newton(rootless, Float64Array.of(3))).toThrow(/Residuals: .*\de\+/);
    expect(() => newton(rootless, Float64Array.of(NaN))).toThrow(NewtonError);
    expect(() => newton(scalar(Math.exp, Math.exp), Float64Array.of(0))).toThrow("50 iterations");
    const x = Float64Array.of(2);
    expect(() =>
      newton(
        scalar(
          (t) => t,
          () => NaN,
        ),
        x,
      ),
    ).toThrow(NewtonError);
    expect(x[0]).toBe(2);
  });

  it("does not take a huge first step from a flat spot for convergence", () => {
    const x = Float64Array.of(1e-3);
    newton(
      scalar(
        (t) => t ** 3 - 1,
        (t) => 3 * t * t,
      ),
      x,
    );
    expect(x[0]).toBeCloseTo(1, 10);
  });
});

describe("in a sequence of like systems", () => {
  /** x = 1, with a Jacobian that is off by a factor. */
  function offBy(factor, first = factor) {
    const system = {
      evaluations: 0,
      slope: factor,
      residual: (x, out) => void (system.evaluations++, (out[0] = x[0] - 1)),
      linearize: () => void (system.slope = factor),
      approximate: () => void (system.slope = first),
      solveLinear: (residual) => residual.map((value) => value / system.slope),
    };
    return system;
  }

  it("skips the check only while the measured contraction vouches for the step", () => {
    let firstStep;
    const evaluations = Array.from({ length: 12 }, () => {
      const [system, x] = [offBy(1.001), Float64Array.of(1 + 1e-6)];
      ({ firstStep } = newton(system, x, { tolerance: 1e-8, expected: firstStep }));
      expect(Math.abs(x[0] - 1)).toBeLessThan(1e-8);
      return system.evaluations;
    });
    expect(evaluations).toEqual([2, 1, 1, 1, 1, 1, 2, 1, 1, 1, 1, 1]);
  });

  it("replaces an approximate Jacobian that leads astray", () => {
    const x = Float64Array.of(3);
    newton(offBy(1, -1), x);
    expect(x[0]).toBeCloseTo(1, 12);
  });
});

it("ignores noise in an unknown that is not judged, and its size too", () => {
  let [slope, solves] = [0, 0];
  const system = {
    residual: (x, out) => out.set([x[0] ** 2 - 2, 0]),
    linearize: (x) => (slope = 2 * x[0]),
    solveLinear: (residual) => Float64Array.of(residual[0] / slope, 1e3 * (-2) ** solves++),
  };
  const x = Float64Array.of(1, 1e9);
  newton(system, x, { judged: Uint8Array.of(1, 0) });
  expect(x[0]).toBeCloseTo(Math.SQRT2, 9);
});
