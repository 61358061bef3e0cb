import { type Field, fieldEvaluator } from "../../fem/field.js";
import { forEachNode, nodePoints, type Space } from "../../fem/space.js";
import type { Cut } from "../../geometry/cut.js";
import { nearestSearch } from "../../geometry/nearest-search.js";
import { starOf } from "../../mesh/adjacency.js";
import { type CellSet, difference } from "../../mesh/sets.js";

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

/** How much each node of an element counts for each other: the inverse fourth power of their distance. */
function closeness({ nodes, size, dim }: Space["element"]): Float64Array {
  return new Float64Array(size * size).map((_, pair) => {
    const [i, j] = [Math.floor(pair / size), pair % size];
    const offsets = Array.from({ length: dim }, (_, k) => nodes[i * dim + k] - nodes[j * dim + k]);
    // In barycentric coordinates, so that no vertex is special.
    const last = offsets.reduce((sum, offset) => sum + offset);
    return i === j ? 0 : Math.hypot(last, ...offsets) ** -4;
  });
}

/**
 * Moves a field towards the continuation of its values on the `known` cells, by a `share`, in the
 * cells `within`. Layer by layer, each node takes a mean of the nearest ones that have a value.
 */
export function blendWithContinuation(
  { space, values }: Field,
  known: CellSet,
  within: CellSet,
  share: number,
): void {
  const { mesh, cellNodes, components, element, nodeCount } = space;
  const [{ size }, weightOf] = [element, closeness(element)];
  const continued = new Float64Array(values.length);
  const [weights, hasValue] = [new Float64Array(nodeCount), new Uint8Array(nodeCount)];
  const take = (node: number): void => {
    hasValue[node] = 1;
    for (let at = node * components; at < (node + 1) * components; at++) continued[at] = values[at];
  };
  forEachNode(space, take, known);
  const [isReached, isPassed] = [known.mask.slice(), new Uint8Array(mesh.vertexCount)];
  function layerBeyond(cells: Iterable<number>): number[] {
    const layer: number[] = [];
    for (const cell of cells) {
      for (let at = cell * (mesh.dim + 1); at < (cell + 1) * (mesh.dim + 1); at++) {
        if (isPassed[mesh.cells[at]]) continue;
        isPassed[mesh.cells[at]] = 1;
        for (const next of starOf(mesh, mesh.cells[at])) {
          if (within.mask[next] && !isReached[next]) layer.push(next);
          isReached[next] = 1;
        }
      }
    }
    return layer;
  }
  for (let layer = layerBeyond(known.indices); layer.length > 0; layer = layerBeyond(layer)) {
    const fresh: number[] = [];
    for (const cell of layer) {
      for (let i = 0; i < size; i++) {
        const node = cellNodes[cell * size + i];
        for (let j = 0; j < size && !hasValue[node]; j++) {
          const [other, weight] = [cellNodes[cell * size + j], weightOf[i * size + j]];
          if (!hasValue[other]) continue;
          if (weights[node] === 0) fresh.push(node);
          weights[node] += weight;
          for (let c = 0; c < components; c++)
            continued[node * components + c] += weight * continued[other * components + c];
        }
      }
    }
    for (const node of fresh) {
      hasValue[node] = 1;
      for (let at = node * components; at < (node + 1) * components; at++) {
        continued[at] /= weights[node];
        values[at] += share * (continued[at] - values[at]);
      }
    }
  }
}
