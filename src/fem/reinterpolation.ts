// Interpolation between two spaces on the same cells of one mesh, as between two orders.
import { originalCell } from "../mesh/mesh.js";
import { type CellSet, cellsWhere } from "../mesh/sets.js";
import { type Field, zeroField } from "./field.js";
import { forEachNode, type Space } from "./space.js";
import { extrapolatedTo, sameNumbers } from "./transfer.js";

/** For each cell of `to`, that of `from`. Where the two are split differently along a wall, any copy serves. */
function matching({ mesh: from }: Space, { mesh: to }: Space): (cell: number) => number {
  return sameNumbers(from.cells, to.cells) ? (cell) => cell : (cell) => originalCell(to, cell);
}

function sharedCells(from: Space, to: Space): CellSet {
  const match = matching(from, to);
  return cellsWhere(to.cells, (cell) => from.cells.mask[match(cell)] === 1);
}

/** Visits the value of each basis function of `from` at each node of `to`, on the cells that both have. */
export function forEachWeight(
  from: Space,
  to: Space,
  visit: (fromNode: number, toNode: number, weight: number) => void,
): void {
  const [{ size }, match] = [from.element, matching(from, to)];
  const basis = new Float64Array(size * to.element.size);
  from.element.derivatives(0)(to.element.size, to.element.nodes, basis);
  const atNode = (node: number, cell: number, local: number): void => {
    for (let i = 0; i < size; i++)
      visit(from.cellNodes[match(cell) * size + i], node, basis[local * size + i]);
  };
  forEachNode(to, atNode, sharedCells(from, to));
}

/** A field at the nodes of another space. Cells that it lacks continue the nearest that it has. */
export function reinterpolated(field: Field, space: Space): Field {
  const { components, element, cells } = space;
  const { values } = zeroField(space);
  forEachWeight(field.space, space, (from, to, weight) => {
    for (let c = 0; c < components; c++)
      values[to * components + c] += weight * field.values[from * components + c];
  });
  const { mask } = sharedCells(field.space, space);
  if (cells.indices.every((cell) => mask[cell])) return { space, values };
  const cellNodes = space.cellNodes.map((node, i) =>
    mask[Math.floor(i / element.size)] ? node : -1,
  );
  return extrapolatedTo({ space: { ...space, cellNodes }, values }, space);
}
