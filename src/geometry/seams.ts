// A shape on a periodic mesh must be the same on the two sides of each seam.
import { localFacet } from "../mesh/cell-map.js";
import { formatPoint } from "../mesh/errors.js";
import type { Mesh } from "../mesh/mesh.js";
import { GeometryError } from "./errors.js";
import { CellFrame, centroid, wholeCell } from "./simplex.js";

/** As a share of a facet. */
const tolerated = 1e-4;

/**
 * The facets on seams across which the shape goes on. On the others lies a face of it. `shareInside`
 * is the share of a cell's facet that is inside, if the shape goes on there or as its formula says.
 */
export function openSeams(
  mesh: Mesh,
  shareInside: (cell: number, facet: number, goesOn: boolean) => number,
): Set<number> {
  const open = new Set<number>();
  for (const [facet, shift] of mesh.seams?.shifts ?? []) {
    const [first, second] = mesh.facetCells.subarray(2 * facet, 2 * facet + 2);
    const agree = (goesOn: boolean): boolean =>
      Math.abs(shareInside(first, facet, goesOn) - shareInside(second, facet, goesOn)) <= tolerated;
    if (agree(true)) open.add(facet);
    else if (!agree(false)) {
      const face = wholeCell(mesh.dim).toSpliced(localFacet(mesh, first, facet), 1);
      const point = new CellFrame(mesh, first).position(centroid(face)).slice(0, mesh.dim);
      throw new GeometryError(
        `The mesh is periodic, but the shape near ${formatPoint(point)} is not as it is near ${formatPoint(point.map((x, axis) => x + shift[axis]))}. Make its formula periodic, move the box, or put it under "bodies", which repeat by themselves.`,
      );
    }
  }
  return open;
}
