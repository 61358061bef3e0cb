import { cellJacobian, invert, type Numbers, toReference } from "./cell-map.js";
import type { Mesh } from "./mesh.js";
import { lagrangeBasis } from "./polynomials.js";

let values = new Float64Array(0);
let gradients = new Float64Array(0);
const image = new Float64Array(3);
const inverse = new Float64Array(9);
const best = new Float64Array(3);

/** The physical point x and ∂x/∂ξ (row-major) of a straight or curved cell. ξ may lie outside it. */
export function deformAt(
  mesh: Mesh,
  cell: number,
  xi: ArrayLike<number>,
  x: Numbers,
  jacobian: Numbers,
): void {
  const { dim, deformation } = mesh;
  cellJacobian(mesh, cell, jacobian);
  const origin = mesh.cells[cell * (dim + 1)] * dim;
  for (let i = 0; i < dim; i++) {
    let shift = 0;
    for (let j = 0; j < dim; j++) shift += xi[j] * jacobian[i * dim + j];
    x[i] = mesh.vertices[origin + i] + shift;
  }
  const displacements = deformation?.displacements.get(cell);
  if (!deformation || !displacements) return;
  const nodeCount = displacements.length / dim;
  if (values.length < nodeCount) {
    values = new Float64Array(nodeCount);
    gradients = new Float64Array(3 * nodeCount);
  }
  lagrangeBasis(dim, deformation.order, xi, values, gradients);
  for (let i = 0; i < dim; i++) {
    x[i] += sumOverNodes(displacements, i, dim, values, 0, 1);
    for (let j = 0; j < dim; j++)
      jacobian[i * dim + j] += sumOverNodes(displacements, i, dim, gradients, j, dim);
  }
}

/** One component of the displacements, times every `stride`th entry of a table from `first` on. */
function sumOverNodes(
  displacements: Float64Array,
  component: number,
  dim: number,
  table: Float64Array,
  first: number,
  stride: number,
): number {
  let sum = 0;
  for (let from = component, at = first; from < displacements.length; from += dim, at += stride)
    sum += displacements[from] * table[at];
  return sum;
}

/**
 * The inverse of `deformAt`, by Newton's method. Far outside a strongly curved cell the map may
 * have no inverse: the result is then false, and ξ is the iterate that came closest.
 */
export function undeform(mesh: Mesh, cell: number, x: ArrayLike<number>, xi: Numbers): boolean {
  const { dim } = mesh;
  toReference(mesh, cell, x, xi);
  if (!mesh.deformation?.displacements.has(cell)) return true;
  let closest = Infinity;
  for (let iteration = 0; iteration < 20; iteration++) {
    deformAt(mesh, cell, xi, image, inverse);
    invert(dim, inverse, inverse);
    let miss = 0;
    for (let i = 0; i < dim; i++) miss += (x[i] - image[i]) ** 2;
    if (miss < closest) {
      closest = miss;
      for (let i = 0; i < dim; i++) best[i] = xi[i];
    }
    let change = 0;
    for (let i = 0; i < dim; i++) {
      let step = 0;
      for (let j = 0; j < dim; j++) step += inverse[i * dim + j] * (x[j] - image[j]);
      xi[i] += step;
      change += Math.abs(step);
    }
    // Convergence is quadratic, so after a step this small only round-off is left.
    if (change < 1e-8) return true;
  }
  for (let i = 0; i < dim; i++) xi[i] = best[i];
  return false;
}
