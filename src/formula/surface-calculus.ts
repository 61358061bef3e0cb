// Derivatives along a surface, whose normal is `n`.
import { add, divide, subtract, sum } from "./algebra.js";
import { hoopDivergence, hoopGradient } from "./axisymmetric.js";
import { coordinates, type Expr, zero } from "./expression.js";
import { normalSymbol, normalSymbols } from "./normal.js";
import {
  divergence,
  dot,
  gradient,
  isScalar,
  outer,
  shapeOf,
  type Tensor,
  zipEntries,
} from "./tensor.js";

/** The normal, with as many components as a tensor's last index. That along the hoop is zero. */
const normalFor = (tensor: Tensor, dim: number): Expr[] =>
  Array.from({ length: shapeOf(tensor).at(-1) ?? 0 }, (_, i) =>
    i < dim ? normalSymbols[i] : zero,
  );

/** ∇f (I − n ⊗ n). */
export function surfaceGradient(value: Tensor, dim: number, axisymmetric = false): Tensor {
  const whole = axisymmetric ? hoopGradient(value) : gradient(value, dim);
  const n = normalFor(whole, dim);
  return zipEntries(whole, outer(dot(whole, n), n), subtract);
}

/** The trace of the surface gradient, over the last two indices. */
export function surfaceDivergence(value: Tensor, dim: number, axisymmetric = false): Tensor {
  const whole = axisymmetric ? hoopDivergence(value) : divergence(value, dim);
  const across = dot(dot(gradient(value, dim), normalSymbols.slice(0, dim)), normalFor(value, dim));
  const inPlane = isScalar(whole) || isScalar(across) ? across : across.slice(0, whole.length);
  return zipEntries(whole, inPlane, subtract);
}

/** div n: 1/R on a circle, and 2/R on a sphere, if `n` points out of it. */
export function curvatureIn(dim: number, axisymmetric = false): Expr {
  const inPlane = sum(coordinates.slice(0, dim).map((_, i) => normalSymbol(i, [i])));
  return axisymmetric ? add(inPlane, divide(normalSymbols[0], coordinates[0])) : inPlane;
}
