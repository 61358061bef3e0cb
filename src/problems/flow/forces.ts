import { integrateEach } from "../../fem/integrate.js";
import type { BoundaryFlux, Fields } from "../equation.js";
import type { Metrics } from "../problem.js";

/** The rigid motion that does work against each load; rotations are about the origin. */
const rigidMotions: Record<number, Record<string, string>> = {
  2: { "force.x": "[1, 0]", "force.y": "[0, 1]", torque: "[-y, x]" },
  3: {
    "force.x": "[1, 0, 0]",
    "force.y": "[0, 1, 0]",
    "force.z": "[0, 0, 1]",
    "torque.x": "[0, -z, y]",
    "torque.y": "[z, 0, -x]",
    "torque.z": "[-y, x, 0]",
  },
};

const metricName = (part: string, load: string): string =>
  part === "cut" ? load : `${part}.${load}`;

export function forceNames(parts: readonly string[], dim: number): string[] {
  return parts.flatMap((part) =>
    Object.keys(rigidMotions[dim]).map((load) => metricName(part, load)),
  );
}

/**
 * What the fluid exerts on the cut and its named parts. The implied traction balances the rest of
 * the discrete residual, so this converges as fast as that residual does: faster than the integral
 * of the stress.
 */
export function forces(tractions: readonly BoundaryFlux[], fields: Fields): Metrics {
  const metrics: Metrics = {};
  const motions = Object.entries(rigidMotions[fields.u.space.mesh.dim]);
  const works = `[${motions.map(([, motion]) => `-dot(traction, ${motion})`)}]`;
  for (const { parts, measure, text, bindings } of tractions) {
    const values = integrateEach(measure, works, { ...bindings, ...fields, traction: text });
    motions.forEach(([load], i) => {
      for (const name of parts.map((part) => metricName(part, load)))
        metrics[name] = (metrics[name] ?? 0) + values[i];
    });
  }
  return metrics;
}
