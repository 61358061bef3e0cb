import type { Numbers } from "./cell-map.js";
import { latticeIndices } from "./lattice.js";

let factors = new Float64Array(0);
let slopes = new Float64Array(0);

/**
 * The Lagrange basis of `latticePoints(dim, order)` at any point ξ, inside the simplex or not.
 * gradients[node·dim + j] = ∂φ_node/∂ξⱼ.
 */
export function lagrangeBasis(
  dim: number,
  order: number,
  xi: ArrayLike<number>,
  values: Numbers,
  gradients?: Numbers,
): void {
  tabulateFactors(dim, order, xi);
  const indices = latticeIndices(dim, order);
  const stride = order + 1;
  for (let node = 0; node < indices.length; node++) {
    const index = indices[node];
    const at0 = index[0];
    const at1 = stride + index[1];
    const at2 = dim > 1 ? 2 * stride + index[2] : 0;
    const at3 = dim > 2 ? 3 * stride + index[3] : 0;
    const front = factors[at0] * factors[at1];
    const back = factors[at2] * factors[at3];
    values[node] = front * back;
    if (!gradients) continue;
    const alongFirst = slopes[at0] * factors[at1] * back;
    gradients[node * dim] = factors[at0] * slopes[at1] * back - alongFirst;
    if (dim > 1) gradients[node * dim + 1] = front * slopes[at2] * factors[at3] - alongFirst;
    if (dim > 2) gradients[node * dim + 2] = front * factors[at2] * slopes[at3] - alongFirst;
  }
}

/** Silvester's factors Π_{m<k} (order·λ − m)/(m + 1) of each barycentric λ, and their slopes. */
function tabulateFactors(dim: number, order: number, xi: ArrayLike<number>): void {
  if (factors.length < 4 * (order + 1)) {
    factors = new Float64Array(4 * (order + 1));
    slopes = new Float64Array(4 * (order + 1));
  }
  let rest = 1;
  for (let vertex = dim; vertex >= 0; vertex--) {
    const lambda = vertex > 0 ? xi[vertex - 1] : rest;
    rest -= lambda;
    const base = vertex * (order + 1);
    factors[base] = 1;
    slopes[base] = 0;
    for (let m = 0; m < order; m++) {
      const linear = order * lambda - m;
      factors[base + m + 1] = (factors[base + m] * linear) / (m + 1);
      slopes[base + m + 1] = (slopes[base + m] * linear + factors[base + m] * order) / (m + 1);
    }
  }
}
