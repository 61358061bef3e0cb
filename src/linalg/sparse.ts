/**
 * Where a square matrix may hold entries, in compressed rows. Columns ascend within a row, the
 * diagonal is present, and (i, j) is present whenever (j, i) is.
 */
export interface SparsePattern {
  readonly size: number;
  readonly rowStart: Int32Array;
  readonly columns: Int32Array;
}

/** Matrices on one pattern share it, and with it any analysis of that pattern. */
export interface SparseMatrix {
  readonly pattern: SparsePattern;
  readonly values: Float64Array;
}

/** Where each unknown lives, `dim` numbers apiece. It guides the nested dissection. */
export interface Coordinates {
  readonly dim: number;
  readonly points: Float64Array;
}
