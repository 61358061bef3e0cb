// Partial factorization L D U of a front with threshold pivoting. Within a block of pivots, a
// column is brought up to date only when it is tried (Crout's order), so a rejected one is still
// untouched and can be swapped away. The tests for 1 × 1 and 2 × 2 pivots are those of Duff and
// Reid, "The multifrontal solution of indefinite sparse symmetric linear equations".
import {
  combineColumns,
  largestMagnitude,
  scaleColumn,
  subtractColumns,
  subtractOuterProduct,
} from "./dense";
import {
  BLOCK,
  candidates,
  columnUnknowns,
  entryAt,
  inverseCoupling,
  inverseDiagonal,
  pivotRowAt,
  rowUnknowns,
  scratch,
  size,
  stride,
  symmetric,
} from "./front";
import { at, getReal, REAL, setReal, swap, swapInts } from "./memory";

/** A pivot is at least this fraction of the largest entry in its column. */
let threshold: real = 0;
/** A column with nothing above `nullLevel` gets `nullPivot` as its pivot. */
let nullLevel: real = 0;
let nullPivot: real = 0;
/** The first pivot that the trailing matrix has not been updated with. */
let blockStart: i32 = 0;

/** Writes column `column`, from its diagonal down, as the first `pivots` pivots leave it. */
function currentColumn(out: usize, column: i32, pivots: i32): void {
  const lower = entryAt(column, blockStart);
  const upper = pivotRowAt(column, blockStart);
  const width = pivots - blockStart;
  subtractColumns(out, entryAt(column, column), size - column, lower, upper, width, stride);
}

/** The offset of the largest of `count` numbers. */
function placeOfLargest(array: usize, count: i32): i32 {
  let place = 0;
  for (let i = 1; i < count; i++) {
    if (abs(getReal(array, i)) > abs(getReal(array, place))) place = i;
  }
  return place;
}

/** Exchanges two columns i < j, and their rows too in a symmetric front. */
function swapCandidates(i: i32, j: i32, pivots: i32): void {
  if (i === j) return;
  swapInts(columnUnknowns, i, j);
  const first = symmetric ? blockStart : 0;
  swap(pivotRowAt(i, first), stride, pivotRowAt(j, first), stride, pivots - first);
  if (!symmetric) {
    swap(entryAt(pivots, i), REAL, entryAt(pivots, j), REAL, size - pivots);
    return;
  }
  swapInts(rowUnknowns, i, j);
  swap(entryAt(i, 0), stride, entryAt(j, 0), stride, i);
  swap(entryAt(i, i), 0, entryAt(j, j), 0, 1);
  swap(entryAt(i + 1, i), REAL, entryAt(j, i + 1), stride, j - i - 1);
  swap(entryAt(j + 1, i), REAL, entryAt(j + 1, j), REAL, size - j - 1);
}

function acceptSingle(k: i32, column: usize): void {
  const inverse = (1 as real) / load<real>(column);
  setReal(inverseDiagonal, k, inverse);
  setReal(inverseCoupling, k, 0);
  scaleColumn(entryAt(k + 1, k), size - k - 1, inverse, at(column, 1));
}

/** Whether the top of a current column can be its pivot. It mends a null column. */
function isStable(column: usize, count: i32): bool {
  const largest = largestMagnitude(column, count);
  if (largest <= nullLevel) store<real>(column, load<real>(column) < 0 ? -nullPivot : nullPivot);
  // NaN is let through, to end the elimination; the caller checks what the factors produce.
  return !(abs(load<real>(column)) < threshold * largest);
}

/** Tries column k, with any fully summed row. Returns the number of pivots taken. */
function tryUnsymmetric(k: i32): i32 {
  const column = scratch;
  currentColumn(column, k, k);
  if (!isStable(column, size - k)) {
    const offset = placeOfLargest(column, candidates - k);
    swap(column, 0, at(column, offset), 0, 1);
    if (!isStable(column, size - k)) return 0;
    swap(entryAt(k, 0), stride, entryAt(k + offset, 0), stride, size);
    swapInts(rowUnknowns, k, k + offset);
  }
  acceptSingle(k, column);
  const row = pivotRowAt(k + 1, k);
  const count = size - k - 1;
  for (let j = 0, p = entryAt(k, k + 1); j < count; j++, p += stride) {
    setReal(row, j, load<real>(p));
  }
  const upper = pivotRowAt(k + 1, blockStart);
  subtractColumns(row, row, count, upper, entryAt(k, blockStart), k - blockStart, stride);
  return 1;
}

/** Tries the diagonal entry k, and then a 2 × 2 block with the largest fully summed entry. */
function trySymmetric(k: i32): i32 {
  const column = pivotRowAt(k, k);
  currentColumn(column, k, k);
  if (isStable(column, size - k)) {
    acceptSingle(k, column);
    return 1;
  }
  if (k + 1 === candidates) return 0;
  const offset = 1 + placeOfLargest(at(column, 1), candidates - k - 1);
  if (getReal(column, offset) === 0) return 0;
  swapCandidates(k + 1, k + offset, k + 1);
  currentColumn(pivotRowAt(k + 1, k + 1), k + 1, k);

  const a = getReal(column, 0) as f64;
  const b = getReal(column, 1) as f64;
  const c = load<real>(pivotRowAt(k + 1, k + 1)) as f64;
  const determinant = a * c - b * b;
  const count = size - k - 2;
  const first = pivotRowAt(k + 2, k);
  const second = pivotRowAt(k + 2, k + 1);
  const largestFirst = largestMagnitude(first, count) as f64;
  const largestSecond = largestMagnitude(second, count) as f64;
  const growth = max(
    abs(c) * largestFirst + abs(b) * largestSecond,
    abs(b) * largestFirst + abs(a) * largestSecond,
  );
  if (abs(determinant) < max(threshold * growth, 0.5 * b * b)) {
    swapCandidates(k + 1, k + offset, k + 1);
    return 0;
  }
  const inverseFirst = (c / determinant) as real;
  const inverseSecond = (a / determinant) as real;
  const coupling = (-b / determinant) as real;
  setReal(inverseDiagonal, k, inverseFirst);
  setReal(inverseDiagonal, k + 1, inverseSecond);
  setReal(inverseCoupling, k, coupling);
  setReal(inverseCoupling, k + 1, 0);
  store<real>(entryAt(k + 1, k), 0);
  combineColumns(entryAt(k + 2, k), count, inverseFirst, first, coupling, second);
  combineColumns(entryAt(k + 2, k + 1), count, coupling, first, inverseSecond, second);
  return 2;
}

function updateTrailingMatrix(pivots: i32): void {
  if (pivots === blockStart) return;
  subtractOuterProduct(
    entryAt(pivots, pivots),
    entryAt(pivots, blockStart),
    pivotRowAt(pivots, blockStart),
    size - pivots,
    pivots - blockStart,
    stride,
    symmetric,
    scratch,
  );
  blockStart = pivots;
}

/** Eliminates every candidate that makes a stable pivot, and returns their number. */
export function eliminate(pivotThreshold: real, nullColumn: real, replacement: real): i32 {
  threshold = pivotThreshold;
  nullLevel = nullColumn;
  nullPivot = replacement;
  blockStart = 0;
  let pivots = 0;
  // A rejected column may pass once others have been eliminated.
  for (let before = -1; pivots > before && pivots < candidates;) {
    before = pivots;
    for (let untried = candidates; pivots < untried;) {
      const taken = symmetric ? trySymmetric(pivots) : tryUnsymmetric(pivots);
      if (taken === 0) swapCandidates(pivots, --untried, pivots);
      pivots += taken;
      if (pivots - blockStart >= BLOCK) updateTrailingMatrix(pivots);
    }
  }
  updateTrailingMatrix(pivots);
  return pivots;
}
