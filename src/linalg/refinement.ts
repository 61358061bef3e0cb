import { SolveError } from "./errors.js";
import { gmres, type LinearMap } from "./gmres.js";
import { multiply as multiplySparse, transpose } from "./sparse.js";
import type { ScaledMatrix } from "./scaled-matrix.js";
import { addScaled, divide, maxNorm, norm } from "./vector.js";

// Backward errors: what a cycle aims at, what ends the iteration, and what
// is still accepted once the residual has stopped falling.
const AIM = 2e-16;
const ROUND_OFF = 2e-15;
const ACCEPTABLE = 5e-14;
const RESTART = 30;

/** Down to this share of the solution, the residual by GMRES's recurrence needs no check. */
const FAR_ABOVE_ROUND_OFF = 1e-8;

export interface RefinementResult {
  readonly converged: boolean;
  /** How often the approximate inverse was applied. */
  readonly iterations: number;
  /** The scaled residual over the scaled right-hand side. */
  readonly reduction: number;
}

/** What refinement reads of a matrix. */
type ScaledOperator = Pick<
  ScaledMatrix,
  "pattern" | "rowScale" | "columnScale" | "product" | "longestRow" | "largestEntry"
>;

/** The transpose of a matrix's present values. Its pattern is symmetric. */
export function transposedOperator(matrix: ScaledMatrix): ScaledOperator {
  const transposed = transpose(matrix.storage);
  const [rowScale, columnScale] = [matrix.columnScale.slice(), matrix.rowScale.slice()];
  return {
    pattern: matrix.pattern,
    rowScale,
    columnScale,
    product: (x) =>
      multiplySparse(transposed, x, new Float64Array(x.length)).map((y, i) => y * rowScale[i]),
    longestRow: () => matrix.longestRow(),
    largestEntry: () => matrix.largestEntry(),
  };
}

/** Iterative refinement by GMRES. Near round-off it believes only residuals that it has computed anew. */
export class Refinement {
  private readonly workspace: Float64Array[] = [];
  private readonly scaledB: Float64Array;
  private readonly residual: Float64Array;
  private readonly unscaled: Float64Array;

  constructor(private readonly matrix: ScaledOperator) {
    const { size } = matrix.pattern;
    this.scaledB = new Float64Array(size);
    this.residual = new Float64Array(size);
    this.unscaled = new Float64Array(size);
  }

  /** Free for other work between calls of `improve`. */
  get vectors(): Float64Array[] {
    return [this.scaledB, this.residual, this.unscaled];
  }

  /** Improves x until the scaled residual is `tolerance` times the scaled b, or is round-off. */
  improve(
    x: Float64Array,
    b: Float64Array,
    inverse: LinearMap,
    tolerance: number,
    maxIterations: number,
  ): RefinementResult {
    const { matrix, scaledB, residual, unscaled, workspace } = this;
    const { rowScale } = matrix;
    this.scaleRightHandSide(b);
    const initial = norm(scaledB);
    const goal = tolerance * initial;
    const multiply: LinearMap = (z, out) => out.set(matrix.product(z));
    const precondition: LinearMap = (r, out) => {
      divide(r, rowScale, unscaled);
      inverse(unscaled, out);
    };

    let iterations = 0;
    // Round-off is relative to the solution, whose size a plain step reveals. Plain steps also need
    // no memory, so they go on while they gain much.
    let isPlain = tolerance < 1e-9;
    for (let previous = Infinity; ;) {
      const error = this.backwardError(x, b);
      const length = norm(residual);
      const reduction = length === 0 ? 0 : length / initial;
      if (length <= goal || error <= ROUND_OFF) return { converged: true, iterations, reduction };
      if (iterations >= maxIterations || !(error < (isPlain ? Infinity : previous / 2))) {
        const acceptable = Math.max(ACCEPTABLE, Number.EPSILON * matrix.longestRow());
        return { converged: error <= acceptable, iterations, reduction };
      }
      isPlain &&= error < previous / 100;
      previous = error;
      if (isPlain) {
        precondition(residual, residual);
        addScaled(x, 1, residual);
        iterations++;
        continue;
      }
      const cycle = gmres(multiply, residual, x, {
        tolerance: Math.max((0.95 * goal) / length, AIM / error),
        maxIterations: Math.min(RESTART, maxIterations - iterations),
        precondition,
        workspace,
      });
      iterations += cycle.iterations;
      const reached = cycle.reduction * length;
      if (reached <= goal && goal > FAR_ABOVE_ROUND_OFF * this.scaledSize(x))
        return { converged: true, iterations, reduction: reached / initial };
    }
  }

  private scaledSize(x: Float64Array): number {
    divide(x, this.matrix.columnScale, this.unscaled);
    return maxNorm(this.unscaled);
  }

  private scaleRightHandSide(b: Float64Array): void {
    const { scaledB } = this;
    const { rowScale } = this.matrix;
    if (b.length !== scaledB.length) {
      throw new RangeError(`The right-hand side has ${b.length} entries, not ${scaledB.length}.`);
    }
    for (let i = 0; i < b.length; i++) {
      if (!Number.isFinite(b[i])) {
        throw new SolveError(
          `The right-hand side holds ${b[i]} in row ${i}. ` +
            "Check that the data are defined on all active cells.",
        );
      }
      scaledB[i] = b[i] * rowScale[i];
    }
  }

  /**
   * Computes the scaled residual and the backward error ‖r‖ / (‖A‖ ‖x‖ + ‖b‖), with the largest entry
   * for ‖A‖. It is that of the scaled system, and near round-off that of the given one if larger.
   */
  private backwardError(x: Float64Array, b: Float64Array): number {
    const { scaledB, residual, unscaled, matrix } = this;
    const { rowScale } = matrix;
    const size = this.scaledSize(x);
    residual.set(scaledB);
    if (size !== 0) addScaled(residual, -1, matrix.product(x));
    const error = maxNorm(residual) / (size + maxNorm(scaledB));
    if (!(error <= ACCEPTABLE)) return error;
    divide(residual, rowScale, unscaled);
    const plainError = maxNorm(unscaled) / (matrix.largestEntry() * maxNorm(x) + maxNorm(b));
    return Math.max(error, plainError);
  }
}
