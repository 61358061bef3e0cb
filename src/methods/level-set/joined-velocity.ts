import { type Field, fieldEvaluator } from "../../fem/field.js";
import { forEachNode, nodePoints, type Space } from "../../fem/space.js";
import type { Cut } from "../../geometry/cut.js";
import { nearestSearch } from "../../geometry/nearest-search.js";
import { difference } from "../../mesh/sets.js";

/**
 * One velocity for the whole mesh. In the interface's cells it is a mean of the two sides' polynomials,
 * so that it has no kink there and keeps its full order. Beyond the domain it is that of the nearest node.
 */
export function joinedVelocity(
  space: Space,
  regions: readonly { cut: Cut }[],
  cut: Cut,
  velocities: readonly Field[],
  shares: readonly number[],
): Float64Array {
  const { dim } = space.mesh;
  const values = new Float64Array(space.size).fill(NaN);
  const [inside, outside] = velocities.map(fieldEvaluator);
  const nodeOf = (local: number): Float64Array => space.element.nodes.subarray(local * dim);
  [inside, outside].forEach((evaluate, i) => {
    const cells = difference(regions[i].cut.activeCells, cut.cutCells);
    const { space: own, values: given } = velocities[i];
    const copy = (node: number, cell: number, local: number): void => {
      const from = own.cellNodes[cell * own.element.size + local] * dim;
      for (let axis = 0; axis < dim; axis++) values[node * dim + axis] = given[from + axis];
    };
    const interpolate = (node: number, cell: number, local: number): void =>
      evaluate(cell, nodeOf(local), values, node * dim);
    forEachNode(space, own.element === space.element ? copy : interpolate, cells);
  });
  const both = new Float64Array(2 * dim);
  const blend = (node: number, cell: number, local: number): void => {
    inside(cell, nodeOf(local), both, 0);
    outside(cell, nodeOf(local), both, dim);
    for (let i = 0; i < dim; i++)
      values[node * dim + i] = shares[0] * both[i] + shares[1] * both[dim + i];
  };
  forEachNode(space, blend, cut.cutCells);
  if (!values.includes(NaN)) return values;

  const points = nodePoints(space);
  const isKnown = (_: number, i: number): boolean => !Number.isNaN(values[i]);
  const [nearestTo, known] = [nearestSearch(dim, points.filter(isKnown)), values.filter(isKnown)];
  for (let at = 0; at < values.length; at += dim) {
    if (isKnown(0, at)) continue;
    const nearest = nearestTo(points.subarray(at, at + dim));
    values.set(known.subarray(nearest * dim, (nearest + 1) * dim), at);
  }
  return values;
}
