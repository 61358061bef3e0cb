import { addScaled } from "../linalg/vector.js";

export interface Spectrum {
  /** In 1/time, from three periods in the signal's length to half the sampling rate. */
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

/** Nuttall's four-term window with a continuous slope. Its side lobes are below 2.2·10⁻⁵ of a peak. */
const taper = (angle: number): number =>
  0.355768 -
  0.487396 * Math.cos(angle) +
  0.144232 * Math.cos(2 * angle) -
  0.012604 * Math.cos(3 * angle);

const trendDegree = 3;

/** Slower sines are partly taken for the trend. One of 3 periods loses up to 16 %, one of 4 under 1 %. */
const fewestPeriods = 3;

/** The values less the polynomial that fits them best with these weights, by Gram and Schmidt. */
function detrended(values: ArrayLike<number>, weights: Float64Array): Float64Array {
  const inner = (a: Float64Array, b: Float64Array): number =>
    weights.reduce((sum, weight, i) => sum + weight * a[i] * b[i], 0);
  const basis: Float64Array[] = [];
  const reduced = (vector: Float64Array): Float64Array => {
    for (const each of basis) addScaled(vector, -inner(vector, each) / inner(each, each), each);
    return vector;
  };
  for (let degree = 0; degree <= trendDegree; degree++)
    basis.push(reduced(weights.map((_, i) => (i / weights.length - 0.5) ** degree)));
  return reduced(Float64Array.from(values));
}

/**
 * The amplitude spectrum of at least 10 equally spaced samples. The strong slow part of a force
 * would leak over its weak fast part, so a cubic trend is removed and the rest is tapered. Padding
 * to at least four times the length reads a peak to within 1 % wherever its frequency falls.
 */
export function spectrum(values: ArrayLike<number>, step: number): Spectrum {
  const count = values.length;
  const length = 2 ** Math.ceil(Math.log2(4 * count));
  const weights = Float64Array.from(values, (_, i) => taper((2 * Math.PI * (i + 0.5)) / count));
  const total = weights.reduce((sum, weight) => sum + weight);
  const real = new Float64Array(length);
  const imaginary = new Float64Array(length);
  detrended(values, weights).forEach((value, i) => (real[i] = weights[i] * value));
  fourier(real, imaginary);
  const first = Math.ceil((fewestPeriods * length) / count);
  const bins = new Float64Array(Math.max(0, length / 2 - first + 1)).map((_, i) => first + i);
  return {
    frequencies: bins.map((bin) => bin / (length * step)),
    amplitudes: bins.map((bin) => (2 * Math.hypot(real[bin], imaginary[bin])) / total),
  };
}
