import type { Bindings, Term } from "../fem/integrand.js";
import type { Measure } from "../geometry/measure.js";

/** A boundary value and the operator that it belongs to, as texts of the formula language. */
export interface BoundaryValue {
  /** What must vanish on the boundary, such as `u - g`. */
  readonly mismatch: string;
  /** The test function that goes with it, such as `v`. */
  readonly test: string;
  /** The outward flux of the unknowns, such as `dn(u)`. */
  readonly flux: string;
  /** The same flux of the test functions. */
  readonly testFlux: string;
  /** The whole coefficient of the penalty, such as `40/h`. */
  readonly penalty: string;
}

/** Symmetric Nitsche terms: consistency, its mirror image, and the penalty. */
export function nitsche(boundary: Measure, value: BoundaryValue, bindings?: Bindings): Term {
  const { mismatch, test, flux, testFlux, penalty } = value;
  const text = `dot((${penalty})*(${mismatch}) - (${flux}), ${test}) - dot(${testFlux}, ${mismatch})`;
  return { measure: boundary, text, bindings };
}

/** The same condition for the normal component alone, as on a wall that lets the fluid slip. */
export function normalComponent(value: BoundaryValue): BoundaryValue {
  const normal = (text: string): string => `dot(${text}, n)`;
  const { mismatch, test, flux, testFlux, penalty } = value;
  return {
    mismatch: normal(mismatch),
    test: normal(test),
    flux: normal(flux),
    testFlux: normal(testFlux),
    penalty,
  };
}

/** Imposes the value where `velocity` enters the domain, however weak the diffusion is. */
export function inflowPenalty(
  boundary: Measure,
  { mismatch, test }: BoundaryValue,
  velocity: string,
  bindings?: Bindings,
): Term {
  return {
    measure: boundary,
    text: `max(0, -dot(${velocity}, n))*dot(${mismatch}, ${test})`,
    bindings,
  };
}
