import type { Coordinates } from "../linalg/sparse.js";
import type { CellSet } from "../mesh/sets.js";
import type { Field } from "./field.js";
import type { Spaces } from "./form.js";
import { forEachNode, nodePoints, type Space } from "./space.js";

/** Where each unknown field stands in one long vector: one after the other, in their order. */
export interface Layout {
  readonly blocks: readonly Block[];
  readonly size: number;
}

export interface Block {
  readonly name: string;
  readonly space: Space;
  readonly first: number;
}

export function layoutOf(spaces: Spaces): Layout {
  const blocks: Block[] = [];
  let size = 0;
  for (const [name, space] of Object.entries(spaces)) {
    blocks.push({ name, space, first: size });
    size += space.size;
  }
  return { blocks, size };
}

/** The fields of a vector, as views of it. */
export function fieldsOfVector({ blocks }: Layout, vector: Float64Array): Record<string, Field> {
  return Object.fromEntries(
    blocks.map(({ name, space, first }) => [
      name,
      { space, values: vector.subarray(first, first + space.size) },
    ]),
  );
}

/** The vector that holds the given fields, and zeros for the others. */
export function vectorOfFields(
  { blocks, size }: Layout,
  fields: Partial<Record<string, Field>>,
): Float64Array {
  const vector = new Float64Array(size);
  for (const { name, first } of blocks) vector.set(fields[name]?.values ?? [], first);
  return vector;
}

export function unknownCoordinates({ blocks, size }: Layout): Coordinates {
  const { dim } = blocks[0].space.mesh;
  if (size === blocks[0].space.nodeCount) return { dim, points: nodePoints(blocks[0].space) };
  const points = new Float64Array(size * dim);
  for (const { space, first } of blocks) {
    const nodes = space.isHub ? new Float64Array(dim).fill(NaN) : nodePoints(space);
    for (let i = 0; i < space.size; i++) {
      const node = Math.floor(i / space.components);
      for (let axis = 0; axis < dim; axis++)
        points[(first + i) * dim + axis] = nodes[node * dim + axis];
    }
  }
  return { dim, points };
}

/** Marks with 1 the unknowns of each field that lie on the cells given for it. */
export function unknownsOn(
  { blocks, size }: Layout,
  cellsFor: (name: string) => CellSet,
): Uint8Array {
  const mask = new Uint8Array(size);
  for (const { name, space, first } of blocks) {
    const { components } = space;
    const cells = cellsFor(name);
    const mark = (node: number): void => {
      for (let c = 0; c < components; c++) mask[first + node * components + c] = 1;
    };
    if (cells === space.cells) mask.fill(1, first, first + space.size);
    else forEachNode(space, mark, cells);
  }
  return mask;
}
