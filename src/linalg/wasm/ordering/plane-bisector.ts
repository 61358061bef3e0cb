// Cuts by the best of many planes. The separator of a plane is the nodes below it that have a
// neighbour above, so one histogram prices all parallel planes, whatever the stencil.
import { cutCost, LEFT, RIGHT, SEPARATOR, sides } from "./bisection";
import { directionCount, heightsAlong, prepareHeights } from "./heights";
import { allocate, Ints, List, UNSET } from "./lists";
import { weights } from "./node-graph";
import { dim } from "./pattern";

const MOST_BINS = 4096;
/** Parts with fewer nodes try only the axes. */
const SMALLEST_FOR_DIAGONALS = 400;
/** A cut is seldom best along a direction in which a part is this much shorter than in another. */
const LEAST_EXTENT = 0.6;

/** For each direction: the range of the heights in the present part, and its extent. */
let lowests = UNSET;
let highests = UNSET;
let extents = changetype<List<f64>>(0);
/** The weight of a part's nodes by their heights and by their reaches, in bins. */
let byHeight = UNSET;
let byReach = UNSET;
/** The best plane so far. */
let bestCost: f64 = 0;
let bestLevel: i32 = 0;

export function preparePlanes(): void {
  prepareHeights();
  lowests = allocate<i32>(directionCount);
  highests = allocate<i32>(directionCount);
  extents = allocate<f64>(directionCount);
  byHeight = allocate<i32>(MOST_BINS + 1);
  byReach = allocate<i32>(MOST_BINS + 1);
}

export function cutByPlane(part: Ints, count: i32): bool {
  const directions = count < SMALLEST_FOR_DIAGONALS ? dim : directionCount;
  let longest: f64 = 0;
  for (let direction = 0; direction < directions; direction++) {
    measure(direction, part, count);
    longest = max(longest, extents[direction]);
  }
  bestCost = Infinity;
  let chosen = -1;
  for (let direction = 0; direction < directions; direction++) {
    if (extents[direction] < LEAST_EXTENT * longest) continue;
    if (tryDirection(direction, part, count)) chosen = direction;
  }
  if (chosen >= 0) assignSides(heightsAlong(chosen), bestLevel, part, count);
  return chosen >= 0;
}

/** The extent is in proportion to how many edges long a part is, which no stretching changes. */
function measure(direction: i32, part: Ints, count: i32): void {
  const heights = heightsAlong(direction);
  let lowest = heights[2 * part[0]];
  let highest = lowest;
  for (let i = 1; i < count; i++) {
    const height = heights[2 * part[i]];
    lowest = min(lowest, height);
    highest = max(highest, height);
  }
  let rise: i64 = 1;
  for (let i = 0, stride = 1 + 2 * (count >> 7); i < count; i += stride)
    rise += heights[2 * part[i] + 1] - heights[2 * part[i]];
  lowests[direction] = lowest;
  highests[direction] = highest;
  extents[direction] = f64(highest - lowest) / f64(rise);
}

/** Returns whether a plane between two bins beats the best so far, which it then replaces. */
function tryDirection(direction: i32, part: Ints, count: i32): bool {
  const lowest = lowests[direction];
  const range = highests[direction] - lowest;
  // A few bins of 2^shift for each line of an even mesh.
  const wanted = min(MOST_BINS - 1, i32(3 * sqrt(f64(count))));
  const shift = max(0, clz(wanted) - clz(range));
  const bins = (range >> shift) + 1;
  const total = fillBins(heightsAlong(direction), lowest, shift, bins, part, count);
  let isImproved = false;
  for (let bin = 0, below = 0, left = 0; bin < bins - 1; bin++) {
    if (byHeight[bin] + byReach[bin] === 0) continue;
    below += byHeight[bin];
    left += byReach[bin];
    const cost = cutCost(left, total - below, below - left);
    if (cost >= bestCost) continue;
    bestCost = cost;
    bestLevel = lowest + ((bin + 1) << shift);
    isImproved = true;
  }
  return isImproved;
}

/** Returns the part's weight. */
function fillBins(heights: Ints, lowest: i32, shift: i32, bins: i32, part: Ints, count: i32): i32 {
  const ofHeights = byHeight.fill(0, bins + 1);
  const ofReaches = byReach.fill(0, bins + 1);
  let total = 0;
  for (let i = 0; i < count; i++) {
    const node = part[i];
    const weight = weights[node];
    const bin = (heights[2 * node] - lowest) >> shift;
    const reachedBin = min(bins, (heights[2 * node + 1] - lowest) >> shift);
    ofHeights[bin] += weight;
    ofReaches[reachedBin] += weight;
    total += weight;
  }
  return total;
}

function assignSides(heights: Ints, level: i32, part: Ints, count: i32): void {
  for (let i = 0; i < count; i++) {
    const node = part[i];
    if (heights[2 * node] >= level) sides[node] = RIGHT;
    else sides[node] = heights[2 * node + 1] < level ? LEFT : SEPARATOR;
  }
}
