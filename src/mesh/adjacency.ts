import { facetNormal } from "./cell-map.js";
import { cachedPerMesh, cellAcross, facetVertices, type Mesh } from "./mesh.js";
import { orthogonalPart } from "./vectors.js";

/** The cells around vertex v are `cells[offsets[v]]` up to `cells[offsets[v + 1]]`, ascending. */
export interface VertexCells {
  readonly offsets: Int32Array;
  readonly cells: Int32Array;
}

export const vertexCells = cachedPerMesh((mesh): VertexCells => {
  const offsets = new Int32Array(mesh.vertexCount + 1);
  for (let i = 0; i < mesh.cells.length; i++) offsets[mesh.cells[i] + 1]++;
  for (let vertex = 0; vertex < mesh.vertexCount; vertex++) offsets[vertex + 1] += offsets[vertex];
  const next = offsets.slice();
  const cells = new Int32Array(mesh.cells.length);
  for (let i = 0; i < cells.length; i++) cells[next[mesh.cells[i]]++] = i / (mesh.dim + 1);
  return { offsets, cells };
});

export const verticesOf = ({ dim, cells }: Mesh, cell: number): Int32Array =>
  cells.subarray(cell * (dim + 1), (cell + 1) * (dim + 1));

/** The cells round a vertex. */
export function starOf(mesh: Mesh, vertex: number): Int32Array {
  const { offsets, cells } = vertexCells(mesh);
  return cells.subarray(offsets[vertex], offsets[vertex + 1]);
}

/** The cells that share a facet with a cell. */
export function facetNeighbours(mesh: Mesh, cell: number): number[] {
  const neighbours: number[] = [];
  for (let i = cell * (mesh.dim + 1); i < (cell + 1) * (mesh.dim + 1); i++) {
    const other = cellAcross(mesh, mesh.cellFacets[i], cell);
    if (other >= 0) neighbours.push(other);
  }
  return neighbours;
}

/**
 * An orthonormal basis for the normals of the boundary facets that hold all the given vertices.
 * An edge or face may move in any other direction without leaving the mesh's boundary.
 */
export function boundaryNormalsAt(mesh: Mesh, vertices: readonly number[]): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const cell of starOf(mesh, vertices[0])) {
    for (let local = 0; local <= mesh.dim; local++) {
      const facet = mesh.cellFacets[cell * (mesh.dim + 1) + local];
      if (mesh.facetCells[2 * facet + 1] >= 0) continue;
      const corners = facetVertices(mesh, facet);
      if (!vertices.every((vertex) => corners.includes(vertex))) continue;
      const normal = new Float64Array(mesh.dim);
      facetNormal(mesh, cell, local, normal);
      const rest = orthogonalPart(normal, basis);
      const length = Math.hypot(...rest);
      if (length > 1e-8) basis.push(rest.map((component) => component / length));
    }
  }
  return basis;
}
