// The derivatives of the cost with respect to the shape. Equation numbers are those of Burman, He
// and Larson, "Comparison of shape derivatives using CutFEM for ill-posed Bernoulli free boundary
// problem". With the adjoint p, each is that of (source, p) − a(u, p) at fixed u and p.
import type { Field } from "../../fem/field.js";
import type { Term } from "../../fem/integrand.js";
import type { Cut, Side } from "../../geometry/cut.js";
import { facetMeasure } from "../../geometry/measure.js";
import { difference, facetsBetween, intersection } from "../../mesh/sets.js";
import type { Design } from "../../methods/shape/cost.js";
import {
  movingDerivativeJumps,
  movingFlux,
  surfaceDivergence,
} from "../../methods/shape/moving-terms.js";
import { extensionOf, type StateForm } from "./state.js";

export const derivativeChoices = ["continuous", "discrete", "boundary"] as const;
export type DerivativeChoice = (typeof derivativeChoices)[number];

export function shapeDerivative(
  choice: DerivativeChoice,
  form: StateForm,
  cut: Cut,
  fields: { readonly u: Field; readonly p: Field },
  names: Readonly<Record<Side, string>>,
): Term[] {
  const bindings = { ...form.bindings, ...fields };
  const theta = names.inside;
  if (choice === "boundary") {
    // (4.41): the mesh stays, and Nitsche's terms read u and p at the displaced boundary.
    const [du, dp] = ["u", "p"].map((name) => `dot(grad(${name}), ${theta})`);
    const text = `dn(p)*${du} - nitschePenalty/h*(${du}*p + u*${dp})`;
    return [{ measure: cut.boundary, text, bindings }];
  }
  // (4.20)
  const volume = {
    measure: cut.inside,
    text: `div(source*${theta})*p - dot(${movingFlux("u", theta)}, grad(p))`,
    bindings,
  };
  if (choice === "continuous") return [volume];

  // (4.28), but with the minus sign before the facet terms that (4.33) has.
  const fluxes = `dot(${movingFlux("u", theta)}*p + ${movingFlux("p", theta)}*u, n)`;
  const { facets } = extensionOf(form, cut);
  const inDomain = intersection(facets, facetsBetween(cut.activeCells, cut.activeCells));
  const facetsOf = { inside: inDomain, outside: difference(facets, inDomain) };
  return [
    volume,
    {
      measure: cut.boundary,
      text: `${fluxes} - nitschePenalty/h*${surfaceDivergence(theta)}*u*p`,
      bindings,
    },
    ...(["inside", "outside"] as const).map((side) => ({
      measure: facetMeasure(facetsOf[side]),
      text: `-weight*${movingDerivativeJumps("u", "p", names[side], form.space.element.degree)}`,
      bindings,
    })),
  ];
}

/**
 * The load of the linearised state, as a form in the level set's growth w and the test function v.
 * The domain recedes by w/|∇φ|, so u changes by that times ∂ₙu on the old boundary. The flux is
 * Nitsche's, which balances the discrete equation. The slope is bounded where two holes just touch.
 */
export function displacementLoad(
  { bindings }: StateForm,
  { cut, levelSet }: Design,
  u: Field,
): Term {
  return {
    measure: cut.boundary,
    text: "w/max(norm(grad(levelSet)), 1/4)*(dn(u) - nitschePenalty/h*u)*(nitschePenalty/h*v - dn(v))",
    bindings: { ...bindings, u, levelSet },
  };
}
