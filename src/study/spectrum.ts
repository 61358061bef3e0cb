export interface Spectrum {
  /** In 1/time, from the lowest that the signal resolves to half the sampling rate. */
  readonly frequencies: Float64Array;
  /** A sine of amplitude a peaks at a. */
  readonly amplitudes: Float64Array;
}

/** Cooley and Tukey's transform, in place, for a length that is a power of two. */
function fourier(real: Float64Array, imaginary: Float64Array): void {
  const { length } = real;
  for (let i = 1, reversed = 0; i < length; i++) {
    let bit = length >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed ^= bit;
    if (i >= reversed) continue;
    [real[i], real[reversed]] = [real[reversed], real[i]];
    [imaginary[i], imaginary[reversed]] = [imaginary[reversed], imaginary[i]];
  }
  for (let half = 1; half < length; half *= 2) {
    for (let k = 0; k < half; k++) {
      const cos = Math.cos((Math.PI * k) / half);
      const sin = -Math.sin((Math.PI * k) / half);
      for (let even = k, odd = k + half; even < length; even += 2 * half, odd += 2 * half) {
        const re = cos * real[odd] - sin * imaginary[odd];
        const im = cos * imaginary[odd] + sin * real[odd];
        real[odd] = real[even] - re;
        imaginary[odd] = imaginary[even] - im;
        real[even] += re;
        imaginary[even] += im;
      }
    }
  }
}

/**
 * The amplitude spectrum of equally spaced samples, less their mean. A Hann window keeps the strong
 * slow part of a force from leaking over its weak fast part. Padding to at least four times the
 * length reads a peak to within 1 % wherever its frequency falls.
 */
export function spectrum(values: ArrayLike<number>, step: number): Spectrum {
  const count = values.length;
  const length = 2 ** Math.ceil(Math.log2(4 * count));
  const weights = Float64Array.from(values, (_, i) => Math.sin((Math.PI * (i + 0.5)) / count) ** 2);
  const total = count / 2;
  const mean = weights.reduce((sum, weight, i) => sum + weight * values[i], 0) / total;
  const real = new Float64Array(length);
  const imaginary = new Float64Array(length);
  weights.forEach((weight, i) => (real[i] = weight * (values[i] - mean)));
  fourier(real, imaginary);
  const first = Math.ceil(length / count);
  const bins = new Float64Array(Math.max(0, length / 2 - first + 1)).map((_, i) => first + i);
  return {
    frequencies: bins.map((bin) => bin / (length * step)),
    amplitudes: bins.map((bin) => (2 * Math.hypot(real[bin], imaginary[bin])) / total),
  };
}
