// Warns of a reported flux or force that comes from a boundary layer thinner than the mesh resolves.
import type { Field } from "../../fem/field.js";
import { integrateEach } from "../../fem/integrate.js";
import type { Cut } from "../../geometry/cut.js";
import { isEmptyMeasure, planar } from "../../geometry/measure.js";
import type { ImpliedFlux } from "../conditions/flux.js";
import { pressureOf } from "../equation.js";
import { atTime } from "../errors.js";
import { axesOf } from "../records.js";
import type { Solution } from "../solution.js";

/**
 * The flux that the discrete equations imply and the one from the solution's slope agree as far as
 * the layer is resolved. They may differ by this many times the latter.
 */
const tolerated = 1;

/** How many moments of a run are looked at. */
const checks = 4;

/** A slope that is negligible for this solution: a wall with no layer has none to compare with. */
function gentleSlope({ inside, mesh }: Cut, u: Field, range: number): number {
  const components =
    u.space.components === 1 ? "u" : axesOf(u.space.components).map((axis) => `u.${axis}`);
  const [size, square, ...sums] = integrateEach(planar(inside), `[1, dot(u, u), ${components}]`, {
    u,
  });
  const variance = square / size - sums.reduce((total, sum) => total + (sum / size) ** 2, 0);
  const spread = Math.sqrt(Math.max(variance, 0) + (1e-8 * square) / size);
  return Math.max(spread, range) / size ** (1 / mesh.dim);
}

/** For the fluxes that an output reports. It warns once for each part of the boundary. */
export function checkLayers(
  fluxes: readonly ImpliedFlux[],
  { materials, instant, fields }: Solution,
): void {
  const [{ equation, schedule, warn, mesh }] = materials;
  const { step = 1, steps = 0 } = schedule ?? {};
  const { flux } = equation;
  const stepsLeft = steps - Math.round(instant.t / step);
  if (
    !flux?.doubt ||
    (schedule?.choice && stepsLeft === steps) ||
    stepsLeft % Math.max(1, Math.ceil(steps / checks)) !== 0
  )
    return;
  // The pressure's share of a traction has no layer.
  const alongWall = `(I - [${axesOf(mesh.dim).map((axis) => `n.${axis}*n`)}])*`;
  const excess = `${pressureOf(equation) ? alongWall : ""}(implied_ - bySlope_)`;
  const gentle: number[] = [];
  // A body's images count together with it.
  const sums = new Map<string, number[]>();
  for (const { measure, text, bindings, names, regions, isImposed } of fluxes) {
    if (!isImposed || isEmptyMeasure(measure)) continue;
    const { read, unknowns, supplement, index } = materials[regions[0]];
    const [u, range] = [fields[unknowns[flux.field].name], supplement.range?.(instant) ?? 0];
    const own = {
      implied_: text,
      bySlope_: read(flux.text),
      coefficient_: read(flux.coefficient),
      u_: read(flux.field),
      gentle_: (gentle[index] ??= gentleSlope(instant.regions[index].cut, u, range)),
    };
    const texts = `[norm(${excess}), abs(coefficient_)*(norm(grad(u_)) + gentle_), h, 1, norm(implied_)]`;
    const key = JSON.stringify([names[0], regions]);
    const integrals = integrateEach(measure, texts, { ...bindings, ...own });
    sums.set(
      key,
      integrals.map((integral, i) => integral + (sums.get(key)?.[i] ?? 0)),
    );
  }
  for (const [key, [unexplained, bySlope, h, size, whole]] of sums) {
    const [name] = JSON.parse(key) as string[];
    // Under a pressure, fluid at rest has a friction of round-off.
    if (!(unexplained > tolerated * bySlope + 1e-11 * whole && bySlope > 0)) continue;
    warn(
      `The mesh does not resolve the boundary layer on "${name}"${atTime(instant.t)}, where h = ${Number((h / size).toPrecision(2))}, so ${flux.doubt}. Grade the mesh towards that boundary, or raise element.order.`,
      `layer on ${name}`,
    );
  }
}
