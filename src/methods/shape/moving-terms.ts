// The derivatives of a form's terms as the shape changes. The texts are for a mesh that moves along a
// piecewise linear field while the nodal values, h and the weights stay. See Burman, He and Larson,
// "Comparison of shape derivatives using CutFEM for ill-posed Bernoulli free boundary problem", Section 4.1.
import { normalSymbols } from "../../fem/symbols.js";
import { add, multiply, negate, substitute, subtract, sum } from "../../formula/algebra.js";
import { differentiate, differentiateBy, raiseJet } from "../../formula/differentiate.js";
import { coordinates, type Expr, jet, zero } from "../../formula/expression.js";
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

const dotted = (a: readonly Expr[], b: readonly Expr[]): Expr =>
  sum(a.map((entry, i) => multiply(entry, b[i])));

const slopeOf = (expr: Expr, dim: number): Expr[] =>
  coordinates.slice(0, dim).map((axis) => differentiate(expr, axis));

/** With each ∂ₙ written out, so that the normal in it can turn. */
function inCartesianJets(integrand: Expr, dim: number): Expr {
  const written = (leaf: Expr): Expr => {
    if (leaf.op !== "jet" || !leaf.jet.derivative.includes("n")) return leaf;
    const lower = jet({ ...leaf.jet, derivative: leaf.jet.derivative.replace("n", "") });
    const slopes = [..."xyz".slice(0, dim)].map((axis) => raiseJet(lower as typeof leaf, axis));
    return dotted(slopes.map(written), normalSymbols);
  };
  return substitute([integrand], written)[0];
}

/** How fields change at a place when the mesh carries their nodal values along θ. */
function carriedBy(theta: readonly Expr[], leaf: Expr): Expr {
  if (leaf.op !== "jet") return zero;
  const { derivative } = leaf.jet;
  const value = dotted(theta, slopeOf(jet({ ...leaf.jet, derivative: "" }), theta.length));
  const along = (expr: Expr, axis: string): Expr =>
    differentiate(expr, coordinates["xyz".indexOf(axis)]);
  return negate([...derivative].reduce(along, value));
}

/** What moves along θ: a volume or a surface with all its points, or nothing but the mesh. */
export interface Carried {
  readonly measure?: "volume" | "surface";
  /** Whether the mesh does, and the fields with it. */
  readonly mesh?: boolean;
}

/** The rate of an integrand, and of its measure, when some things move along θ. */
export function rateAlong(integrand: Expr, theta: readonly Expr[], moving: Carried): Expr {
  const dim = theta.length;
  const normal = normalSymbols.slice(0, dim);
  const gradient = theta.map((entry) => slopeOf(entry, dim));
  const normalStrain = dotted(
    normal,
    gradient.map((row) => dotted(row, normal)),
  );
  const cartesian = inCartesianJets(integrand, dim);
  const [rate] = differentiateBy([cartesian], (leaf) => {
    const own = moving.mesh ? carriedBy(theta, leaf) : zero;
    if (!moving.measure) return own;
    const i = normal.indexOf(leaf);
    if (i < 0) return add(own, dotted(theta, slopeOf(leaf, dim)));
    const column = gradient.map((row) => row[i]);
    return subtract(multiply(leaf, normalStrain), dotted(normal, column));
  });
  if (!moving.measure) return rate;
  const divergence = sum(gradient.map((row, i) => row[i]));
  const stretch = moving.measure === "surface" ? subtract(divergence, normalStrain) : divergence;
  return add(rate, multiply(cartesian, stretch));
}

/** The rate of an integrand on a surface, and of the surface's area, when each point moves along θ. */
export const rateOnSurface = (integrand: Expr, theta: readonly Expr[]): Expr =>
  rateAlong(integrand, theta, { measure: "surface" });
