// Builds a front from the sparse matrix and from its children's updates (Schur complements).
// An update is stored as its row unknowns, its column unknowns and its columns, each padded to a
// multiple of four; a symmetric one starts each column at the diagonal.
import {
  clearFront,
  columnUnknowns,
  entryAt,
  rowUnknowns,
  scratch,
  size,
  symmetric,
} from "./front";
import { columns, columnScale, mirrors, rowScale, rowStart, values } from "./matrix";
import { at, copy, getDouble, getInt, LANES, REAL, roundUpToFour, setInt } from "./memory";

/** For each unknown: its place in the elimination order, and its row and column in the front. */
let positions: usize = 0;
let localRows: usize = 0;
let localColumns: usize = 0;

export function bindUnknowns(positionsAt: usize, rowsAt: usize, columnsAt: usize): void {
  positions = positionsAt;
  localRows = rowsAt;
  localColumns = columnsAt;
}

/** Gives `count` rows and columns of the front, from `first` on, to the listed unknowns. */
export function listUnknowns(first: i32, count: i32, rowList: usize, columnList: usize): void {
  for (let i = 0; i < count; i++) {
    const row = getInt(rowList, i);
    const column = getInt(columnList, i);
    setInt(rowUnknowns, first + i, row);
    setInt(columnUnknowns, first + i, column);
    setInt(localRows, row, first + i);
    setInt(localColumns, column, first + i);
  }
}

/** Starts the front from the scaled entries that its own `count` unknowns are first to reach. */
export function addEntries(first: i32, count: i32): void {
  clearFront();
  for (let own = first; own < first + count; own++) {
    const unknown = getInt(rowUnknowns, own);
    const position = getInt(positions, unknown);
    const ownRowScale = getDouble(rowScale, unknown);
    const ownColumnScale = getDouble(columnScale, unknown);
    const end = getInt(rowStart, unknown + 1);
    for (let entry = getInt(rowStart, unknown); entry < end; entry++) {
      const other = getInt(columns, entry);
      if (getInt(positions, other) < position) continue;
      const local = getInt(localRows, other);
      const inRow = getDouble(values, entry) * ownRowScale * getDouble(columnScale, other);
      if (symmetric) {
        store<real>(entryAt(local, own), inRow as real);
      } else {
        const inColumn = getDouble(values, getInt(mirrors, entry)) * getDouble(rowScale, other);
        store<real>(entryAt(own, local), inRow as real);
        store<real>(entryAt(local, own), (inColumn * ownColumnScale) as real);
      }
    }
  }
}

function addRun(target: usize, source: usize, count: i32): void {
  const bytes = (count as usize) * REAL;
  let p: usize = 0;
  for (; p + 16 <= bytes; p += 16) {
    v128.store(target + p, v128.add<real>(v128.load(target + p), v128.load(source + p)));
  }
  for (; p < bytes; p += REAL) {
    store<real>(target + p, load<real>(target + p) + load<real>(source + p));
  }
}

/** Adds a child's update of `count` rows to the front. */
export function addUpdate(update: usize, count: i32): void {
  const indexBytes = (roundUpToFour(count) as usize) << 2;
  // Where each row goes, and how many rows from it on go to consecutive places.
  const offsets = scratch;
  const runs = scratch + indexBytes;
  let runCount = 0;
  for (let i = count - 1, run = 0, next = -1; i >= 0; i--) {
    const local = getInt(localRows, getInt(update, i));
    run = local + 1 === next ? run + 1 : 1;
    if (run === 1) runCount++;
    next = local;
    setInt(offsets, i, local * (REAL as i32));
    setInt(runs, i, run);
  }
  const byRuns = count > 2 * LANES * runCount;
  let source = update + 2 * indexBytes;
  for (let j = 0; j < count; j++) {
    const target = entryAt(0, getInt(localColumns, getInt(update + indexBytes, j)));
    const top = symmetric ? j : 0;
    if (byRuns) {
      for (let i = top; i < count; i += getInt(runs, i)) {
        addRun(target + getInt(offsets, i), at(source, i - top), getInt(runs, i));
      }
    } else {
      const end = offsets + ((count as usize) << 2);
      for (let p = offsets + ((top as usize) << 2), q = source; p < end; p += 4, q += REAL) {
        const place = target + load<usize>(p);
        store<real>(place, load<real>(place) + load<real>(q));
      }
    }
    source = at(source, roundUpToFour(count - top));
  }
}

/** Moves what `pivots` eliminations left down to `update`, and returns its length in bytes. */
export function writeUpdate(update: usize, pivots: i32): f64 {
  const count = size - pivots;
  const indexBytes = (roundUpToFour(count) as usize) << 2;
  for (let i = 0; i < count; i++) setInt(update, i, getInt(rowUnknowns, pivots + i));
  for (let i = 0; i < count; i++)
    setInt(update + indexBytes, i, getInt(columnUnknowns, pivots + i));
  let target = update + 2 * indexBytes;
  for (let j = pivots; j < size; j++) {
    const top = symmetric ? j : pivots;
    copy(target, entryAt(top, j), size - top);
    target = at(target, roundUpToFour(size - top));
  }
  return (target - update) as f64;
}
