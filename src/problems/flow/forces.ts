import type { Term } from "../../fem/integrand.js";
import { integrate } from "../../fem/integrate.js";
import { zero } from "../../formula/expression.js";
import type { BoundaryPiece } from "../boundary.js";
import type { Fields } from "../equation.js";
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
 * What the fluid exerts on the cut and its named parts. The boundary terms of the weak form, tested
 * with a rigid motion, balance the rest of the discrete residual, so this converges as fast as that
 * residual does: faster than the integral of the traction.
 */
export function forces(
  boundary: readonly BoundaryPiece[],
  termsOn: (piece: BoundaryPiece) => Term[],
  fields: Fields,
): Metrics {
  const metrics: Metrics = {};
  for (const piece of boundary.filter(({ parts }) => parts.includes("cut"))) {
    const terms = termsOn(piece);
    for (const [load, v] of Object.entries(rigidMotions[fields.u.space.mesh.dim])) {
      const values = terms.map(({ measure, text, bindings }) =>
        integrate(measure, text, { ...bindings, ...fields, v, q: zero }),
      );
      for (const name of piece.parts.map((part) => metricName(part, load))) {
        metrics[name] = values.reduce((sum, value) => sum + value, metrics[name] ?? 0);
      }
    }
  }
  return metrics;
}
