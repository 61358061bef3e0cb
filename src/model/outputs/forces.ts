import { integrateEach } from "../../fem/integrate.js";
import { isEmptyMeasure } from "../../geometry/measure.js";
import { addScaled, cross } from "../../geometry/simplex.js";
import type { ImpliedFlux } from "../conditions/flux.js";
import { rigidMotions } from "../conditions/rigid-motions.js";
import { domainsNamed } from "../integration-domains.js";
import { axesOf } from "../records.js";
import type { Metrics, Output } from "../solution.js";
import { checkLayers } from "./boundary-layer.js";

/** Each load does work on one of `rigidMotions`, in this order. */
const loadsOn = (part: string, dim: number): string[] =>
  [
    ...axesOf(dim).map((axis) => `force.${axis}`),
    ...(dim === 2 ? ["torque"] : axesOf(dim).map((axis) => `torque.${axis}`)),
  ].map((load) => (part === "cut" ? load : `${part}.${load}`));

const centreNames = ["centreX_", "centreY_", "centreZ_"];

/** The loads of one traction: about its own centre, and about the origin. */
function loadsOf({ measure, text, bindings, centre = [0, 0, 0] }: ImpliedFlux): number[][] {
  const { dim, axisymmetric } = measure.mesh;
  const arms = axesOf(3).map((axis, i) => `(${axis} - ${centreNames[i]})`);
  const works = `[${rigidMotions(dim, arms).map((motion) => `-dot(traction_, ${motion})`)}]`;
  const numbers = Object.fromEntries(centreNames.map((name, i) => [name, centre[i]]));
  const own = integrateEach(measure, works, { ...bindings, ...numbers, traction_: text });
  // Round a solid of revolution all but the axial force cancels.
  if (axisymmetric) return [0, 1].map(() => [0, own[1], 0]);
  const force = [...own.slice(0, dim), 0].slice(0, 3);
  const torque = addScaled([0, 0, ...own.slice(dim)].slice(-3), cross([...centre], force), 1);
  return [own, [...own.slice(0, dim), ...torque.slice(dim === 2 ? 2 : 0)]];
}

/**
 * What a vector field's flux exerts on the cut and on its named parts. The implied traction balances
 * the rest of the discrete residual, so this converges as fast as that residual does: faster than the
 * integral of the stress. A body's torque is about its position, and any other about the origin.
 */
export function forces(named: readonly string[] = []): Output {
  const parts = ["cut", ...named];
  const prepare: Output["prepare"] = ({ materials }) => {
    const [{ mesh, geometry }] = materials;
    const pieces = (geometry.pieces ?? []).filter(({ name }) => named.includes(name));
    const whole = new Set(parts.filter((part) => !pieces.some(({ name }) => name === part)));
    const bodies = new Set(geometry.bodies?.map(({ name }) => name));
    return (solution) => {
      const all = solution.fluxes();
      const tractions = all.filter(({ names }) => names.includes("cut"));
      checkLayers(tractions, solution);
      const metrics: Metrics = Object.fromEntries(
        parts.flatMap((part) => loadsOn(part, mesh.dim).map((name) => [name, 0])),
      );
      function add(traction: ImpliedFlux, owners: readonly string[]): void {
        if (isEmptyMeasure(traction.measure)) return;
        const [own, aboutOrigin] = loadsOf(traction);
        for (const part of owners)
          loadsOn(part, mesh.dim).forEach(
            (name, i) => (metrics[name] += (bodies.has(part) ? own : aboutOrigin)[i]),
          );
      }
      for (const traction of tractions)
        add(
          traction,
          traction.names.filter((name) => whole.has(name)),
        );
      for (const { name, path } of pieces) {
        for (const over of domainsNamed(materials, { value: name, path }, false))
          for (const traction of over.fluxesAmong?.(all, solution.instant) ?? [])
            add(traction, [name]);
      }
      return metrics;
    };
  };
  return { names: (dim) => parts.flatMap((part) => loadsOn(part, dim)), prepare };
}
