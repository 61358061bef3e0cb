import { latticeIndices } from "./lattice.js";
import type { CellSet } from "./sets.js";

export interface LatticeNumbering {
  readonly count: number;
  /** For every cell of the mesh, the node at each lattice point; −1 for cells outside the set. */
  readonly cellNodes: Int32Array;
}

/**
 * Numbers the lattice points of the given cells in order of first appearance. Cells share the
 * points of shared vertices, edges and faces.
 */
export function numberLattice(set: CellSet, order: number): LatticeNumbering {
  const { dim, cells, cellCount, vertexCount } = set.mesh;
  const points = latticeIndices(dim, order).map((index) => describePoint(index, order));
  const cellNodes = new Int32Array(cellCount * points.length).fill(-1);
  // A shared point is known by its entity's ascending vertices and its place on that entity.
  // Nodes are chained from the lowest vertex; per node: second and third vertex, place, next node.
  const first = new Int32Array(vertexCount).fill(-1);
  let links = new Int32Array(4 * points.length);
  let count = 0;
  for (const cell of set.indices) {
    const base = cell * (dim + 1);
    if (links.length < 4 * (count + points.length)) {
      const longer = new Int32Array(2 * links.length);
      longer.set(links);
      links = longer;
    }
    for (let point = 0; point < points.length; point++) {
      const { support, place } = points[point];
      if (support.length > dim || order === 0) {
        cellNodes[cell * points.length + point] = count++;
        continue;
      }
      const a = cells[base + support[0]];
      const b = support.length > 1 ? cells[base + support[1]] : -1;
      const c = support.length > 2 ? cells[base + support[2]] : -1;
      let node = first[a];
      for (; node >= 0; node = links[4 * node + 3]) {
        if (links[4 * node] === b && links[4 * node + 1] === c && links[4 * node + 2] === place) {
          break;
        }
      }
      if (node < 0) {
        node = count++;
        links[4 * node] = b;
        links[4 * node + 1] = c;
        links[4 * node + 2] = place;
        links[4 * node + 3] = first[a];
        first[a] = node;
      }
      cellNodes[cell * points.length + point] = node;
    }
  }
  return { count, cellNodes };
}

/** The local vertices that span a lattice point's entity, and a code for its place on it. */
function describePoint(index: number[], order: number): { support: number[]; place: number } {
  const support = index.flatMap((entry, vertex) => (entry > 0 ? [vertex] : []));
  return {
    support,
    place: support.reduce((code, vertex) => code * (order + 1) + index[vertex], 0),
  };
}
