// The greatest value of a formula, as far as samples show it.
import { forEachPoint, asPieces, atQuadraturePoints } from "../../fem/pointwise.js";
import { tessellate } from "../../geometry/boundary/tessellate.js";
import { latticePoints } from "../../mesh/lattice.js";
import type { Integrand } from "../integrands.js";
import type { Solution } from "../solution.js";

/**
 * On a boundary the samples are the quadrature points. In a volume they are a lattice with 2k
 * divisions of each edge, which in cut cells is clipped at the boundary.
 */
export function greatestValue(solution: Solution, integrand: Integrand): number {
  const { expr, over } = integrand;
  const measure = solution.measureOf(integrand);
  const bindings = { ...solution.bindings, value_: expr };
  const divisions = 2 * solution.materials[0].method.order;
  let greatest = -Infinity;
  const visit = ([value]: Float64Array): void => void (greatest = Math.max(greatest, value));
  if (over.kind === "surface" || over.regions.length === 0) {
    atQuadraturePoints(measure, 2 * divisions, "value_", bindings, visit);
    return greatest;
  }
  const { dim } = measure.mesh;
  const [cells, references]: number[][] = [[], []];
  function add(cell: number, points: Float64Array): void {
    for (let i = 0; i < points.length; i++) references.push(points[i]);
    for (let i = 0; i < points.length / dim; i++) cells.push(cell);
  }
  const lattice = latticePoints(dim, divisions);
  for (const cell of measure.whole) add(cell, lattice);
  const { cut, physical = cut } = solution.instant.regions[over.regions[0]];
  const side = physical !== cut && measure === physical.outside ? "outside" : "inside";
  for (const cell of measure.pieces.entities)
    add(cell, tessellate(physical, cell, side, divisions));
  forEachPoint(asPieces(measure, cells, references), "value_", bindings, visit);
  return greatest;
}
