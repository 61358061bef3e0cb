// Scalings that bring the largest entries of the matrix to one.
import { columns, columnScale, rowScale, rowStart, unknowns, values } from "./matrix";
import { getDouble, getInt, setDouble } from "./memory";

/** Non-negative doubles order as their bits do, with NaN on top, and integers need no branch. */
function larger(a: f64, b: f64): f64 {
  return reinterpret<f64>(max(reinterpret<u64>(a), reinterpret<u64>(b)));
}

function largestInRow(row: i32): f64 {
  const end = getInt(rowStart, row + 1);
  let largest: u64 = 0;
  for (let entry = getInt(rowStart, row); entry < end; entry++) {
    const scaled = getDouble(values, entry) * getDouble(columnScale, getInt(columns, entry));
    largest = max(largest, reinterpret<u64>(abs(scaled)));
  }
  return reinterpret<f64>(largest);
}

/**
 * One scale for both rows and columns, found in one pass over the lower triangle (Bunch,
 * "Equilibration of symmetric matrices in the max-norm"). With velocity ahead of pressure, the
 * scaled matrix does not depend on the units of either. Returns a row with a non-finite entry in
 * that triangle, or −1.
 */
export function balance(): i32 {
  for (let row = 0; row < unknowns; row++) {
    const end = getInt(rowStart, row + 1);
    let bits: u64 = 0;
    let entry = getInt(rowStart, row);
    for (; entry < end && getInt(columns, entry) < row; entry++) {
      const scaled = getDouble(values, entry) * getDouble(columnScale, getInt(columns, entry));
      bits = max(bits, reinterpret<u64>(abs(scaled)));
    }
    const diagonal = entry < end && getInt(columns, entry) === row ? getDouble(values, entry) : 0;
    const largest = larger(reinterpret<f64>(bits), sqrt(abs(diagonal)));
    if (!isFinite(largest)) return row;
    setDouble(columnScale, row, largest > 1e-300 ? 1 / largest : 0);
  }
  // Constraints that come ahead of all they constrain are still without a scale.
  for (let row = 0; row < unknowns; row++) {
    if (getDouble(columnScale, row) !== 0) continue;
    const largest = largestInRow(row);
    setDouble(columnScale, row, largest > 1e-300 ? 1 / largest : 1);
  }
  memory.copy(rowScale, columnScale, (unknowns as usize) << 3);
  return -1;
}

/** Rescales the rows to a largest entry of one. Returns the largest entry that it met before. */
export function normalizeRows(): f64 {
  let overall: f64 = 0;
  for (let row = 0; row < unknowns; row++) {
    const largest = largestInRow(row);
    overall = larger(overall, largest * getDouble(rowScale, row));
    if (largest > 1e-300) setDouble(rowScale, row, 1 / largest);
  }
  return overall;
}

/** Rescales the columns to a largest entry of one. */
export function normalizeColumns(): void {
  memory.fill(columnScale, 0, (unknowns as usize) << 3);
  for (let row = 0; row < unknowns; row++) {
    const end = getInt(rowStart, row + 1);
    for (let entry = getInt(rowStart, row); entry < end; entry++) {
      const column = getInt(columns, entry);
      const scaled = abs(getDouble(values, entry)) * getDouble(rowScale, row);
      setDouble(columnScale, column, larger(getDouble(columnScale, column), scaled));
    }
  }
  for (let column = 0; column < unknowns; column++) {
    const largest = getDouble(columnScale, column);
    setDouble(columnScale, column, largest > 1e-300 ? 1 / largest : 1);
  }
}
