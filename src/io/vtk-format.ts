// The text of a `.vtu` file.
import type { SampledField, Simplices } from "../fem/snapshot.js";
import { determinant } from "../mesh/cell-map.js";
import { escapeMarkup } from "./markup.js";

/** The content of one `.vtu` file. */
export interface VtkGrid extends Simplices {
  readonly dim: 2 | 3;
  /** Points per cell. */
  readonly corners: number;
  readonly fields: readonly SampledField[];
}

/** Node and browsers each have their own. */
export interface Codec {
  /** In zlib's format. */
  deflate(bytes: Uint8Array): Uint8Array;
  base64(bytes: Uint8Array): string;
}

type NumberArray = Float64Array | Int32Array | Uint8Array;

/** VTK's numbers for a line, a triangle and a tetrahedron, by their corners. */
const cellTypes: Record<number, number> = { 2: 3, 3: 5, 4: 10 };

/** VTK's compressed form: a header of block sizes and the one block, each in base64. */
function encode(values: NumberArray, { deflate, base64 }: Codec): string {
  const block = deflate(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
  const header = Uint32Array.of(1, values.byteLength, values.byteLength, block.length);
  return base64(new Uint8Array(header.buffer)) + base64(block);
}

/** Tuples cut or padded with zeros to another length. */
export function resized(values: Float64Array, from: number, to: number): Float64Array {
  if (from === to) return values;
  const count = values.length / from;
  const result = new Float64Array(count * to);
  const kept = Math.min(from, to);
  for (let i = 0; i < count; i++) {
    for (let c = 0; c < kept; c++) result[i * to + c] = values[i * from + c];
  }
  return result;
}

/** ParaView integrates with signed volumes, so the cells of a region must all be positive. */
function positiveCells({ dim, corners, points, cells }: VtkGrid): Int32Array {
  if (corners !== dim + 1) return cells;
  const result = cells.slice();
  const edges = new Float64Array(dim * dim);
  for (let first = 0; first < cells.length; first += corners) {
    for (let edge = 0; edge < dim; edge++) {
      for (let axis = 0; axis < dim; axis++) {
        const tip = points[cells[first + edge + 1] * dim + axis];
        edges[edge * dim + axis] = tip - points[cells[first] * dim + axis];
      }
    }
    if (determinant(dim, edges) < 0) {
      result[first] = cells[first + 1];
      result[first + 1] = cells[first];
    }
  }
  return result;
}

function dataArray(codec: Codec, name: string, values: NumberArray, attributes = ""): string {
  const type =
    values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8";
  const tag = `<DataArray type="${type}" Name="${escapeMarkup(name)}"${attributes} format="binary">`;
  return `${tag}${encode(values, codec)}</DataArray>`;
}

/** VTK takes only triples for points and vectors; `Used` tells our reader how many are real. */
export const storedComponents = (components: number): number => (components === 2 ? 3 : components);

function tupleArray(codec: Codec, { name, components, values }: SampledField): string {
  if (components === 1) return dataArray(codec, name, values);
  const stored = storedComponents(components);
  const attributes = ` NumberOfComponents="${stored}" Used="${components}"`;
  return dataArray(codec, name, resized(values, components, stored), attributes);
}

const head = [
  '<?xml version="1.0"?>',
  '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt32" compressor="vtkZLibDataCompressor">',
  "<UnstructuredGrid>",
].join("\n");

/** Whether a file starts as ours do, or is one of ours cut short. */
export const isOurGrid = (start: string): boolean => head.startsWith(start.slice(0, head.length));

export function gridText(grid: VtkGrid, codec: Codec): string {
  const { dim, corners, points, fields } = grid;
  const cellCount = grid.cells.length / corners;
  const offsets = new Int32Array(cellCount).map((_, cell) => (cell + 1) * corners);
  return [
    head,
    `<Piece NumberOfPoints="${points.length / dim}" NumberOfCells="${cellCount}">`,
    "<Points>",
    tupleArray(codec, { name: "points", components: dim, values: points }),
    "</Points>",
    "<Cells>",
    dataArray(codec, "connectivity", positiveCells(grid)),
    dataArray(codec, "offsets", offsets),
    dataArray(codec, "types", new Uint8Array(cellCount).fill(cellTypes[corners])),
    "</Cells>",
    "<PointData>",
    ...fields.map((field) => tupleArray(codec, field)),
    "</PointData>",
    "</Piece>",
    "</UnstructuredGrid>",
    "</VTKFile>\n",
  ].join("\n");
}
