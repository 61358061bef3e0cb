// Interpolation between two spaces on the same cells of one mesh, as between two orders.
import { intersection } from "../mesh/sets.js";
import { type Field, zeroField } from "./field.js";
import { forEachNode, type Space } from "./space.js";
import { extrapolatedTo } from "./transfer.js";

/** Visits the value of each basis function of `from` at each node of `to`, on the cells that both have. */
export function forEachWeight(
  from: Space,
  to: Space,
  visit: (fromNode: number, toNode: number, weight: number) => void,
): void {
  const { size } = from.element;
  const basis = new Float64Array(size * to.element.size);
  from.element.derivatives(0)(to.element.size, to.element.nodes, basis);
  const atNode = (node: number, cell: number, local: number): void => {
    for (let i = 0; i < size; i++)
      visit(from.cellNodes[cell * size + i], node, basis[local * size + i]);
  };
  forEachNode(to, atNode, intersection(to.cells, from.cells));
}

/** A field at the nodes of another space. Cells that it lacks continue the nearest that it has. */
export function reinterpolated(field: Field, space: Space): Field {
  const { components, element, cells } = space;
  const { values } = zeroField(space);
  forEachWeight(field.space, space, (from, to, weight) => {
    for (let c = 0; c < components; c++)
      values[to * components + c] += weight * field.values[from * components + c];
  });
  const { mask } = field.space.cells;
  if (cells.indices.every((cell) => mask[cell])) return { space, values };
  const cellNodes = space.cellNodes.map((node, i) =>
    mask[Math.floor(i / element.size)] ? node : -1,
  );
  return extrapolatedTo({ space: { ...space, cellNodes }, values }, space);
}
