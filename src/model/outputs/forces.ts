import { integrateEach } from "../../fem/integrate.js";
import { rigidMotions } from "../conditions/rigid-motions.js";
import { axesOf } from "../records.js";
import type { Metrics, Output, Solution } from "../solution.js";
import { checkLayers } from "./boundary-layer.js";

/** Each load does work on one of `rigidMotions`, in this order. Torques are about the origin. */
const loadsOn = (part: string, dim: number): string[] =>
  [
    ...axesOf(dim).map((axis) => `force.${axis}`),
    ...(dim === 2 ? ["torque"] : axesOf(dim).map((axis) => `torque.${axis}`)),
  ].map((load) => (part === "cut" ? load : `${part}.${load}`));

/**
 * What a vector field's flux exerts on the cut and on its named parts. The implied traction balances
 * the rest of the discrete residual, so this converges as fast as that residual does: faster than the
 * integral of the stress.
 */
export function forces(named: readonly string[] = []): Output {
  const parts = ["cut", ...named];
  function loadsOf(solution: Solution): Metrics {
    const { dim } = solution.materials[0].mesh;
    const tractions = solution.fluxes().filter(({ names }) => names.includes("cut"));
    checkLayers(tractions, solution);
    const metrics: Metrics = {};
    const works = `[${rigidMotions(dim).map((motion) => `-dot(traction_, ${motion})`)}]`;
    for (const { names, measure, text, bindings } of tractions) {
      const values = integrateEach(measure, works, { ...bindings, traction_: text });
      for (const part of names.filter((name) => parts.includes(name)))
        loadsOn(part, dim).forEach((name, i) => (metrics[name] = (metrics[name] ?? 0) + values[i]));
    }
    return metrics;
  }
  return { names: (dim) => parts.flatMap((part) => loadsOn(part, dim)), prepare: () => loadsOf };
}
