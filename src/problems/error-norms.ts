import type { Bindings } from "../fem/integrand.js";
import { integrateEach } from "../fem/integrate.js";
import type { Measure } from "../geometry/measure.js";
import { CaseError } from "./errors.js";
import type { Metrics } from "./problem.js";

const spaceNorms = ["L2", "H1"];
const errorName = /^(error\..+)\.(L2|H1)$/;

/** The names of a field's errors, in space and, for a run in time, over time. */
export function errorNames(field: string, inTime: boolean): string[] {
  const prefixes = inTime ? ["", "L2", "Linf"] : [""];
  return prefixes.flatMap((prefix) => spaceNorms.map((norm) => `error.${field}.${prefix}${norm}`));
}

/** The L² norm and the H¹ seminorm of a difference, such as `u - exact`. */
export function errorNorms(
  field: string,
  measure: Measure,
  difference: string,
  bindings: Bindings,
): Metrics {
  const squares = "[inner(error, error), inner(grad(error), grad(error))]";
  const values = integrateEach(measure, squares, { ...bindings, error: difference }).map(Math.sqrt);
  if (!values.every(Number.isFinite)) {
    throw new CaseError(
      ["exact"],
      `the exact ${field} or its gradient is not finite everywhere in the domain`,
    );
  }
  return Object.fromEntries(errorNames(field, false).map((name, i) => [name, values[i]]));
}

/** Extends the norms over time, (Δt Σ‖e‖²)^½ and max‖e‖, by the errors of one more step. */
export function normsOverTime(before: Metrics, errors: Metrics, step: number): Metrics {
  const norms: Metrics = {};
  for (const [name, value] of Object.entries(errors)) {
    const [, field, norm] = errorName.exec(name) ?? [];
    if (!field) continue;
    const [mean, greatest] = [`${field}.L2${norm}`, `${field}.Linf${norm}`];
    norms[mean] = Math.hypot(before[mean] ?? 0, Math.sqrt(step) * value);
    norms[greatest] = Math.max(before[greatest] ?? 0, value);
  }
  return norms;
}
