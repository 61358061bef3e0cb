import type { Coordinates, SparsePattern } from "../sparse.js";

/** The matrix's graph with the unknowns of one point merged. A node may list itself. */
export interface NodeGraph {
  readonly size: number;
  readonly start: Int32Array;
  readonly neighbours: Int32Array;
  /** The unknowns of a node are `members[memberStart[node]]` up to the next node's. */
  readonly memberStart: Int32Array;
  readonly members: Int32Array;
  readonly weights: Int32Array;
}

export function nodeGraph(pattern: SparsePattern, coordinates?: Coordinates): NodeGraph {
  const { rowStart, columns } = pattern;
  const nodeOf = new Int32Array(pattern.size);
  const size = numberNodes(pattern, coordinates, nodeOf);
  const weights = new Int32Array(size);
  for (let unknown = 0; unknown < pattern.size; unknown++) weights[nodeOf[unknown]]++;
  const memberStart = new Int32Array(size + 1);
  for (let node = 0; node < size; node++) memberStart[node + 1] = memberStart[node] + weights[node];
  const members = new Int32Array(pattern.size);
  const next = memberStart.slice();
  for (let unknown = 0; unknown < pattern.size; unknown++)
    members[next[nodeOf[unknown]]++] = unknown;
  if (size === pattern.size) {
    return { size, start: rowStart, neighbours: columns, memberStart, members, weights };
  }

  const start = new Int32Array(size + 1);
  const neighbours = new Int32Array(columns.length);
  const listedBy = next.fill(-1);
  for (let node = 0, count = 0; node < size; node++) {
    for (let member = memberStart[node]; member < memberStart[node + 1]; member++) {
      const row = members[member];
      for (let entry = rowStart[row], end = rowStart[row + 1]; entry < end; entry++) {
        const other = nodeOf[columns[entry]];
        if (listedBy[other] === node) continue;
        listedBy[other] = node;
        neighbours[count++] = other;
      }
    }
    start[node + 1] = count;
  }
  return { size, start, neighbours, memberStart, members, weights };
}

/** Whether a row couples to so much, as a mean-value constraint does, that no cut can avoid it. */
export function isDense(degree: number, size: number): boolean {
  return degree > 100 && degree * degree > 400 * size;
}

/** More unknowns than this at one point are not the fields of a mesh node. */
const HEAVIEST_NODE = 16;

/**
 * Joins each unknown with its neighbours at the same point or, without coordinates, with those that
 * have the same row. It goes backwards so that a pressure gathers the components of a velocity.
 */
function numberNodes(
  pattern: SparsePattern,
  coordinates: Coordinates | undefined,
  nodeOf: Int32Array,
): number {
  const { size, rowStart, columns } = pattern;
  const isApart = (row: number): boolean => isDense(rowStart[row + 1] - rowStart[row], size);
  const leaders = new Int32Array(size).fill(-1);
  for (let row = size - 1; row >= 0; row--) {
    if (leaders[row] >= 0) continue;
    leaders[row] = row;
    if (isApart(row)) continue;
    const end = rowStart[row + 1];
    for (let entry = rowStart[row], weight = 1; entry < end && columns[entry] < row; entry++) {
      const other = columns[entry];
      const isTwin = coordinates
        ? isSamePoint(coordinates, row, other)
        : isSameRow(pattern, row, other);
      if (!isTwin || leaders[other] >= 0 || isApart(other)) continue;
      leaders[other] = row;
      if (++weight === HEAVIEST_NODE) break;
    }
  }
  let count = 0;
  nodeOf.fill(-1);
  for (let row = 0; row < size; row++) {
    if (nodeOf[leaders[row]] < 0) nodeOf[leaders[row]] = count++;
    nodeOf[row] = nodeOf[leaders[row]];
  }
  return count;
}

function isSamePoint({ dim, points }: Coordinates, a: number, b: number): boolean {
  for (let k = 0; k < dim; k++) {
    if (points[dim * a + k] !== points[dim * b + k]) return false;
  }
  return true;
}

function isSameRow({ rowStart, columns }: SparsePattern, a: number, b: number): boolean {
  const length = rowStart[a + 1] - rowStart[a];
  if (length !== rowStart[b + 1] - rowStart[b]) return false;
  for (let k = 0; k < length; k++) {
    if (columns[rowStart[a] + k] !== columns[rowStart[b] + k]) return false;
  }
  return true;
}
