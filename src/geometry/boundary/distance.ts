import { coordinateRoundOff, boundsOf, growBounds, squaredGap } from "../../mesh/bounds.js";
import { boxTree, buildBoxTree, searchTree } from "../../mesh/box-tree.js";
import { cellCorners } from "../../mesh/cell-map.js";
import { type CellSet, cellSet } from "../../mesh/sets.js";
import { simplicesWithin } from "../../mesh/simplex-distance.js";
import type { Cut } from "../cut.js";
import { boundarySimplices } from "./tessellate.js";

/** Chords of half a cell stray from a boundary of radius R by at most 0.1 h²/R. */
const divisions = 2;

/** The cut cells, and the cells that have a point within a distance of the boundary. */
export function cellsNearBoundary(cut: Cut, distance: number): CellSet {
  const { mesh, cutCells } = cut;
  if (!(distance > 0) || cutCells.indices.length === 0) return cutCells;
  const { dim } = mesh;
  const reach = distance + coordinateRoundOff(mesh);
  const faces = boundarySimplices(cut, divisions);
  const faceTree = buildBoxTree(
    dim,
    faces,
    new Int32Array(faces.length / dim).map((_, i) => i),
    dim,
  );
  const faceBoxes = new Float64Array((2 * faces.length) / dim);
  const box = new Float64Array(2 * dim);
  const size = dim * dim;
  for (let face = 0; face * size < faces.length; face++) {
    faceBoxes.set(
      boundsOf(dim, faces.subarray(face * size, (face + 1) * size), box),
      2 * dim * face,
    );
  }

  /** Whether a face whose bounding box is in reach of `box` passes a test. */
  const someFace = (test: (face: number) => boolean, node = 0): boolean => {
    if (squaredGap(box, faceTree.bounds, 2 * dim * node) > reach * reach) return false;
    const second = faceTree.secondChild[node];
    if (second >= 0) return someFace(test, node + 1) || someFace(test, second);
    for (let i = faceTree.start[node]; i < faceTree.end[node]; i++) {
      const face = faceTree.cells[i];
      if (squaredGap(box, faceBoxes, 2 * dim * face) <= reach * reach && test(face)) return true;
    }
    return false;
  };
  const corners = new Float64Array(dim * (dim + 1));
  const [cellInSpace, faceInSpace] = [new Float64Array(3 * (dim + 1)), new Float64Array(3 * dim)];
  const isNearCell = (face: number): boolean => {
    for (let corner = 0; corner < dim; corner++) {
      for (let i = 0; i < dim; i++)
        faceInSpace[3 * corner + i] = faces[face * size + corner * dim + i];
    }
    return simplicesWithin(cellInSpace, faceInSpace, reach);
  };
  const always = (): boolean => true;

  const tree = boxTree(mesh);
  const mask = cutCells.mask.slice();
  const mayBeNear = (node: number): boolean => {
    growBounds(tree.bounds, 2 * dim * node, 0, box);
    return someFace(always);
  };
  searchTree(tree, mayBeNear, (cell) => {
    if (mask[cell]) return;
    cellCorners(mesh, cell, corners);
    cellCorners(mesh, cell, cellInSpace, 3);
    boundsOf(dim, corners, box);
    if (someFace(isNearCell)) mask[cell] = 1;
  });
  return cellSet(mesh, mask);
}
