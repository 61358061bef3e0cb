import { cachedPerMesh } from "./mesh.js";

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
