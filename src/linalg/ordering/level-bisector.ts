import { cutCost, LEFT, OUTSIDE, RIGHT, SEPARATOR, type Bisector } from "./bisection.js";
import type { NodeGraph } from "./node-graph.js";

/**
 * Cuts along a level of a breadth-first search from a remote node (George and Liu, "An automatic
 * nested dissection algorithm for irregular finite element problems"). It needs no coordinates.
 */
export function levelBisector({ size, start, neighbours, weights }: NodeGraph): Bisector {
  const levels = new Int32Array(size);
  const queue = new Int32Array(size);

  /** Appends the component of `root` to the queue, and returns the queue's new length. */
  function search(root: number, length: number, sides: Uint8Array): number {
    levels[root] = 0;
    queue[length] = root;
    for (let head = length++; head < length; head++) {
      const node = queue[head];
      for (let edge = start[node]; edge < start[node + 1]; edge++) {
        const other = neighbours[edge];
        if (sides[other] === OUTSIDE || levels[other] >= 0) continue;
        levels[other] = levels[node] + 1;
        queue[length++] = other;
      }
    }
    return length;
  }

  function reachesNextLevel(node: number, sides: Uint8Array): boolean {
    for (let edge = start[node]; edge < start[node + 1]; edge++) {
      const other = neighbours[edge];
      if (sides[other] !== OUTSIDE && levels[other] > levels[node]) return true;
    }
    return false;
  }

  function cheapestLevel(count: number, sides: Uint8Array): number {
    let total = 0;
    for (let i = 0; i < count; i++) total += weights[queue[i]];
    let best = -1;
    for (let i = 0, level = 0, below = 0, bestCost = Infinity; i < count; level++) {
      let separator = 0;
      for (; i < count && levels[queue[i]] === level; i++) {
        below += weights[queue[i]];
        if (reachesNextLevel(queue[i], sides)) separator += weights[queue[i]];
      }
      const cost = cutCost(below - separator, total - below, separator);
      if (cost < bestCost) [best, bestCost] = [level, cost];
    }
    return best;
  }

  return ({ nodes, first, end }, sides) => {
    const count = end - first;
    for (let i = first; i < end; i++) levels[nodes[i]] = -1;
    let reached = search(nodes[first], 0, sides);
    if (reached < count) {
      // Whole components go left until it has about half of the nodes.
      for (let i = first; i < end && 2 * reached < count; i++) {
        if (levels[nodes[i]] >= 0) continue;
        const extended = search(nodes[i], reached, sides);
        if (extended < count) reached = extended;
      }
      for (let i = first; i < end; i++) sides[nodes[i]] = RIGHT;
      for (let i = 0; i < reached; i++) sides[queue[i]] = LEFT;
      return true;
    }
    for (let i = first; i < end; i++) levels[nodes[i]] = -1;
    search(queue[count - 1], 0, sides);
    const level = cheapestLevel(count, sides);
    if (level < 0) return false;
    for (let i = first; i < end; i++) {
      const node = nodes[i];
      if (levels[node] > level) sides[node] = RIGHT;
      else sides[node] = levels[node] === level && reachesNextLevel(node, sides) ? SEPARATOR : LEFT;
    }
    return true;
  };
}
