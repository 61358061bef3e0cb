import { coordinateRoundOff } from "./bounds.js";
import { cellJacobian } from "./cell-map.js";
import { gridOf } from "./grid.js";
import { cachedPerMesh } from "./mesh.js";

export interface CongruenceClasses {
  readonly count: number;
  /** Classes are numbered in order of first appearance. */
  classOf(cell: number): number;
}

/**
 * Groups straight cells that are translates of each other, vertex for vertex, up to the round-off
 * of their coordinates. A deformation is ignored.
 */
export const congruenceClasses = cachedPerMesh((mesh): CongruenceClasses => {
  const period = gridOf(mesh)?.cellsPerCube;
  if (period) return { count: period, classOf: (cell) => cell % period };
  const entries = mesh.dim * mesh.dim;
  const tolerance = coordinateRoundOff(mesh);
  // Edges that straddle two bins only cost a second class, and wide bins make that rare.
  const binWidth = 4099 * tolerance;
  const slotMask = 2 ** Math.ceil(Math.log2(2 * mesh.cellCount + 1)) - 1;
  // One more than the first cell of each class, so that the empty table needs no filling.
  const firstCells = new Int32Array(slotMask + 1);
  const classOf = new Int32Array(mesh.cellCount);
  const edges = new Float64Array(entries);
  const otherEdges = new Float64Array(entries);
  const matches = (other: number): boolean => {
    cellJacobian(mesh, other, otherEdges);
    for (let i = 0; i < entries; i++) {
      if (Math.abs(edges[i] - otherEdges[i]) > tolerance) return false;
    }
    return true;
  };
  let count = 0;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    cellJacobian(mesh, cell, edges);
    let hash = 0;
    for (let i = 0; i < entries; i++) {
      hash = Math.imul(hash ^ Math.round(edges[i] / binWidth), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    let slot = hash & slotMask;
    while (firstCells[slot] > 0 && !matches(firstCells[slot] - 1)) slot = (slot + 1) & slotMask;
    if (firstCells[slot] === 0) {
      firstCells[slot] = cell + 1;
      classOf[cell] = count++;
    } else {
      classOf[cell] = classOf[firstCells[slot] - 1];
    }
  }
  return { count, classOf: (cell) => classOf[cell] };
});
