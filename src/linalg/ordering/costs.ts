import type { FrontTree } from "./front-tree.js";
import type { Subtree } from "./subtree.js";

export interface FrontCosts {
  /** The entries that dense fronts store for one triangular factor, zeros and indices included. */
  readonly panelEntries: number;
  /** The most entries that a front and the updates waiting for their parents hold at once. */
  readonly workEntries: number;
  /** The flops that LU spends on dense fronts, zeros included. */
  readonly frontFlops: number;
}

/** What it takes to eliminate some subtrees in turn, if no pivot is delayed. */
export function frontCosts(tree: FrontTree, subtrees: readonly Subtree[]): FrontCosts {
  const { pivotStart, borderStart, childCounts } = tree;
  let panelEntries = 0;
  let frontFlops = 0;
  let workEntries = 0;
  // The height of the stack of updates above each open subtree.
  const heights = [0];
  for (const { first, root } of subtrees) {
    for (let front = first; front <= root; front++) {
      const pivots = pivotStart[front + 1] - pivotStart[front];
      const border = borderStart[front + 1] - borderStart[front];
      const size = pivots + border;
      panelEntries += pivots * (border + pivots / 2 + 3.5) + size + 16;
      frontFlops += (2 / 3) * pivots * (size * size + size * border + border * border);
      workEntries = Math.max(workEntries, heights[heights.length - 1] + size * (size + 2 * pivots));
      for (let child = 0; child < childCounts[front]; child++) heights.pop();
      heights.push(heights[heights.length - 1] + border * border);
    }
  }
  return { panelEntries, frontFlops, workEntries };
}

/**
 * The time of a factorization, in that of a solve over one factor entry. It comes from counts alone,
 * so that a run takes the same path, and gives the same digits, on every machine.
 */
export function factorCost({ frontFlops, panelEntries }: FrontCosts): number {
  return frontFlops / 16 + 25 * panelEntries;
}

/**
 * Deals independent subtrees to threads, leaving the fronts above them for afterwards. It splits the
 * dearest subtree again and again, and keeps the deal that ends soonest (Geist and Ng, "Task
 * scheduling for parallel sparse Cholesky factorization"). The dearest share comes first.
 */
export function shareSubtrees(tree: FrontTree, threads: number): Subtree[][] {
  const { childCounts } = tree;
  const firsts = new Int32Array(childCounts.length);
  childCounts.forEach((children, front) => {
    firsts[front] = front;
    for (let child = 0; child < children; child++) firsts[front] = firsts[firsts[front] - 1];
  });
  const subtreesOf = (first: number, end: number): (Subtree & { cost: number })[] => {
    const subtrees = [];
    for (let root = end - 1; root >= first; root = firsts[root] - 1) {
      const subtree = { first: firsts[root], root };
      subtrees.push({ ...subtree, cost: factorCost(frontCosts(tree, [subtree])) });
    }
    return subtrees;
  };

  let open = subtreesOf(0, childCounts.length);
  let best = { time: Infinity, shares: [] as Subtree[][] };
  for (let splits = 0; splits <= 4 * threads && open.length > 0; splits++) {
    open.sort((a, b) => b.cost - a.cost);
    const shares = Array.from({ length: threads }, () => ({ cost: 0, subtrees: [] as Subtree[] }));
    for (const subtree of open) {
      shares[threads - 1].cost += subtree.cost;
      shares[threads - 1].subtrees.push(subtree);
      shares.sort((a, b) => b.cost - a.cost);
    }
    // Up to a constant: what runs beside the dearest share is saved.
    const time = -shares.slice(1).reduce((sum, { cost }) => sum + cost, 0);
    if (time < best.time) best = { time, shares: shares.map(({ subtrees }) => subtrees) };
    open = open.slice(1).concat(subtreesOf(open[0].first, open[0].root));
  }
  return best.shares.filter((share) => share.length > 0);
}
