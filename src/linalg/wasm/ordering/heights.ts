// For each of some directions and each node: the node's height along the direction, and then its
// reach, the greatest height among its neighbours. They are integers, so that mesh lines are level.
import { OUTSIDE, sides } from "./bisection";
import { allocate, Ints, UNSET } from "./lists";
import { edgeStart, firstMembers, neighbours, nodeCount } from "./node-graph";
import { dim, points } from "./pattern";

/** The axes, then the two diagonals between each two of them. */
export let directionCount: i32 = 0;
let allHeights = UNSET;

export function heightsAlong(direction: i32): Ints {
  return allHeights.from(2 * nodeCount * direction);
}

export function prepareHeights(): void {
  allHeights = allocate<i32>(2 * nodeCount * dim * dim);
  directionCount = 0;
  for (let axis = 0; axis < dim; axis++) addDirection(axis, axis, 0);
  for (let axis = 1; axis < dim; axis++) {
    for (let other = 0; other < axis; other++) {
      addDirection(axis, other, 1);
      addDirection(axis, other, -1);
    }
  }
}

function project(node: i32, axis: i32, other: i32, slant: f64): f64 {
  const point = points.from(dim * firstMembers[node]);
  return point[axis] + slant * point[other];
}

/** The direction of `axis`, plus `slant` times that of `other`. */
function addDirection(axis: i32, other: i32, slant: f64): void {
  const heights = heightsAlong(directionCount++);
  let lowest = Infinity;
  let highest = -Infinity;
  for (let node = 0; node < nodeCount; node++) {
    const height = project(node, axis, other, slant);
    if (height < lowest) lowest = height;
    if (height > highest) highest = height;
  }
  const unit = f64(1 << 28) / (highest - lowest);
  for (let node = 0; node < nodeCount; node++) {
    // The odd offset keeps regular meshes away from the edges of rounding.
    const height = (project(node, axis, other, slant) - lowest) * unit + 0.3183;
    heights[2 * node] = sides[node] !== OUTSIDE && isFinite(height) ? i32(height) : 0;
  }
  for (let node = 0; node < nodeCount; node++) heights[2 * node + 1] = reachOf(node, heights);
}

function reachOf(node: i32, heights: Ints): i32 {
  let reach = heights[2 * node];
  for (let edge = edgeStart[node], end = edgeStart[node + 1]; edge < end; edge++) {
    reach = max(reach, heights[2 * neighbours[edge]]);
  }
  return reach;
}
