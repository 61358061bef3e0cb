import type { CellSet } from "../mesh/sets.js";

export interface ConnectedParts {
  readonly count: number;
  /** For every cell of the mesh, its part, in order of first appearance; −1 outside the set. */
  readonly partOf: Int32Array;
}

/** The parts of a set whose cells are joined by shared vertices, as a continuous space joins them. */
export function connectedParts({ mesh, indices }: CellSet): ConnectedParts {
  const size = mesh.dim + 1;
  const leader = new Int32Array(mesh.vertexCount).map((_, vertex) => vertex);
  const rootOf = (start: number): number => {
    let vertex = start;
    while (leader[vertex] !== vertex) vertex = leader[vertex] = leader[leader[vertex]];
    return vertex;
  };
  for (const cell of indices) {
    const root = rootOf(mesh.cells[cell * size]);
    for (let i = 1; i < size; i++) leader[rootOf(mesh.cells[cell * size + i])] = root;
  }
  const partOfRoot = new Int32Array(mesh.vertexCount).fill(-1);
  const partOf = new Int32Array(mesh.cellCount).fill(-1);
  let count = 0;
  for (const cell of indices) {
    const root = rootOf(mesh.cells[cell * size]);
    if (partOfRoot[root] < 0) partOfRoot[root] = count++;
    partOf[cell] = partOfRoot[root];
  }
  return { count, partOf };
}
