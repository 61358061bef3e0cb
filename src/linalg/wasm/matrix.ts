// The sparse matrix in compressed rows, with the factors that scale its rows and columns.
import { getDouble, getInt, setDouble, setInt } from "./memory";

export let unknowns: i32 = 0;
export let rowStart: usize = 0;
export let columns: usize = 0;
export let values: usize = 0;
/** For the entry (i, j), where (j, i) is stored. */
export let mirrors: usize = 0;
export let rowScale: usize = 0;
export let columnScale: usize = 0;

export function bindMatrix(
  size: i32,
  rowStartAt: usize,
  columnsAt: usize,
  valuesAt: usize,
  mirrorsAt: usize,
  rowScaleAt: usize,
  columnScaleAt: usize,
): void {
  unknowns = size;
  rowStart = rowStartAt;
  columns = columnsAt;
  values = valuesAt;
  mirrors = mirrorsAt;
  rowScale = rowScaleAt;
  columnScale = columnScaleAt;
}

/**
 * Visits each entry's mirror image, and fills `mirrors` if asked to. Returns a row in which the
 * pattern is not sorted and symmetric, or −1.
 */
export function findMirrors(cursors: usize, isRecorded: bool): i32 {
  memory.copy(cursors, rowStart, (unknowns as usize) << 2);
  for (let row = 0; row < unknowns; row++) {
    const end = getInt(rowStart, row + 1);
    for (let entry = getInt(rowStart, row); entry < end; entry++) {
      const column = getInt(columns, entry);
      if ((column as u32) >= (unknowns as u32)) return row;
      const mirror = getInt(cursors, column);
      if (mirror >= getInt(rowStart, column + 1) || getInt(columns, mirror) !== row) return row;
      if (isRecorded) setInt(mirrors, entry, mirror);
      setInt(cursors, column, mirror + 1);
    }
  }
  return -1;
}

/** The largest |aᵢⱼ − aⱼᵢ| under the column scaling, or the first that exceeds `limit`. */
export function asymmetry(cursors: usize, limit: f64): f64 {
  memory.copy(cursors, rowStart, (unknowns as usize) << 2);
  let largest: f64 = 0;
  for (let row = 0; row < unknowns && largest <= limit; row++) {
    const end = getInt(rowStart, row + 1);
    for (let entry = getInt(rowStart, row); entry < end; entry++) {
      const column = getInt(columns, entry);
      if (column <= row) continue;
      const mirror = getInt(cursors, column);
      setInt(cursors, column, mirror + 1);
      const difference = getDouble(values, entry) - getDouble(values, mirror);
      const scaled = abs(difference) * getDouble(columnScale, row) * getDouble(columnScale, column);
      if (!(scaled <= largest)) largest = isNaN(scaled) ? Infinity : scaled;
    }
  }
  return largest;
}

function gatherPair(x: usize, indices: usize): v128 {
  const first = v128.load64_zero(x + (load<usize>(indices) << 3));
  return v128.load64_lane(x + (load<usize>(indices, 4) << 3), first, 1);
}

function scaledRowProduct(row: i32, x: usize): f64 {
  const start = getInt(rowStart, row) as usize;
  const end = columns + ((getInt(rowStart, row + 1) as usize) << 2);
  let index = columns + (start << 2);
  let value = values + (start << 3);
  let even = f64x2.splat(0);
  let odd = even;
  for (; index + 16 <= end; index += 16, value += 32) {
    even = f64x2.add(even, f64x2.mul(v128.load(value), gatherPair(x, index)));
    odd = f64x2.add(odd, f64x2.mul(v128.load(value, 16), gatherPair(x, index + 8)));
  }
  even = f64x2.add(even, odd);
  let sum = f64x2.extract_lane(even, 0) + f64x2.extract_lane(even, 1);
  for (; index < end; index += 4, value += 8) {
    sum += load<f64>(value) * getDouble(x, load<i32>(index));
  }
  return sum * getDouble(rowScale, row);
}

/** out = R A x, where R scales the rows. */
export function multiply(x: usize, out: usize): void {
  for (let row = 0; row < unknowns; row++) setDouble(out, row, scaledRowProduct(row, x));
}

/** The listed rows of R A x, one after another. */
export function multiplyRows(rows: usize, count: i32, x: usize, out: usize): void {
  for (let i = 0; i < count; i++) setDouble(out, i, scaledRowProduct(getInt(rows, i), x));
}
