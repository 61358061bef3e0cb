import type { Coordinates } from "../sparse.js";
import { cutCost, LEFT, OUTSIDE, RIGHT, SEPARATOR, type Bisector } from "./bisection.js";
import type { NodeGraph } from "./node-graph.js";

const MOST_BINS = 4096;
/** Parts with fewer nodes try only the axes. */
const SMALLEST_FOR_DIAGONALS = 100;

/**
 * Cuts by the best of many planes. The separator of a plane is the nodes below it that have a
 * neighbour above, so one histogram prices all parallel planes, whatever the stencil.
 */
export function planeBisector(
  graph: NodeGraph,
  coordinates: Coordinates,
  initialSides: Uint8Array,
): Bisector {
  const { weights } = graph;
  const directions = normals(coordinates.dim).map((normal) =>
    measureHeights(graph, coordinates, normal, initialSides),
  );
  const weightInBin = new Int32Array(MOST_BINS + 1);
  const weightEndingInBin = new Int32Array(MOST_BINS + 1);
  const best = { cost: Infinity, level: 0, heights: directions[0] };

  function tryPlanes(heights: Int32Array, nodes: Int32Array, first: number, end: number): void {
    let lowest = 2 ** 30;
    let highest = 0;
    for (let i = first; i < end; i++) {
      const height = heights[2 * nodes[i]];
      lowest = Math.min(lowest, height);
      highest = Math.max(highest, height);
    }
    const wanted = Math.min(MOST_BINS - 1, (4 * Math.sqrt(end - first)) | 0);
    const shift = Math.max(0, Math.clz32(wanted) - Math.clz32(highest - lowest));
    const bins = ((highest - lowest) >> shift) + 1;
    for (let bin = 0; bin < bins; bin++) weightInBin[bin] = weightEndingInBin[bin] = 0;
    let total = 0;
    for (let i = first; i < end; i++) {
      const node = nodes[i];
      const weight = weights[node];
      weightInBin[(heights[2 * node] - lowest) >> shift] += weight;
      weightEndingInBin[Math.min(bins, (heights[2 * node + 1] - lowest) >> shift)] += weight;
      total += weight;
    }
    for (let bin = 0, below = 0, left = 0; bin < bins - 1; bin++) {
      below += weightInBin[bin];
      left += weightEndingInBin[bin];
      const cost = cutCost(left, total - below, below - left);
      if (cost >= best.cost) continue;
      best.cost = cost;
      best.level = lowest + ((bin + 1) << shift);
      best.heights = heights;
    }
  }

  return (nodes, first, end, sides) => {
    best.cost = Infinity;
    const count = end - first < SMALLEST_FOR_DIAGONALS ? coordinates.dim : directions.length;
    for (let k = 0; k < count; k++) tryPlanes(directions[k], nodes, first, end);
    if (best.cost === Infinity) return false;
    const { heights, level } = best;
    for (let i = first; i < end; i++) {
      const node = nodes[i];
      if (heights[2 * node] >= level) sides[node] = RIGHT;
      else sides[node] = heights[2 * node + 1] < level ? LEFT : SEPARATOR;
    }
    return true;
  };
}

/** For heights. `Math.max` branches, and the processor cannot predict it here. */
function larger(a: number, b: number): number {
  const difference = (a - b) | 0;
  return (a - (difference & (difference >> 31))) | 0;
}

/** The axes, then the diagonals between each two of them. */
function normals(dim: number): number[][] {
  const axes = Array.from({ length: dim }, (_, i) =>
    Array.from({ length: dim }, (_, k) => +(k === i)),
  );
  const diagonals = axes.flatMap((a, i) =>
    axes
      .slice(0, i)
      .flatMap((b) => [1, -1].map((sign) => a.map((value, k) => value + sign * b[k]))),
  );
  return [...axes, ...diagonals];
}

/**
 * For each node, its height along the normal and then the greatest among its neighbours. They are
 * integers, so that mesh lines are exactly level.
 */
function measureHeights(
  { size, start, neighbours, memberStart, members }: NodeGraph,
  { dim, points }: Coordinates,
  normal: number[],
  sides: Uint8Array,
): Int32Array {
  const exact = new Float64Array(size);
  let lowest = Infinity;
  let highest = -Infinity;
  for (let node = 0; node < size; node++) {
    let height = 0;
    const point = dim * members[memberStart[node]];
    for (let k = 0; k < dim; k++) height += normal[k] * points[point + k];
    exact[node] = height;
    if (height < lowest) lowest = height;
    if (height > highest) highest = height;
  }
  const heights = new Int32Array(2 * size);
  const unit = 2 ** 28 / (highest - lowest);
  for (let node = 0; node < size; node++) {
    // The odd offset keeps regular meshes away from the edges of rounding.
    if (sides[node] !== OUTSIDE) heights[2 * node] = (exact[node] - lowest) * unit + 0.3183;
  }
  for (let node = 0; node < size; node++) {
    let reach = heights[2 * node];
    for (let edge = start[node], end = start[node + 1]; edge < end; edge++) {
      reach = larger(reach, heights[2 * neighbours[edge]]);
    }
    heights[2 * node + 1] = reach;
  }
  return heights;
}
