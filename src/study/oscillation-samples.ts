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
const median = (values: Float64Array): number => values.toSorted()[values.length >> 1];

/** A gap is a step that stands out from its neighbours: far, or at all if the rest are equal. */
function checkSteps(times: Float64Array, steps: Float64Array): void {
  const back = steps.findIndex((step) => step <= 0);
  if (back >= 0) {
    throw new SampleError(
      back + 1,
      `the time ${times[back + 1]} does not come after ${times[back]}; ` +
        "if the run was restarted, remove the rows that it wrote twice",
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

/**
 * A history of at least three samples at equal steps, as the filter needs it. Times that are only
 * rounded in print are set right and their values kept. Uneven ones are resampled at their median
 * step, which `note` says. Throws `SampleError` at a gap, or where time does not advance.
 */
export function evenlySpaced(signal: Signal): Signal & { note?: string } {
  const { times, values } = signal;
  const steps = times.subarray(1).map((time, i) => time - times[i]);
  checkSteps(times, steps);
  const step = meanStep(times);
  const even = times.map((_, i) => times[0] + i * step);
  const sorted = steps.toSorted();
  const [least, greatest] = [sorted[0], sorted[sorted.length - 1]];
  const rounding = lastDigit(times);
  const tolerance = Math.max(1e-3 * step, rounding <= step / 2 ? 1.01 * rounding : 0);
  const drifts = times.some((time, i) => Math.abs(time - even[i]) > tolerance);
  if (!drifts && greatest - least <= tolerance) return { times: even, values };

  const span = times[times.length - 1] - times[0];
  const count = Math.min(Math.round(span / median(steps)), 10 * steps.length);
  const at = new Float64Array(count + 1).map((_, i) => times[0] + (i * span) / count);
  const note =
    `the time steps are uneven (${short(least)} to ${short(greatest)}), so the history was ` +
    `resampled at a step of ${short(span / count)} by cubic interpolation`;
  return { times: at, values: interpolate(signal, at), note };
}
