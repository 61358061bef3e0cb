import { SolveError } from "./errors.js";
import { gmres, type LinearMap } from "./gmres.js";
import type { ScaledMatrix } from "./scaled-matrix.js";
import { maxNorm, norm } from "./vector.js";

// Backward errors of the scaled system: what a cycle aims at, what ends the iteration, and what
// is still accepted once the residual has stopped falling.
const AIM = 2e-16;
const ROUND_OFF = 2e-15;
const ACCEPTABLE = 2e-14;
const RESTART = 30;

export interface RefinementResult {
  readonly converged: boolean;
  /** How often the approximate inverse was applied. */
  readonly iterations: number;
}

/** Iterative refinement by GMRES, which believes only residuals that it has computed anew. */
export class Refinement {
  private readonly workspace: Float64Array[] = [];
  private readonly scaledB: Float64Array;
  private readonly residual: Float64Array;
  private readonly unscaled: Float64Array;

  constructor(private readonly matrix: ScaledMatrix) {
    const { size } = matrix.pattern;
    this.scaledB = new Float64Array(size);
    this.residual = new Float64Array(size);
    this.unscaled = new Float64Array(size);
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
    const goal = tolerance * norm(scaledB);
    const multiply: LinearMap = (z, out) => matrix.multiply(z, out);
    const precondition: LinearMap = (r, out) => {
      for (let i = 0; i < r.length; i++) unscaled[i] = r[i] / rowScale[i];
      inverse(unscaled, out);
    };

    let iterations = 0;
    for (let previous = Infinity; ;) {
      const { error, isZero } = this.measure(x);
      const length = norm(residual);
      if (length <= goal || error <= ROUND_OFF) return { converged: true, iterations };
      if (!(error < previous / 2) || iterations >= maxIterations) {
        return { converged: error <= 1e-9 && error <= ACCEPTABLE * matrix.norm(), iterations };
      }
      if (isZero && tolerance < 1e-9) {
        // Round-off is relative to the solution, whose size one plain step reveals.
        inverse(b, x);
        iterations++;
        if (maxNorm(x) > 0) continue;
      }
      previous = error;
      iterations += gmres(multiply, residual, x, {
        tolerance: Math.max((0.95 * goal) / length, AIM / error),
        maxIterations: Math.min(RESTART, maxIterations - iterations),
        precondition,
        workspace,
      }).iterations;
    }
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

  /** Computes the scaled residual and its backward error, taking the matrix's norm as one. */
  private measure(x: Float64Array): { error: number; isZero: boolean } {
    const { scaledB, residual, unscaled } = this;
    const { columnScale } = this.matrix;
    for (let i = 0; i < x.length; i++) unscaled[i] = x[i] / columnScale[i];
    const size = maxNorm(unscaled);
    if (size === 0) residual.fill(0);
    else this.matrix.multiply(x, residual);
    for (let i = 0; i < x.length; i++) residual[i] = scaledB[i] - residual[i];
    return { error: maxNorm(residual) / (size + maxNorm(scaledB)), isZero: size === 0 };
  }
}
