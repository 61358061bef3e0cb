import type { NodeGraph } from "./node-graph.js";

/** Where a node of the part being cut goes. Nodes of earlier separators are `OUTSIDE`. */
export const LEFT = 0;
export const RIGHT = 1;
export const SEPARATOR = 2;
export const OUTSIDE = 3;

/** The nodes from `nodes[first]` up to `nodes[end]`. */
export interface Part {
  readonly nodes: Int32Array;
  readonly first: number;
  readonly end: number;
}

/** Sets `sides` for a part, so that no edge joins left and right. Returns whether it found a cut. */
export type Bisector = (part: Part, sides: Uint8Array) => boolean;

/** What a cut is judged by, from the weights of its three sets: small, and not too far off centre. */
export function cutCost(left: number, right: number, separator: number): number {
  return left > 0 && right > 0
    ? ((separator + 0.5) * (left + right)) / ((left + 0.5) * (right + 0.5))
    : Infinity;
}

/**
 * Releases the separator's nodes that touch only one side. A plane through the inside of cells, or
 * through a wide stencil, catches many that it does not need.
 */
export function trimSeparator(
  { start, neighbours }: NodeGraph,
  { nodes, first, end }: Part,
  sides: Uint8Array,
): void {
  for (let i = first; i < end; i++) {
    const node = nodes[i];
    if (sides[node] !== SEPARATOR) continue;
    let touched = 0;
    for (let edge = start[node], last = start[node + 1]; edge < last; edge++) {
      touched |= 1 << sides[neighbours[edge]];
    }
    if (!(touched & (1 << LEFT))) sides[node] = RIGHT;
    else if (!(touched & (1 << RIGHT))) sides[node] = LEFT;
  }
}
