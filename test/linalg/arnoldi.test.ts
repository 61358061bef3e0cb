import fc from "fast-check";
import { expect, test } from "vitest";
import { analyze } from "../../src/linalg/analysis.js";
import { dominantSubspace, eigenpairsOf } from "../../src/linalg/arnoldi.js";
import { DirectSolver } from "../../src/linalg/direct-solver.js";
import { fromTriplets } from "../../src/linalg/sparse.js";

/** Blocks [a b; −b a], behind a change of basis that is not orthogonal. */
const mapWith = (blocks) => (x) => {
  const y = x.map((value, i) => value + 0.5 * (x[i + 1] ?? 0));
  const z = y.map((value, i) => {
    const [a, b] = blocks[i >> 1];
    return a * value + (i % 2 ? -b * y[i - 1] : b * y[i + 1]);
  });
  for (let i = z.length - 2; i >= 0; i--) z[i] -= 0.5 * z[i + 1];
  return z;
};

const largest = (blocks, count) => {
  const { projection } = dominantSubspace(mapWith(blocks), 2 * blocks.length, count);
  const moduli = eigenpairsOf(projection).flatMap(({ real, imag, parts }) =>
    parts.map(() => Math.hypot(real, imag)),
  );
  return moduli.slice(0, count);
};

test("every copy of the largest eigenvalues is found, real or complex", () => {
  const group = fc.record({
    copies: fc.integer({ min: 1, max: 3 }),
    angle: fc.constantFrom(0, 0, 0.7, 2, Math.PI),
  });
  const property = fc.property(
    fc.array(group, { minLength: 30, maxLength: 40 }),
    fc.integer({ min: 1, max: 14 }),
    (groups, count) => {
      const blocks = groups.flatMap(({ copies, angle }, k) =>
        Array(copies).fill([
          Math.cos(angle) / (k + 3),
          angle === Math.PI ? 0 : Math.sin(angle) / (k + 3),
        ]),
      );
      const exact = blocks.flatMap(([a, b]) => Array(2).fill(Math.hypot(a, b)));
      const found = largest(blocks, count);
      expect(found).toHaveLength(count);
      found.forEach((value, i) => expect(value).toBeCloseTo(exact[i], 6));
    },
  );
  fc.assert(property, { seed: 21, numRuns: 25 });
});

test("a tight cluster converges over restarts", () => {
  const blocks = Array.from({ length: 300 }, (_, k) => [1 - k / 500, 0]);
  largest(blocks, 3).forEach((value, i) => expect(value).toBeCloseTo([1, 1, 0.998][i], 7));
});

test("a map of low rank has no more eigenvalues than that", () => {
  const blocks = Array.from({ length: 10 }, (_, k) => [k < 2 ? k + 1 : 0, 0]);
  expect(largest(blocks, 8).map((value) => Number(value.toFixed(9)))).toEqual([2, 2, 1, 1]);
});

test.each([-1, 1.03, 3.99, 4.01, 7.1, 9])(
  "the factors of a grid's Laplacian less %d count its lower eigenvalues",
  (shift) => {
    const n = 12;
    const nodes = [...Array(n * n).keys()];
    const links = nodes.flatMap((i) => [
      ...((i + 1) % n ? [[i, i + 1]] : []),
      ...(i + n < n * n ? [[i, i + n]] : []),
    ]);
    const entries = [
      ...nodes.map((i) => [i, i, 4 - shift]),
      ...links.flatMap(([i, j]) => [
        [i, j, -1],
        [j, i, -1],
      ]),
    ];
    const matrix = fromTriplets(n * n, ...[0, 1, 2].map((k) => entries.map((entry) => entry[k])));
    const solver = new DirectSolver(analyze(matrix.pattern));
    solver.matrix.load(matrix);
    solver.factor();
    const wave = (k) => 2 - 2 * Math.cos((Math.PI * (k + 1)) / (n + 1));
    const below = nodes.filter((i) => wave(i % n) + wave(Math.floor(i / n)) < shift);
    expect(solver.factors.negativeEigenvalues()).toBe(below.length);
    solver.dispose();
  },
);
