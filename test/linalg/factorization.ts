// The direct solver as one call, for the tests.
import type { Analysis } from "../../src/linalg/analysis.js";
import { DirectSolver } from "../../src/linalg/direct-solver.js";
import type { SparseMatrix } from "../../src/linalg/sparse.js";

export interface FactorizeOptions {
  /** Whether to use LDLᵀ. By default it is used if the matrix is symmetric to round-off. */
  readonly symmetric?: boolean;
}

/** The factors of a matrix. They keep a copy of its values, so the caller's may change. */
export interface Factorization {
  /** Solves A x = b to round-off, or throws a `SolveError`. */
  solve(b: Float64Array): Float64Array;
  /** One unrefined and unchecked pass through the factors, for preconditioning. */
  apply(b: Float64Array, out: Float64Array): void;
  /** Hands the memory to the next factorization. Otherwise the garbage collector frees it. */
  dispose(): void;
}

/** Throws a `SingularMatrixError` if the matrix is singular to working precision. */
export function factorize(
  matrix: SparseMatrix,
  analysis: Analysis,
  { symmetric }: FactorizeOptions = {},
): Factorization {
  let solver: DirectSolver | undefined = new DirectSolver(analysis);
  const live = (): DirectSolver => {
    if (!solver) throw new Error("This factorization has been disposed of.");
    return solver;
  };
  const dispose = (): void => {
    solver?.dispose();
    solver = undefined;
  };
  try {
    solver.matrix.load(matrix);
    solver.factor(symmetric);
  } catch (error) {
    dispose();
    throw error;
  }
  return {
    solve: (b) => live().solve(b, 0),
    apply: (b, out) => live().factors.apply(b, out),
    dispose,
  };
}
