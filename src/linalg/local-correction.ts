import { analyze, type Analysis } from "./analysis.js";
import type { LinearMap } from "./gmres.js";
import type { Precision } from "./heap.js";
import { Factors } from "./multifrontal.js";
import type { ScaledMatrix } from "./scaled-matrix.js";
import type { Coordinates, SparsePattern } from "./sparse.js";

/**
 * A block can be singular though the whole matrix is not, as when it encloses a pressure constant.
 * A pivot of one leaves such a mode to the factors of the whole.
 */
const NULL_COLUMNS = { single: { level: 1e-4, pivot: 1 }, double: { level: 1e-11, pivot: 1 } };

/** Exact solves on the block of the unknowns in a region, which mend out-of-date factors. */
export class LocalCorrection {
  readonly analysis: Analysis;
  private readonly factors: Factors;
  /** Where each entry of the block is in the whole matrix. */
  private readonly sources: Int32Array;
  /** The rows that the region's columns reach. */
  private readonly reachedRows: Int32Array;
  private readonly first: Float64Array;
  private readonly second: Float64Array;

  /** The region's unknowns ascend. */
  constructor(
    private readonly matrix: ScaledMatrix,
    private readonly region: Int32Array,
    coordinates?: Coordinates,
  ) {
    const { pattern, sources, reachedRows } = extractBlock(matrix.pattern, region);
    this.analysis = analyze(pattern, coordinates && selectPoints(coordinates, region));
    this.factors = new Factors(this.analysis);
    this.sources = sources;
    this.reachedRows = reachedRows;
    this.first = new Float64Array(region.length);
    this.second = new Float64Array(region.length);
  }

  /** Factors the block as the whole matrix now has it, under the same scaling. */
  factor(precision: Precision): void {
    const { matrix } = this;
    const block = this.factors.matrix;
    gather(matrix.values, this.sources, block.values);
    gather(matrix.rowScale, this.region, block.rowScale);
    gather(matrix.columnScale, this.region, block.columnScale);
    this.factors.compute({ precision, symmetric: false, nullColumns: NULL_COLUMNS[precision] });
  }

  /** out ≈ A⁻¹ b by the block, then `whole`, then the block, each on the residual so far. */
  apply(whole: LinearMap, b: Float64Array, out: Float64Array): void {
    const { matrix, region, reachedRows, first, second } = this;
    const { rowScale } = matrix;
    gather(b, region, first);
    this.factors.apply(first, first);
    out.fill(0);
    scatterAdd(first, region, out);

    let product = matrix.productInRows(reachedRows, out);
    out.set(b);
    for (let i = 0; i < reachedRows.length; i++) {
      out[reachedRows[i]] -= product[i] / rowScale[reachedRows[i]];
    }
    whole(out, out);
    scatterAdd(first, region, out);

    product = matrix.productInRows(region, out);
    for (let i = 0; i < region.length; i++) {
      second[i] = b[region[i]] - product[i] / rowScale[region[i]];
    }
    this.factors.apply(second, second);
    scatterAdd(second, region, out);
  }

  dispose(): void {
    this.factors.dispose();
  }
}

function gather(source: Float64Array, indices: Int32Array, out: Float64Array): void {
  for (let i = 0; i < indices.length; i++) out[i] = source[indices[i]];
}

function scatterAdd(source: Float64Array, indices: Int32Array, out: Float64Array): void {
  for (let i = 0; i < indices.length; i++) out[indices[i]] += source[i];
}

function selectPoints({ dim, points }: Coordinates, region: Int32Array): Coordinates {
  const selected = new Float64Array(dim * region.length);
  for (let k = 0; k < selected.length; k++) {
    selected[k] = points[dim * region[Math.floor(k / dim)] + (k % dim)];
  }
  return { dim, points: selected };
}

function extractBlock(
  whole: SparsePattern,
  region: Int32Array,
): { pattern: SparsePattern; sources: Int32Array; reachedRows: Int32Array } {
  const localOf = new Int32Array(whole.size).fill(-1);
  region.forEach((unknown, local) => (localOf[unknown] = local));
  const bound = region.reduce((sum, row) => sum + whole.rowStart[row + 1] - whole.rowStart[row], 0);
  const rowStart = new Int32Array(region.length + 1);
  const columns = new Int32Array(bound);
  const sources = new Int32Array(bound);
  const isReached = new Uint8Array(whole.size);
  let count = 0;
  region.forEach((row, local) => {
    for (let entry = whole.rowStart[row]; entry < whole.rowStart[row + 1]; entry++) {
      const column = whole.columns[entry];
      isReached[column] = 1;
      if (localOf[column] < 0) continue;
      columns[count] = localOf[column];
      sources[count++] = entry;
    }
    rowStart[local + 1] = count;
  });
  return {
    pattern: { size: region.length, rowStart, columns: columns.subarray(0, count) },
    sources: sources.subarray(0, count),
    reachedRows: localOf.map((_, row) => row).filter((row) => isReached[row]),
  };
}
