import { dissect } from "./ordering/dissection.js";
import { columnCounts, frontTree, type FrontTree } from "./ordering/front-tree.js";
import type { Coordinates, SparsePattern } from "./sparse.js";

/** An elimination order for a pattern, and what factoring by it will cost. */
export interface Analysis {
  readonly pattern: SparsePattern;
  readonly tree: FrontTree;
  /** The entries of L and U that the order needs. LDLᵀ needs half. Counted on first use. */
  readonly factorEntries: number;
  /** The additions and multiplications that LU needs. LDLᵀ needs half. Counted on first use. */
  readonly flops: number;
  /** The entries that dense fronts store for one triangular factor, zeros and indices included. */
  readonly panelEntries: number;
  /** The most entries that a front and the updates waiting for their parents hold at once. */
  readonly workEntries: number;
  /** The flops that LU spends on dense fronts, zeros included. */
  readonly frontFlops: number;
  /**
   * The solver's peak memory for LU in single precision. The factors make up most of it: LDLᵀ
   * halves them, and the fallback to double precision doubles them.
   */
  readonly estimatedBytes: number;
}

export function analyze(pattern: SparsePattern, coordinates?: Coordinates): Analysis {
  const { size, rowStart } = pattern;
  if (coordinates && coordinates.points.length !== coordinates.dim * size) {
    throw new RangeError(
      `${size} unknowns need ${coordinates.dim * size} coordinates, not ${coordinates.points.length}.`,
    );
  }
  const tree = frontTree(pattern, dissect(pattern, coordinates));
  const { panelEntries, frontFlops, workEntries } = frontCosts(tree);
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
    get factorEntries() {
      return sumOverColumns((count) => 2 * count + 1);
    },
    get flops() {
      return sumOverColumns((count) => 2 * count * count + count);
    },
  };
}

function frontCosts({
  pivotStart,
  borderStart,
  childCounts,
}: FrontTree): Record<"panelEntries" | "frontFlops" | "workEntries", number> {
  const costs = { panelEntries: 0, frontFlops: 0, workEntries: 0 };
  // The height of the stack of updates above each open subtree.
  const heights = [0];
  childCounts.forEach((children, front) => {
    const pivots = pivotStart[front + 1] - pivotStart[front];
    const border = borderStart[front + 1] - borderStart[front];
    const size = pivots + border;
    costs.panelEntries += pivots * (border + pivots / 2 + 3.5) + size + 16;
    costs.frontFlops += (2 / 3) * (size ** 3 - border ** 3);
    const work = heights[heights.length - 1] + size * (size + 2 * pivots);
    costs.workEntries = Math.max(costs.workEntries, work);
    for (let child = 0; child < children; child++) heights.pop();
    heights.push(heights[heights.length - 1] + border ** 2);
  });
  return costs;
}
