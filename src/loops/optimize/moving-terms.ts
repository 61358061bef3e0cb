// The derivatives of a form's terms when the mesh moves along a piecewise linear field and the
// nodal values, h and the weights stay, as texts of the formula language. See Burman, He and
// Larson, "Comparison of shape derivatives using CutFEM for ill-posed Bernoulli free boundary
// problem", Section 4.1.
import { factorial, normalDerivative } from "../../toolkit.js";

const strain = (field: string): string => `(2*sym(grad(${field})))`;
const normalStrain = (field: string): string => `dot(n, dot(grad(${field}), n))`;

/** The rate at which a surface grows. */
export const surfaceDivergence = (field: string): string =>
  `(div(${field}) - ${normalStrain(field)})`;

/** The derivative of ∫ ∇u·∇v is that of this vector dotted with ∇v; of ∫ ∂ₙu v, dotted with n v. */
export const movingFlux = (u: string, field: string): string =>
  `(div(${field})*grad(${u}) - dot(${strain(field)}, grad(${u})))`;

/**
 * Of the `derivative-jump` penalty at unit weight, between continuous functions of some order. Seen
 * from a cell, the normal changes by (n·∇θ n) n − (∇θ + ∇θᵀ) n. At order 1 this is the paper's (4.17).
 */
export function movingDerivativeJumps(u: string, v: string, field: string, order: number): string {
  const turn = `${normalStrain(field)}*n - dot(${strain(field)}, n)`;
  const terms: string[] = [];
  for (let j = 1; j <= order; j++) {
    const jump = (name: string): string => `jump(${normalDerivative(j, name)})`;
    const change = (name: string): string =>
      `${j}*jump(dot(${normalDerivative(j - 1, `grad(${name})`)}, ${turn}))`;
    const stretched = `avg(${surfaceDivergence(field)})*${jump(u)}*${jump(v)}`;
    terms.push(
      `h^${2 * j - 1}/${factorial(j) ** 2}*(${change(u)}*${jump(v)} + ${jump(u)}*${change(v)} + ${stretched})`,
    );
  }
  return `(${terms.join(" + ")})`;
}
