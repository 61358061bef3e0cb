import { invert } from "../../mesh/cell-map.js";
import { combine, type Point, type Simplex } from "../simplex.js";

export type LeafEquation = (at: Point) => number;

const differenceStep = 1e-6;

/**
 * Common zeros of two equations on a triangle or of three on a tetrahedron, as weights of its
 * vertices. Newton's method starts from the centre and from near each vertex, so it can miss some.
 */
export function commonZeros(simplex: Simplex, equations: readonly LeafEquation[]): number[][] {
  const count = simplex.length;
  const starts = [-1, ...simplex.keys()].map((near) =>
    simplex.map((_, i) => (near < 0 ? 1 / count : 0.2 / count + (i === near ? 0.8 : 0))),
  );
  const zeros: number[][] = [];
  for (const start of starts) {
    const zero = newton(simplex, equations, start);
    if (!zero || zero.some((weight) => weight < -1e-10)) continue;
    const isNew = (known: number[]): boolean => known.some((w, i) => Math.abs(w - zero[i]) > 1e-9);
    if (zeros.every(isNew)) zeros.push(zero);
  }
  return zeros;
}

function newton(
  simplex: Simplex,
  equations: readonly LeafEquation[],
  weights: number[],
): number[] | undefined {
  const size = equations.length;
  const matrix = new Array<number>(size * size).fill(0);
  let previous = Infinity;
  let escapes = 0;
  for (let iteration = 0; iteration < 40; iteration++) {
    const at = combine(simplex, weights);
    const residuals = equations.map((equation) => equation(at));
    for (let j = 0; j < size; j++) {
      const moved = at.map((x, k) => x + differenceStep * (simplex[j + 1][k] - simplex[0][k]));
      for (let i = 0; i < size; i++) {
        matrix[i * size + j] = (equations[i](moved) - residuals[i]) / differenceStep;
      }
    }
    invert(size, matrix, matrix);
    let length = 0;
    for (let j = 0; j < size; j++) {
      const step = residuals.reduce((sum, residual, i) => sum - matrix[j * size + i] * residual, 0);
      weights[j + 1] += step;
      weights[0] -= step;
      length = Math.max(length, Math.abs(step));
    }
    if (!Number.isFinite(length)) return undefined;
    if (length < 1e-14 || (length < 1e-8 && length > 0.9 * previous)) return weights;
    previous = length;
    // Level sets need not be defined beyond the cell, so an iterate that strays is drawn back.
    if (weights.some((weight) => weight < -0.05)) {
      if (++escapes > 3) return undefined;
      const total = weights.reduce((sum, weight) => sum + Math.max(0, weight), 0);
      weights = weights.map((weight) => Math.max(0, weight) / total);
    }
  }
  return undefined;
}
