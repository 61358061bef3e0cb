import type { Bindings, Term } from "../fem/integrand.js";
import type { Space } from "../fem/space.js";
import { facetMeasure, patchMeasure } from "../geometry/measure.js";
import type { FacetSet } from "../mesh/sets.js";

export const ghostForms = ["direct", "derivative-jump"] as const;
export type GhostForm = (typeof ghostForms)[number];

export interface GhostPenalty {
  /** By default `direct`. */
  readonly form?: GhostForm;
  readonly unknown: string;
  readonly test: string;
  readonly space: Space;
  /** The whole coefficient in front of the h-scaled form, as a formula. */
  readonly weight: string;
  /** The norm that it carries over to the active cells: H¹, the default, or L² for pressures. */
  readonly norm?: "H1" | "L2";
}

type GhostIntegrand = Omit<GhostPenalty, "space"> & {
  space: Pick<Space, "continuous" | "element">;
  /** Texts for the cells' shape, on a mesh that has stretched ones: see `Stretch`. */
  stretch?: Record<"share" | "width" | "leastHeight" | "length", string>;
};

/** On the same facets, `derivative-jump` is about ten times as stiff as `direct`. */
export const defaultWeightFor = (form: GhostForm, direct: string): string =>
  form === "direct" ? direct : `0.1*${direct}`;

export const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);

export const normalDerivative = (order: number, text: string): string =>
  `${"dn(".repeat(order)}${text}${")".repeat(order)}`;

/** Σ h^(2j+1)/j!² [∂ⁿʲu]·[∂ⁿʲv] over every order j at which the space can jump. */
function derivativeJumps({ unknown, test, space }: GhostIntegrand, h: string): string {
  const terms: string[] = [];
  for (let j = Number(space.continuous); j <= space.element.degree; j++) {
    const jump = (name: string): string => `jump(${normalDerivative(j, name)})`;
    terms.push(`${h}^${2 * j + 1}/${factorial(j) ** 2}*dot(${jump(unknown)}, ${jump(test)})`);
  }
  return terms.join(" + ");
}

/** For the patches of the facets if the form is `direct`, and otherwise for the facets. */
export function ghostIntegrand(penalty: GhostIntegrand): string {
  const { form = "direct", unknown, test, weight, norm = "H1", stretch, space } = penalty;
  const blend = (size: string): string => `(h + avg(${stretch?.share})*(avg(${size}) - h))`;
  const h = stretch ? blend(form === "direct" ? stretch.length : stretch.width) : "h";
  const jumps =
    form === "direct" ? `dot(jump(${unknown}), jump(${test}))` : derivativeJumps(penalty, h);
  const plain = `(${weight})${norm === "H1" ? `/${h}^2` : ""}*(${jumps})`;
  if (!stretch) return plain;
  // A pressure that varies along a thin film moves so little fluid that the full weight would swamp it.
  if (norm === "L2")
    return `(1 + avg(${stretch.share})*(avg(${stretch.leastHeight}/${stretch.width})^2 - 1))*${plain}`;
  if (form !== "direct") return plain;
  // No one length scales the jump in all directions, but that of the gradient needs none.
  const slopes = `inner(jump(grad(${unknown})), jump(grad(${test})))`;
  return `${plain} + (${weight})*avg(${stretch.share})/${6 * Math.max(1, space.element.degree)}*${slopes}`;
}

/**
 * Ties the polynomials on the two sides of each facet together: `direct` by their difference on
 * both cells (Preuß, "Higher order unfitted isoparametric space-time FEM on moving domains"), and
 * `derivative-jump` by that difference's Taylor coefficients on the facet (Burman, "Ghost penalty").
 */
export function ghostPenalty(facets: FacetSet, penalty: GhostPenalty, bindings?: Bindings): Term {
  const measure = penalty.form === "derivative-jump" ? facetMeasure(facets) : patchMeasure(facets);
  return { measure, text: ghostIntegrand(penalty), bindings };
}
