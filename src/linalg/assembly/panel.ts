// A triangular factor is a sequence of panels, one for each front, laid out so that a solve reads
// memory strictly in order. L and Uᵀ have the same form. A panel holds:
//   four integers: its rows, its pivots, its length in bytes, the length of the panel before it;
//   the unknown of each row; the diagonal of D⁻¹; the couplings of D⁻¹;
//   for each group of four pivots, the six entries below the unit diagonal (in eight places), then
//   the rows below, a vector from each of the four columns in turn.
// Counts are padded with zeros to multiples of four.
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
} from "./memory";

const HEADER: usize = 16;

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
export function writePanel(pivots: i32, isUpper: bool, previousBytes: u32): f64 {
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
  for (let i = 0; i < size; i++) setInt(panel + HEADER, i, getInt(unknowns, i));
  const padded = roundUpToFour(pivots);
  let out = panel + HEADER + ((roundUpToFour(size) as usize) << 2);
  copy(out, inverseDiagonal, pivots);
  copy(at(out, padded), inverseCoupling, pivots);
  out = at(out, 2 * padded);
  for (let first = 0; first < pivots; first += 4) {
    out = writeGroup(out, isUpper ? pivotRows : entries, first, pivots, zeros);
  }
  setInt(panel, 0, size);
  setInt(panel, 1, pivots);
  setInt(panel, 2, (out - panel) as i32);
  setInt(panel, 3, previousBytes);
  return panel as f64;
}

function forwardPanel(panel: usize, x: usize, y: usize, work: usize): void {
  const rows = getInt(panel, 0);
  const pivots = getInt(panel, 1);
  const unknowns = panel + HEADER;
  const diagonal = unknowns + ((roundUpToFour(rows) as usize) << 2);
  const couplings = at(diagonal, roundUpToFour(pivots));
  const end = at(work, roundUpToFour(rows));
  clear(end - 4 * REAL, 4);
  for (let i = 0; i < rows; i++) setReal(work, i, getReal(x, getInt(unknowns, i)));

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
  for (let i = pivots; i < rows; i++) setReal(x, getInt(unknowns, i), getReal(work, i));
}

function sumOfLanes(lanes: v128): real {
  lanes = v128.add<real>(lanes, v128.shuffle<f64>(lanes, lanes, 1, 0));
  if (LANES === 4) lanes = v128.add<real>(lanes, v128.shuffle<f32>(lanes, lanes, 1, 0, 3, 2));
  return v128.extract_lane<real>(lanes, 0);
}

function backwardPanel(panel: usize, x: usize, y: usize, work: usize): void {
  const rows = getInt(panel, 0);
  const pivots = getInt(panel, 1);
  const unknowns = panel + HEADER;
  const end = at(work, roundUpToFour(rows));
  clear(end - 4 * REAL, 4);
  for (let k = 0; k < pivots; k++) setReal(work, k, getReal(y, k));
  for (let i = pivots; i < rows; i++) setReal(work, i, getReal(x, getInt(unknowns, i)));

  let p = panel + getInt(panel, 2);
  for (let first = roundUpToFour(pivots) - 4; first >= 0; first -= 4) {
    const group = at(work, first);
    let s0 = v128.splat<real>(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let row = end - 16; row >= at(group, 4); row -= 16) {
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

/** Solves with the panels from `first` to `last` and with D. It uses up x; y is in pivot order. */
export function forward(first: usize, last: usize, x: usize, y: usize, work: usize): void {
  for (let panel = first; panel <= last; panel += getInt(panel, 2)) {
    forwardPanel(panel, x, y, work);
    y = at(y, getInt(panel, 1));
  }
}

/** Solves with the transposes of the panels from `last` to `first`, whose part of y ends at yEnd. */
export function backward(first: usize, last: usize, x: usize, yEnd: usize, work: usize): void {
  for (let panel = last; ; panel -= getInt(panel, 3)) {
    yEnd = at(yEnd, -getInt(panel, 1));
    backwardPanel(panel, x, yEnd, work);
    if (panel === first) return;
  }
}
