import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { conditionNumber } from "../../src/linalg/condition.js";
import { fromDense, mapEntries, oseen, poisson, randomMatrix, triplets } from "./systems.js";

function bySvd(matrix) {
  const dense = Matrix.zeros(matrix.pattern.size, matrix.pattern.size);
  mapEntries(matrix, (value, i, j) => (dense.set(i, j, value), value));
  return new SingularValueDecomposition(dense).condition;
}

describe("conditionNumber", () => {
  it.each([
    ["one number", () => fromDense([[-3]])],
    [
      "a shear",
      () =>
        fromDense([
          [1, 100],
          [0, 1],
        ]),
    ],
    ["Poisson", () => poisson({ n: 6, order: 2 }).matrix],
    ["a small cut", () => poisson({ n: 8, lastWidth: 1e-4 }).matrix],
    ["Stokes", () => oseen({ nx: 4 }).matrix],
    ["Oseen", () => oseen({ nx: 4, wind: 100 }).matrix],
    ["a random matrix", () => randomMatrix(120, 3, false)],
  ])("agrees with the SVD for %s", (_, build) => {
    const matrix = build();
    expect(conditionNumber(matrix) / bySvd(matrix)).toBeCloseTo(1, 4);
  });

  it("gives the closed form for second differences, whose largest eigenvalues cluster", () => {
    const size = 3000;
    const { add, matrix } = triplets();
    for (let i = 0; i < size; i++) add(i, i, 2);
    for (let i = 1; i < size; i++) add(i, i - 1, -1);
    for (let i = 1; i < size; i++) add(i - 1, i, -1);
    const exact = Math.tan(Math.PI / (2 * size + 2)) ** -2;
    expect(conditionNumber(matrix(size)) / exact).toBeCloseTo(1, 3);
  });

  it("returns huge values, and a finite one for a singular matrix", () => {
    expect(
      conditionNumber(
        fromDense([
          [1e90, 0],
          [0, 1e-90],
        ]),
      ) / 1e180,
    ).toBeCloseTo(1, 6);
    const singular = [
      poisson({ n: 9, floating: true }).matrix,
      fromDense([[0]]),
      fromDense([
        [1, 0],
        [0, 0],
      ]),
    ];
    for (const matrix of singular) {
      expect(conditionNumber(matrix)).toBeGreaterThan(1e15);
      expect(conditionNumber(matrix)).toBeLessThan(Infinity);
    }
  });
});
