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
  const size = coordinates
    ? numberByPoint(pattern, coordinates, nodeOf)
    : numberByRow(pattern, nodeOf);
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

/** Gives equal unknowns one number, through a hash table with linear probing. */
function numberDistinct(
  nodeOf: Int32Array,
  hash: (unknown: number) => number,
  isSame: (a: number, b: number) => boolean,
): number {
  const shift = Math.clz32(2 * nodeOf.length + 1);
  const mask = -1 >>> shift;
  const table = new Int32Array(mask + 1).fill(-1);
  const weights = new Uint8Array(nodeOf.length);
  let count = 0;
  for (let unknown = 0; unknown < nodeOf.length; unknown++) {
    let slot = Math.imul(hash(unknown), 0x9e3779b1) >>> shift;
    while (table[slot] >= 0 && !isSame(table[slot], unknown)) slot = (slot + 1) & mask;
    if (table[slot] < 0 || weights[nodeOf[table[slot]]] === HEAVIEST_NODE) {
      table[slot] = unknown;
      nodeOf[unknown] = count++;
    } else {
      nodeOf[unknown] = nodeOf[table[slot]];
    }
    weights[nodeOf[unknown]]++;
  }
  return count;
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x85ebca6b);
  return product ^ (product >>> 15);
}

function numberByPoint(
  { size, rowStart }: SparsePattern,
  { dim, points }: Coordinates,
  nodeOf: Int32Array,
): number {
  const words = new Int32Array(points.buffer, points.byteOffset, 2 * points.length);
  const isApart = (row: number): boolean => isDense(rowStart[row + 1] - rowStart[row], size);
  const hash = (unknown: number): number => {
    let value = 0;
    for (let k = 2 * dim * unknown; k < 2 * dim * (unknown + 1); k++) value = mix(value, words[k]);
    return value;
  };
  return numberDistinct(nodeOf, hash, (a, b) => {
    for (let k = 0; k < 2 * dim; k++) {
      if (words[2 * dim * a + k] !== words[2 * dim * b + k]) return false;
    }
    return isApart(a) === isApart(b);
  });
}

function numberByRow({ rowStart, columns }: SparsePattern, nodeOf: Int32Array): number {
  const hash = (row: number): number => {
    let value = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) value = mix(value, columns[k] + 1);
    return value;
  };
  return numberDistinct(nodeOf, hash, (a, b) => {
    const length = rowStart[a + 1] - rowStart[a];
    if (length !== rowStart[b + 1] - rowStart[b]) return false;
    for (let k = 0; k < length; k++) {
      if (columns[rowStart[a] + k] !== columns[rowStart[b] + k]) return false;
    }
    return true;
  });
}
