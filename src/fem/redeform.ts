import { deformAt, undeform } from "../mesh/deformation.js";
import type { Mesh } from "../mesh/mesh.js";
import { type Field, fieldEvaluator } from "./field.js";

/**
 * Carries a field from one deformation of its mesh to another (Lou and Lehrenfeld, "Isoparametric
 * unfitted BDF-finite element method for PDEs on evolving domains"). Each cell continues its own
 * function to where its nodes have gone, and a node takes the mean over its cells. Cells on which
 * the field is NaN somewhere have no say.
 */
export function redeform(field: Field, from: Mesh, to: Mesh): Field {
  if (from.deformation === to.deformation) return field;
  const { space } = field;
  const { element, components, cellNodes, cells } = space;
  const { dim } = to;
  const evaluate = fieldEvaluator(field);
  const sums = new Float64Array(space.size);
  const counts = new Uint16Array(space.nodeCount);
  const [point, xi, jacobian] = [dim, dim, dim * dim].map((size) => new Float64Array(size));
  const value = new Float64Array(components);
  const curved = [from, to].flatMap((mesh) => [...(mesh.deformation?.displacements.keys() ?? [])]);
  for (const cell of new Set(curved)) {
    if (!cells.mask[cell]) continue;
    for (let local = 0; local < element.size; local++) {
      deformAt(to, cell, element.nodes.subarray(local * dim), point, jacobian);
      undeform(from, cell, point, xi);
      evaluate(cell, xi, value, 0);
      if (Number.isNaN(value[0])) break;
      const node = cellNodes[cell * element.size + local];
      for (let c = 0; c < components; c++) sums[node * components + c] += value[c];
      counts[node]++;
    }
  }
  const values = field.values.slice();
  for (let i = 0; i < values.length; i++) {
    const count = counts[Math.floor(i / components)];
    if (count > 0) values[i] = sums[i] / count;
  }
  return { space, values };
}
