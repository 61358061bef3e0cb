import type { Heap } from "./heap.js";
import { frontCosts, type FrontCosts } from "./ordering/costs.js";
import { columnCounts, frontTree, type FrontTree, orderingHeap } from "./ordering/front-tree.js";
import type { Coordinates, SparsePattern } from "./sparse.js";

/** An elimination order for a pattern, and what factoring by it will cost. */
export interface Analysis extends FrontCosts {
  readonly pattern: SparsePattern;
  readonly tree: FrontTree;
  /** The entries of L and U that the order needs. LDLᵀ needs half. Counted on first use. */
  readonly factorEntries: number;
  /** The additions and multiplications that LU needs. LDLᵀ needs half. Counted on first use. */
  readonly flops: number;
  /**
   * The solver's peak memory for LU in single precision. The factors make up most of it: LDLᵀ
   * halves them, and the fallback to double precision doubles them.
   */
  readonly estimatedBytes: number;
  /** Hands the memory that the ordering worked in to the first who asks. */
  takeHeap(): Heap | undefined;
}

export function analyze(pattern: SparsePattern, coordinates?: Coordinates): Analysis {
  const { size, rowStart } = pattern;
  if (coordinates && coordinates.points.length !== coordinates.dim * size) {
    throw new RangeError(
      `${size} unknowns need ${coordinates.dim * size} coordinates, not ${coordinates.points.length}.`,
    );
  }
  const heaps = [orderingHeap(pattern)];
  const tree = frontTree(heaps[0], pattern, coordinates);
  const { panelEntries, frontFlops, workEntries } = frontCosts(tree, [
    { first: 0, root: tree.childCounts.length - 1 },
  ]);
  const matrixBytes = 16 * rowStart[size] + 8 * tree.borders.length;
  const vectorBytes = 200 * size;
  let counts: Int32Array | undefined;
  const sumOverColumns = (term: (count: number) => number): number =>
    (counts ??= columnCounts(pattern, tree)).reduce((sum, count) => sum + term(count), 0);
  return {
    pattern,
    tree,
    panelEntries,
    workEntries,
    frontFlops,
    estimatedBytes: 4 * (2 * panelEntries + workEntries) + matrixBytes + vectorBytes,
    takeHeap: () => heaps.pop(),
    get factorEntries() {
      return sumOverColumns((count) => 2 * count + 1);
    },
    get flops() {
      return sumOverColumns((count) => 2 * count * count + count);
    },
  };
}
