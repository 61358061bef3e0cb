import { boxTree, searchTree } from "./box-tree.js";
import { cellSize } from "./cell-map.js";
import { undeform } from "./deformation.js";
import { coordinateRoundOff, type Mesh } from "./mesh.js";

/**
 * All cells that contain the point, to round-off, ascending; none outside the mesh. Curved cells
 * count as curved, so `undeform` gives the point's reference coordinates.
 */
export function cellsAt(mesh: Mesh, point: ArrayLike<number>): number[] {
  const { dim } = mesh;
  const tree = boxTree(mesh);
  const roundOff = 4 * coordinateRoundOff(mesh);
  const xi = new Array<number>(dim).fill(0);
  const found: number[] = [];
  const nearPoint = (node: number): boolean => {
    const base = 2 * dim * node;
    for (let axis = 0; axis < dim; axis++) {
      const low = tree.bounds[base + axis];
      const high = tree.bounds[base + dim + axis];
      // A curved cell bulges by a fraction of its size.
      const margin = roundOff + (mesh.deformation ? high - low : 0);
      if (!(point[axis] >= low - margin && point[axis] <= high + margin)) return false;
    }
    return true;
  };
  searchTree(tree, nearPoint, (cell) => {
    if (!undeform(mesh, cell, point, xi)) return;
    const tolerance = 1e-13 + roundOff / cellSize(mesh, cell);
    const lowest = Math.min(1 - xi.reduce((a, b) => a + b), ...xi);
    if (lowest >= -tolerance) found.push(cell);
  });
  return found.sort((a, b) => a - b);
}
