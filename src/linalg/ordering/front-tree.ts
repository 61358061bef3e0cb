import { Heap, type OrderingKernels } from "../heap.js";
import type { Coordinates, SparsePattern } from "../sparse.js";
import { threadsFor } from "../threads.js";

/** A tree of fronts, children first. A front's children are the last subtrees ahead of it. */
export interface FrontTree {
  /** The unknowns in the order of elimination. */
  readonly order: Int32Array;
  /** Each unknown's place in `order`. */
  readonly positions: Int32Array;
  /** Where each front's pivots start in `order`, and where the last one's end. */
  readonly pivotStart: Int32Array;
  readonly childCounts: Int32Array;
  /** A front's border is the later unknowns that its subtree couples to, in elimination order. */
  readonly borderStart: Int32Array;
  readonly borders: Int32Array;
}

/** A heap with room for `frontTree`, and as a rule for the matrix and its fronts afterwards. */
export function orderingHeap({ size, rowStart }: SparsePattern): Heap {
  const entries = rowStart[size];
  // About the flops and bytes of a mesh in the plane. A wrong guess only keeps the matrix from this heap.
  const isShared = threadsFor(entries ** 1.5, 100 * entries) !== undefined;
  return Heap.acquire((isShared ? 56 : 28) * entries + 200 * size + 2 ** 17, isShared);
}

/** Orders by nested dissection, in wasm/ordering. The result owes nothing to the heap. */
export function frontTree(
  heap: Heap,
  pattern: SparsePattern,
  coordinates?: Coordinates,
): FrontTree {
  const { size, rowStart, columns } = pattern;
  const { dim = 0, points = [] } = coordinates ?? {};
  const patternAt = [heap.store(rowStart), heap.store(columns)];
  const pointsAt = heap.allocate(8 * points.length);
  heap.doubles(pointsAt, points.length).set(points);
  const treeAt = Array.from({ length: 5 }, () => heap.allocate(4 * (size + 1)));
  // The most that the dissection's lists take: the graph's edges, its nodes and their heights.
  heap.reserve(heap.top + 4 * rowStart[size] + (52 + 8 * dim * dim) * size + 2 ** 16);
  const bound = (): OrderingKernels => {
    const kernels = heap.orderingKernels();
    kernels.useMemory(heap.top, heap.bytes.length);
    kernels.bindPattern(size, patternAt[0], patternAt[1], dim, pointsAt);
    kernels.bindTree(...treeAt);
    return kernels;
  };
  const fronts = bound().dissect();
  let bordersAt: number;
  while ((bordersAt = bound().findBorders(fronts)) === 0) heap.reserve(heap.bytes.length + 1);
  const [order, positions, pivotStart, childCounts, borderStart] = [
    size,
    size,
    fronts + 1,
    fronts,
    fronts + 1,
  ].map((count, k) => heap.integers(treeAt[k], count).slice());
  const borders = heap.integers(bordersAt, borderStart[fronts]).slice();
  return { order, positions, pivotStart, childCounts, borderStart, borders };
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
