import { SolveError } from "./errors.js";
import { Heap, type Kernels } from "./heap.js";
import type { SparseMatrix, SparsePattern } from "./sparse.js";

/**
 * `symmetric` scales a row and its column alike. `balanced` starts from that and then normalizes
 * the rows. `equilibrated` normalizes the rows and then the columns, and assumes no structure.
 */
export type Scaling = "symmetric" | "balanced" | "equilibrated";

/** Scaled entries that differ from their mirror images by less than this differ by round-off. */
const SYMMETRY_TOLERANCE = 1e-13;
/** Larger entries after symmetric scaling show that the rows have units of their own. */
const LARGEST_IMBALANCE = 1e4;

/** A copy of a matrix A in WebAssembly memory, with diagonal R and C that make R A C of order one. */
export class ScaledMatrix {
  readonly heap: Heap;
  private readonly entries: number;
  private hasMirrors = false;
  private view?: SparseMatrix;
  private readonly at: Record<
    | "rowStart"
    | "columns"
    | "values"
    | "mirrors"
    | "rowScale"
    | "columnScale"
    | "operand"
    | "product"
    | "rowList",
    number
  >;

  /** @param extraBytes Room in the heap for the factorization's work. */
  constructor(
    readonly pattern: SparsePattern,
    extraBytes: number,
    isShared: boolean,
    used?: Heap,
  ) {
    const { size, rowStart, columns } = pattern;
    this.entries = rowStart[size];
    const heap = (this.heap = Heap.acquire(
      16 * this.entries + 40 * size + 1024 + extraBytes,
      isShared,
      used,
    ));
    this.at = {
      rowStart: heap.store(rowStart),
      columns: heap.store(columns),
      values: heap.allocate(8 * this.entries),
      mirrors: heap.allocate(4 * this.entries),
      rowScale: heap.allocate(8 * size),
      columnScale: heap.allocate(8 * size),
      operand: heap.allocate(8 * size),
      product: heap.allocate(8 * size),
      rowList: heap.allocate(4 * size),
    };
    const row = this.kernels.findMirrors(this.at.rowList, false);
    if (row >= 0) throw new RangeError(`The pattern is not sorted and symmetric at row ${row}.`);
  }

  // These views last until the heap next moves.
  get values(): Float64Array {
    return this.heap.doubles(this.at.values, this.entries);
  }

  /** A itself. Values that are written to it need no copying by `load`. */
  get storage(): SparseMatrix {
    if (this.view?.values.buffer !== this.heap.bytes.buffer)
      this.view = { pattern: this.pattern, values: this.values };
    return this.view;
  }

  get rowScale(): Float64Array {
    return this.heap.doubles(this.at.rowScale, this.pattern.size);
  }

  get columnScale(): Float64Array {
    return this.heap.doubles(this.at.columnScale, this.pattern.size);
  }

  /** The addresses that `bindMatrix` takes. */
  get addresses(): number[] {
    const { rowStart, columns, values, mirrors, rowScale, columnScale } = this.at;
    return [rowStart, columns, values, mirrors, rowScale, columnScale];
  }

  /** Lets the kernels read columns as well as rows, which only LU needs. */
  findMirrors(): void {
    if (!this.hasMirrors) this.kernels.findMirrors(this.at.rowList, true);
    this.hasMirrors = true;
  }

  /** Takes new values, which then need scaling. */
  load(matrix: SparseMatrix): void {
    if (matrix === this.storage) return;
    const { pattern, values } = matrix;
    if (!isSamePattern(pattern, this.pattern) || values.length !== this.entries) {
      throw new RangeError("The matrix does not have the pattern that was analyzed.");
    }
    this.values.set(values);
  }

  /** Scales the matrix. Unless told, it finds out whether the matrix is symmetric. */
  chooseScaling(symmetric?: boolean): Scaling {
    this.scale("symmetric");
    if (symmetric !== false) {
      const asymmetry = this.kernels.asymmetry(this.at.rowList, SYMMETRY_TOLERANCE);
      if (asymmetry <= SYMMETRY_TOLERANCE) return "symmetric";
    }
    const imbalance = this.normalizeRows();
    if (symmetric) {
      this.rowScale.set(this.columnScale);
      return "symmetric";
    }
    if (imbalance <= LARGEST_IMBALANCE) return "balanced";
    this.scale("equilibrated");
    return "equilibrated";
  }

  scale(scaling: Scaling): void {
    if (scaling === "equilibrated") {
      this.rowScale.fill(1);
      this.columnScale.fill(1);
      this.normalizeRows();
      this.kernels.normalizeColumns();
      return;
    }
    if (this.kernels.balance() >= 0) throw this.nonFiniteEntry();
    if (scaling === "balanced") this.normalizeRows();
  }

  /** R A x, in a view that the next product overwrites. */
  product(x: Float64Array): Float64Array {
    const { operand, product } = this.at;
    this.heap.doubles(operand, x.length).set(x);
    this.kernels.multiply(operand, product);
    return this.heap.doubles(product, x.length);
  }

  /** The listed rows of R A x, in a view that the next product overwrites. */
  productInRows(rows: Int32Array, x: Float64Array): Float64Array {
    const { operand, product, rowList } = this.at;
    this.heap.doubles(operand, x.length).set(x);
    this.heap.integers(rowList, rows.length).set(rows);
    this.kernels.multiplyRows(rowList, rows.length, operand, product);
    return this.heap.doubles(product, rows.length);
  }

  /** The largest magnitude in A. */
  largestEntry(): number {
    // The kernel reads whole vectors.
    const last = this.entries > 0 ? Math.abs(this.values[this.entries - 1]) : 0;
    return Math.max(last, this.kernels.largestMagnitude(this.at.values, this.entries & ~1));
  }

  /** The length of the longest row, which bounds the round-off in a product. */
  longestRow(): number {
    const { size, rowStart } = this.pattern;
    let longest = 0;
    for (let row = 0; row < size; row++)
      longest = Math.max(longest, rowStart[row + 1] - rowStart[row]);
    return longest;
  }

  private get kernels(): Kernels {
    const kernels = this.heap.kernels("double");
    kernels.bindMatrix(this.pattern.size, ...this.addresses);
    return kernels;
  }

  private normalizeRows(): number {
    const largest = this.kernels.normalizeRows();
    if (!Number.isFinite(largest)) throw this.nonFiniteEntry();
    return largest;
  }

  private nonFiniteEntry(): SolveError {
    const entry = this.values.findIndex((value) => !Number.isFinite(value));
    if (entry < 0) return new SolveError("The matrix entries span too many orders of magnitude.");
    const row = this.pattern.rowStart.findIndex((start) => start > entry) - 1;
    return new SolveError(
      `The matrix holds ${this.values[entry]} in row ${row}, column ${this.pattern.columns[entry]}. ` +
        "Check that the coefficients are defined on all active cells.",
    );
  }
}

function isSamePattern(a: SparsePattern, b: SparsePattern): boolean {
  const isSame = (x: Int32Array, y: Int32Array): boolean =>
    x === y || (x.length === y.length && x.every((value, i) => value === y[i]));
  return isSame(a.rowStart, b.rowStart) && isSame(a.columns, b.columns);
}
