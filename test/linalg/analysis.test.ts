import { describe, expect, it } from "vitest";
import { analyze } from "../../src/linalg/analysis.js";
import { Heap } from "../../src/linalg/heap.js";
import { frontTree } from "../../src/linalg/ordering/front-tree.js";
import { fromTriplets } from "../../src/linalg/sparse.js";
import {
  backwardError,
  oseen,
  poisson,
  randomMatrix,
  randomVector,
  solveSparse,
  triplets,
} from "./systems.js";

/** Plays the elimination on sets of neighbours. */
function countByElimination({ size, rowStart, columns }, order) {
  const neighbours = Array.from(
    { length: size },
    (_, i) => new Set(columns.subarray(rowStart[i], rowStart[i + 1])),
  );
  const counts = { factorEntries: 0, flops: 0 };
  for (const pivot of order) {
    const rest = neighbours[pivot];
    rest.delete(pivot);
    counts.factorEntries += 2 * rest.size + 1;
    counts.flops += rest.size * (2 * rest.size + 1);
    for (const i of rest) {
      neighbours[i].delete(pivot);
      rest.forEach((j) => neighbours[i].add(j));
    }
  }
  return counts;
}

const moved = ({ points }, map) => ({
  dim: 2,
  points: points.map((_, k) => map(points[k & ~1], points[k | 1])[k % 2]),
});

describe("analyze", () => {
  it("counts exactly the entries and flops that its order needs", () => {
    for (const { matrix, coordinates } of [
      oseen({ nx: 5 }),
      { matrix: randomMatrix(150, 2, false) },
    ]) {
      const { tree, factorEntries, flops } = analyze(matrix.pattern, coordinates);
      expect({ factorEntries, flops }).toEqual(countByElimination(matrix.pattern, tree.order));
    }
  });

  it("finds the same fronts when their borders outgrow its memory", () => {
    const { pattern } = randomMatrix(10000, 3, true);
    // A shared heap is never a spare one, which could be of any size.
    const [small, large] = [0, 2 ** 27].map((bytes) => Heap.acquire(bytes, true));
    const tree = frontTree(small, pattern);
    expect(8 * tree.borders.length).toBeGreaterThan(16 * pattern.columns.length + 2 ** 20);
    expect(tree).toEqual(frontTree(large, pattern));
  });

  it("stays near George's bound on straight, graded and bent meshes, and with no coordinates", () => {
    const { matrix, coordinates } = poisson({ n: 50, order: 2 });
    // 829/84 n³ multiplications for Cholesky on an n × n grid; LU takes four times that in flops.
    const bound = 4 * (829 / 84) * 101 ** 3;
    const graded = moved(coordinates, (x, y) => [x ** 3, y ** 2]);
    const bent = moved(coordinates, (x, y) => [
      x + 0.35 * y + 0.05 * Math.sin(7 * y),
      y + 0.3 * x * x,
    ]);
    expect(analyze(matrix.pattern, coordinates).flops).toBeLessThan(bound);
    for (const points of [graded, bent, undefined]) {
      expect(analyze(matrix.pattern, points).flops).toBeLessThan(1.3 * bound);
    }
  });

  it.each([
    [1, 500, 1],
    [3, 12, 144],
  ])("cuts a lattice in %d dimensions by at most a plane", (dim, n, plane) => {
    const size = n ** dim;
    const { add, matrix } = triplets();
    const points = new Float64Array(dim * size);
    for (let i = 0; i < size; i++) {
      add(i, i, 2 * dim);
      for (let k = 0; k < dim; k++) {
        points[dim * i + k] = Math.floor(i / n ** k) % n;
        if (points[dim * i + k] > 0) add(i, i - n ** k, -1.5);
      }
    }
    const lattice = matrix(size);
    const coordinates = { dim, points };
    const { pivotStart } = analyze(lattice.pattern, coordinates).tree;
    expect(size - pivotStart.at(-2)).toBeLessThanOrEqual(plane);
    const b = randomVector(size);
    expect(backwardError(lattice, solveSparse(lattice, b, { coordinates }), b)).toBeLessThan(1e-14);
  });

  it("is not misled by useless coordinates", () => {
    const { matrix, coordinates } = poisson({ n: 40 });
    const b = randomVector(matrix.pattern.size);
    for (const value of [0, NaN, Infinity]) {
      const options = { coordinates: moved(coordinates, () => [value, value]) };
      expect(backwardError(matrix, solveSparse(matrix, b, options), b)).toBeLessThan(1e-14);
    }
    expect(() => analyze(matrix.pattern, { dim: 3, points: coordinates.points })).toThrow(
      RangeError,
    );
  });

  it("orders a constraint on all pressures at little cost", () => {
    const cost = ({ matrix, coordinates }) => analyze(matrix.pattern, coordinates).flops;
    expect(cost(oseen({ nx: 24, meanPressure: true }))).toBeLessThan(1.1 * cost(oseen({ nx: 24 })));
  });

  it("makes no fill in a diagonal matrix", () => {
    const indices = Array.from({ length: 5000 }, (_, i) => i);
    expect(
      analyze(fromTriplets(5000, indices, indices, indices).pattern).panelEntries,
    ).toBeLessThan(1e5);
  });
});

describe("fromTriplets", () => {
  it("adds repeats, and completes the pattern with zeros", () => {
    const { pattern, values } = fromTriplets(3, [2, 0, 2], [0, 0, 0], [1, 5, 2]);
    expect([...pattern.rowStart]).toEqual([0, 2, 3, 5]);
    expect([...pattern.columns]).toEqual([0, 2, 1, 0, 2]);
    expect([...values]).toEqual([5, 0, 0, 3, 0]);
    expect(() => fromTriplets(3, [3], [0], [1])).toThrow(RangeError);
  });
});
