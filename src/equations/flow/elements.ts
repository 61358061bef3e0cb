// The pairs of velocity and pressure spaces, and the term that some of them need to be stable.
import { type FieldDeclaration, maxOrder } from "../../toolkit.js";

export const flowFamilies = [
  "taylor-hood",
  "mini",
  "p2-p0",
  "equal-order",
  "scott-vogelius",
] as const;
export type FlowFamily = (typeof flowFamilies)[number];

interface ElementPair {
  /** The lowest and the highest order of the velocity, a bubble not counted. */
  orders(dim: number): [number, number];
  readonly velocity?: Partial<FieldDeclaration>;
  readonly pressure: Partial<FieldDeclaration>;
}

const oneLess = (k: number): number => k - 1;

export const flowPairs: Record<FlowFamily, ElementPair> = {
  "taylor-hood": { orders: () => [2, maxOrder], pressure: { order: oneLess } },
  mini: { orders: () => [1, 1], velocity: { bubble: true }, pressure: { order: 1 } },
  "p2-p0": { orders: () => [2, 2], pressure: { order: 0 } },
  "equal-order": { orders: () => [1, maxOrder], pressure: {} },
  // Stable on an Alfeld split only.
  "scott-vogelius": {
    orders: (dim) => [dim, maxOrder],
    pressure: { order: oneLess, continuous: false },
  },
};

/** Why there is no such element, if there is none. */
export function orderFault(family: FlowFamily, order: number, dim: number): string | undefined {
  const [lowest, highest] = flowPairs[family].orders(dim);
  if (order >= lowest && order <= highest) return undefined;
  const allowed = lowest === highest ? `${lowest}` : `${lowest} to ${highest}`;
  return `${family} elements need order ${allowed} in ${dim}D, not ${order}`;
}

/** Whether the pair lacks inf-sup stability. A quadratic in 3D has no node inside a face. */
export const needsInteriorPenalty = (family: FlowFamily, dim: number): boolean =>
  family === "equal-order" || (family === "p2-p0" && dim === 3);

/**
 * What an unstable pair lacks: a penalty on the pressure's jumps, or on those of its normal
 * derivative, across every facet (Burman and Hansbo, "Edge stabilization for the generalized Stokes
 * problem"). Its sign suits the constraint −q div u.
 */
export const interiorPenalty = (family: FlowFamily, order: number): string =>
  family === "equal-order"
    ? `-interiorPenalty*h^3/${order ** 4}*jump(dn(p))*jump(dn(q))`
    : "-interiorPenalty*h*jump(p)*jump(q)";
