// The dense frontal matrix being worked on. Its first `candidates` rows and columns are fully
// summed and may be pivots. Storage is by columns, and a symmetric front keeps its lower triangle.
// Zero padding below and to the right lets the SIMD loops run past the edge.
import { at, clear, REAL, roundUpToFour } from "./memory";

/** Pivots taken between two updates of the trailing matrix. */
export const BLOCK: i32 = 48;

export let size: i32 = 0;
export let candidates: i32 = 0;
export let symmetric: bool = false;
/** Bytes from one column to the next, in `entries` and in `pivotRows`. */
export let stride: usize = 0;
/** The unknown of each row and of each column. Pivoting makes them differ. */
export let rowUnknowns: usize = 0;
export let columnUnknowns: usize = 0;
/** D⁻¹ in L D U: its diagonal, and the entry (k, k + 1) where a 2 × 2 pivot starts at k. */
export let inverseDiagonal: usize = 0;
export let inverseCoupling: usize = 0;
export let entries: usize = 0;
/** Column k holds row k of D U. */
export let pivotRows: usize = 0;
export let scratch: usize = 0;

/** Lays out a front from `address` on without touching memory, and returns where it ends. */
export function openFront(address: usize, rows: i32, summed: i32, isSymmetric: bool): f64 {
  size = rows;
  candidates = summed;
  symmetric = isSymmetric;
  stride = (roundUpToFour(rows + 7) as usize) * REAL;
  // A power of two would map a row onto few cache sets.
  if (stride % 256 === 0) stride += 32;
  const indexBytes = (roundUpToFour(rows) as usize) << 2;
  rowUnknowns = address;
  columnUnknowns = rowUnknowns + indexBytes;
  inverseDiagonal = columnUnknowns + indexBytes;
  inverseCoupling = inverseDiagonal + stride;
  entries = inverseCoupling + stride;
  pivotRows = entries + stride * (rows + 4);
  scratch = pivotRows + stride * (summed + 4);
  const scratchColumns = max(2 * min(summed, BLOCK + 1), summed + 4) + 8;
  // In floating point, so that the caller sees an end beyond the address space.
  return (entries as f64) + (stride as f64) * ((rows + summed + 8 + scratchColumns) as f64) + 64;
}

export function entryAt(row: i32, column: i32): usize {
  return at(entries + stride * column, row);
}

export function pivotRowAt(column: i32, pivot: i32): usize {
  return at(pivotRows + stride * pivot, column);
}

export function clearFront(): void {
  if (!symmetric) {
    memory.fill(entries, 0, stride * (size + 4));
    return;
  }
  const height = (stride / REAL) as i32;
  for (let column = 0; column < size + 4; column++) {
    // Tiles of the update reach a little above the diagonal.
    const top = max(0, column - 8) & ~3;
    clear(entryAt(top, column), height - top);
  }
}
