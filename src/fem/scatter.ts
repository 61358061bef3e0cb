import type { SparseMatrix } from "../linalg/sparse.js";
import { bindKernel, type Compiled, type Operands } from "./compiled.js";
import type { Block } from "./layout.js";
import type { MatrixKernel, Slot } from "./matrix-kernel.js";
import type { Tabulation } from "./tabulate.js";

/** Where a column stands among the ascending `columns` from `start` up to `end`. */
function search(columns: Int32Array, start: number, end: number, column: number): number {
  let low = start;
  for (let length = end - start; length > 1;) {
    const half = length >> 1;
    // Branch-free: the sign of the difference selects the half.
    low += half & ((columns[low + half] - column - 1) >> 31);
    length -= half;
  }
  if (columns[low] !== column) throw new RangeError("A term lies outside the matrix's pattern.");
  return low;
}

/** In a box mesh, the places of a cell's entries within their rows repeat after this many cells. */
const period = 6;

/** Adds the part of element matrices that couples one pair of slots. */
class BlockScatter {
  private readonly rows: Block;
  private readonly columns: Block;
  /** The places that served the last cell at the same point of the period. */
  private readonly guesses: Int32Array;

  constructor(
    private readonly matrix: SparseMatrix,
    private readonly rowSlot: Slot,
    private readonly columnSlot: Slot,
    blockOf: (field: string) => Block,
    private readonly columnCount: number,
  ) {
    this.rows = blockOf(rowSlot.field);
    this.columns = blockOf(columnSlot.field);
    this.guesses = new Int32Array(
      period * this.rows.space.element.size * this.columns.space.element.size,
    );
  }

  add(element: Float64Array, cells: Int32Array, sign: number): void {
    const { rowSlot, columnSlot, columnCount, guesses } = this;
    const { values } = this.matrix;
    const { rowStart, columns } = this.matrix.pattern;
    const { cellNodes: rowNodes, components: height, element: rowElement } = this.rows.space;
    const {
      cellNodes: columnNodes,
      components: width,
      element: columnElement,
    } = this.columns.space;
    const firstRowNode = cells[rowSlot.side] * rowElement.size;
    const firstColumnNode = cells[columnSlot.side] * columnElement.size;
    const firstColumn = this.columns.first;
    const nodesPerRow = columnElement.size;
    let pair = (cells[0] % period) * rowElement.size * nodesPerRow;
    for (let i = 0; i < rowElement.size; i++) {
      const row = this.rows.first + rowNodes[firstRowNode + i] * height;
      const start = rowStart[row];
      // The rows of a node's components follow each other and are equally long.
      const length = rowStart[row + 1] - start;
      let from = (rowSlot.first + i * height) * columnCount + columnSlot.first;
      for (let j = 0; j < nodesPerRow; j++, pair++, from += width) {
        const column = firstColumn + columnNodes[firstColumnNode + j] * width;
        let to = start + guesses[pair];
        if (guesses[pair] >= length || columns[to] !== column) {
          to = search(columns, start, start + length, column);
          guesses[pair] = to - start;
        }
        if (height * width === 1) {
          values[to] += sign * element[from];
          continue;
        }
        for (let a = 0; a < height; a++) {
          for (let b = 0; b < width; b++)
            values[to + a * length + b] += sign * element[from + a * columnCount + b];
        }
      }
    }
  }
}

export interface MatrixTerm {
  readonly kernel: MatrixKernel & Compiled;
  readonly operands: Operands;
  /** Whether congruent entities have the same element matrix. */
  readonly uniform: boolean;
}

/** Adds a term's element matrices, times `sign`, to a matrix. */
export function addToMatrix(
  matrix: SparseMatrix,
  { kernel, operands, uniform }: MatrixTerm,
  blockOf: (field: string) => Block,
  sign = 1,
): void {
  const { whole, pieces } = operands.measure;
  if (whole.length + pieces.entities.length === 0) return;
  const { blocks, rowCount, columnCount, coefficientCount } = kernel;
  const evaluate = bindKernel(kernel.points, operands);
  const scatters = kernel.couplings.map(
    ([rows, columns]) => new BlockScatter(matrix, rows, columns, blockOf, columnCount),
  );
  const kept = new Map<Tabulation, Float64Array>();
  const scratch = new Float64Array(rowCount * columnCount);
  let coefficients = new Float64Array(0);
  kernel.traversal.runUnweighted(operands.measure, (tabulation, cells, origin, shared, share) => {
    let element = uniform && shared ? kept.get(tabulation) : undefined;
    if (!element) {
      const { count, tables } = tabulation;
      if (coefficients.length < count * coefficientCount)
        coefficients = new Float64Array(2 * count * coefficientCount);
      evaluate(tabulation, cells, origin, coefficients);
      for (let i = 0; i < blocks.length; i++) blocks[i](count, tables, coefficients, scratch);
      element = scratch;
      if (uniform && shared) kept.set(tabulation, scratch.slice());
    }
    for (let i = 0; i < scatters.length; i++) scatters[i].add(element, cells, sign * share);
  });
}
