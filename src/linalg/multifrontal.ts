import type { Analysis } from "./analysis.js";
import {
  type Elimination,
  FrontSweep,
  type PanelSink,
  sweepBytes,
  type SweepPlan,
  type Update,
} from "./front-sweep.js";
import { LARGEST_HEAP } from "./heap.js";
import { frontCosts, type FrontCosts, shareSubtrees } from "./ordering/costs.js";
import type { Subtree } from "./ordering/subtree.js";
import { closeBoard, productBoard, type ProductBoard } from "./product-board.js";
import { ScaledMatrix } from "./scaled-matrix.js";
import { offerProducts, runShares, type SolverThreads, threadsFor } from "./threads.js";
import { type Reals, TriangularFactor } from "./triangular-factor.js";

const SEGMENT_BYTES = 2 ** 32 - 2 ** 29;

/** The subtrees that one thread eliminates. */
interface Share extends FrontCosts {
  readonly subtrees: readonly Subtree[];
}

/** Subtrees that threads have eliminated, by their first fronts, and where their updates end. */
interface EliminatedSubtrees {
  readonly finished: Map<number, { root: number; update: Update }>;
  readonly end: number;
}

/**
 * The multifrontal factors of a scaled matrix (Duff and Reid). They promise no accuracy: see
 * `DirectSolver` for that. Recomputing them reuses all memory.
 */
export class Factors {
  /** What `compute` factors. It shares its heap with the fronts. */
  readonly matrix: ScaledMatrix;
  private readonly lower: TriangularFactor;
  private readonly upper: TriangularFactor;
  private symmetric = false;
  /** The scaling that was factored, since the matrix may move on. */
  private readonly rowScale: Float64Array;
  private readonly columnScale: Float64Array;
  private readonly treeAt: SweepPlan["treeAt"];
  private readonly threads?: SolverThreads;
  private readonly shares: readonly Share[];

  constructor(
    private readonly analysis: Analysis,
    segmentBytes = SEGMENT_BYTES,
  ) {
    const { pattern, tree, panelEntries, frontFlops } = analysis;
    const { size } = pattern;
    this.threads = threadsFor(frontFlops, analysis.estimatedBytes);
    this.shares = (this.threads ? shareSubtrees(tree, this.threads.count) : []).map((subtrees) => ({
      subtrees,
      ...frontCosts(tree, subtrees),
    }));
    const isShared = this.shares.length > 1;
    const workBytes = [analysis, ...this.shares].reduce(
      (sum, { workEntries }) => sum + sweepBytes(size, workEntries, "double"),
      8 * size + tree.borders.byteLength,
    );
    this.matrix = new ScaledMatrix(pattern, workBytes, isShared, analysis.takeHeap());
    this.lower = new TriangularFactor(size, panelEntries, segmentBytes, isShared);
    this.upper = new TriangularFactor(size, panelEntries, segmentBytes, isShared);
    this.rowScale = new Float64Array(size);
    this.columnScale = new Float64Array(size);
    const { heap } = this.matrix;
    this.treeAt = {
      order: heap.store(tree.order),
      borders: heap.store(tree.borders),
      positions: heap.store(tree.positions),
    };
  }

  compute(elimination: Elimination): void {
    const { matrix, threads, shares, treeAt } = this;
    const { heap, pattern, addresses: matrixAt } = matrix;
    const { pivotStart, borderStart, childCounts } = this.analysis.tree;
    const fronts = { pivotStart, borderStart, childCounts };
    const plan = { ...elimination, ...fronts, size: pattern.size, matrixAt, treeAt };
    this.symmetric = plan.symmetric;
    this.rowScale.set(matrix.rowScale);
    this.columnScale.set(matrix.columnScale);
    if (!plan.symmetric) matrix.findMirrors();

    if (!threads || shares.length < 2) return this.eliminateRest(plan);
    const board = productBoard(shares.length);
    try {
      this.eliminateRest(plan, this.eliminateShares(plan, threads, board));
    } finally {
      heap.takeProduct = undefined;
      closeBoard(board);
    }
  }

  /** out ≈ A⁻¹ b, or A⁻ᵀ b. The two vectors may be the same. */
  apply(b: Float64Array, out: Float64Array, transposed = false): void {
    if (b.length === 0) return;
    const upper = this.symmetric ? this.lower : this.upper;
    const [first, second] = transposed ? [upper, this.lower] : [this.lower, upper];
    const before = transposed ? this.columnScale : this.rowScale;
    const after = transposed ? this.rowScale : this.columnScale;
    // Single precision has a narrow range, so the right-hand side goes in at unit size.
    const largest = largestProduct(b, before);
    scaleIn(b, before, 1 / largest, first.input);
    scaleOut(first.solve(second), after, largest, out);
  }

  /** Of a matrix that was factored as symmetric, by Sylvester's law of inertia. */
  negativeEigenvalues(): number | undefined {
    return this.symmetric ? this.lower.negativePivots() : undefined;
  }

  dispose(): void {
    this.lower.dispose();
    this.upper.dispose();
    this.matrix.heap.release();
  }

  /** Eliminates the fronts that no thread has. */
  private eliminateRest(plan: SweepPlan, progress?: EliminatedSubtrees): void {
    const { lower, upper } = this;
    const { heap } = this.matrix;
    if (!progress) for (const factor of [lower, upper]) factor.restart(plan.precision);
    const sink: PanelSink = (panel, isUpper) => (isUpper ? upper : lower).append(heap, panel);
    const sweep = new FrontSweep(heap, plan, sink, progress?.end ?? heap.top);
    for (let front = 0; front < plan.childCounts.length; front++) {
      const subtree = progress?.finished.get(front);
      if (subtree) {
        sweep.adopt(subtree.update);
        front = subtree.root;
      } else {
        sweep.eliminate(front);
      }
    }
  }

  /** Returns nothing if all is left to one thread, for want of room for more. */
  private eliminateShares(
    plan: SweepPlan,
    threads: SolverThreads,
    board: ProductBoard,
  ): EliminatedSubtrees | undefined {
    const { shares } = this;
    const { heap } = this.matrix;
    const { size, precision } = plan;
    const bounds = [heap.top];
    shares.forEach(({ workEntries }, k) =>
      bounds.push(bounds[k] + sweepBytes(size, workEntries, precision)),
    );
    const end = bounds[shares.length];
    if (end + sweepBytes(size, this.analysis.workEntries, precision) > LARGEST_HEAP)
      return undefined;
    heap.reserve(end);
    offerProducts(heap, plan, board, 0);

    for (const factor of [this.lower, this.upper]) factor.restart(precision);
    const factors = plan.symmetric ? [this.lower] : [this.lower, this.upper];
    const segments = shares.map(({ panelEntries }) =>
      factors.map((factor) => factor.addSegment(panelEntries)),
    );
    const results = runShares(
      threads,
      shares.map(({ subtrees }, k) => ({
        plan,
        subtrees,
        board,
        heap: heap.share(precision),
        start: bounds[k],
        end: bounds[k + 1],
        stores: segments[k].map((segment) => segment.heap.share(precision)),
      })),
    );
    const finished: EliminatedSubtrees["finished"] = new Map();
    results?.forEach(({ pivots, storeTops, updates }, k) => {
      segments[k].forEach((segment, which) => {
        segment.pivots = pivots;
        segment.heap.top = storeTops[which];
      });
      shares[k].subtrees.forEach(({ first, root }, i) =>
        finished.set(first, { root, update: updates[i] }),
      );
    });
    return results && { finished, end: results[shares.length - 1].stackTop };
  }
}

function largestProduct(x: Float64Array, y: Float64Array): number {
  let largest = 1e-300;
  for (let i = 0; i < x.length; i++) {
    const magnitude = Math.abs(x[i] * y[i]);
    if (magnitude > largest) largest = magnitude;
  }
  return largest;
}

// One function for both directions would see too many kinds of array to be compiled well.
function scaleIn(b: Float64Array, scale: Float64Array, factor: number, input: Reals): void {
  for (let i = 0; i < b.length; i++) input[i] = b[i] * scale[i] * factor;
}

function scaleOut(result: Reals, scale: Float64Array, factor: number, x: Float64Array): void {
  for (let i = 0; i < x.length; i++) x[i] = result[i] * scale[i] * factor;
}
