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
  /** What a pressure adds to `flux` and `testFlux`, such as `-p*n` and `-q*n`. */
  readonly pressure?: {
    readonly flux: string;
    readonly testFlux: string;
    /** What these two work on, if not on the boundary value's own `mismatch` and `test`. */
    readonly against?: Pick<BoundaryValue, "mismatch" | "test">;
  };
}

/** A boundary value that multipliers can impose too. */
export interface ImposedValue extends BoundaryValue {
  /** The coefficient that the flux scales with. It is also read in the cells round the boundary. */
  readonly coefficient: string;
}

/** What a pressure adds to the flux, tested. It is symmetric however the rest is imposed. */
export function pressureWork(value: BoundaryValue): string {
  const { pressure } = value;
  const { mismatch, test } = pressure?.against ?? value;
  return pressure
    ? ` - dot(${pressure.flux}, ${test}) - dot(${pressure.testFlux}, ${mismatch})`
    : "";
}

function nitscheText(value: BoundaryValue, mirror: "-" | "+"): string {
  const { mismatch, test, flux, testFlux, penalty } = value;
  const consistency = `dot((${penalty})*(${mismatch}) - (${flux}), ${test})`;
  return `${consistency} ${mirror} dot(${testFlux}, ${mismatch})${pressureWork(value)}`;
}

/** Symmetric Nitsche terms: consistency, its mirror image, and the penalty. */
export function nitsche(boundary: Measure, value: BoundaryValue, bindings?: Bindings): Term {
  return { measure: boundary, text: nitscheText(value, "-"), bindings };
}

/** With the mirror image's sign reversed, the form is coercive for any positive penalty. */
export function nonsymmetricNitsche(
  boundary: Measure,
  value: BoundaryValue,
  bindings?: Bindings,
): Term {
  return { measure: boundary, text: nitscheText(value, "+"), bindings };
}

/** The flux that balances the discrete equations under either kind of Nitsche terms. */
export function nitscheFlux({ flux, penalty, mismatch, pressure }: BoundaryValue): string {
  return `${flux} - (${penalty})*(${mismatch})${pressure ? ` + ${pressure.flux}` : ""}`;
}

/**
 * The same condition for the normal component alone, as on a wall that lets the fluid slip. Where
 * the boundary only approximates the wall, `direction` is the wall's own normal. The pressure still
 * works along `n`, so that a constant one does no work.
 */
export function normalComponent<Value extends BoundaryValue>(value: Value, direction = "n"): Value {
  const normal = (text: string): string => `dot(${text}, ${direction})`;
  const alongN = (text: string): string => `dot(${text}, n)`;
  const { mismatch, test, flux, testFlux, pressure } = value;
  return {
    ...value,
    mismatch: normal(mismatch),
    test: normal(test),
    flux: normal(flux),
    testFlux: normal(testFlux),
    pressure: pressure && {
      flux: alongN(pressure.flux),
      testFlux: alongN(pressure.testFlux),
      against: { mismatch: alongN(mismatch), test: alongN(test) },
    },
  };
}

/** The speed at which a velocity enters the domain, or 0 where it leaves. */
export const inflowRate = (velocity: string): string => `max(0, -dot(${velocity}, n))`;
