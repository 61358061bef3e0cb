// Pivots do not tell a singular matrix from a large one, and a consistent right-hand side hides it
// from the residual. These tests solve for a scattered right-hand side, which no null space misses.
import { SingularMatrixError } from "./errors.js";
import type { Factors } from "./multifrontal.js";
import type { ScaledMatrix } from "./scaled-matrix.js";
import { findEntry } from "./sparse.js";
import { addScaled, divide, maxNorm, norm, scaleBy, scatteredVector } from "./vector.js";

/** A scaled matrix with a smaller singular value is within assembly's round-off of a singular one. */
const SMALLEST_SINGULAR_VALUE = 2e-15;
/** Refinement that shrinks its corrections less than this is not converging. */
const SLOWEST_CONTRACTION = 0.25;
/** Entries below this fraction of their neighbours' may belong to a sliver of a cell. */
const FAINT = 0.03;

/** Solves and residuals in terms of the scaled matrix. */
class ScaledSolver {
  constructor(
    private readonly factors: Factors,
    private readonly unscaled: Float64Array = new Float64Array(factors.matrix.pattern.size),
  ) {}

  solve(b: Float64Array, out: Float64Array, transposed = false): Float64Array {
    const { unscaled } = this;
    const { rowScale, columnScale } = this.factors.matrix;
    divide(b, transposed ? columnScale : rowScale, unscaled);
    this.factors.apply(unscaled, unscaled, transposed);
    divide(unscaled, transposed ? rowScale : columnScale, out);
    return out;
  }

  /** Turns the right-hand side of the last solve into its residual. */
  subtractProduct(b: Float64Array): void {
    addScaled(b, -1, this.factors.matrix.product(this.unscaled));
  }
}

/**
 * Whether refinement with single-precision factors converges, which proves the matrix regular.
 * A null vector would come back in every correction, about 10⁷ long or longer. It overwrites
 * the three vectors.
 */
export function refinementConverges(
  factors: Factors,
  [residual, correction, unscaled]: readonly Float64Array[],
): boolean {
  const probe = new ScaledSolver(factors, unscaled);
  scatteredVector(residual.length, residual);
  for (let previous = Infinity; ;) {
    const length = norm(probe.solve(residual, correction));
    if (!(length < SLOWEST_CONTRACTION * previous)) return false;
    if (length < (previous === Infinity ? 300 : 3000)) return true;
    previous = length;
    probe.subtractProduct(residual);
  }
}

/**
 * Throws if double-precision factors show the matrix to be singular. Otherwise it estimates the
 * relative error that the round-off of the entries leaves in a solution; 0 if that is far below 10⁻⁶.
 */
export function roundOffError(factors: Factors): number {
  const { matrix } = factors;
  const probe = new ScaledSolver(factors);
  const residual = scatteredVector(matrix.pattern.size);
  const solution = new Float64Array(residual.length);
  if (norm(probe.solve(residual, solution)) < 1e9) return 0;

  const slivers = sliverUnknowns(matrix);
  const withoutSlivers = (x: Float64Array): Float64Array =>
    x.map((value, i) => (slivers[i] ? 0 : value));
  const b = withoutSlivers(residual);
  const response = withoutSlivers(probe.solve(b, solution));
  const length = norm(response);
  if (length < 1e9) return 0;
  probe.subtractProduct(b);
  const contraction = norm(withoutSlivers(probe.solve(b, solution))) / length;
  scaleBy(response, 1 / length);
  const singularValue = 1 / norm(withoutSlivers(probe.solve(response, solution, true)));
  if (contraction < SLOWEST_CONTRACTION && singularValue > SMALLEST_SINGULAR_VALUE)
    return Number.EPSILON / singularValue;
  const largest = maxNorm(response);
  const unknown = response.findIndex((value) => Math.abs(value) === largest);
  throw new SingularMatrixError(unknown < 0 ? undefined : unknown);
}

/**
 * Marks the unknowns that are faint beside a neighbour of their kind. Without a ghost penalty, the
 * basis functions on a sliver of a cell are linearly dependent to round-off. What they leave open
 * vanishes on the domain, so it does not count as a singularity.
 */
function sliverUnknowns({ pattern, values }: ScaledMatrix): Uint8Array {
  const { size, rowStart, columns } = pattern;
  /** For each row, the largest term over its nonzero entries. */
  const largestOverRows = (term: (magnitude: number, column: number) => number): Float64Array =>
    new Float64Array(size).map((largest, row) => {
      for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
        if (values[entry] === 0) continue;
        largest = Math.max(largest, term(Math.abs(values[entry]), columns[entry]));
      }
      return largest;
    });
  const diagonal = new Float64Array(size).map((_, row) =>
    Math.abs(values[findEntry(pattern, row, row)]),
  );
  const rivalDiagonal = largestOverRows((_, column) => diagonal[column]);
  // A constraint has no diagonal. Its rivals are the constraints on the same unknowns.
  const coupling = largestOverRows((magnitude) => magnitude);
  const toConstraints = largestOverRows((magnitude, column) => (diagonal[column] ? 0 : magnitude));
  const rivalCoupling = largestOverRows((_, column) =>
    diagonal[column] ? toConstraints[column] : 0,
  );
  const isFaint = Uint8Array.from(diagonal, (own, row) =>
    Number(own > 0 ? own < FAINT * rivalDiagonal[row] : coupling[row] < FAINT * rivalCoupling[row]),
  );
  // A stabilized pressure can be faint as a whole. Unlike slivers, its rows vanish on a constant.
  return isFaint.map((faint, row) => {
    if (!faint || diagonal[row] === 0) return faint;
    let sum = 0;
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      sum += values[entry] * isFaint[columns[entry]];
    }
    return Number(Math.abs(sum) > 1e-10 * diagonal[row]);
  });
}
