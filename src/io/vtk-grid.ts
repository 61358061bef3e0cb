import { deflateSync, inflateSync } from "node:zlib";
import type { SampledField, Simplices } from "../fem/snapshot.js";
import { determinant } from "../mesh/cell-map.js";
import { escapeMarkup, unescapeMarkup } from "./markup.js";

/** The content of one `.vtu` file. */
export interface VtkGrid extends Simplices {
  readonly dim: 2 | 3;
  /** Points per cell. */
  readonly corners: number;
  readonly fields: readonly SampledField[];
}

type NumberArray = Float64Array | Int32Array | Uint8Array;

/** VTK's numbers for a line, a triangle and a tetrahedron, by their corners. */
const cellTypes: Record<number, number> = { 2: 3, 3: 5, 4: 10 };

/** VTK's compressed form: a header of block sizes and the one block, each in base64. */
function encode(values: NumberArray): string {
  const block = deflateSync(values, { level: 1 });
  const header = Uint32Array.of(1, values.byteLength, values.byteLength, block.length);
  return Buffer.from(header.buffer).toString("base64") + block.toString("base64");
}

const encodedHeaderLength = 24;

function decode(text: string): ArrayBuffer {
  return new Uint8Array(inflateSync(Buffer.from(text.slice(encodedHeaderLength), "base64"))).buffer;
}

/** Tuples cut or padded with zeros to another length. */
function resized(values: Float64Array, from: number, to: number): Float64Array {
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

function dataArray(name: string, values: NumberArray, attributes = ""): string {
  const type =
    values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8";
  const tag = `<DataArray type="${type}" Name="${escapeMarkup(name)}"${attributes} format="binary">`;
  return `${tag}${encode(values)}</DataArray>`;
}

/** VTK takes only triples for points and vectors; `Used` tells our reader how many are real. */
const storedComponents = (components: number): number => (components === 2 ? 3 : components);

function tupleArray({ name, components, values }: SampledField): string {
  if (components === 1) return dataArray(name, values);
  const stored = storedComponents(components);
  const attributes = ` NumberOfComponents="${stored}" Used="${components}"`;
  return dataArray(name, resized(values, components, stored), attributes);
}

const head = [
  '<?xml version="1.0"?>',
  '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt32" compressor="vtkZLibDataCompressor">',
  "<UnstructuredGrid>",
].join("\n");

/** Whether a file starts as ours do, or is one of ours cut short. */
export const isOurGrid = (start: string): boolean => head.startsWith(start.slice(0, head.length));

export function formatGrid(grid: VtkGrid): string {
  const { dim, corners, points, fields } = grid;
  const cellCount = grid.cells.length / corners;
  const offsets = new Int32Array(cellCount).map((_, cell) => (cell + 1) * corners);
  return [
    head,
    `<Piece NumberOfPoints="${points.length / dim}" NumberOfCells="${cellCount}">`,
    "<Points>",
    tupleArray({ name: "points", components: dim, values: points }),
    "</Points>",
    "<Cells>",
    dataArray("connectivity", positiveCells(grid)),
    dataArray("offsets", offsets),
    dataArray("types", new Uint8Array(cellCount).fill(cellTypes[corners])),
    "</Cells>",
    "<PointData>",
    ...fields.map(tupleArray),
    "</PointData>",
    "</Piece>",
    "</UnstructuredGrid>",
    "</VTKFile>\n",
  ].join("\n");
}

/** The value of an attribute in a tag that we wrote. */
export function attribute(tag: string, name: string): string | undefined {
  const value = new RegExp(` ${name}="([^"]*)"`).exec(tag)?.[1];
  return value === undefined ? undefined : unescapeMarkup(value);
}

const frameLine = /^(<\/?\w+>|<(\?xml|VTKFile|Piece) [^<>]*>|\s*)$/;
const arrayLine =
  /^<DataArray type="\w+" Name="([^"]*)"(?: NumberOfComponents="(\d+)" Used="([1-9]\d*)")? format="binary">([\w+/=]*)<\/DataArray>$/;

/** Reads what `formatGrid` wrote, and no other VTK file. */
export function parseGrid(text: string): VtkGrid {
  if (!text.trimEnd().endsWith("</VTKFile>")) throw new Error("it is cut short");
  const damaged = (): never => {
    throw new Error("it is damaged, or cutfem did not write it");
  };
  const [, pointCount, cellCount] = (
    /<Piece NumberOfPoints="(\d+)" NumberOfCells="(\d+)">/.exec(text) ?? damaged()
  ).map(Number);
  const arrays = text
    .split("\n")
    .filter((line) => !frameLine.test(line))
    .map((line) => arrayLine.exec(line) ?? damaged());
  if (arrays.length < 4) damaged();
  const tuples = ([, name, stored = "1", used = "1", data]: string[]): SampledField => {
    const values = new Float64Array(decode(data));
    const components = Number(used);
    if (
      values.length !== pointCount * Number(stored) ||
      Number(stored) !== storedComponents(components)
    )
      damaged();
    return {
      name: unescapeMarkup(name),
      components,
      values: resized(values, Number(stored), components),
    };
  };
  const points = tuples(arrays[0]);
  const [cells, offsets] = [1, 2].map((index) => new Int32Array(decode(arrays[index][4])));
  if (offsets.length !== cellCount) damaged();
  return {
    dim: points.components === 3 ? 3 : 2,
    corners: cells.length / cellCount,
    points: points.values,
    cells,
    fields: arrays.slice(4).map(tuples),
  };
}
