// Nested dissection (George, "Nested dissection of a regular finite element mesh").
import { LEFT, OUTSIDE, prepareSides, RIGHT, setSides, sides, trimSeparator } from "./bisection";
import { cutByLevels, prepareLevels } from "./level-bisector";
import { allocate, Ints, UNSET } from "./lists";
import {
  buildNodeGraph,
  edgeStart,
  firstMembers,
  isDense,
  isNowhere,
  nodeCount,
  nodeOf,
  weights,
} from "./node-graph";
import { dim, unknowns } from "./pattern";
import { cutByPlane, preparePlanes } from "./plane-bisector";
import { childCounts, order, pivotStart, positions } from "./tree";

/** Parts with no more unknowns than this become one dense front. */
const LEAF_UNKNOWNS = 16;
/** A part that no plane cuts is searched by levels if it has more unknowns than this. */
const LARGEST_UNCUT = 64;
/** Balanced cuts never get this deep; the limit protects the call stack from the others. */
const DEEPEST = 1000;

let spare = UNSET;
let frontOfNode = UNSET;
let frontCount: i32 = 0;

/** Fills in all of the tree but its borders, and returns the number of fronts. */
export function dissect(): i32 {
  buildNodeGraph();
  prepareSides();
  const nodes = allocate<i32>(nodeCount);
  spare = allocate<i32>(nodeCount + 1);
  frontOfNode = allocate<i32>(nodeCount);
  let sparseCount = 0;
  for (let node = 0, last = nodeCount; node < nodeCount; node++) {
    if (isDense(edgeStart[node + 1] - edgeStart[node], nodeCount) || isNowhere(firstMembers[node]))
      nodes[--last] = node;
    else nodes[sparseCount++] = node;
  }
  const dense = nodes.from(sparseCount);
  setSides(dense, nodeCount - sparseCount, OUTSIDE);
  if (dim > 0) preparePlanes();
  prepareLevels();
  frontCount = 0;
  pivotStart[0] = 0;
  addFront(dense, nodeCount - sparseCount, orderPart(nodes, sparseCount, 0));
  listUnknowns();
  return frontCount;
}

/** Returns the number of subtrees that it leaves open. */
function orderPart(part: Ints, count: i32, depth: i32): i32 {
  let weight = 0;
  for (let i = 0; i < count && weight <= LARGEST_UNCUT; i++) weight += weights[part[i]];
  if (weight <= LEAF_UNKNOWNS || depth >= DEEPEST || !bisect(part, count, weight))
    return addFront(part, count, 0);
  trimSeparator(part, count);
  const leftCount = moveToFront(part, count, LEFT);
  const right = part.from(leftCount);
  const rightCount = moveToFront(right, count - leftCount, RIGHT);
  const separator = right.from(rightCount);
  const separatorCount = count - leftCount - rightCount;
  setSides(separator, separatorCount, OUTSIDE);
  const children = orderPart(part, leftCount, depth + 1) + orderPart(right, rightCount, depth + 1);
  return addFront(separator, separatorCount, children);
}

function bisect(part: Ints, count: i32, weight: i32): bool {
  if (dim === 0) return cutByLevels(part, count);
  return cutByPlane(part, count) || (weight > LARGEST_UNCUT && cutByLevels(part, count));
}

/** Makes a front of some nodes, unless there are none, and returns the subtrees left open. */
function addFront(nodes: Ints, count: i32, children: i32): i32 {
  if (count === 0) return children;
  let end = pivotStart[frontCount];
  for (let i = 0; i < count; i++) {
    frontOfNode[nodes[i]] = frontCount;
    end += weights[nodes[i]];
  }
  childCounts[frontCount++] = children;
  pivotStart[frontCount] = end;
  return 1;
}

/**
 * Brings one side's nodes to the front of a part, and returns their number. It keeps the order,
 * and so keeps neighbours in the mesh's numbering next to each other.
 */
function moveToFront(part: Ints, count: i32, side: u8): i32 {
  let moved = 0;
  for (let i = 0; i < count; i++) {
    // Writing to both lists spares a branch that the processor could not predict.
    const node = part[i];
    part[moved] = node;
    spare[i - moved] = node;
    moved += i32(sides[node] === side);
  }
  for (let i = moved; i < count; i++) part[i] = spare[i - moved];
  return moved;
}

/** Within a front the unknowns keep their order, which puts velocity ahead of pressure. */
function listUnknowns(): void {
  const next = spare.copy(pivotStart, frontCount);
  for (let unknown = 0; unknown < unknowns; unknown++) {
    const front = frontOfNode[nodeOf[unknown]];
    const position = next[front];
    next[front] = position + 1;
    order[position] = unknown;
    positions[unknown] = position;
  }
}
