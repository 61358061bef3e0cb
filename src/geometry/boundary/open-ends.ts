import { outerFacets } from "../../mesh/axis.js";
import { type CellSet, facetSetOf, growCells } from "../../mesh/sets.js";
import type { Cut } from "../cut.js";
import { totalWeight } from "../measure.js";

/** Whether a cut's boundary ends on the mesh's, in or beside some cells. */
export function endsOnMesh(cut: Cut, cells: CellSet): boolean {
  const [{ mesh }, { mask }] = [cut, growCells(cells, 1)];
  const near = facetSetOf(
    mesh,
    outerFacets(mesh).indices.filter((facet) => mask[mesh.facetCells[2 * facet]]),
  );
  return (["inside", "outside"] as const).every(
    (side) => totalWeight(cut.onBoundaryFacets(near, side)) > 0,
  );
}
