// What a shape problem states. The optimisers know nothing else about it.
import type {
  Cut,
  Domain,
  Field,
  Jacobian,
  Side,
  Solution,
  System,
  Term,
} from "../../../toolkit.js";

/** A candidate shape: the domain is where the level set is negative. */
export interface Design {
  readonly levelSet: Field;
  readonly domain: Domain;
  readonly cut: Cut;
  readonly holes: number;
}

/** How a residual changes when the level set grows by w, which makes the domain recede. */
export interface Linearization {
  /** From the nodal values of w, in the level set's space, to the change of the residual. */
  apply(displacement: Float64Array): Float64Array;
  applyTransposed(residual: Float64Array): Float64Array;
}

/** A cost at one design. Its functions hold until the next design is evaluated. */
export interface Evaluation extends Design {
  readonly cost: number;
  /**
   * The cost's derivative when every point moves along a vector field. The field has a name of its
   * own on the cells that meet each side of the cut.
   */
  derivative(field: Readonly<Record<Side, string>>): Term[];
}

/** A cost that is half the sum of the residual's squares. */
export interface LeastSquares extends Evaluation {
  readonly residual: Float64Array;
  linearize(): Linearization;
}

/** A cost, for a system: its value at a design, from the solution there and the Jacobian's factors. */
export type Cost = (
  system: System,
) => (design: Design, solution: Solution, jacobian: Jacobian) => LeastSquares;

/** Why an optimiser can take no further step. */
export type DeadEnd = "stalled" | "vanished";

export interface Optimizer<Evaluated extends Evaluation> {
  /** What it carries from one step to the next. A checkpoint saves and restores these numbers. */
  readonly memory: Float64Array;
  /** The next design, which is the last one that it evaluates. */
  step(current: Evaluated, evaluate: (design: Design) => Evaluated): Evaluated | DeadEnd;
  dispose(): void;
}
