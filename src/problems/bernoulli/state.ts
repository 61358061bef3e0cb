// −Δu = source in the domain, u = 0 on the hole, and a given flux through the box.
import type { Term } from "../../fem/integrand.js";
import type { Space } from "../../fem/space.js";
import type { Expr } from "../../formula/expression.js";
import type { Cut } from "../../geometry/cut.js";
import { extendTo, type Extension, type GhostFacetChoice } from "../../methods/extension.js";
import { type GhostForm, ghostPenalty } from "../../methods/ghost-penalty.js";
import { nitsche } from "../../methods/nitsche.js";

export interface StateForm {
  /** On every cell of the mesh. */
  readonly space: Space;
  readonly ghost: { readonly facets: GhostFacetChoice; readonly form: GhostForm };
  readonly bindings: {
    readonly source: Expr;
    readonly weight: Expr;
    readonly nitschePenalty: number;
    readonly layers: number;
    readonly t: number;
  };
}

const grounded = {
  mismatch: "u",
  test: "v",
  flux: "dn(u)",
  testFlux: "dn(v)",
  penalty: "nitschePenalty/h",
};

export const extensionOf = ({ ghost }: StateForm, cut: Cut): Extension =>
  extendTo(cut.activeCells, cut.interiorCells, ghost.facets);

/** All but the flux through the box, which does not change with the hole. */
export function stateTerms(
  { space, ghost, bindings }: StateForm,
  cut: Cut,
  { facets }: Extension,
): Term[] {
  return [
    { measure: cut.inside, text: "dot(grad(u), grad(v)) - source*v", bindings },
    nitsche(cut.boundary, grounded, bindings),
    ghostPenalty(
      facets,
      { form: ghost.form, space, unknown: "u", test: "v", weight: "weight", norm: "H1" },
      bindings,
    ),
  ];
}
