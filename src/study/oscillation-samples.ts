import { median } from "../mesh/vectors.js";
import { meanStep } from "./oscillation.js";

/** A quantity in time. */
export interface Signal {
  readonly times: Float64Array;
  readonly values: Float64Array;
}

/** A fault in a history, at the sample with this index. */
export class SampleError extends Error {
  override readonly name = "SampleError";

  constructor(
    readonly index: number,
    message: string,
  ) {
    super(message);
  }
}

const short = (value: number): number => Number(value.toPrecision(8));

/** A gap is a step that stands out from its neighbours: far, or at all if the rest are equal. */
function checkSteps(times: Float64Array, steps: Float64Array): void {
  const back = steps.findIndex((step) => step <= 0);
  if (back >= 0) {
    throw new SampleError(
      back + 1,
      `the time ${times[back + 1]} does not come after ${times[back]}; print the time with ` +
        "more digits, or if these are inner iterations, keep the last row of each step",
    );
  }
  const usual = median(steps);
  const equal = steps.filter((step) => Math.abs(step - usual) < 0.01 * usual).length;
  const isRegular = equal >= 0.97 * steps.length || equal === steps.length - 1;
  const gap = steps.findIndex((step, i) => {
    if (step < 1.95 * Math.max(steps[i - 1] ?? 0, steps[i + 1] ?? 0)) return false;
    const around = median(steps.subarray(Math.max(0, i - 5), i + 6));
    return step > (isRegular ? 1.95 : 6) * around;
  });
  if (gap >= 0) {
    throw new SampleError(
      gap + 1,
      `there is a gap from time ${times[gap]} to ${times[gap + 1]}, where the usual step is ` +
        `${short(usual)}; filling it would make up noise, so measure each side on its own`,
    );
  }
}

/** The place of the last digit with which the largest times were printed. */
function lastDigit(times: Float64Array): number {
  const ends = [times[0], times[times.length - 1]].map(Math.abs);
  const largest = ends[0] > ends[1] ? times.subarray(0, 10) : times.subarray(-10);
  const places = largest.map((time) => {
    const [mantissa, exponent] = Math.abs(time).toExponential().split("e");
    return time === 0 ? Infinity : Number(exponent) - Math.max(0, mantissa.length - 2);
  });
  return 10 ** Math.min(...places);
}

/** Piecewise cubic, with the slopes of parabolas through each sample and its neighbours. */
function interpolate({ times, values }: Signal, at: Float64Array): Float64Array {
  const last = times.length - 1;
  const secant = (i: number): number => (values[i + 1] - values[i]) / (times[i + 1] - times[i]);
  const slopes = times.map((time, node) => {
    const i = Math.min(Math.max(node, 1), last - 1);
    const curvature = (secant(i) - secant(i - 1)) / (times[i + 1] - times[i - 1]);
    return secant(i - 1) + curvature * (2 * time - times[i - 1] - times[i]);
  });
  let i = 0;
  return at.map((time) => {
    while (i < last - 1 && times[i + 1] <= time) i++;
    const length = times[i + 1] - times[i];
    const s = (time - times[i]) / length;
    const bend = (1 - s) * (slopes[i] - secant(i)) - s * (slopes[i + 1] - secant(i));
    return values[i] + s * length * (secant(i) + (1 - s) * bend);
  });
}

/** Fewer skips or repeats than this can be rows that are missing or doubled. */
const fewestSkips = 4;
/** Codes print six digits by default. Times that repeat with fewer do so for another reason. */
const fewestDigits = 6;

/** The height of the narrowest straight band that holds some numbers, and rises by at most `rise`. */
function narrowestBand(numbers: Float64Array, rise: number): number {
  const heightAt = (slope: number): number => {
    let [low, high] = [Infinity, -Infinity];
    for (let i = 0; i < numbers.length; i++) {
      low = Math.min(low, numbers[i] - slope * i);
      high = Math.max(high, numbers[i] - slope * i);
    }
    return high - low;
  };
  // The height is convex in the slope.
  let [from, to] = [-rise / numbers.length, rise / numbers.length];
  for (let round = 0; round < 20; round++) {
    const third = (to - from) / 3;
    if (heightAt(from + third) < heightAt(to - third)) to -= third;
    else from += third;
  }
  return heightAt(from);
}

/**
 * The equal steps that give these times, if they are printed so coarsely that they repeat or skip
 * in a regular pattern.
 */
function unrounded(times: Float64Array, steps: Float64Array): Float64Array | undefined {
  const digit = lastDigit(times);
  const step = meanStep(times);
  if (!(step > 0 && digit > step / 2)) return undefined;
  const usual = median(steps);
  const skips = steps.filter((each) => Math.abs(each - usual) > digit / 2).length;
  const size = Math.max(Math.abs(times[0]), Math.abs(times[times.length - 1]));
  const repeats = steps.includes(0);
  if (skips < fewestSkips || (repeats && size / digit < 10 ** (fewestDigits - 1))) return undefined;
  // The line of least squares.
  const middle = (times.length - 1) / 2;
  const mean = times[0] + times.reduce((sum, time) => sum + (time - times[0]), 0) / times.length;
  const moment = times.reduce((sum, time, i) => sum + (i - middle) * (time - mean), 0);
  const slope = (12 * moment) / (times.length ** 3 - times.length);
  const line = times.map((_, i) => mean + (i - middle) * slope);
  return narrowestBand(
    times.map((time, i) => time - line[i]),
    digit,
  ) <=
    1.01 * digit
    ? line
    : undefined;
}

/** The mean step of some times, if they depart from equal steps by no more than their rounding. */
function commonStep(times: Float64Array): number | undefined {
  const [step, digit] = [meanStep(times), lastDigit(times)];
  const tolerance = Math.max(1e-3 * step, digit <= step / 2 ? 1.01 * digit : 0);
  let [least, greatest] = [Infinity, 0];
  for (let i = 1; i < times.length; i++) {
    if (Math.abs(times[i] - times[0] - i * step) > tolerance) return undefined;
    least = Math.min(least, times[i] - times[i - 1]);
    greatest = Math.max(greatest, times[i] - times[i - 1]);
  }
  return greatest - least <= tolerance ? step : undefined;
}

/** The first and last sample of the run of equal steps that has the most samples in the window. */
function longestRun(
  times: Float64Array,
  steps: Float64Array,
  [from, to]: readonly [number, number],
): [number, number] | undefined {
  const digit = lastDigit(times);
  let best = { first: 0, last: 0, count: 0 };
  let [first, count, total] = [0, 0, 0];
  steps.forEach((step, i) => {
    const tolerance = Math.max(1e-3 * step, digit <= step / 10 ? 1.01 * digit : 0);
    if (Math.abs(step - steps[first]) > tolerance) [first, count] = [i, 0];
    if (times[i + 1] < from || times[i] > to) {
      if (best.first === first) best.last = i + 1;
      return;
    }
    total++;
    if (++count > best.count) best = { first, last: i + 1, count };
  });
  return best.count >= Math.max(3, total / 10) ? [best.first, best.last] : undefined;
}

/** Resampling may make up to this many times the samples. */
const mostGrowth = 10;

/**
 * A history of at least three samples at equal steps, as the filter needs it. Times that are only
 * rounded in print are set right and their values kept. Interpolation damps noise, so among uneven
 * steps the longest run of equal ones in the `window` is kept too, and gives its step to the rest.
 * `note` says what was done. Throws `SampleError` at a gap, or where time does not advance.
 */
export function evenlySpaced(
  signal: Signal,
  window: readonly [number, number] = [-Infinity, Infinity],
): Signal & { note?: string } {
  const { times, values } = signal;
  const steps = times.subarray(1).map((time, i) => time - times[i]);
  const line = unrounded(times, steps);
  if (line) {
    const note =
      `the times are printed with too few digits to show their step, ` +
      `so the rows are taken to lie at equal steps of ${Number(meanStep(line).toPrecision(4))}`;
    return { times: line, values, note };
  }
  checkSteps(times, steps);
  const common = commonStep(times);
  if (common) return { times: times.map((_, i) => times[0] + i * common), values };

  const sorted = steps.toSorted();
  const uneven = `the time steps are uneven (${short(sorted[0])} to ${short(sorted[sorted.length - 1])})`;
  const damping = "by cubic interpolation, which hides some of the noise from step to step";
  const [start, end] = [times[0], times[times.length - 1]];
  const [first, last] = longestRun(times, steps, window) ?? [0, 0];
  const step = last > first ? commonStep(times.subarray(first, last + 1)) : undefined;
  if (!step || end - start > mostGrowth * steps.length * step) {
    const count = Math.min(Math.round((end - start) / median(steps)), mostGrowth * steps.length);
    const at = new Float64Array(count + 1).map((_, i) => start + (i * (end - start)) / count);
    const note = `${uneven}, so the history was resampled at a step of ${short(meanStep(at))} ${damping}`;
    return { times: at, values: interpolate(signal, at), note };
  }
  const [before, after] = [times[first] - start, end - times[last]].map((span) =>
    Math.floor(span / step + 1e-3),
  );
  const at = new Float64Array(before + last - first + 1 + after).map(
    (_, i) => times[first] + (i - before) * step,
  );
  const resampled = interpolate(signal, at);
  resampled.set(values.subarray(first, last + 1), before);
  const rest = before + after > 0 ? `resampled at that step ${damping}` : "left out";
  const note =
    `${uneven}. From ${times[first]} to ${times[last]} the step is ${short(step)}, and the rows ` +
    `are taken as they are; the others are ${rest}`;
  return { times: at, values: resampled, note };
}
