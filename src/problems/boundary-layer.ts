// Warns of a reported flux or force that comes from a boundary layer thinner than the mesh resolves.
import type { Field } from "../fem/field.js";
import { integrateEach } from "../fem/integrate.js";
import type { Expr } from "../formula/expression.js";
import type { BoundaryFlux, Fields, Stage } from "./equation.js";
import { atTime } from "./errors.js";
import type { Setting } from "./setting.js";

/** How an equation's solution `u` gives a flux by its own slope at a wall. */
export interface LayerPhysics {
  readonly diffusion: Expr;
  /** The part of the implied `flux` that the slope does not account for, as a text. */
  readonly excess: string;
  /** What is in doubt, for the message. */
  readonly doubt: string;
  /** How much `u` may vary, if that is known beforehand. */
  range?(stage: Stage): number;
}

/**
 * The flux that the discrete equations imply and the one from the solution's slope agree as far as
 * the layer is resolved. They may differ by this many times the latter.
 */
const tolerated = 1;
/** How many moments of a run are looked at. */
const checks = 4;

/** A slope that is negligible for this solution: a wall with no layer has none to compare with. */
function gentleSlope({ cut }: Stage, u: Field, range: number): number {
  const [size, square, ...sums] = integrateEach(
    cut.inside,
    `[1, dot(u, u), ${u.space.components === 1 ? "u" : ["u.x", "u.y", "u.z"].slice(0, u.space.components)}]`,
    { u },
  );
  const variance = square / size - sums.reduce((total, sum) => total + (sum / size) ** 2, 0);
  const spread = Math.sqrt(Math.max(variance, 0) + (1e-8 * square) / size);
  return Math.max(spread, range) / size ** (1 / cut.mesh.dim);
}

/** Gives a function to call with the fluxes on walls that are reported. It warns once for each part. */
export function layerCheck(
  { context, schedule }: Setting,
  { diffusion, excess, doubt, range }: LayerPhysics,
): (fluxes: readonly BoundaryFlux[], stage: Stage, fields: Fields) => void {
  const warned = new Set<string>();
  const { step = 1, steps = 0 } = schedule ?? {};
  const interval = Math.max(1, Math.ceil(steps / checks));
  return (fluxes, stage, fields) => {
    if ((steps - Math.round(stage.t / step)) % interval !== 0) return;
    let gentle: number | undefined;
    for (const { measure, text, bindings, parts, isImposed } of fluxes) {
      const [part] = parts;
      if (!isImposed || warned.has(part)) continue;
      gentle ??= gentleSlope(stage, fields.u, range?.(stage) ?? 0);
      const [unexplained, bySlope, h, size] = integrateEach(
        measure,
        `[norm(${excess}), abs(diffusion)*(norm(grad(u)) + gentle), h, 1]`,
        { ...bindings, ...fields, flux: text, diffusion, gentle },
      );
      if (!(unexplained > tolerated * bySlope && bySlope > 0)) continue;
      warned.add(part);
      context.warn(
        `The mesh does not resolve the boundary layer on "${part}"${atTime(stage.t)}, where h = ${Number((h / size).toPrecision(2))}, so ${doubt}. Grade the mesh towards that boundary, or raise element.order.`,
      );
    }
  };
}
