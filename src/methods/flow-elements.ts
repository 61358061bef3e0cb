// The pairs of velocity and pressure spaces, and the terms that some of them need to be stable.
import type { Bindings, Term } from "../fem/integrand.js";
import { lagrange, maxOrder, type Space, type SpaceOptions } from "../fem/space.js";
import { facetMeasure } from "../geometry/measure.js";
import { type CellSet, type FacetSet, facetsBetween } from "../mesh/sets.js";
import { type GhostForm, ghostPenalty } from "./ghost-penalty.js";

export const flowFamilies = [
  "taylor-hood",
  "mini",
  "p2-p0",
  "equal-order",
  "scott-vogelius",
] as const;
export type FlowFamily = (typeof flowFamilies)[number];

export interface FlowElement {
  readonly family: FlowFamily;
  /** The order of the velocity, a bubble not counted. */
  readonly order: number;
}

interface Pair {
  /** The lowest and the highest order. */
  orders(dim: number): [number, number];
  readonly bubble?: boolean;
  pressure(order: number): SpaceOptions;
}

const pairs: Record<FlowFamily, Pair> = {
  "taylor-hood": { orders: () => [2, maxOrder], pressure: (order) => ({ order: order - 1 }) },
  mini: { orders: () => [1, 1], bubble: true, pressure: () => ({ order: 1 }) },
  "p2-p0": { orders: () => [2, 2], pressure: () => ({ order: 0 }) },
  "equal-order": { orders: () => [1, maxOrder], pressure: (order) => ({ order }) },
  // Stable on an Alfeld split only.
  "scott-vogelius": {
    orders: (dim) => [dim, maxOrder],
    pressure: (order) => ({ order: order - 1, continuous: false }),
  },
};

/** The order of a family when a case names none. */
export const defaultOrder = (family: FlowFamily): number => (family === "mini" ? 1 : 2);

/** Why there is no such element, if there is none. */
export function orderFault({ family, order }: FlowElement, dim: number): string | undefined {
  const [lowest, highest] = pairs[family].orders(dim);
  if (order >= lowest && order <= highest) return undefined;
  const allowed = lowest === highest ? `${lowest}` : `${lowest} to ${highest}`;
  return `${family} elements need order ${allowed} in ${dim}D, not ${order}`;
}

/** The spaces of one fluid on the given cells. */
export function flowSpaces({ family, order }: FlowElement, cells: CellSet): { u: Space; p: Space } {
  const { bubble, pressure } = pairs[family];
  return {
    u: lagrange(cells, { order, components: cells.mesh.dim, bubble }),
    p: lagrange(cells, pressure(order)),
  };
}

/** Whether the pair lacks inf-sup stability. A quadratic in 3D has no node inside a face. */
export function needsInteriorPenalty(family: FlowFamily, dim: number): boolean {
  return family === "equal-order" || (family === "p2-p0" && dim === 3);
}

export interface InteriorPenalty {
  /** The names of the pressure and its test function. */
  readonly unknown: string;
  readonly test: string;
  /** The whole coefficient in front of the h-scaled form, such as `0.05/viscosity`. */
  readonly weight: string;
}

/**
 * What an unstable pair lacks, and nothing for a stable one: a penalty on the pressure's jumps, or
 * on those of its normal derivative, across every facet between `cells` (Burman and Hansbo, "Edge
 * stabilization for the generalized Stokes problem"). Its sign suits the constraint −q div u.
 */
export function interiorPenalty(
  { family, order }: FlowElement,
  cells: CellSet,
  { unknown, test, weight }: InteriorPenalty,
  bindings?: Bindings,
): Term[] {
  if (!needsInteriorPenalty(family, cells.mesh.dim)) return [];
  const jumps =
    family === "equal-order"
      ? `h^3/${order ** 4}*jump(dn(${unknown}))*jump(dn(${test}))`
      : `h*jump(${unknown})*jump(${test})`;
  return [
    { measure: facetMeasure(facetsBetween(cells, cells)), text: `-(${weight})*${jumps}`, bindings },
  ];
}

export interface PressurePenalty {
  readonly form: GhostForm;
  /** The pressure's space. */
  readonly space: Space;
  /** The whole coefficient in front of the h-scaled form. */
  readonly weight: string;
}

/**
 * A ghost penalty between the pressure `p` and the divergence of the velocity `u`, with the tests
 * `q` and `v`. It only extends the term −q div u, so a velocity whose divergence lies in the
 * pressure's space stays pointwise divergence-free (equation 30 of Olshanskii and von Wahl,
 * "Stability of instantaneous pressures in an Eulerian finite element method").
 */
export function mixedPressurePenalty(
  facets: FacetSet,
  { form, space, weight }: PressurePenalty,
  bindings?: Bindings,
): Term[] {
  const shared = { form, space, weight: `-(${weight})`, norm: "L2" } as const;
  return [
    ghostPenalty(facets, { ...shared, unknown: "p", test: "div(v)" }, bindings),
    ghostPenalty(facets, { ...shared, unknown: "div(u)", test: "q" }, bindings),
  ];
}
