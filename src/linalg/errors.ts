/** A linear or nonlinear system could not be solved. */
export class SolveError extends Error {
  override name = "SolveError";
}

export class SingularMatrixError extends SolveError {
  override name = "SingularMatrixError";

  /** @param unknown An unknown that the equations leave undetermined, if one is known. */
  constructor(readonly unknown?: number) {
    super(
      "The matrix is singular to working precision" +
        (unknown === undefined ? ". " : `: unknown ${unknown} is not determined. `) +
        "Check that boundary conditions or constraints fix the solution in every part of the domain.",
    );
  }
}
