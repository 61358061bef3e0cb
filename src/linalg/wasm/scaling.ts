// Scalings that bring the largest entries of the matrix to one.
import { columns, columnScale, rowScale, rowStart, unknowns, values } from "./matrix";
import { getDouble, getInt, setDouble } from "./memory";

/** Non-negative doubles order as their bits do, with NaN on top, and integers need no branch. */
function larger(a: f64, b: f64): f64 {
  return reinterpret<f64>(max(reinterpret<u64>(a), reinterpret<u64>(b)));
}

function diagonalOf(row: i32): f64 {
  const end = getInt(rowStart, row + 1);
  for (let entry = getInt(rowStart, row); entry < end; entry++) {
    if (getInt(columns, entry) === row) return abs(getDouble(values, entry));
  }
  return 0;
}

/** Under the column scaling, and leaving out the column `skipped`. */
function largestInRow(row: i32, skipped: i32): f64 {
  const end = getInt(rowStart, row + 1);
  let largest: u64 = 0;
  for (let entry = getInt(rowStart, row); entry < end; entry++) {
    const scaled = getDouble(values, entry) * getDouble(columnScale, getInt(columns, entry));
    if (getInt(columns, entry) !== skipped) largest = max(largest, reinterpret<u64>(abs(scaled)));
  }
  return reinterpret<f64>(largest);
}

/**
 * Nitsche's terms tie an unknown on a sliver of a cell strongly to its neighbours while its diagonal
 * vanishes, as for a multiplier. If it comes first, it must not dictate their scale. This lowers the
 * scale of such unknowns ahead of `row`, and returns whether there were any.
 */
function subdueSlivers(row: i32, diagonal: f64): bool {
  let found = false;
  for (let entry = getInt(rowStart, row); getInt(columns, entry) < row; entry++) {
    const column = getInt(columns, entry);
    const allowed = sqrt(diagonal) / abs(getDouble(values, entry));
    if (getDouble(columnScale, column) > allowed && 100 * diagonalOf(column) < diagonal) {
      setDouble(columnScale, column, allowed);
      found = true;
    }
  }
  return found;
}

/**
 * One scale for both rows and columns, found in one pass over the lower triangle (Bunch,
 * "Equilibration of symmetric matrices in the max-norm"). With velocity ahead of pressure, the
 * scaled matrix does not depend on the units of either. Returns a row with a non-finite entry in
 * that triangle, or −1.
 */
export function balance(): i32 {
  let isUneven = false;
  memory.fill(columnScale, 0, (unknowns as usize) << 3);
  for (let row = 0; row < unknowns; row++) {
    const end = getInt(rowStart, row + 1);
    let bits: u64 = 0;
    let entry = getInt(rowStart, row);
    for (; entry < end && getInt(columns, entry) < row; entry++) {
      const scaled = getDouble(values, entry) * getDouble(columnScale, getInt(columns, entry));
      bits = max(bits, reinterpret<u64>(abs(scaled)));
    }
    const diagonal =
      entry < end && getInt(columns, entry) === row ? abs(getDouble(values, entry)) : 0;
    let coupling = reinterpret<f64>(bits);
    if (!isFinite(coupling + diagonal)) return row;
    if (diagonal > 0 && coupling > 10 * sqrt(diagonal) && subdueSlivers(row, diagonal)) {
      isUneven = true;
      coupling = largestInRow(row, row);
    }
    const largest = larger(coupling, sqrt(diagonal));
    if (largest > 1e-300) setDouble(columnScale, row, 1 / largest);
  }
  // Constraints that come ahead of all they constrain are still without a scale, and subdued
  // unknowns have left some rows too small.
  for (let row = 0; row < unknowns; row++) {
    if (!isUneven && getDouble(columnScale, row) !== 0) continue;
    const largest = larger(largestInRow(row, row), sqrt(diagonalOf(row)));
    setDouble(columnScale, row, largest > 1e-300 ? 1 / largest : 1);
  }
  memory.copy(rowScale, columnScale, (unknowns as usize) << 3);
  return -1;
}

/** Rescales the rows to a largest entry of one. Returns the largest entry that it met before. */
export function normalizeRows(): f64 {
  let overall: f64 = 0;
  for (let row = 0; row < unknowns; row++) {
    const largest = largestInRow(row, -1);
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
