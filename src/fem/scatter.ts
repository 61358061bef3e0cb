import type { SparseMatrix } from "../linalg/sparse.js";
import { bindKernel, type Compiled, type Operands } from "./compiled.js";
import type { Block } from "./layout.js";
import type { MatrixKernel, Slot } from "./matrix-kernel.js";
import type { Tabulation } from "./tabulate.js";

/** How far into a row a column stands. */
function placeInRow({ pattern }: SparseMatrix, row: number, column: number): number {
  const { rowStart, columns } = pattern;
  let low = rowStart[row];
  for (let length = rowStart[row + 1] - low; length > 1;) {
    const half = length >> 1;
    // Branch-free: the sign of the difference selects the half.
    low += half & ((columns[low + half] - column - 1) >> 31);
    length -= half;
  }
  if (columns[low] !== column) throw new RangeError("A term lies outside the matrix's pattern.");
  return low - rowStart[row];
}

type Scatter = (element: Float64Array, cells: Int32Array) => void;

function blockScatter(
  matrix: SparseMatrix,
  [rowSlot, columnSlot]: readonly [Slot, Slot],
  blockOf: (field: string) => Block,
  columnCount: number,
  sign: number,
): Scatter {
  const { values } = matrix;
  const { rowStart } = matrix.pattern;
  const { space: rows, first: firstRow } = blockOf(rowSlot.field);
  const { space: columns, first: firstColumn } = blockOf(columnSlot.field);
  const [rowNodes, columnNodes] = [rows.element.size, columns.element.size];
  const [height, width] = [rows.components, columns.components];
  return (element, cells) => {
    const rowCell = cells[rowSlot.side] * rowNodes;
    const columnCell = cells[columnSlot.side] * columnNodes;
    for (let i = 0; i < rowNodes; i++) {
      const row = firstRow + rows.cellNodes[rowCell + i] * height;
      for (let j = 0; j < columnNodes; j++) {
        const place = placeInRow(
          matrix,
          row,
          firstColumn + columns.cellNodes[columnCell + j] * width,
        );
        let from = (rowSlot.first + i * height) * columnCount + columnSlot.first + j * width;
        for (let a = 0; a < height; a++, from += columnCount) {
          const to = rowStart[row + a] + place;
          for (let b = 0; b < width; b++) values[to + b] += sign * element[from + b];
        }
      }
    }
  };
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
  const { blocks, rowCount, columnCount, coefficientCount } = kernel;
  const evaluate = bindKernel(kernel.points, operands);
  const scatters = kernel.couplings.map((slots) =>
    blockScatter(matrix, slots, blockOf, columnCount, sign),
  );
  const kept = new Map<Tabulation, Float64Array>();
  const scratch = new Float64Array(rowCount * columnCount);
  let coefficients = new Float64Array(0);
  kernel.traversal.run(operands.measure, (tabulation, cells, origin, shared) => {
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
    for (let i = 0; i < scatters.length; i++) scatters[i](element, cells);
  });
}
