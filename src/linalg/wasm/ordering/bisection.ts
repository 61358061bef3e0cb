// What the bisectors share. Each is given a part of the graph as a list of nodes, sets their
// `sides` so that no edge joins left and right, and returns whether it found a cut.
import { allocate, Ints, List } from "./lists";
import { edgeStart, neighbours, nodeCount } from "./node-graph";

/** Where a node of the part being cut goes. Nodes of earlier separators are `OUTSIDE`. */
export const LEFT: u8 = 0;
export const RIGHT: u8 = 1;
export const SEPARATOR: u8 = 2;
export const OUTSIDE: u8 = 3;

export let sides = changetype<List<u8>>(0);

export function prepareSides(): void {
  sides = allocate<u8>(nodeCount).fill(LEFT, nodeCount);
}

export function setSides(part: Ints, count: i32, side: u8): void {
  for (let i = 0; i < count; i++) sides[part[i]] = side;
}

/** What a cut is judged by, from the weights of its three sets: small, and not too far off centre. */
export function cutCost(left: f64, right: f64, separator: f64): f64 {
  return left > 0 && right > 0
    ? ((separator + 0.5) * (left + right)) / ((left + 0.5) * (right + 0.5))
    : Infinity;
}

/**
 * Releases the separator's nodes that touch only one side. A plane through the inside of cells, or
 * through a wide stencil, catches many that it does not need.
 */
export function trimSeparator(part: Ints, count: i32): void {
  for (let i = 0; i < count; i++) {
    const node = part[i];
    if (sides[node] !== SEPARATOR) continue;
    let touched = 0;
    for (let edge = edgeStart[node], last = edgeStart[node + 1]; edge < last; edge++) {
      touched |= 1 << sides[neighbours[edge]];
    }
    if (!(touched & (1 << LEFT))) sides[node] = RIGHT;
    else if (!(touched & (1 << RIGHT))) sides[node] = LEFT;
  }
}
