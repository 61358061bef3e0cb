// Arrays are bare addresses. These accessors are inlined by the optimizer.

/** Bytes in a `real`, and how many fill a SIMD vector. */
export const REAL: usize = sizeof<real>();
export const LANES: i32 = 16 / (sizeof<real>() as i32);

export function at(array: usize, index: i32): usize {
  return array + (index as usize) * REAL;
}

export function getReal(array: usize, index: i32): real {
  return load<real>(array + (index as usize) * REAL);
}

export function setReal(array: usize, index: i32, value: real): void {
  store<real>(array + (index as usize) * REAL, value);
}

export function getInt(array: usize, index: i32): i32 {
  return load<i32>(array + ((index as usize) << 2));
}

export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((index as usize) << 2), value);
}

export function getDouble(array: usize, index: i32): f64 {
  return load<f64>(array + ((index as usize) << 3));
}

export function setDouble(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((index as usize) << 3), value);
}

export function roundUpToFour(count: i32): i32 {
  return (count + 3) & ~3;
}

/** sum + a b, lane by lane. */
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return v128.add<real>(sum, v128.mul<real>(a, b));
}

/** sum − a b, lane by lane. */
export function subtractProduct(sum: v128, a: v128, b: v128): v128 {
  return v128.sub<real>(sum, v128.mul<real>(a, b));
}

/** Clears whole vectors, so up to LANES − 1 numbers beyond `count`. */
export function clear(array: usize, count: i32): void {
  const end = at(array, count);
  for (let p = array; p < end; p += 16) v128.store(p, v128.splat<real>(0));
}

/** Copies whole vectors, so up to LANES − 1 numbers beyond `count`. */
export function copy(target: usize, source: usize, count: i32): void {
  const bytes = (count as usize) * REAL;
  for (let p: usize = 0; p < bytes; p += 16) v128.store(target + p, v128.load(source + p));
}

/** Exchanges `count` numbers that lie `strideA` and `strideB` bytes apart. */
export function swap(a: usize, strideA: usize, b: usize, strideB: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    const kept = load<real>(a);
    store<real>(a, load<real>(b));
    store<real>(b, kept);
    a += strideA;
    b += strideB;
  }
}

export function swapInts(array: usize, i: i32, j: i32): void {
  const kept = getInt(array, i);
  setInt(array, i, getInt(array, j));
  setInt(array, j, kept);
}
