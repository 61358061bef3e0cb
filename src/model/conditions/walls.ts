// The walls on which an interface with surface tension may end.
import { cellsOf } from "../../fem/coverage.js";
import type { Measure } from "../../geometry/measure.js";
import { probeOf } from "../../geometry/probe.js";
import { type CellSet, cellSetOf, type FacetSet, facetSetOf, union } from "../../mesh/sets.js";
import type { SurfaceTension } from "../../methods/surface-tension.js";
import type { Domain } from "../geometry/domain.js";
import type { Material } from "../material.js";
import type { BoundaryPart } from "./boundary.js";

const slips = ({ condition }: BoundaryPart): boolean => condition.kind === "slip";

export const hasSlipWall = ({ boundary }: Material): boolean => boundary.some(slips);

/** Those of the mesh's boundary. */
export const slipFacetsOf = ({ boundary, mesh }: Material): FacetSet =>
  boundary
    .flatMap((part) => (slips(part) && part.facets) || [])
    .reduce(union, facetSetOf(mesh, []));

/** Where a fluid touches slip walls, of the mesh or of a vessel. */
export const slipWallsOf = ({ boundary, index }: Material, { regions }: Domain): Measure[] =>
  boundary.filter(slips).map(({ on }) => on(regions[index].outline));

export function vesselOf(pair: readonly Material[], domain: Domain): SurfaceTension["vessel"] {
  const { mesh, shape } = domain.whole.cut;
  const cellsWhere = (isSlip: boolean): CellSet =>
    pair
      .flatMap(({ boundary, index }) =>
        boundary
          .filter((part) => !part.facets && slips(part) === isSlip)
          .map(({ on }) => cellsOf(on(domain.regions[index].outline))),
      )
      .reduce(union, cellSetOf(mesh, []));
  return { probe: probeOf(shape, mesh), slips: cellsWhere(true), holds: cellsWhere(false) };
}
