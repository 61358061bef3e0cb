import type { Bindings, Term } from "../fem/integrand.js";
import { patchMeasure } from "../geometry/measure.js";
import type { FacetSet } from "../mesh/sets.js";

export interface GhostPenalty {
  readonly unknown: string;
  readonly test: string;
  /** The whole coefficient in front of the h-scaled form, as a formula. */
  readonly weight: string;
  /** The norm that the penalty carries over to the active cells: H¹ for velocities, L² for pressures. */
  readonly norm: "H1" | "L2";
}

/**
 * The direct ghost penalty: on the two cells of each facet, the squared difference between their
 * polynomials (Preuß, "Higher order unfitted isoparametric space-time FEM on moving domains").
 */
export function ghostPenalty(facets: FacetSet, penalty: GhostPenalty, bindings?: Bindings): Term {
  const { unknown, test, weight, norm } = penalty;
  const text = `(${weight})${norm === "H1" ? "/h^2" : ""}*dot(jump(${unknown}), jump(${test}))`;
  return { measure: patchMeasure(facets), text, bindings };
}
