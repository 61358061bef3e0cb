import type { SparsePattern } from "../linalg/sparse.js";
import { cellAcross, type Mesh } from "../mesh/mesh.js";
import type { CellSet } from "../mesh/sets.js";
import type { Block, Layout } from "./layout.js";
import type { Space } from "./space.js";

/** Two fields that meet in every cell that they share, and also across the marked facets. */
export interface BlockCoupling {
  readonly row: Block;
  readonly column: Block;
  readonly facets?: Uint8Array;
  /** If one of them is a hub: the only cells in which they meet. */
  readonly cells?: CellSet;
  /** On overlapping meshes: lists of the row's cells, each with the cells of the column that they meet in turn. */
  readonly pairs?: ReadonlyMap<Int32Array, Int32Array>;
}

/** For each cell of the row's field, the cells on another mesh that it meets. */
function partnersByCell({ pairs }: BlockCoupling): Map<number, Set<number>> | undefined {
  const partners = pairs && new Map<number, Set<number>>();
  for (const [own, others] of pairs ?? [])
    own.forEach((cell, i) => partners?.set(cell, (partners.get(cell) ?? new Set()).add(others[i])));
  return partners;
}

/** For each node of a field, the cells that have it. */
function cellsByNode({ space }: Block): { start: Int32Array; cells: Int32Array } {
  const start = new Int32Array(space.nodeCount + 1);
  countCells(space, start);
  for (let node = 0; node < space.nodeCount; node++) start[node + 1] += start[node];
  return { start, cells: listCells(space, start) };
}

function countCells({ cells: { indices }, cellNodes, element }: Space, counts: Int32Array): void {
  for (let k = 0; k < indices.length; k++) {
    for (let i = 0; i < element.size; i++) counts[cellNodes[indices[k] * element.size + i]]++;
  }
}

/** Turns where each node's cells end into where they start. */
function listCells(
  { cells: { indices }, cellNodes, element }: Space,
  ends: Int32Array,
): Int32Array {
  const cells = new Int32Array(indices.length * element.size);
  for (let k = indices.length - 1; k >= 0; k--) {
    for (let i = 0; i < element.size; i++)
      cells[--ends[cellNodes[indices[k] * element.size + i]]] = indices[k];
  }
  return cells;
}

/** Collects the columns of one row at a time, in ascending order. */
class RowBuilder {
  columns = new Int32Array(256);
  count = 0;
  private readonly lastRow: Int32Array;
  private row = -1;

  constructor(
    private readonly mesh: Mesh,
    size: number,
  ) {
    this.lastRow = new Int32Array(size).fill(-1);
  }

  /** Starts with the columns of the row's own node. */
  start(row: number, components: number): void {
    this.row = this.lastRow[row] = row;
    this.columns = withRoom(this.columns, components);
    for (this.count = 0; this.count < components; this.count++)
      this.columns[this.count] = row + this.count;
  }

  /** Adds the columns of the nodes from `nodes[from]` up to `nodes[to]`. */
  private addNodes({ space, first }: Block, nodes: Int32Array, from: number, to: number): void {
    const { components } = space;
    this.columns = withRoom(this.columns, this.count + (to - from) * components);
    const { columns, lastRow, row } = this;
    let { count } = this;
    for (let i = from; i < to; i++) {
      const column = first + nodes[i] * components;
      if (lastRow[column] === row) continue;
      lastRow[column] = row;
      let place = count;
      for (; place > 0 && columns[place - 1] > column; place--) {
        columns[place - 1 + components] = columns[place - 1];
      }
      for (let c = 0; c < components; c++) columns[place + c] = column + c;
      count += components;
    }
    this.count = count;
  }

  addCoupled({ column, facets, cells }: BlockCoupling, cell: number): void {
    if (cells && !cells.mask[cell]) return;
    this.addCell(column, cell);
    if (!facets) return;
    const { dim, cellFacets } = this.mesh;
    for (let local = 0; local <= dim; local++) {
      const facet = cellFacets[cell * (dim + 1) + local];
      if (facets[facet]) this.addCell(column, cellAcross(this.mesh, facet, cell));
    }
  }

  /** A coarse cell may meet thousands of fine ones, so these are appended, and `sort` must follow. */
  appendCells({ space, first }: Block, cells: Iterable<number>): void {
    const { cellNodes, element, components } = space;
    for (const cell of cells) {
      this.columns = withRoom(this.columns, this.count + element.size * components);
      for (let i = cell * element.size; i < (cell + 1) * element.size; i++) {
        const column = first + cellNodes[i] * components;
        if (this.lastRow[column] === this.row) continue;
        this.lastRow[column] = this.row;
        for (let c = 0; c < components; c++) this.columns[this.count++] = column + c;
      }
    }
  }

  sort(): void {
    this.columns.subarray(0, this.count).sort();
  }

  private addCell(block: Block, cell: number): void {
    const { cellNodes, element } = block.space;
    const from = cell * element.size;
    if (cellNodes[from] >= 0) this.addNodes(block, cellNodes, from, from + element.size);
  }
}

/** The entries of all cells' element matrices, which is more than they fill together. */
function entriesOfCells(couplings: readonly BlockCoupling[]): number {
  const perCell = ({ space }: Block): number => space.element.size * space.components;
  return couplings.reduce(
    (sum, { row, column, cells = row.space.cells }) =>
      sum + cells.indices.length * perCell(row) * perCell(column),
    0,
  );
}

function withRoom(array: Int32Array<ArrayBuffer>, length: number): Int32Array<ArrayBuffer> {
  if (length <= array.length) return array;
  const larger = new Int32Array(2 * length);
  larger.set(array);
  return larger;
}

/**
 * The pattern of the given couplings, which must come in both directions. All components of a node
 * have the same columns, so that assembly looks up one position per pair of nodes.
 */
export function buildPattern(
  { blocks, size }: Layout,
  couplings: readonly BlockCoupling[],
): SparsePattern {
  const rowStart = new Int32Array(size + 1);
  const builder = new RowBuilder(blocks[0].space.mesh, size);
  // Pages that are never written cost nothing, so the room is generous and is not trimmed.
  let columns = new Int32Array(size + Math.min(2 ** 28, entriesOfCells(couplings)));
  for (const block of blocks) {
    const { start, cells } = cellsByNode(block);
    const { nodeCount, components } = block.space;
    const coupled = couplings.filter(({ row }) => row === block);
    const across = coupled.flatMap((coupling) => {
      const partners = partnersByCell(coupling);
      return partners ? [{ column: coupling.column, partners }] : [];
    });
    const within = coupled.filter(({ pairs }) => !pairs);
    for (let node = 0, row = block.first; node < nodeCount; node++) {
      builder.start(row, components);
      for (const coupling of within) {
        if (block.space.isHub)
          for (const cell of coupling.cells?.indices ?? []) builder.addCoupled(coupling, cell);
        else
          for (let i = start[node]; i < start[node + 1]; i++)
            builder.addCoupled(coupling, cells[i]);
      }
      const sorted = builder.count;
      for (const { column, partners } of across)
        for (let i = start[node]; i < start[node + 1]; i++)
          if (partners.has(cells[i])) builder.appendCells(column, partners.get(cells[i]) ?? []);
      if (builder.count > sorted) builder.sort();
      columns = withRoom(columns, rowStart[row] + components * builder.count);
      for (let c = 0; c < components; c++, row++) {
        for (let i = 0; i < builder.count; i++) columns[rowStart[row] + i] = builder.columns[i];
        rowStart[row + 1] = rowStart[row] + builder.count;
      }
    }
  }
  return { size, rowStart, columns: columns.subarray(0, rowStart[size]) };
}
