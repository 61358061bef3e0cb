// Zeros along a line.
import { isMonotone, type Leaf, valueRange } from "./leaf.js";
import { between, dot, newVector, type Point, type Vector } from "../simplex.js";

const gradient = newVector();
const resolution = 2 * Number.EPSILON;
const trial = [-0, -0, -0, -0];

/** As `between`, but the point is overwritten by the next call. */
function moveTrial(from: Point, to: Point, s: number): Point {
  for (let i = 0; i < 4; i++) trial[i] = (1 - s) * from[i] + s * to[i];
  return trial;
}

/**
 * The s in [low, high] where the leaf is zero between `from` (s = 0) and `to` (s = 1), given that
 * `sign` times the leaf passes from negative to positive there; the nearer end if it does not.
 * Newton's method within a shrinking bracket. `slope` receives the gradient at the root.
 */
export function rootBetween(
  leaf: Leaf,
  from: Point,
  to: Point,
  sign: number,
  guess: number,
  slope: Vector,
  low = 0,
  high = 1,
): number {
  const direction = leaf.frame.vector(from, to);
  const first = low;
  const last = high;
  let s = guess;
  let previousStep = Infinity;
  let endTried = false;
  for (let iteration = 0; iteration < 200; iteration++) {
    const value = sign * leaf.evaluate(moveTrial(from, to, s), slope);
    if (value === 0) break;
    if (value < 0) low = s;
    else high = s;
    if (high - low <= resolution) break;
    const step = -value / (sign * dot(slope, direction));
    const size = Math.abs(step);
    const next = s + step;
    if (next >= low && next <= high && step !== 0) {
      // A tiny step that no longer shrinks is round-off.
      if (size <= resolution || (size < 1e-9 && size > previousStep / 2)) return next;
      if (size <= previousStep / 2) {
        previousStep = size;
        s = next;
        continue;
      }
    } else if (!endTried && (value < 0 ? high === last : low === first)) {
      endTried = true;
      s = value < 0 ? last : first;
      continue;
    }
    previousStep = high - low;
    s = (low + high) / 2;
  }
  return s;
}

/** A leaf's sign along a segment: `signs[i]` holds up to `breaks[i]`, and the last one up to 1. */
export interface SignPattern {
  /** Ascending: where the leaf crosses zero or touches it. */
  readonly breaks: number[];
  readonly signs: number[];
  /** False if the search ran out of steps, so that roots may be missing. */
  readonly complete: boolean;
}

export function signAt({ breaks, signs }: SignPattern, s: number): number {
  let index = 0;
  while (index < breaks.length && breaks[index] < s) index++;
  return signs[index];
}

/**
 * Finds every root on a segment, by halving until the leaf is monotone or away from zero. `simple`
 * says that the leaf is known to have at most one.
 */
export function signPattern(leaf: Leaf, from: Point, to: Point, simple = false): SignPattern {
  // The cells around an edge run along it in the same direction, so they find the same roots.
  let differing = 0;
  while (differing < 3 && from[differing] === to[differing]) differing++;
  if (!simple && from[differing] < to[differing]) {
    const { breaks, signs, complete } = signPattern(leaf, to, from);
    return { breaks: breaks.reverse().map((s) => 1 - s), signs: signs.reverse(), complete };
  }
  if (leaf.flush && leaf.vanishesOn([from, to], 2)) return constantSign(0);
  const { places, values, complete } = simple
    ? { places: [0, 1], values: [leaf.snapped(from), leaf.snapped(to)], complete: true }
    : monotoneSamples(leaf, from, to);
  const pattern: SignPattern = { breaks: [], signs: [], complete };
  let last = -1;
  for (let i = 0; i < places.length; i++) {
    const sign = Math.sign(values[i]);
    if (sign === 0) continue;
    if (last < 0) {
      pattern.signs.push(sign);
    } else if (sign * values[last] < 0) {
      const low = places[last];
      const high = places[i];
      const share = values[last] / (values[last] - values[i]);
      const guess = low + (high - low) * (share > 0 && share < 1 ? share : 0.5);
      pattern.breaks.push(rootBetween(leaf, from, to, sign, guess, gradient, low, high));
      pattern.signs.push(sign);
    } else if (i > last + 1) {
      pattern.breaks.push(places[(last + i) >> 1]);
      pattern.signs.push(sign);
    }
    last = i;
  }
  // A surface that runs within round-off of the segment without being flush is on one side of it.
  return last >= 0 ? pattern : constantSign(leaf.evaluate(between(from, to, 0.5)) < 0 ? -1 : 1);
}

const constantSign = (sign: number): SignPattern => ({ breaks: [], signs: [sign], complete: true });

const mostHalvings = 4000;

/** Ascending places with the leaf's values there. It has at most one root between two of them. */
function monotoneSamples(
  leaf: Leaf,
  from: Point,
  to: Point,
): { places: number[]; values: number[]; complete: boolean } {
  if (leaf.isKnownMonotone(from, to)) {
    return { places: [0, 1], values: [leaf.atVertex(from), leaf.atVertex(to)], complete: true };
  }
  const places = [0];
  const values = [leaf.atVertex(from)];
  let halvings = 0;
  const isSimple = (segment: Point[], first: number, last: number): boolean => {
    const bounds = leaf.field.bounds(segment);
    if (isMonotone(bounds, 0)) return true;
    if (first === 0 && last === 0) return leaf.vanishesOn(segment);
    const [low, high] = valueRange(bounds, [first, last]);
    return Math.max(low, -high) > leaf.field.roundOff(segment[0]);
  };
  const advance = (start: Point, end: Point, place: number, value: number): void => {
    const width = place - places[places.length - 1];
    const exhausted = width < 1e-12 || halvings >= mostHalvings;
    if (exhausted || isSimple([start, end], values[values.length - 1], value)) {
      places.push(place);
      values.push(value);
      return;
    }
    halvings++;
    const middle = between(from, to, place - width / 2);
    advance(start, middle, place - width / 2, leaf.snapped(middle));
    advance(middle, end, place, value);
  };
  advance(from, to, 1, leaf.atVertex(to));
  return { places, values, complete: halvings < mostHalvings };
}

/** A zero of a function that changes sign on [low, high], by the Illinois method. */
export function bracketedZero(
  f: (s: number) => number,
  [low, atLow]: readonly [number, number],
  [high, atHigh]: readonly [number, number],
): number {
  let [older, atOlder, s, value] = [low, atLow, high, atHigh];
  for (let iteration = 0; iteration < 100 && value !== 0; iteration++) {
    const next = s - (value * (s - older)) / (value - atOlder);
    if (!(Math.abs(s - older) > resolution) || next === s) break;
    const atNext = f(next);
    if (Math.sign(atNext) * value < 0) [older, atOlder] = [s, value];
    else atOlder /= 2;
    [s, value] = [next, atNext];
  }
  return s;
}

/** 0, 1 and the given places between them, ascending and without near repeats. */
export function partitionOfUnit(places: number[]): number[] {
  const ends = [0];
  if (places.length === 2 && places[0] > places[1]) places.reverse();
  for (const place of places.length > 2 ? places.sort((a, b) => a - b) : places) {
    if (place - ends[ends.length - 1] > 1e-15 && place < 1 - 1e-15) ends.push(place);
  }
  ends.push(1);
  return ends;
}
