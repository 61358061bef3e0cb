import type { Analysis } from "./analysis.js";
import { SingularMatrixError, SolveError } from "./errors.js";
import type { LinearMap } from "./gmres.js";
import type { Precision } from "./heap.js";
import { Factors } from "./multifrontal.js";
import { Refinement, transposedOperator } from "./refinement.js";
import type { ScaledMatrix, Scaling } from "./scaled-matrix.js";
import { refinementConverges, roundOffError } from "./singularity.js";

/** Below this many unknowns, refinement costs more than single precision saves. */
const SMALLEST_SINGLE = 1000;
const MOST_REFINEMENTS = 25;

/**
 * Factors that can be trusted. It starts with the cheapest kind and moves on when they fail: from
 * single precision to double, and then to LU with a scaling that assumes no structure.
 */
export class DirectSolver {
  readonly matrix: ScaledMatrix;
  readonly factors: Factors;
  readonly refinement: Refinement;
  precision: Precision;
  scaling: Scaling = "symmetric";
  /** How often the factors were applied in `solve`. */
  iterations = 0;
  /** The relative error that round-off may leave in a solution with the present factors. */
  roundOff = 0;
  private ofTranspose?: Refinement;

  constructor(analysis: Analysis) {
    this.factors = new Factors(analysis);
    this.matrix = this.factors.matrix;
    this.refinement = new Refinement(this.matrix);
    this.precision = analysis.pattern.size < SMALLEST_SINGLE ? "double" : "single";
  }

  /** Factors the values that `matrix` holds. Once single precision has failed, it is not retried. */
  factor(symmetric?: boolean): void {
    this.scaling = this.matrix.chooseScaling(symmetric);
    this.factorUntilRegular();
  }

  solve(b: Float64Array, tolerance: number, transposed = false): Float64Array {
    const inverse: LinearMap = (r, out) => this.factors.apply(r, out, transposed);
    for (;;) {
      const x = new Float64Array(this.matrix.pattern.size);
      const refinement =
        transposed && this.scaling !== "symmetric"
          ? (this.ofTranspose ??= new Refinement(transposedOperator(this.matrix)))
          : this.refinement;
      const result = refinement.improve(x, b, inverse, tolerance, MOST_REFINEMENTS);
      this.iterations += result.iterations;
      if (result.converged) return x;
      if (!this.escalate()) {
        throw new SolveError(
          "The linear solver could not reduce the residual to round-off: the matrix is too close " +
            "to singular. Check the boundary conditions and the stabilization.",
        );
      }
      this.factorUntilRegular();
    }
  }

  dispose(): void {
    this.factors.dispose();
  }

  private factorUntilRegular(): void {
    const { factors } = this;
    let verdict: SingularMatrixError | undefined;
    this.ofTranspose = undefined;
    do {
      try {
        factors.compute({ precision: this.precision, symmetric: this.scaling === "symmetric" });
        const isDouble = this.precision === "double";
        this.roundOff = isDouble ? roundOffError(factors) : 0;
        if (isDouble || refinementConverges(factors, this.refinement.vectors)) return;
      } catch (error) {
        if (!(error instanceof SingularMatrixError)) throw error;
        if (verdict?.unknown === undefined) verdict = error;
      }
    } while (this.escalate());
    throw verdict;
  }

  private escalate(): boolean {
    if (this.precision === "single") {
      this.precision = "double";
      return true;
    }
    if (this.scaling === "equilibrated") return false;
    this.scaling = "equilibrated";
    this.matrix.scale(this.scaling);
    return true;
  }
}
