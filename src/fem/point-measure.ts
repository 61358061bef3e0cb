import { type Measure, noPieces } from "../geometry/measure.js";
import { isOnAxis } from "../mesh/axis.js";
import { longestSide, meshBounds } from "../mesh/bounds.js";
import { undeform } from "../mesh/deformation.js";
import { cellsAt } from "../mesh/locate.js";
import { type CellSet, cellSetOf, growCells } from "../mesh/sets.js";
import { integrate } from "./integrate.js";

const referenceTolerance = 1e-9;

/** A measure whose integral is the value at one point, if one of the cells holds that point. */
export function pointMeasure(cells: CellSet, point: readonly number[]): Measure | undefined {
  const { mesh } = cells;
  // What varies along the hoop is 0/0 on the axis itself.
  const offAxis =
    mesh.axisymmetric && isOnAxis(mesh, point[0]) ? 1e-9 * longestSide(meshBounds(mesh)) : 0;
  const x = Float64Array.from(point).with(0, point[0] + offAxis);
  const straight = cellsAt(mesh, x);
  // The point may lie in a curved neighbour of the straight cells that hold it.
  const candidates = mesh.deformation ? growCells(cellSetOf(mesh, straight), 1).indices : straight;
  for (const cell of candidates) {
    if (!cells.mask[cell]) continue;
    const xi = new Float64Array(mesh.dim);
    undeform(mesh, cell, x, xi);
    const depth = Math.min(...xi, 1 - xi.reduce((sum, each) => sum + each));
    if (!(depth > -referenceTolerance)) continue;
    const [entities, offsets] = [Int32Array.of(cell), Int32Array.of(0, 1)];
    const pieces = { ...noPieces, entities, offsets, points: xi, weights: Float64Array.of(1) };
    const measure: Measure = { kind: "volume", mesh, whole: new Int32Array(0), pieces };
    // A curved cell scales the weight, and so does a solid of revolution.
    pieces.weights[0] /= integrate(measure, "1");
    return measure;
  }
  return undefined;
}
