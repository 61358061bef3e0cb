import { integrateEach } from "../../fem/integrate.js";
import type { BoundaryFlux, Fields } from "../equation.js";
import type { Metrics } from "../problem.js";
import { rigidMotions } from "../rigid-motions.js";

/** Each load does work on one of `rigidMotions`, in this order. Torques are about the origin. */
const loadsIn = (dim: number): string[] =>
  dim === 2
    ? ["force.x", "force.y", "torque"]
    : ["force.x", "force.y", "force.z", "torque.x", "torque.y", "torque.z"];

const metricName = (part: string, load: string): string =>
  part === "cut" ? load : `${part}.${load}`;

export function forceNames(parts: readonly string[], dim: number): string[] {
  return parts.flatMap((part) => loadsIn(dim).map((load) => metricName(part, load)));
}

/**
 * What the fluid exerts on the cut and its named parts. The implied traction balances the rest of
 * the discrete residual, so this converges as fast as that residual does: faster than the integral
 * of the stress.
 */
export function forces(tractions: readonly BoundaryFlux[], fields: Fields): Metrics {
  const metrics: Metrics = {};
  const { dim } = fields.u.space.mesh;
  const works = `[${rigidMotions(dim).map((motion) => `-dot(traction, ${motion})`)}]`;
  for (const { parts, measure, text, bindings } of tractions) {
    const values = integrateEach(measure, works, { ...bindings, ...fields, traction: text });
    loadsIn(dim).forEach((load, i) => {
      for (const name of parts.map((part) => metricName(part, load)))
        metrics[name] = (metrics[name] ?? 0) + values[i];
    });
  }
  return metrics;
}
