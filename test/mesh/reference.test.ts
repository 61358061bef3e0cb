import { describe, expect, test } from "vitest";
import { determinant } from "../../src/mesh/cell-map.js";
import { latticeIndices, latticePoints, latticeSimplices } from "../../src/mesh/lattice.js";
import { lagrangeBasis } from "../../src/mesh/polynomials.js";
import { gaussLegendre, simplexRule } from "../../src/mesh/quadrature.js";

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
const pointOf = (points, dim, q) => Array.from(points.subarray(q * dim, (q + 1) * dim));
const barycentric = (xi) => [xi.reduce((rest, x) => rest - x, 1), ...xi];

describe.each([1, 2, 3])("the reference simplex of dimension %i", (dim) => {
  test("rules are positive, interior and exact to their degree", () => {
    for (let degree = 0; degree <= (dim === 3 ? 11 : 24); degree++) {
      const { points, weights } = simplexRule(dim, degree);
      const lambdas = Array.from(weights, (_, q) => barycentric(pointOf(points, dim, q)));
      expect(Math.min(...weights, ...lambdas.flat())).toBeGreaterThan(0);
      const errors = latticeIndices(dim, degree).map((powers) => {
        const exact = powers.reduce((p, k) => p * factorial(k), 1) / factorial(degree + dim);
        const term = (q) => powers.reduce((p, k, i) => p * lambdas[q][i] ** k, weights[q]);
        return Math.abs(weights.reduce((sum, _, q) => sum + term(q), 0) / exact - 1);
      });
      expect(Math.max(...errors)).toBeLessThan(degree <= 8 ? 4e-15 : 3e-14);
    }
  });

  test.each([0, 1, 2, 3, 4, 6])("the basis of order %i reproduces a polynomial", (order) => {
    const slope = [0.7, -1.3, 0.4].slice(0, dim);
    const linear = (xi) => xi.reduce((sum, x, j) => sum + slope[j] * x, 0.5);
    const nodes = latticeIndices(dim, order).map((_, i) =>
      pointOf(latticePoints(dim, order), dim, i),
    );
    const xi = [0.3, -0.15, 0.22].slice(0, dim);
    const [values, gradients] = [[], []];
    lagrangeBasis(dim, order, xi, values, gradients);
    const combine = (weight) =>
      nodes.reduce((sum, x, i) => sum + linear(x) ** order * weight(i), 0);
    expect(combine((i) => values[i])).toBeCloseTo(linear(xi) ** order, 12);
    slope.forEach((a, j) => {
      const exact = order * a * linear(xi) ** (order - 1);
      expect(combine((i) => gradients[i * dim + j])).toBeCloseTo(exact, 11);
    });
  });

  test("order 1 lists the vertices", () => {
    expect(latticeIndices(dim, 1).map((index) => index.indexOf(1))).toEqual(
      [0, 1, 2, 3].slice(0, dim + 1),
    );
  });
});

test("a long Gauss rule has distinct ascending points and integrates an oscillation", () => {
  const { points, weights } = gaussLegendre(60);
  expect(points.every((x, i) => i === 0 || x > points[i - 1])).toBe(true);
  const sum = weights.reduce((total, w, i) => total + w * Math.cos(50 * points[i]), 0);
  expect(sum).toBeCloseTo(Math.sin(50) / 50, 14);
});

test.each([2, 3])("the lattice of dimension %i falls into equal simplices", (dim) => {
  for (const order of [1, 2, 3, 5]) {
    const simplices = latticeSimplices(dim, order);
    expect(simplices.length).toBe(order ** dim * (dim + 1));
    for (let base = 0; base < simplices.length; base += dim + 1) {
      const [origin, ...tips] = Array.from(simplices.subarray(base, base + dim + 1), (node) =>
        pointOf(latticePoints(dim, order), dim, node),
      );
      const edges = tips.flatMap((tip) => tip.map((x, i) => x - origin[i]));
      expect(Math.abs(determinant(dim, edges))).toBeCloseTo(order ** -dim, 14);
    }
  }
});
