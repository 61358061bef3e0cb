import type { SparsePattern } from "../sparse.js";
import type { Dissection } from "./dissection.js";

export interface FrontTree extends Dissection {
  /** Each unknown's place in `order`. */
  readonly positions: Int32Array;
  /** A front's border is the later unknowns that its subtree couples to, in elimination order. */
  readonly borderStart: Int32Array;
  readonly borders: Int32Array;
}

/** The symbolic factorization: a border is the union of the children's and of the pivots' rows. */
export function frontTree(pattern: SparsePattern, dissection: Dissection): FrontTree {
  const { size, rowStart, columns } = pattern;
  const { order, pivotStart, childCounts } = dissection;
  const positions = new Int32Array(size);
  for (let position = 0; position < size; position++) positions[order[position]] = position;

  const borderStart = new Int32Array(childCounts.length + 1);
  let borders = new Int32Array(8 * size);
  const listedBy = new Int32Array(size).fill(-1);
  const open: number[] = [];
  let count = 0;
  for (let front = 0; front < childCounts.length; front++) {
    if (count + size > borders.length) {
      const larger = new Int32Array(2 * borders.length);
      larger.set(borders);
      borders = larger;
    }
    const later = pivotStart[front + 1];
    for (let remaining = childCounts[front]; remaining > 0; remaining--) {
      const child = open.pop() as number;
      for (let k = borderStart[child]; k < borderStart[child + 1]; k++) {
        const position = borders[k];
        if (position < later || listedBy[position] === front) continue;
        listedBy[position] = front;
        borders[count++] = position;
      }
    }
    for (let pivot = pivotStart[front]; pivot < later; pivot++) {
      const row = order[pivot];
      for (let entry = rowStart[row], end = rowStart[row + 1]; entry < end; entry++) {
        const position = positions[columns[entry]];
        if (position < later || listedBy[position] === front) continue;
        listedBy[position] = front;
        borders[count++] = position;
      }
    }
    borderStart[front + 1] = count;
    open.push(front);
  }
  const sorted = sortBorders(borderStart, borders.subarray(0, count), order);
  return { ...dissection, positions, borderStart, borders: sorted };
}

/** Sorts all borders at once by transposing twice, and turns positions into unknowns. */
function sortBorders(borderStart: Int32Array, borders: Int32Array, order: Int32Array): Int32Array {
  const cursors = new Int32Array(order.length + 1);
  for (let k = 0; k < borders.length; k++) cursors[borders[k] + 1]++;
  for (let position = 0; position < order.length; position++) {
    cursors[position + 1] += cursors[position];
  }
  const fronts = new Int32Array(borders.length);
  for (let front = 0, k = 0; k < borders.length; front++) {
    for (const end = borderStart[front + 1]; k < end; k++) fronts[cursors[borders[k]]++] = front;
  }
  const next = borderStart.slice();
  for (let position = 0, k = 0; position < order.length; position++) {
    for (const end = cursors[position]; k < end; k++) borders[next[fronts[k]]++] = order[position];
  }
  return borders;
}

/**
 * For each column of L in elimination order, its entries below the diagonal, without the zeros that
 * dense fronts add. Row i of L is a subtree of the elimination tree, which is built on the way
 * (Liu, "The role of elimination trees in sparse factorization").
 */
export function columnCounts(pattern: SparsePattern, { order, positions }: FrontTree): Int32Array {
  const { size, rowStart, columns } = pattern;
  const counts = new Int32Array(size);
  const parents = new Int32Array(size).fill(-1);
  const visitedBy = new Int32Array(size).fill(-1);
  for (let row = 0; row < size; row++) {
    for (let entry = rowStart[order[row]]; entry < rowStart[order[row] + 1]; entry++) {
      let column = positions[columns[entry]];
      for (; column < row && visitedBy[column] !== row; column = parents[column]) {
        visitedBy[column] = row;
        counts[column]++;
        if (parents[column] < 0) parents[column] = row;
      }
    }
  }
  return counts;
}
