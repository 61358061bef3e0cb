// Interval arithmetic in a flat array. A register is two numbers, its low and high bound; they
// enclose every value other than NaN, up to round-off, and may be infinite.
import type { Operation } from "./expression.js";

/** Writes to register `out` from the registers at a, b and c. True if it may produce NaN. */
export type IntervalOperation = (
  r: Float64Array,
  out: number,
  a: number,
  b: number,
  c: number,
) => boolean;

function set(r: Float64Array, out: number, low: number, high: number): false {
  r[out] = low >= -Infinity ? low : -Infinity;
  r[out + 1] = high <= Infinity ? high : Infinity;
  return false;
}

const holdsZero = (r: Float64Array, a: number): boolean => r[a] <= 0 && r[a + 1] >= 0;

/** Zero times infinity is zero, as an infinite bound is never attained. */
const times = (x: number, y: number): number => x * y || 0;

function product(r: Float64Array, out: number, a: number, low: number, high: number): false {
  const p = times(r[a], low);
  const q = times(r[a], high);
  const s = times(r[a + 1], low);
  const t = times(r[a + 1], high);
  return set(r, out, Math.min(p, q, s, t), Math.max(p, q, s, t));
}

function quotient(r: Float64Array, out: number, a: number, b: number): boolean {
  const low = r[b];
  const high = r[b + 1];
  if (low > 0 || high < 0) return product(r, out, a, 1 / high, 1 / low);
  if (low === 0 && high > 0) product(r, out, a, 1 / high, Infinity);
  else if (high === 0 && low < 0) product(r, out, a, -Infinity, 1 / low);
  else set(r, out, -Infinity, Infinity);
  return holdsZero(r, a);
}

function monotone(f: (x: number) => number, least = -Infinity, most = Infinity): IntervalOperation {
  return (r, out, a) => {
    const first = f(Math.min(most, Math.max(least, r[a])));
    const last = f(Math.min(most, Math.max(least, r[a + 1])));
    set(r, out, Math.min(first, last), Math.max(first, last));
    return r[a] < least || r[a + 1] > most;
  };
}

/** A function that is even and grows with the size of its argument. */
function even(f: (x: number) => number): IntervalOperation {
  return (r, out, a) => set(r, out, f(Math.max(0, r[a], -r[a + 1])), f(Math.max(-r[a], r[a + 1])));
}

/** Whether the interval holds `place` plus a multiple of `period`. */
function reaches(r: Float64Array, a: number, place: number, period: number): boolean {
  return Math.ceil((r[a] - place) / period) <= (r[a + 1] - place) / period;
}

function wave(f: (x: number) => number, crest: number): IntervalOperation {
  return (r, out, a) => {
    const first = f(r[a]);
    const last = f(r[a + 1]);
    const low = reaches(r, a, crest + Math.PI, 2 * Math.PI) ? -1 : Math.min(first, last);
    return set(r, out, low, reaches(r, a, crest, 2 * Math.PI) ? 1 : Math.max(first, last));
  };
}

function power(r: Float64Array, out: number, a: number, b: number): boolean {
  const low = r[a];
  const high = r[a + 1];
  const exponent = r[b];
  if (exponent === r[b + 1] && Number.isInteger(exponent)) {
    const first = exponent === 2 ? low * low : low ** exponent;
    const last = exponent === 2 ? high * high : high ** exponent;
    const least = Math.min(first, last);
    const most = Math.max(first, last);
    if (!holdsZero(r, a) || exponent === 0) return set(r, out, least, most);
    if (exponent % 2 !== 0) {
      return exponent > 0 ? set(r, out, least, most) : set(r, out, -Infinity, Infinity);
    }
    return exponent > 0 ? set(r, out, 0, most) : set(r, out, least, Infinity);
  }
  // A negative base has a power only where the exponent is whole.
  if (low < 0 && exponent !== r[b + 1]) return !set(r, out, -Infinity, Infinity);
  const corners = [low, high].flatMap((x) => [r[b], r[b + 1]].map((y) => Math.max(0, x) ** y));
  set(r, out, Math.min(...corners), Math.max(...corners));
  return low < 0;
}

/** The angle of a box. Across the negative x-axis it either jumps or goes on beyond π. */
export function angle(continuous: boolean): IntervalOperation {
  return (r, out, y, x) => {
    const wraps = r[x] < 0 && holdsZero(r, y);
    if (holdsZero(r, y) && (holdsZero(r, x) || (wraps && !continuous))) {
      return set(r, out, -Math.PI, Math.PI);
    }
    let low = Infinity;
    let high = -Infinity;
    for (let corner = 0; corner < 4; corner++) {
      const theta = Math.atan2(r[y + (corner >> 1)], r[x + (corner & 1)]);
      const unwrapped = wraps && theta < 0 ? theta + 2 * Math.PI : theta;
      low = Math.min(low, unwrapped);
      high = Math.max(high, unwrapped);
    }
    return set(r, out, low, high);
  };
}

export const intervalOperations: Readonly<Record<Operation, IntervalOperation>> = {
  add: (r, out, a, b) => set(r, out, r[a] + r[b], r[a + 1] + r[b + 1]),
  subtract: (r, out, a, b) => set(r, out, r[a] - r[b + 1], r[a + 1] - r[b]),
  multiply: (r, out, a, b) => product(r, out, a, r[b], r[b + 1]),
  divide: quotient,
  negate: (r, out, a) => set(r, out, -r[a + 1], -r[a]),
  less: (r, out, a, b) => set(r, out, Number(r[a + 1] < r[b]), Number(r[a] < r[b + 1])),
  lessOrEqual: (r, out, a, b) => set(r, out, Number(r[a + 1] <= r[b]), Number(r[a] <= r[b + 1])),
  equal: (r, out, a, b) => {
    const always = r[a] === r[b + 1] && r[a + 1] === r[b];
    return set(r, out, Number(always), Number(r[a] <= r[b + 1] && r[b] <= r[a + 1]));
  },
  if: (r, out, condition, a, b) => {
    const first = r[condition] === 0 && r[condition + 1] === 0 ? b : a;
    const second = holdsZero(r, condition) ? b : a;
    return set(r, out, Math.min(r[first], r[second]), Math.max(r[first + 1], r[second + 1]));
  },
  pow: power,
  sin: wave(Math.sin, Math.PI / 2),
  cos: wave(Math.cos, 0),
  tan: (r, out, a) =>
    reaches(r, a, Math.PI / 2, Math.PI)
      ? set(r, out, -Infinity, Infinity)
      : set(r, out, Math.tan(r[a]), Math.tan(r[a + 1])),
  asin: monotone(Math.asin, -1, 1),
  acos: monotone(Math.acos, -1, 1),
  atan: monotone(Math.atan),
  atan2: angle(false),
  sinh: monotone(Math.sinh),
  cosh: even(Math.cosh),
  tanh: monotone(Math.tanh),
  exp: monotone(Math.exp),
  log: monotone(Math.log, 0),
  sqrt: (r, out, a) =>
    set(r, out, Math.sqrt(Math.max(0, r[a])), Math.sqrt(Math.max(0, r[a + 1]))) || r[a] < 0,
  abs: even((x) => x),
  sign: monotone(Math.sign),
  min: (r, out, a, b) => set(r, out, Math.min(r[a], r[b]), Math.min(r[a + 1], r[b + 1])),
  max: (r, out, a, b) => set(r, out, Math.max(r[a], r[b]), Math.max(r[a + 1], r[b + 1])),
};
