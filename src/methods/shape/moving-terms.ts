// The derivatives of a form's terms as the shape changes. The texts are for a mesh that moves along a
// piecewise linear field while the nodal values, h and the weights stay. See Burman, He and Larson,
// "Comparison of shape derivatives using CutFEM for ill-posed Bernoulli free boundary problem", Section 4.1.
import { normalSymbols } from "../../fem/symbols.js";
import { add, multiply, substitute, subtract, sum } from "../../formula/algebra.js";
import { differentiate, differentiateBy } from "../../formula/differentiate.js";
import { coordinates, type Expr, jet } from "../../formula/expression.js";
import { factorial, normalDerivative } from "../ghost-penalty.js";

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

/** The rate of an integrand on a surface, and of the surface's area, when each point moves along θ. */
export function rateOnSurface(integrand: Expr, theta: readonly Expr[]): Expr {
  const axes = coordinates.slice(0, theta.length);
  const normal = normalSymbols.slice(0, theta.length);
  const slopeOf = (expr: Expr): Expr[] => axes.map((axis) => differentiate(expr, axis));
  const dotted = (a: readonly Expr[], b: readonly Expr[]): Expr =>
    sum(a.map((entry, i) => multiply(entry, b[i])));
  const gradient = theta.map(slopeOf);
  const alongNormal = gradient.map((row) => dotted(row, normal));
  const normalStrain = dotted(normal, alongNormal);
  // ∂ₙu holds the normal too, which turns.
  const [cartesian] = substitute([integrand], (leaf) => {
    if (leaf.op !== "jet" || leaf.jet.derivative !== "n") return leaf;
    return dotted(normal, slopeOf(jet({ ...leaf.jet, derivative: "" })));
  });
  const [rate] = differentiateBy([cartesian], (leaf) => {
    const i = normal.indexOf(leaf);
    if (i < 0) return dotted(theta, slopeOf(leaf));
    const column = gradient.map((row) => row[i]);
    return subtract(multiply(leaf, normalStrain), dotted(normal, column));
  });
  const stretch = subtract(sum(gradient.map((row, i) => row[i])), normalStrain);
  return add(rate, multiply(cartesian, stretch));
}
