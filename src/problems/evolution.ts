// What the equations in time have in common. The field is `u`, and its test function `v`.
import { type Field, zeroField } from "../fem/field.js";
import type { Term } from "../fem/integrand.js";
import type { Space } from "../fem/space.js";
import { cellSizeSymbol } from "../fem/symbols.js";
import { constant, dependsOn, type Expr, time, zero } from "../formula/expression.js";
import { entries, type Tensor } from "../formula/tensor.js";
import { project } from "../methods/projection.js";
import { checkFinite } from "./checks.js";
import { derive } from "./derive.js";
import type { Given, Stage } from "./equation.js";
import type { Setting } from "./setting.js";

/** The times at which some data are sampled to judge a whole run. */
export function sampleTimes({ schedule }: Setting, count: number, data: Tensor): number[] {
  if (!schedule || !dependsOn(entries(data), time)) return [0];
  const end = schedule.timeOf(schedule.lastLevel);
  return Array.from({ length: count + 1 }, (_, i) => (end * i) / count);
}

/** Nothing on a steady stage. */
export function timeDerivative({ cut, rate }: Stage): Term[] {
  if (!rate) return [];
  const bindings = { rate: rate.weight, history: rate.history.u };
  return [{ measure: cut.inside, text: "dot(rate*u + history, v)", bindings }];
}

/** The initial value is read in the domain alone: beyond it, its formula may mean nothing. */
export function startFrom(space: Space, initial: Given, stage: Stage): Field {
  if (entries(initial.value).every((entry) => entry === zero)) return zeroField(space);
  const { cut, lasting, t } = stage;
  checkFinite({ ...initial, measure: cut.inside }, t);
  return project(space, cut.inside, lasting, { given: initial.value, t });
}

/** The velocity of a prescribed cut boundary, along its normal. */
export function boundaryVelocity({ formulas, shape }: Setting): Tensor {
  const text = "-if(norm(grad(f)) > 0, diff(f, t)/dot(grad(f), grad(f)), 0)*grad(f)";
  return derive(formulas.dim, text, { f: shape?.levelSet ?? zero });
}

/**
 * How much the energy of a polynomial can grow where later steps read it, up to δ beyond the
 * boundary. Unless the ghost weight grows likewise, a body that moves a cell per step amplifies the
 * wiggles behind it from step to step. Diffusion damps those shorter than its length in a step, and
 * the bound keeps the matrix well conditioned.
 */
export function extrapolationGrowth(
  { schedule, boundarySpeed, order, formulas }: Setting,
  diffusion: Tensor,
): Expr {
  if (!schedule || boundarySpeed === 0) return zero;
  const reach = (order / 2) * schedule.order * schedule.step * boundarySpeed;
  const text = `min(1e4, (reach^2/(size^2 + abs(diffusion)*step))^${order})`;
  const numbers = { reach: constant(reach), step: constant(schedule.step) };
  return derive(formulas.dim, text, { ...numbers, diffusion, size: cellSizeSymbol }) as Expr;
}
