// Dense kernels on columns that are padded with zeros.
import { offerProduct } from "./host";
import { addProduct, at, LANES, REAL, subtractProduct } from "./memory";

/** A tile of the matrix product is two vectors high and four columns wide: eight registers. */
const TILE_ROWS: i32 = 2 * LANES;
/** Rows of the packed left factor that stay in the second-level cache. */
const CACHED_ROWS: i32 = 512;
/** A product with fewer rows is over before another thread could join in. */
const SMALLEST_OFFERED: i32 = 384;
/** Products of smaller numbers could be subnormal, which some processors handle slowly. */
const NEGLIGIBLE: real = (sizeof<real>() === 4 ? 1e-18 : 1e-150) as real;

/** out = source − A x, where the columns of A and the entries of x lie `stride` bytes apart. */
export function subtractColumns(
  out: usize,
  source: usize,
  count: i32,
  a: usize,
  x: usize,
  width: i32,
  stride: usize,
): void {
  const bytes = (count as usize) * REAL;
  const end = x + stride * width;
  let row: usize = 0;
  for (; row + 48 < bytes; row += 64) {
    let s0 = v128.load(source + row);
    let s1 = v128.load(source + row, 16);
    let s2 = v128.load(source + row, 32);
    let s3 = v128.load(source + row, 48);
    for (let p = a + row, q = x; q < end; p += stride, q += stride) {
      const factor = v128.load_splat<real>(q);
      s0 = subtractProduct(s0, v128.load(p), factor);
      s1 = subtractProduct(s1, v128.load(p, 16), factor);
      s2 = subtractProduct(s2, v128.load(p, 32), factor);
      s3 = subtractProduct(s3, v128.load(p, 48), factor);
    }
    v128.store(out + row, s0);
    v128.store(out + row, s1, 16);
    v128.store(out + row, s2, 32);
    v128.store(out + row, s3, 48);
  }
  for (; row < bytes; row += 16) {
    let sum = v128.load(source + row);
    for (let p = a + row, q = x; q < end; p += stride, q += stride) {
      sum = subtractProduct(sum, v128.load(p), v128.load_splat<real>(q));
    }
    v128.store(out + row, sum);
  }
  // Restore the padding, which `out` may never have had.
  v128.store(out + bytes, v128.splat<real>(0));
  v128.store(out + bytes, v128.splat<real>(0), 16 * (4 / LANES - 1));
}

export function largestMagnitude(array: usize, count: i32): real {
  const end = at(array, count);
  let lanes = v128.splat<real>(0);
  for (let p = array; p < end; p += 16)
    lanes = v128.pmax<real>(lanes, v128.abs<real>(v128.load(p)));
  lanes = v128.pmax<real>(lanes, v128.shuffle<f64>(lanes, lanes, 1, 0));
  if (LANES === 4) lanes = v128.pmax<real>(lanes, v128.shuffle<f32>(lanes, lanes, 1, 0, 3, 2));
  return v128.extract_lane<real>(lanes, 0);
}

function withoutNegligible(lanes: v128): v128 {
  return v128.andnot(lanes, v128.lt<real>(v128.abs<real>(lanes), v128.splat<real>(NEGLIGIBLE)));
}

/** out = α x */
export function scaleColumn(out: usize, count: i32, alpha: real, x: usize): void {
  const bytes = (count as usize) * REAL;
  const factor = v128.splat<real>(alpha);
  for (let p: usize = 0; p < bytes; p += 16) {
    v128.store(out + p, withoutNegligible(v128.mul<real>(factor, v128.load(x + p))));
  }
}

/** out = α x + β y */
export function combineColumns(
  out: usize,
  count: i32,
  alpha: real,
  x: usize,
  beta: real,
  y: usize,
): void {
  const bytes = (count as usize) * REAL;
  for (let p: usize = 0; p < bytes; p += 16) {
    const first = v128.mul<real>(v128.splat<real>(alpha), v128.load(x + p));
    v128.store(out + p, addProduct(first, v128.splat<real>(beta), v128.load(y + p)));
  }
}

/** Copies strips of `height` rows so that the product reads them in sequence. */
function pack(out: usize, a: usize, count: i32, width: i32, stride: usize, height: i32): void {
  const isTwoVectors = height > LANES;
  for (let row = 0; row < count; row += height) {
    for (let k = 0, p = at(a, row); k < width; k++, p += stride) {
      v128.store(out, withoutNegligible(v128.load(p)));
      if (isTwoVectors) v128.store(out, withoutNegligible(v128.load(p, 16)), 16);
      out = at(out, height);
    }
  }
}

function subtractTile(c: usize, stride: usize, a: usize, b: usize, width: i32): void {
  const c1 = c + stride;
  const c2 = c1 + stride;
  const c3 = c2 + stride;
  let top0 = v128.load(c);
  let low0 = v128.load(c, 16);
  let top1 = v128.load(c1);
  let low1 = v128.load(c1, 16);
  let top2 = v128.load(c2);
  let low2 = v128.load(c2, 16);
  let top3 = v128.load(c3);
  let low3 = v128.load(c3, 16);
  const end = a + ((width as usize) << 5);
  do {
    const top = v128.load(a);
    const low = v128.load(a, 16);
    let factor = v128.load_splat<real>(b);
    top0 = subtractProduct(top0, top, factor);
    low0 = subtractProduct(low0, low, factor);
    factor = v128.load_splat<real>(b, REAL);
    top1 = subtractProduct(top1, top, factor);
    low1 = subtractProduct(low1, low, factor);
    factor = v128.load_splat<real>(b, 2 * REAL);
    top2 = subtractProduct(top2, top, factor);
    low2 = subtractProduct(low2, low, factor);
    factor = v128.load_splat<real>(b, 3 * REAL);
    top3 = subtractProduct(top3, top, factor);
    low3 = subtractProduct(low3, low, factor);
    a += 32;
    b += 4 * REAL;
  } while (a < end);
  v128.store(c, top0);
  v128.store(c, low0, 16);
  v128.store(c1, top1);
  v128.store(c1, low1, 16);
  v128.store(c2, top2);
  v128.store(c2, low2, 16);
  v128.store(c3, top3);
  v128.store(c3, low3, 16);
}

/** The columns from `left` up to `right` of `subtractOuterProduct`, with its factors packed. */
export function subtractStrip(
  left: i32,
  right: i32,
  count: i32,
  width: i32,
  c: usize,
  packedA: usize,
  packedB: usize,
  stride: usize,
  lowerOnly: bool,
): void {
  for (let top = 0; top < count; top += CACHED_ROWS) {
    const bottom = min(count, top + CACHED_ROWS);
    const end = min(right, lowerOnly ? bottom : count);
    for (let column = left; column < end; column += 4) {
      const first = lowerOnly ? max(top, column & -TILE_ROWS) : top;
      const strip = at(packedB, column * width);
      for (let row = first; row < bottom; row += TILE_ROWS) {
        subtractTile(at(c + stride * column, row), stride, at(packedA, row * width), strip, width);
      }
    }
  }
}

/** C −= A Bᵀ for a square C of `count` rows, or for its lower triangle. A and B are `width` wide. */
export function subtractOuterProduct(
  c: usize,
  a: usize,
  b: usize,
  count: i32,
  width: i32,
  stride: usize,
  lowerOnly: bool,
  scratch: usize,
): void {
  const packedA = scratch;
  const packedB = scratch + stride * width;
  pack(packedA, a, count, width, stride, TILE_ROWS);
  pack(packedB, b, count, width, stride, 4);
  const isTaken =
    count >= SMALLEST_OFFERED && offerProduct(count, width, c, packedA, packedB, stride, lowerOnly);
  if (!isTaken) subtractStrip(0, count, count, width, c, packedA, packedB, stride, lowerOnly);
}
