// The derivatives of the cost with respect to the shape. Equation numbers are those of Burman, He
// and Larson, "Comparison of shape derivatives using CutFEM for ill-posed Bernoulli free boundary
// problem". With the adjoint p, each is that of (source, p) − a(u, p) at fixed u and p.
import {
  type Bindings,
  difference,
  facetMeasure,
  facetsBetween,
  type Field,
  intersection,
  movingDerivativeJumps,
  movingFlux,
  type Side,
  type Solution,
  surfaceDivergence,
  type Term,
} from "../../../toolkit.js";
import type { ShapeDerivatives } from "./shape-derivative.js";

export const derivativeChoices = ["continuous", "discrete", "boundary"] as const;
export type DerivativeChoice = (typeof derivativeChoices)[number];

/** For −Δu = source with u = 0 on the cut, by symmetric Nitsche terms. */
function bindingsOf({ materials: [{ read, ghostWeight, method }], bindings }: Solution): Bindings {
  return {
    ...bindings,
    source: read("source"),
    weight: ghostWeight("u") ?? 0,
    nitschePenalty: method.nitsche * method.order ** 2,
  };
}

function gradient(
  choice: DerivativeChoice,
  solution: Solution,
  p: Field,
  names: Readonly<Record<Side, string>>,
): Term[] {
  const { cut, current } = solution.instant.whole;
  const bindings = { ...bindingsOf(solution), p };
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

  const inDomain = intersection(current.facets, facetsBetween(cut.activeCells, cut.activeCells));
  const facetsOf = { inside: inDomain, outside: difference(current.facets, inDomain) };
  return [
    volume,
    {
      measure: cut.boundary,
      text: `${fluxes} - nitschePenalty/h*${surfaceDivergence(theta)}*u*p`,
      bindings,
    },
    ...(["inside", "outside"] as const).map((side) => ({
      measure: facetMeasure(facetsOf[side]),
      text: `-weight*${movingDerivativeJumps("u", "p", names[side], p.space.element.degree)}`,
      bindings,
    })),
  ];
}

/**
 * The domain recedes by w/|∇φ|, so u changes by that times ∂ₙu on the old boundary. The flux is
 * Nitsche's, which balances the discrete equation. The slope is bounded where two holes just touch.
 */
const displacementLoad =
  "w_/max(norm(grad(levelSet)), 1/4)*(dn(u) - nitschePenalty/h*u)*(nitschePenalty/h*v - dn(v))";

export const bernoulliDerivatives = (choice: DerivativeChoice): ShapeDerivatives => ({
  gradient: (_, solution, adjoint, names) => gradient(choice, solution, adjoint, names),
  displacementLoad: (_, solution, levelSet) => [
    {
      measure: solution.instant.whole.cut.boundary,
      text: displacementLoad,
      bindings: { ...bindingsOf(solution), levelSet },
    },
  ],
});
