// A triangular factor is a sequence of panels, one for each front, laid out so that a solve reads
// memory strictly in order, forward or backward. L and Uᵀ have the same form. A panel holds:
//   a header of four integers: its rows, its pivots, its length in bytes, and one unused;
//   the unknown of each pivot; the diagonal of D⁻¹; the couplings of D⁻¹;
//   for each group of four pivots, the six entries below the unit diagonal (in eight places), then
//   the rows below, a vector from each of the four columns in turn;
//   the unknown of each row that is no pivot; the header again.
// A last group of fewer pivots stores its columns one after another. Lists and columns are padded
// to a multiple of four.
import { scaleColumn } from "./dense";
import {
  columnUnknowns,
  entries,
  inverseCoupling,
  inverseDiagonal,
  pivotRowAt,
  pivotRows,
  rowUnknowns,
  scratch,
  size,
  stride,
} from "./front";
import {
  addProduct,
  at,
  clear,
  copy,
  getInt,
  getReal,
  LANES,
  REAL,
  roundUpToFour,
  setInt,
  setReal,
  subtractProduct,
} from "./memory";

const HEADER: usize = 16;

function listBytes(count: i32): usize {
  return (roundUpToFour(count) as usize) << 2;
}

/** Appends the group of pivots that starts at `first`, and returns where it ends. */
function writeGroup(out: usize, columns: usize, first: i32, pivots: i32, zeros: usize): usize {
  const c0 = columns + stride * first;
  const c1 = first + 1 < pivots ? c0 + stride : zeros;
  const c2 = first + 2 < pivots ? c1 + stride : zeros;
  const c3 = first + 3 < pivots ? c2 + stride : zeros;
  setReal(out, 0, getReal(c0, first + 1));
  setReal(out, 1, getReal(c0, first + 2));
  setReal(out, 2, getReal(c0, first + 3));
  setReal(out, 3, getReal(c1, first + 2));
  setReal(out, 4, getReal(c1, first + 3));
  setReal(out, 5, getReal(c2, first + 3));
  out = at(out, 8);
  if (first + 4 > pivots) {
    const below = roundUpToFour(size) - first - 4;
    for (let k = first; k < pivots; k++, out = at(out, below)) {
      copy(out, at(columns + stride * k, first + 4), below);
    }
    return out;
  }
  const end = at(0, roundUpToFour(size));
  for (let row = at(0, first + 4); row < end; row += 16, out += 64) {
    v128.store(out, v128.load(c0 + row));
    v128.store(out, v128.load(c1 + row), 16);
    v128.store(out, v128.load(c2 + row), 32);
    v128.store(out, v128.load(c3 + row), 48);
  }
  return out;
}

/** Writes the front's panel of L, or of Uᵀ, and returns its address. */
export function writePanel(pivots: i32, isUpper: bool): f64 {
  const zeros = pivotRowAt(0, pivots);
  clear(zeros, size + 4);
  if (isUpper) {
    for (let k = 0; k < pivots; k++) {
      const row = pivotRowAt(k + 1, k);
      scaleColumn(row, size - k - 1, getReal(inverseDiagonal, k), row);
    }
  }
  const panel = scratch;
  const unknowns = isUpper ? columnUnknowns : rowUnknowns;
  for (let i = 0; i < pivots; i++) setInt(panel + HEADER, i, getInt(unknowns, i));
  const padded = roundUpToFour(pivots);
  let out = panel + HEADER + listBytes(pivots);
  copy(out, inverseDiagonal, pivots);
  copy(at(out, padded), inverseCoupling, pivots);
  out = at(out, 2 * padded);
  for (let first = 0; first < pivots; first += 4) {
    out = writeGroup(out, isUpper ? pivotRows : entries, first, pivots, zeros);
  }
  for (let i = pivots; i < size; i++) setInt(out, i - pivots, getInt(unknowns, i));
  out += listBytes(size - pivots);
  setInt(panel, 0, size);
  setInt(panel, 1, pivots);
  setInt(panel, 2, (out + HEADER - panel) as i32);
  v128.store(out, v128.load(panel));
  return panel as f64;
}

/** Subtracts `count` columns, each times its entry of `group`, from the rows below the group. */
function forwardColumns(p: usize, count: i32, group: usize, end: usize): void {
  for (let k = 0; k < count; k++) {
    const factor = v128.load_splat<real>(at(group, k));
    for (let row = at(group, 4); row < end; row += 16, p += 16) {
      v128.store(row, subtractProduct(v128.load(row), v128.load(p), factor));
    }
  }
}

function forwardPanel(panel: usize, x: usize, y: usize, work: usize): void {
  const rows = getInt(panel, 0);
  const pivots = getInt(panel, 1);
  const unknowns = panel + HEADER;
  const diagonal = unknowns + listBytes(pivots);
  const couplings = at(diagonal, roundUpToFour(pivots));
  const end = at(work, roundUpToFour(rows));
  clear(work, roundUpToFour(rows));
  for (let k = 0; k < pivots; k++) setReal(work, k, getReal(x, getInt(unknowns, k)));

  let p = at(couplings, roundUpToFour(pivots));
  for (let group = work; group < at(work, pivots); group += 4 * REAL) {
    const w0 = getReal(group, 0);
    const w1 = getReal(group, 1) - getReal(p, 0) * w0;
    const w2 = getReal(group, 2) - getReal(p, 1) * w0 - getReal(p, 3) * w1;
    const w3 = getReal(group, 3) - getReal(p, 2) * w0 - getReal(p, 4) * w1 - getReal(p, 5) * w2;
    setReal(group, 1, w1);
    setReal(group, 2, w2);
    setReal(group, 3, w3);
    p = at(p, 8);
    if (at(group, 4) > at(work, pivots)) {
      forwardColumns(p, pivots & 3, group, end);
      break;
    }
    const f0 = v128.splat<real>(w0);
    const f1 = v128.splat<real>(w1);
    const f2 = v128.splat<real>(w2);
    const f3 = v128.splat<real>(w3);
    for (let row = at(group, 4); row < end; row += 16, p += 64) {
      const first = addProduct(v128.mul<real>(v128.load(p), f0), v128.load(p, 16), f1);
      const second = addProduct(v128.mul<real>(v128.load(p, 32), f2), v128.load(p, 48), f3);
      v128.store(row, v128.sub<real>(v128.load(row), v128.add<real>(first, second)));
    }
  }

  let fromPrevious: real = 0;
  for (let k = 0; k < pivots; k++) {
    const coupling = getReal(couplings, k);
    let value = getReal(diagonal, k) * getReal(work, k) + fromPrevious;
    if (coupling !== 0) value += coupling * getReal(work, k + 1);
    fromPrevious = coupling * getReal(work, k);
    setReal(y, k, value);
  }
  const border = panel + getInt(panel, 2) - HEADER - listBytes(rows - pivots);
  for (let i = pivots; i < rows; i++) {
    const target = at(x, getInt(border, i - pivots));
    store<real>(target, load<real>(target) + getReal(work, i));
  }
}

function sumOfLanes(lanes: v128): real {
  lanes = v128.add<real>(lanes, v128.shuffle<f64>(lanes, lanes, 1, 0));
  if (LANES === 4) lanes = v128.add<real>(lanes, v128.shuffle<f32>(lanes, lanes, 1, 0, 3, 2));
  return v128.extract_lane<real>(lanes, 0);
}

/** The transpose of `forwardColumns`, for columns that end at p. Returns where they start. */
function backwardColumns(p: usize, count: i32, group: usize, end: usize): usize {
  for (let k = count - 1; k >= 0; k--) {
    let sum = v128.splat<real>(0);
    for (let row = end - 16; row >= at(group, 4); row -= 16) {
      p -= 16;
      sum = addProduct(sum, v128.load(p), v128.load(row));
    }
    setReal(group, k, getReal(group, k) - sumOfLanes(sum));
  }
  return p;
}

function backwardPanel(footer: usize, x: usize, y: usize, work: usize): void {
  const rows = getInt(footer, 0);
  const pivots = getInt(footer, 1);
  const unknowns = footer + 2 * HEADER - getInt(footer, 2);
  const border = footer - listBytes(rows - pivots);
  const end = at(work, roundUpToFour(rows));
  clear(end - 4 * REAL, 4);
  for (let i = rows - 1; i >= pivots; i--) setReal(work, i, getReal(x, getInt(border, i - pivots)));
  for (let k = 0; k < pivots; k++) setReal(work, k, getReal(y, k));

  let p = border;
  for (let first = roundUpToFour(pivots) - 4; first >= 0; first -= 4) {
    const group = at(work, first);
    let s0 = v128.splat<real>(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    const isFull = first + 4 <= pivots;
    if (!isFull) p = backwardColumns(p, pivots & 3, group, end);
    const top = isFull ? at(group, 4) : end;
    for (let row = end - 16; row >= top; row -= 16) {
      p -= 64;
      const known = v128.load(row);
      s0 = addProduct(s0, v128.load(p), known);
      s1 = addProduct(s1, v128.load(p, 16), known);
      s2 = addProduct(s2, v128.load(p, 32), known);
      s3 = addProduct(s3, v128.load(p, 48), known);
    }
    p -= 8 * REAL;
    const w3 = getReal(group, 3) - sumOfLanes(s3);
    const w2 = getReal(group, 2) - sumOfLanes(s2) - getReal(p, 5) * w3;
    const w1 = getReal(group, 1) - sumOfLanes(s1) - getReal(p, 4) * w3 - getReal(p, 3) * w2;
    const w0 = getReal(group, 0) - sumOfLanes(s0) - getReal(p, 2) * w3 - getReal(p, 1) * w2;
    setReal(group, 0, w0 - getReal(p, 0) * w1);
    setReal(group, 1, w1);
    setReal(group, 2, w2);
    setReal(group, 3, w3);
  }
  for (let k = 0; k < pivots; k++) setReal(x, getInt(unknowns, k), getReal(work, k));
}

/** Solves with the panels from `first` to `end` and with D. It uses up x; y is in pivot order. */
export function forward(first: usize, end: usize, x: usize, y: usize, work: usize): void {
  for (let panel = first; panel < end; panel += getInt(panel, 2)) {
    forwardPanel(panel, x, y, work);
    y = at(y, getInt(panel, 1));
  }
}

/** Solves with the transposes of the panels from `end` to `first`, whose part of y ends at yEnd. */
export function backward(first: usize, end: usize, x: usize, yEnd: usize, work: usize): void {
  for (let footer = end - HEADER; footer > first; footer -= getInt(footer, 2)) {
    yEnd = at(yEnd, -getInt(footer, 1));
    backwardPanel(footer, x, yEnd, work);
  }
}
