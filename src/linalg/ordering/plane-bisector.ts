// Each long loop here has a function to itself. V8 compiles a running loop before it has seen the
// code after it, and would fall back to the interpreter there on every call.
import type { Coordinates } from "../sparse.js";
import { cutCost, LEFT, OUTSIDE, RIGHT, SEPARATOR, type Bisector, type Part } from "./bisection.js";
import type { NodeGraph } from "./node-graph.js";

const MOST_BINS = 4096;
/** Parts with fewer nodes try only the axes. */
const SMALLEST_FOR_DIAGONALS = 400;
/** A cut is seldom best along a direction in which a part is this much shorter than in another. */
const LEAST_EXTENT = 0.6;

/**
 * For each node, its height along a direction and then its reach, the greatest height among its
 * neighbours. They are integers, so that mesh lines are exactly level.
 */
type Heights = Int32Array;

interface Direction {
  readonly heights: Heights;
  /** The range of the heights in the present part. */
  lowest: number;
  highest: number;
}

/** The weight of a part's nodes by their heights and by their reaches, in bins of 2^shift. */
interface Histogram {
  lowest: number;
  shift: number;
  bins: number;
  readonly byHeight: Int32Array;
  readonly byReach: Int32Array;
}

/**
 * Cuts by the best of many planes. The separator of a plane is the nodes below it that have a
 * neighbour above, so one histogram prices all parallel planes, whatever the stencil.
 */
export function planeBisector(
  graph: NodeGraph,
  coordinates: Coordinates,
  initialSides: Uint8Array,
): Bisector {
  const projection = new Float64Array(graph.size);
  const directions = normals(coordinates.dim).map((normal): Direction => {
    project(graph, coordinates, normal, projection);
    const heights = quantize(projection, initialSides);
    findReaches(graph, heights);
    return { heights, lowest: 0, highest: 0 };
  });
  const [byHeight, byReach] = [0, 1].map(() => new Int32Array(MOST_BINS + 1));
  const extents = new Float64Array(directions.length);
  const histogram = { lowest: 0, shift: 0, bins: 0, byHeight, byReach };

  return (part, sides) => {
    const isSmall = part.end - part.first < SMALLEST_FOR_DIAGONALS;
    const count = isSmall ? coordinates.dim : directions.length;
    let longest = 0;
    for (let k = 0; k < count; k++) {
      findRange(directions[k], part);
      extents[k] = extentOf(directions[k], part);
      longest = Math.max(longest, extents[k]);
    }
    const best = { cost: Infinity, level: 0 };
    let chosen: Heights | undefined;
    for (let k = 0; k < count; k++) {
      if (extents[k] < LEAST_EXTENT * longest) continue;
      chooseBins(directions[k], part, histogram);
      fillBins(directions[k].heights, graph.weights, part, histogram);
      if (improveCut(histogram, best)) chosen = directions[k].heights;
    }
    if (chosen) assignSides(chosen, best.level, part, sides);
    return chosen !== undefined;
  };
}

/** In proportion to how many edges long a part is, which no stretching of the mesh changes. */
function extentOf({ heights, lowest, highest }: Direction, { nodes, first, end }: Part): number {
  const stride = 1 + 2 * ((end - first) >> 7);
  let rise = 1;
  for (let i = first; i < end; i += stride)
    rise += heights[2 * nodes[i] + 1] - heights[2 * nodes[i]];
  return (highest - lowest) / rise;
}

function findRange(direction: Direction, { nodes, first, end }: Part): void {
  const { heights } = direction;
  direction.lowest = direction.highest = heights[2 * nodes[first]];
  for (let i = first; i < end; i++) {
    const height = heights[2 * nodes[i]];
    if (height < direction.lowest) direction.lowest = height;
    if (height > direction.highest) direction.highest = height;
  }
}

/** A few bins for each line of an even mesh. */
function chooseBins(
  { lowest, highest }: Direction,
  { first, end }: Part,
  histogram: Histogram,
): void {
  const range = highest - lowest;
  histogram.lowest = lowest;
  const wanted = Math.min(MOST_BINS - 1, (3 * Math.sqrt(end - first)) | 0);
  histogram.shift = Math.max(0, Math.clz32(wanted) - Math.clz32(range));
  histogram.bins = (range >> histogram.shift) + 1;
  for (let bin = 0; bin <= histogram.bins; bin++)
    histogram.byHeight[bin] = histogram.byReach[bin] = 0;
}

function fillBins(
  heights: Heights,
  weights: Int32Array,
  { nodes, first, end }: Part,
  histogram: Histogram,
): void {
  const { lowest, shift, bins, byHeight, byReach } = histogram;
  for (let i = first; i < end; i++) {
    const node = nodes[i];
    const weight = weights[node];
    byHeight[(heights[2 * node] - lowest) >> shift] += weight;
    byReach[Math.min(bins, (heights[2 * node + 1] - lowest) >> shift)] += weight;
  }
}

/** Returns whether a plane between two bins beats `best`, which it then replaces. */
function improveCut(histogram: Histogram, best: { cost: number; level: number }): boolean {
  const { lowest, shift, bins, byHeight, byReach } = histogram;
  let total = 0;
  for (let bin = 0; bin < bins; bin++) total += byHeight[bin];
  let isImproved = false;
  for (let bin = 0, below = 0, left = 0; bin < bins - 1; bin++) {
    if (byHeight[bin] + byReach[bin] === 0) continue;
    below += byHeight[bin];
    left += byReach[bin];
    const cost = cutCost(left, total - below, below - left);
    if (cost >= best.cost) continue;
    best.cost = cost;
    best.level = lowest + ((bin + 1) << shift);
    isImproved = true;
  }
  return isImproved;
}

function assignSides(
  heights: Heights,
  level: number,
  { nodes, first, end }: Part,
  sides: Uint8Array,
): void {
  for (let i = first; i < end; i++) {
    const node = nodes[i];
    if (heights[2 * node] >= level) sides[node] = RIGHT;
    else sides[node] = heights[2 * node + 1] < level ? LEFT : SEPARATOR;
  }
}

/** The axes, then the diagonals between each two of them. */
function normals(dim: number): Float64Array[] {
  const axes = Array.from({ length: dim }, (_, i) => new Float64Array(dim).fill(1, i, i + 1));
  const diagonals = axes.flatMap((a, i) =>
    axes
      .slice(0, i)
      .flatMap((b) => [1, -1].map((sign) => a.map((value, k) => value + sign * b[k]))),
  );
  return [...axes, ...diagonals];
}

function project(
  { memberStart, members }: NodeGraph,
  { dim, points }: Coordinates,
  normal: Float64Array,
  out: Float64Array,
): void {
  for (let node = 0; node < out.length; node++) {
    const point = dim * members[memberStart[node]];
    let height = 0;
    for (let k = 0; k < dim; k++) height += normal[k] * points[point + k];
    out[node] = height;
  }
}

function extreme(values: Float64Array, sign: number): number {
  let found = -sign * Infinity;
  for (let i = 0; i < values.length; i++) if (sign * values[i] > sign * found) found = values[i];
  return found;
}

function quantize(projection: Float64Array, sides: Uint8Array): Heights {
  const lowest = extreme(projection, -1);
  const unit = 2 ** 28 / (extreme(projection, 1) - lowest);
  const heights = new Int32Array(2 * projection.length);
  for (let node = 0; node < projection.length; node++) {
    // The odd offset keeps regular meshes away from the edges of rounding.
    if (sides[node] !== OUTSIDE) heights[2 * node] = (projection[node] - lowest) * unit + 0.3183;
  }
  return heights;
}

function findReaches({ size, start, neighbours }: NodeGraph, heights: Heights): void {
  for (let node = 0; node < size; node++) {
    let reach = heights[2 * node];
    for (let edge = start[node], end = start[node + 1]; edge < end; edge++) {
      // The maximum without a branch, which the processor could not predict.
      const excess = (reach - heights[2 * neighbours[edge]]) | 0;
      reach = (reach - (excess & (excess >> 31))) | 0;
    }
    heights[2 * node + 1] = reach;
  }
}
