import { SingularMatrixError } from "./errors.js";
import { REAL_BYTES, type Heap, type Kernels, type Precision } from "./heap.js";

export interface Elimination {
  readonly precision: Precision;
  /** L D Lᵀ in place of L D U. Rows and columns must be scaled alike. */
  readonly symmetric: boolean;
  /**
   * A pivot column with nothing above `level` gets `pivot`. By default both are at round-off, which
   * keeps a singular matrix as singular as finite factors allow.
   */
  readonly nullColumns?: { readonly level: number; readonly pivot: number };
}

/** All that a sweep needs besides the heap, as plain data that can go to another thread. */
export interface SweepPlan extends Elimination {
  readonly size: number;
  readonly pivotStart: Int32Array;
  readonly borderStart: Int32Array;
  readonly childCounts: Int32Array;
  /** Addresses in the heap: of the matrix's arrays, and of the tree's. */
  readonly matrixAt: readonly number[];
  readonly treeAt: Record<"order" | "borders" | "positions", number>;
}

/** A Schur complement that waits for its parent. Its first rows are delayed pivots. */
export interface Update {
  readonly address: number;
  readonly size: number;
  readonly delayed: number;
}

/** Takes a copy of the panel at an address of the heap. */
export type PanelSink = (panel: number, isUpper: boolean) => void;

const ROUND_OFF = { single: 2 ** -24, double: 2 ** -53 };
const PIVOT_THRESHOLD = 0.1;

/** The bytes that a sweep wants. Half as much again leaves room for padding and delayed pivots. */
export function sweepBytes(size: number, workEntries: number, precision: Precision): number {
  return 64 * Math.ceil((8 * size + 1.5 * REAL_BYTES[precision] * workEntries + 2 ** 14) / 64);
}

/** Eliminates fronts, children first, with its stack of updates in one stretch of a heap. */
export class FrontSweep {
  readonly updates: Update[] = [];
  /** For each update, where the top of the stack was before it. */
  private readonly bases: number[] = [];
  /** Where the stack of updates ends. */
  top: number;
  private kernels: Kernels;

  /** With no `end` to its stretch, it moves the heap when it runs out of room. */
  constructor(
    private readonly heap: Heap,
    private readonly plan: SweepPlan,
    private readonly sink: PanelSink,
    private readonly start: number,
    private readonly end = Infinity,
  ) {
    this.top = start + 64 * Math.ceil(plan.size / 8);
    this.kernels = this.boundKernels();
  }

  /** Stands in for a subtree that another sweep has eliminated. */
  adopt(update: Update): void {
    this.updates.push(update);
    this.bases.push(this.top);
  }

  /** Returns false if the front does not fit ahead of `end`. */
  eliminate(front: number): boolean {
    const { updates, bases } = this;
    const { pivotStart, borderStart, childCounts, symmetric, precision, nullColumns } = this.plan;
    const firstChild = updates.length - childCounts[front];
    let candidates = pivotStart[front + 1] - pivotStart[front];
    for (let child = firstChild; child < updates.length; child++) {
      candidates += updates[child].delayed;
    }
    const size = candidates + borderStart[front + 1] - borderStart[front];
    if (!this.open(size, candidates)) return false;
    this.assemble(front, firstChild);
    while (updates.length > firstChild) {
      updates.pop();
      this.top = bases.pop() as number;
    }

    const pivots = this.kernels.eliminate(
      PIVOT_THRESHOLD,
      nullColumns?.level ?? ROUND_OFF[precision],
      nullColumns?.pivot ?? ROUND_OFF[precision],
    );
    if (size === candidates && pivots < size) throw new SingularMatrixError();
    if (pivots > 0) {
      this.sink(this.kernels.writePanel(pivots, false), false);
      if (!symmetric) this.sink(this.kernels.writePanel(pivots, true), true);
    }
    this.adopt({ address: this.top, size: size - pivots, delayed: candidates - pivots });
    this.top += this.kernels.writeUpdate(this.top, pivots);
    return true;
  }

  private boundKernels(): Kernels {
    const { precision, size, matrixAt, treeAt } = this.plan;
    const kernels = this.heap.kernels(precision);
    kernels.bindMatrix(size, ...matrixAt);
    kernels.bindUnknowns(treeAt.positions, this.start, this.start + 4 * size);
    return kernels;
  }

  private open(size: number, candidates: number): boolean {
    const end = this.kernels.openFront(this.top, size, candidates, this.plan.symmetric);
    if (end > this.end) return false;
    if (!this.heap.reserve(end, Math.min(this.top, this.heap.bytes.length))) return true;
    this.kernels = this.boundKernels();
    return this.open(size, candidates);
  }

  /** The front's rows are the pivots that its children delayed, its own pivots, and its border. */
  private assemble(front: number, firstChild: number): void {
    const { kernels, updates } = this;
    const { pivotStart, borderStart, treeAt } = this.plan;
    let listed = 0;
    for (let child = firstChild; child < updates.length; child++) {
      const { address, size, delayed } = updates[child];
      kernels.listUnknowns(listed, delayed, address, address + 16 * Math.ceil(size / 4));
      listed += delayed;
    }
    const own = treeAt.order + 4 * pivotStart[front];
    const ownCount = pivotStart[front + 1] - pivotStart[front];
    const border = treeAt.borders + 4 * borderStart[front];
    const borderCount = borderStart[front + 1] - borderStart[front];
    kernels.listUnknowns(listed, ownCount, own, own);
    kernels.listUnknowns(listed + ownCount, borderCount, border, border);
    kernels.addEntries(listed, ownCount);
    for (let child = firstChild; child < updates.length; child++) {
      kernels.addUpdate(updates[child].address, updates[child].size);
    }
  }
}
