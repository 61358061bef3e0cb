/** y[n] = b0 x[n] + b1 x[n−1] + b2 x[n−2] − a1 y[n−1] − a2 y[n−2] */
interface Biquad {
  readonly b0: number;
  readonly b1: number;
  readonly b2: number;
  readonly a1: number;
  readonly a2: number;
}

/** Samples mirrored beyond each end: three times the number of the filter's taps. */
const padding = 9;

/** The fewest samples that can be filtered. */
export const fewestSamples = padding + 1;

/** The bilinear transform of s²/(s² + √2 s + 1), prewarped so that the cut-off stays in place. */
function highPassSection(cyclesPerSample: number): Biquad {
  const k = Math.tan(Math.PI * cyclesPerSample);
  const gain = 1 / (1 + Math.SQRT2 * k + k * k);
  return {
    b0: gain,
    b1: -2 * gain,
    b2: gain,
    a1: 2 * (k * k - 1) * gain,
    a2: (1 - Math.SQRT2 * k + k * k) * gain,
  };
}

/**
 * Filters as if the first sample had held for ever. A high-pass ignores a constant, so that is a
 * start from rest on the signal less its first sample, which also keeps a large mean out of the
 * rounding.
 */
function filterInPlace({ b0, b1, b2, a1, a2 }: Biquad, signal: Float64Array): void {
  const start = signal[0];
  let first = 0;
  let second = 0;
  for (let i = 0; i < signal.length; i++) {
    const input = signal[i] - start;
    const output = b0 * input + first;
    first = b1 * input - a1 * output + second;
    second = b2 * input - a2 * output;
    signal[i] = output;
  }
}

/**
 * A second-order Butterworth high-pass, run forward and backward so that it shifts nothing in time.
 * The ends are continued by point reflection, as SciPy's `sosfiltfilt` does by default.
 *
 * @param cyclesPerSample The cut-off times the time step, between 0 and 1/2.
 */
export function highPass(values: ArrayLike<number>, cyclesPerSample: number): Float64Array {
  const count = values.length;
  if (count < fewestSamples || !(cyclesPerSample > 0 && cyclesPerSample < 0.5)) {
    throw new RangeError(
      `the filter needs ${fewestSamples} samples and a cut-off below half the sampling rate`,
    );
  }
  const padded = new Float64Array(count + 2 * padding);
  padded.set(values, padding);
  for (let i = 1; i <= padding; i++) {
    padded[padding - i] = 2 * values[0] - values[i];
    padded[padding + count - 1 + i] = 2 * values[count - 1] - values[count - 1 - i];
  }
  const section = highPassSection(cyclesPerSample);
  filterInPlace(section, padded);
  filterInPlace(section, padded.reverse());
  return padded.reverse().slice(padding, padding + count);
}
