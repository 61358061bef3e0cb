import type { Analysis } from "./analysis.js";
import { SingularMatrixError } from "./errors.js";
import type { Kernels, Precision } from "./heap.js";
import { ScaledMatrix } from "./scaled-matrix.js";
import { TriangularFactor, type Reals } from "./triangular-factor.js";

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

const ROUND_OFF = { single: 2 ** -24, double: 2 ** -53 };
const PIVOT_THRESHOLD = 0.1;
const SEGMENT_BYTES = 2 ** 31;

/** A Schur complement that waits on the stack for its parent. Its first rows are delayed pivots. */
interface Update {
  readonly address: number;
  readonly size: number;
  readonly delayed: number;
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
  private readonly at: Record<"order" | "borders" | "positions" | "rows" | "columns", number>;

  constructor(
    private readonly analysis: Analysis,
    segmentBytes = SEGMENT_BYTES,
  ) {
    const { pattern, workEntries } = analysis;
    const { order, positions, borders } = analysis.tree;
    const indexBytes = 16 * pattern.size + borders.byteLength;
    // Half as much again leaves room for padding and for delayed pivots.
    this.matrix = new ScaledMatrix(pattern, indexBytes + 1.5 * 8 * workEntries);
    const { heap } = this.matrix;
    this.lower = new TriangularFactor(pattern.size, segmentBytes);
    this.upper = new TriangularFactor(pattern.size, segmentBytes);
    this.rowScale = new Float64Array(pattern.size);
    this.columnScale = new Float64Array(pattern.size);
    this.at = {
      order: heap.store(order),
      borders: heap.store(borders),
      positions: heap.store(positions),
      rows: heap.allocate(4 * pattern.size),
      columns: heap.allocate(4 * pattern.size),
    };
  }

  compute({ precision, symmetric, nullColumns }: Elimination): void {
    const { matrix, lower, upper } = this;
    const { heap } = matrix;
    const { pivotStart, borderStart, childCounts } = this.analysis.tree;
    const { level, pivot } = nullColumns ?? {
      level: ROUND_OFF[precision],
      pivot: ROUND_OFF[precision],
    };
    this.symmetric = symmetric;
    this.rowScale.set(matrix.rowScale);
    this.columnScale.set(matrix.columnScale);
    lower.restart(precision, this.analysis.panelEntries);
    upper.restart(precision, this.analysis.panelEntries);
    if (!symmetric) matrix.findMirrors();
    let kernels = this.boundKernels(precision);

    const stack: Update[] = [];
    let top = heap.top;
    for (let front = 0; front < childCounts.length; front++) {
      const firstChild = stack.length - childCounts[front];
      let candidates = pivotStart[front + 1] - pivotStart[front];
      for (let child = firstChild; child < stack.length; child++) {
        candidates += stack[child].delayed;
      }
      const size = candidates + borderStart[front + 1] - borderStart[front];
      while (heap.reserve(kernels.openFront(top, size, candidates, symmetric), top)) {
        kernels = this.boundKernels(precision);
      }
      this.assemble(kernels, front, stack, firstChild);
      if (firstChild < stack.length) top = stack[firstChild].address;
      while (stack.length > firstChild) stack.pop();

      const pivots = kernels.eliminate(PIVOT_THRESHOLD, level, pivot);
      if (size === candidates && pivots < size) throw new SingularMatrixError();
      if (pivots > 0) {
        lower.append(heap, kernels.writePanel(pivots, false));
        if (!symmetric) upper.append(heap, kernels.writePanel(pivots, true));
      }
      stack.push({ address: top, size: size - pivots, delayed: candidates - pivots });
      top += kernels.writeUpdate(top, pivots);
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

  dispose(): void {
    this.lower.dispose();
    this.upper.dispose();
    this.matrix.heap.release();
  }

  private boundKernels(precision: Precision): Kernels {
    const kernels = this.matrix.boundKernels(precision);
    kernels.bindUnknowns(this.at.positions, this.at.rows, this.at.columns);
    return kernels;
  }

  /** The front's rows are the pivots that its children delayed, its own pivots, and its border. */
  private assemble(kernels: Kernels, front: number, stack: Update[], firstChild: number): void {
    const { pivotStart, borderStart } = this.analysis.tree;
    let listed = 0;
    for (let child = firstChild; child < stack.length; child++) {
      const { address, size, delayed } = stack[child];
      kernels.listUnknowns(listed, delayed, address, address + 16 * Math.ceil(size / 4));
      listed += delayed;
    }
    const own = this.at.order + 4 * pivotStart[front];
    const ownCount = pivotStart[front + 1] - pivotStart[front];
    const border = this.at.borders + 4 * borderStart[front];
    const borderCount = borderStart[front + 1] - borderStart[front];
    kernels.listUnknowns(listed, ownCount, own, own);
    kernels.listUnknowns(listed + ownCount, borderCount, border, border);
    kernels.addEntries(listed, ownCount);
    for (let child = firstChild; child < stack.length; child++) {
      kernels.addUpdate(stack[child].address, stack[child].size);
    }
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
