// The matrix's graph with the unknowns of one point merged. A node may list itself.
import { allocate, Ints, UNSET } from "./lists";
import { columns, dim, points, rowStart, unknowns } from "./pattern";

export let nodeCount: i32 = 0;
/** The neighbours of a node are `neighbours[edgeStart[node]]` up to the next node's. */
export let edgeStart = UNSET;
export let neighbours = UNSET;
/** For each unknown, its node. */
export let nodeOf = UNSET;
/** For each node, its lowest unknown and how many it has. */
export let firstMembers = UNSET;
export let weights = UNSET;

/** More unknowns than this at one point are not the fields of a mesh node. */
const HEAVIEST_NODE = 16;

export function buildNodeGraph(): void {
  nodeOf = allocate<i32>(unknowns);
  firstMembers = allocate<i32>(unknowns);
  // The leaders are done with when the weights are written.
  weights = allocate<i32>(unknowns);
  numberNodes(findLeaders(weights));
  weights.fill(0, nodeCount);
  for (let unknown = 0; unknown < unknowns; unknown++) weights[nodeOf[unknown]] += 1;
  edgeStart = rowStart;
  neighbours = columns;
  if (nodeCount < unknowns) mergeRows();
}

/** Whether a row couples to so much, as a mean-value constraint does, that no cut can avoid it. */
export function isDense(degree: i32, size: i32): bool {
  return degree > 100 && f64(degree) * f64(degree) > 400 * f64(size);
}

export function isNowhere(row: i32): bool {
  return dim > 0 && isNaN(points[dim * row]);
}

function isApart(row: i32): bool {
  return isDense(rowStart[row + 1] - rowStart[row], unknowns) || isNowhere(row);
}

/**
 * Joins each unknown with its neighbours at the same point or, without coordinates, with those that
 * have the same row. It goes backwards so that a pressure gathers the components of a velocity.
 */
function findLeaders(leaders: Ints): Ints {
  leaders.fill(-1, unknowns);
  for (let row = unknowns - 1; row >= 0; row--) {
    if (leaders[row] >= 0) continue;
    leaders[row] = row;
    if (isApart(row)) continue;
    const end = rowStart[row + 1];
    for (let entry = rowStart[row], weight = 1; entry < end && columns[entry] < row; entry++) {
      const other = columns[entry];
      const isTwin = dim > 0 ? isSamePoint(row, other) : isSameRow(row, other);
      if (!isTwin || leaders[other] >= 0 || isApart(other)) continue;
      leaders[other] = row;
      if (++weight === HEAVIEST_NODE) break;
    }
  }
  return leaders;
}

function numberNodes(leaders: Ints): void {
  nodeCount = 0;
  nodeOf.fill(-1, unknowns);
  for (let row = 0; row < unknowns; row++) {
    if (nodeOf[leaders[row]] < 0) {
      firstMembers[nodeCount] = row;
      nodeOf[leaders[row]] = nodeCount;
      nodeCount++;
    }
    nodeOf[row] = nodeOf[leaders[row]];
  }
}

/** For each unknown, the next one of its node, or −1. */
function chainMembers(): Ints {
  const next = allocate<i32>(unknowns);
  const latest = allocate<i32>(nodeCount).fill(-1, nodeCount);
  for (let row = unknowns - 1; row >= 0; row--) {
    next[row] = latest[nodeOf[row]];
    latest[nodeOf[row]] = row;
  }
  return next;
}

function mergeRows(): void {
  const nextMembers = chainMembers();
  const listedBy = allocate<i32>(nodeCount).fill(-1, nodeCount);
  edgeStart = allocate<i32>(nodeCount + 1).fill(0, 1);
  neighbours = allocate<i32>(rowStart[unknowns]);
  for (let node = 0, count = 0; node < nodeCount; node++) {
    for (let row = firstMembers[node]; row >= 0; row = nextMembers[row]) {
      for (let entry = rowStart[row], end = rowStart[row + 1]; entry < end; entry++) {
        const other = nodeOf[columns[entry]];
        if (listedBy[other] === node) continue;
        listedBy[other] = node;
        neighbours[count++] = other;
      }
    }
    edgeStart[node + 1] = count;
  }
}

function isSamePoint(a: i32, b: i32): bool {
  for (let k = 0; k < dim; k++) {
    if (points[dim * a + k] !== points[dim * b + k]) return false;
  }
  return true;
}

function isSameRow(a: i32, b: i32): bool {
  const length = rowStart[a + 1] - rowStart[a];
  if (length !== rowStart[b + 1] - rowStart[b]) return false;
  for (let k = 0; k < length; k++) {
    if (columns[rowStart[a] + k] !== columns[rowStart[b] + k]) return false;
  }
  return true;
}
