import { analyze } from "./analysis.js";
import { SingularMatrixError } from "./errors.js";
import type { LinearMap } from "./gmres.js";
import { Factors } from "./multifrontal.js";
import { multiply, transpose, type Coordinates, type SparseMatrix } from "./sparse.js";
import { addScaled, norm, scaleBy, scatteredVector } from "./vector.js";

const MOST_STEPS = 400;
/** The iteration ends when `WINDOW` steps raise the estimate by less than this fraction. */
const TOLERANCE = 1e-5;
const WINDOW = 8;
/** What is known of a matrix whose factors break down. */
const SINGULAR = 1 / Number.EPSILON;

/**
 * The ratio of the largest to the smallest singular value of the unscaled matrix, to about four
 * digits. It is always finite: where the matrix is singular to round-off even after scaling, the
 * result is a lower bound of about 10¹⁶ or more.
 */
export function conditionNumber(
  matrix: SparseMatrix,
  { coordinates }: { readonly coordinates?: Coordinates } = {},
): number {
  const { pattern } = matrix;
  if (pattern.size === 0) return 1;
  const factors = new Factors(analyze(pattern, coordinates));
  const scaled = factors.matrix;
  try {
    scaled.load(matrix);
    factors.compute({ precision: "double", symmetric: scaled.chooseScaling() === "symmetric" });
    const transposed = transpose(matrix);
    const largest = operatorNorm(
      pattern.size,
      (x, out) => multiply(matrix, x, out),
      (x, out) => multiply(transposed, x, out),
    );
    const inverseOfSmallest = operatorNorm(
      pattern.size,
      (x, out) => factors.apply(x, out),
      (x, out) => factors.apply(x, out, true),
    );
    const ratio = largest * inverseOfSmallest;
    return ratio > 0 && ratio < Infinity ? ratio : SINGULAR;
  } catch (error) {
    if (error instanceof SingularMatrixError) return SINGULAR;
    throw error;
  } finally {
    factors.dispose();
  }
}

/**
 * The largest singular value by Lanczos bidiagonalization (Golub and Kahan, "Calculating the
 * singular values and pseudo-inverse of a matrix"). Lost orthogonality only repeats values.
 */
function operatorNorm(size: number, map: LinearMap, transposedMap: LinearMap): number {
  let previous: Float64Array = new Float64Array(size);
  let current = scatteredVector(size);
  let next: Float64Array = new Float64Array(size);
  scaleBy(current, 1 / norm(current));
  const couplings: number[] = [];
  const estimates: number[] = [];
  for (let half = 0; half < 2 * MOST_STEPS; half++) {
    (half % 2 === 0 ? map : transposedMap)(current, next);
    addScaled(next, -(couplings.at(-1) ?? 0), previous);
    const coupling = norm(next);
    if (!Number.isFinite(coupling)) return Infinity;
    couplings.push(coupling);
    const estimate = largestEigenvalue(couplings);
    const earlier = estimates.at(-2 * WINDOW) ?? 0;
    estimates.push(estimate);
    if (coupling <= 1e-14 * estimate || estimate - earlier <= TOLERANCE * estimate) break;
    scaleBy(next, 1 / coupling);
    [previous, current, next] = [current, next, previous];
  }
  return estimates[estimates.length - 1];
}

/** Of the symmetric tridiagonal matrix with a zero diagonal, by bisection on its definiteness. */
function largestEigenvalue(couplings: number[]): number {
  const unit = Math.max(...couplings);
  let [low, high] = [1, 2];
  while (high - low > 1e-12) {
    const shift = (low + high) / 2;
    let pivot = shift;
    for (let k = 0; k < couplings.length && pivot > 0; k++) {
      pivot = shift - (couplings[k] / unit) ** 2 / pivot;
    }
    if (pivot > 0) high = shift;
    else low = shift;
  }
  return low * unit;
}
