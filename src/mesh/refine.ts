import { checkCellCount } from "./box.js";
import { cellCentroid } from "./cell-map.js";
import { MeshError } from "./errors.js";
import { latticeIndices, latticeSimplices } from "./lattice.js";
import type { Mesh } from "./mesh.js";
import { numberLattice } from "./numbering.js";
import { allCells, type CellSet, cellSet } from "./sets.js";
import { sortedByPosition, subdividedMesh } from "./subdivision.js";

/** Halves every edge `times` times. A box mesh becomes the box mesh with twice the cells per axis. */
export function refineUniformly(mesh: Mesh, times: number): Mesh {
  if (!Number.isInteger(times) || times < 0) {
    throw new MeshError(`A mesh is refined a whole number of times, 0 or more, not ${times}.`);
  }
  checkCellCount(mesh.cellCount * 2 ** (mesh.dim * times));
  let refined = mesh;
  for (let level = 0; level < times; level++) refined = halveEdges(refined);
  return refined;
}

/** Splits each cell at its centroid. The children of cell c are (dim + 1)c … (dim + 1)c + dim. */
export function alfeldSplit(mesh: Mesh): Mesh {
  const { dim, vertexCount, cellCount } = mesh;
  const size = dim + 1;
  checkCellCount(cellCount * size);
  const vertices = new Float64Array((vertexCount + cellCount) * dim);
  vertices.set(mesh.vertices);
  const parents = new Int32Array(cellCount * size).map((_, child) => child / size);
  const cells = new Int32Array(parents.length * size);
  const centroid = new Float64Array(dim);
  for (let cell = 0; cell < cellCount; cell++) {
    cellCentroid(mesh, cell, centroid);
    vertices.set(centroid, (vertexCount + cell) * dim);
    for (let local = 0; local < size; local++) {
      for (let i = 0; i < size; i++) {
        cells[(cell * size + local) * size + i] =
          i === local ? vertexCount + cell : mesh.cells[cell * size + i];
      }
    }
  }
  return { ...subdividedMesh(mesh, { vertices, cells, parents }), macroSize: size, original: mesh };
}

/** The set with all siblings of its cells in an Alfeld split; on any other mesh, the set itself. */
export function wholeMacroCells(set: CellSet): CellSet {
  const { macroSize } = set.mesh;
  if (!macroSize) return set;
  const mask = set.mask.slice();
  for (const cell of set.indices) {
    const first = cell - (cell % macroSize);
    mask.fill(1, first, first + macroSize);
  }
  return cellSet(set.mesh, mask);
}

/** Vertex orders for which Freudenthal's rule takes each of a tetrahedron's three inner diagonals. */
const vertexOrders = [
  [0, 1, 2, 3],
  [0, 2, 1, 3],
  [0, 1, 3, 2],
];

function halveEdges(mesh: Mesh): Mesh {
  const { dim, cellCount } = mesh;
  const { count, cellNodes } = numberLattice(allCells(mesh), 2);
  const nodeCount = cellNodes.length / cellCount;
  const patterns = vertexOrders
    .slice(0, dim === 2 ? 1 : 3)
    .map((order) => childPattern(dim, order));
  const ends = latticeIndices(dim, 2).map((index) => [
    index.findIndex((entry) => entry > 0),
    index.findLastIndex((entry) => entry > 0),
  ]);
  const vertices = new Float64Array(count * dim);
  const parents = new Int32Array(cellCount * 2 ** dim).map((_, child) => child >> dim);
  const cells = new Int32Array(parents.length * (dim + 1));
  for (let cell = 0; cell < cellCount; cell++) {
    for (let node = 0; node < nodeCount; node++) {
      const a = mesh.cells[cell * (dim + 1) + ends[node][0]] * dim;
      const b = mesh.cells[cell * (dim + 1) + ends[node][1]] * dim;
      const target = cellNodes[cell * nodeCount + node] * dim;
      for (let i = 0; i < dim; i++)
        vertices[target + i] = (mesh.vertices[a + i] + mesh.vertices[b + i]) / 2;
    }
    const pattern = patterns[dim === 2 ? 0 : shortestDiagonal(mesh, cell)];
    for (let i = 0; i < pattern.length; i++) {
      cells[cell * pattern.length + i] = cellNodes[cell * nodeCount + pattern[i]];
    }
  }
  return subdividedMesh(mesh, sortedByPosition(mesh, { vertices, cells, parents }));
}

/** The children's nodes on the lattice of order 2, for a cell whose vertices are taken in `order`. */
function childPattern(dim: number, order: readonly number[]): Int32Array {
  const indices = latticeIndices(dim, 2);
  return latticeSimplices(dim, 2).map((node) =>
    indices.findIndex((index) => indices[node].every((entry, i) => index[order[i]] === entry)),
  );
}

/**
 * Cutting along the shortest diagonal keeps tetrahedra from degenerating (Zhang, "Successive
 * subdivisions of tetrahedra and multigrid methods on tetrahedral meshes"). Ties go to the first,
 * which keeps Kuhn's pattern.
 */
function shortestDiagonal({ vertices, cells }: Mesh, cell: number): number {
  let best = 0;
  let shortest = Infinity;
  for (let choice = 0; choice < 3; choice++) {
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      let span = 0;
      for (let i = 0; i < 4; i++) {
        span += (i % 2 ? 1 : -1) * vertices[3 * cells[4 * cell + vertexOrders[choice][i]] + axis];
      }
      squared += span * span;
    }
    if (squared < shortest * (1 - 1e-6)) {
      shortest = squared;
      best = choice;
    }
  }
  return best;
}
