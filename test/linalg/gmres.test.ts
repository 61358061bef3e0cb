import { expect, it } from "vitest";
import { gmres } from "../../src/linalg/gmres.js";
import { multiply } from "../../src/linalg/sparse.js";
import { maxNorm, norm } from "../../src/linalg/vector.js";
import { distance, randomMatrix, randomVector, times } from "./systems.js";

it("reports the true residual, and ends within as many steps as there are unknowns", () => {
  const matrix = randomMatrix(12, 4, false);
  const exact = randomVector(12);
  const b = times(matrix, exact);
  for (const maxIterations of [1, 5, 12]) {
    const x = new Float64Array(12);
    const { reduction } = gmres((z, out) => multiply(matrix, z, out), b, x, {
      tolerance: 0,
      maxIterations,
    });
    expect(reduction).toBeCloseTo(
      norm(times(matrix, x).map((value, i) => b[i] - value)) / norm(b),
      12,
    );
    if (maxIterations === 12) expect(distance(x, exact)).toBeLessThan(1e-12);
  }
});

it("has norms that survive extreme entries and pass NaN on", () => {
  expect(norm(Float64Array.of(3e200, 4e200)) / 5e200).toBeCloseTo(1, 14);
  expect(norm(Float64Array.of(3e-200, 4e-200)) / 5e-200).toBeCloseTo(1, 14);
  expect(maxNorm(Float64Array.of(1, NaN, 2))).toBeNaN();
  expect(norm(Float64Array.of(1, NaN, 2))).toBeNaN();
});
