import { undeform } from "../mesh/deformation.js";
import { cellsAt } from "../mesh/locate.js";
import { type Field, fieldEvaluator } from "./field.js";
import { nodePoints, type Space } from "./space.js";

/** Interpolates a field in a space on another mesh. The result is NaN where the field has no value. */
export function transfer(field: Field, space: Space): Field {
  const { mesh, cells, components } = field.space;
  const { dim } = mesh;
  const evaluate = fieldEvaluator(field);
  const points = nodePoints(space);
  const values = new Float64Array(space.size).fill(NaN);
  const xi = new Float64Array(dim);
  for (let node = 0; node < space.nodeCount; node++) {
    const point = points.subarray(node * dim, (node + 1) * dim);
    for (const cell of cellsAt(mesh, point)) {
      if (!cells.mask[cell] || !Number.isNaN(values[node * components])) continue;
      undeform(mesh, cell, point, xi);
      evaluate(cell, xi, values, node * components);
    }
  }
  return { space, values };
}
