/** Where a node of the part being cut goes. Nodes of earlier separators are `OUTSIDE`. */
export const LEFT = 0;
export const RIGHT = 1;
export const SEPARATOR = 2;
export const OUTSIDE = 3;

/**
 * Sets `sides` for `nodes[first]` up to `nodes[end]`, so that no edge joins left and right.
 * Returns false if it finds no cut.
 */
export type Bisector = (
  nodes: Int32Array,
  first: number,
  end: number,
  sides: Uint8Array,
) => boolean;

/** What a cut is judged by, from the weights of its three sets: small, and not too far off centre. */
export function cutCost(left: number, right: number, separator: number): number {
  return left > 0 && right > 0 ? ((separator + 0.5) * (left + right)) / (left * right) : Infinity;
}
