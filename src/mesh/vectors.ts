/** The dot product of `a` with as many numbers of `b`, from `offset` on. */
export function dot(a: ArrayLike<number>, b: ArrayLike<number>, offset = 0): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[offset + i];
  return sum;
}

/** point + distance · direction. */
export function along(
  point: Float64Array,
  direction: ArrayLike<number>,
  distance: number,
): Float64Array {
  return point.map((x, i) => x + distance * direction[i]);
}

/** What is left of a vector without its components along some orthonormal vectors. */
export function orthogonalPart(vector: Float64Array, basis: readonly Float64Array[]): Float64Array {
  return basis.reduce((rest, unit) => along(rest, unit, -dot(rest, unit)), vector.slice());
}

/** Of an even count, the upper of the two middle ones. */
export const median = (values: ArrayLike<number>): number =>
  new Float64Array(values).sort()[values.length >> 1];
