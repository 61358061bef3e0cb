// Noise in the potential, and the cost at which to stop because of it.
import { dot } from "../../linalg/vector.js";
import type { Observations } from "../../model/outputs/misfit.js";

/** The cost of a misfit of `values`. */
export function costOf(weights: Float64Array, values: Float64Array): number {
  const squares = values.map((value) => value * value);
  return dot(weights, squares) / 2;
}

/** Standard normal numbers: Box and Muller's transform of a counter that is hashed to 32 bits. */
function normalNumbers(count: number, seed: number): Float64Array {
  const hash = (input: number): number => {
    let bits = Math.imul(input ^ (input >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (bits ^ (bits >>> 16)) >>> 0;
  };
  const uniform = (index: number): number =>
    (hash(hash(seed + 1) + Math.imul(index, 0x9e3779b9)) + 0.5) / 2 ** 32;
  return new Float64Array(count).map(
    (_, i) => Math.sqrt(-2 * Math.log(uniform(2 * i))) * Math.cos(2 * Math.PI * uniform(2 * i + 1)),
  );
}

/** Adds independent Gaussian errors, scaled so that their norm is `level` times that of the values. */
export function withNoise(
  { weights, values }: Observations,
  level: number,
  seed: number,
): Float64Array {
  const errors = normalNumbers(values.length, seed);
  const scale = level * Math.sqrt(costOf(weights, values) / costOf(weights, errors));
  return values.map((value, i) => value + scale * errors[i]);
}

/**
 * Morozov's discrepancy principle. `floor` is what independent errors of this level cost on average,
 * and `target` is two standard deviations more: the true shape's cost is below it 49 times in 50.
 */
export function discrepancy(
  { weights, values }: Observations,
  level: number,
): { floor: number; target: number } {
  // The values hold the noise already.
  const floor = (level ** 2 / (1 + level ** 2)) * costOf(weights, values);
  const samples = weights.reduce((a, b) => a + b) ** 2 / dot(weights, weights);
  return { floor, target: floor * (1 + 2 * Math.sqrt(2 / samples)) };
}
