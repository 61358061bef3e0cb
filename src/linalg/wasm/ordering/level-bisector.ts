// Cuts along a level of a breadth-first search from a remote node (George and Liu, "An automatic
// nested dissection algorithm for irregular finite element problems"). It needs no coordinates.
import { cutCost, LEFT, OUTSIDE, RIGHT, SEPARATOR, setSides, sides } from "./bisection";
import { allocate, Ints, UNSET } from "./lists";
import { edgeStart, neighbours, nodeCount, weights } from "./node-graph";

let levels = UNSET;
let queue = UNSET;

export function prepareLevels(): void {
  levels = allocate<i32>(nodeCount);
  queue = allocate<i32>(nodeCount);
}

export function cutByLevels(part: Ints, count: i32): bool {
  for (let i = 0; i < count; i++) levels[part[i]] = -1;
  let reached = search(part[0], 0);
  if (reached < count) {
    // Whole components go left until it has about half of the nodes.
    for (let i = 0; i < count && 2 * reached < count; i++) {
      if (levels[part[i]] >= 0) continue;
      const extended = search(part[i], reached);
      if (extended < count) reached = extended;
    }
    setSides(part, count, RIGHT);
    setSides(queue, reached, LEFT);
    return true;
  }
  for (let i = 0; i < count; i++) levels[part[i]] = -1;
  search(queue[count - 1], 0);
  const level = cheapestLevel(count);
  if (level < 0) return false;
  for (let i = 0; i < count; i++) {
    const node = part[i];
    if (levels[node] > level) sides[node] = RIGHT;
    else sides[node] = levels[node] === level && reachesNextLevel(node) ? SEPARATOR : LEFT;
  }
  return true;
}

/** Appends the component of `root` to the queue, and returns the queue's new length. */
function search(root: i32, length: i32): i32 {
  levels[root] = 0;
  queue[length] = root;
  for (let head = length++; head < length; head++) {
    const node = queue[head];
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
      const other = neighbours[edge];
      if (sides[other] === OUTSIDE || levels[other] >= 0) continue;
      levels[other] = levels[node] + 1;
      queue[length++] = other;
    }
  }
  return length;
}

function reachesNextLevel(node: i32): bool {
  for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
    const other = neighbours[edge];
    if (sides[other] !== OUTSIDE && levels[other] > levels[node]) return true;
  }
  return false;
}

function cheapestLevel(count: i32): i32 {
  let total = 0;
  for (let i = 0; i < count; i++) total += weights[queue[i]];
  let best = -1;
  let bestCost = Infinity;
  for (let i = 0, level = 0, below = 0; i < count; level++) {
    let separator = 0;
    for (; i < count && levels[queue[i]] === level; i++) {
      below += weights[queue[i]];
      if (reachesNextLevel(queue[i])) separator += weights[queue[i]];
    }
    const cost = cutCost(below - separator, total - below, separator);
    if (cost >= bestCost) continue;
    best = level;
    bestCost = cost;
  }
  return best;
}
