// What a run of two fluids reports: where they are, how fast they move, and the errors.
import { meansOn } from "../../fem/free-levels.js";
import { greatestSizes } from "../../fem/greatest.js";
import type { Bindings } from "../../fem/integrand.js";
import { integrate, integrateEach } from "../../fem/integrate.js";
import { zero } from "../../formula/expression.js";
import type { Cut, Side } from "../../geometry/cut.js";
import type { CellSet } from "../../mesh/sets.js";
import { possibleDimensions } from "../background.js";
import type { Fields } from "../equation.js";
import { errorNames, errorNorms } from "../error-norms.js";
import { bySide, sides } from "../phases.js";
import type { Metrics } from "../problem.js";
import type { TwoFluidCase } from "./schema.js";
import { type Arrangement, nameOn } from "./terms.js";

const axes = ["x", "y", "z"];
const sizeName = (dim: number): string => (dim === 2 ? "interface.length" : "interface.area");
const steadyErrors = {
  u: ["error.stress.L2", "error.stress.Linf", "error.div.L2"],
  p: ["error.p.Linf", "error.energy"],
};
/** Those that compare a run in time with its start. */
export const driftNames = { volume: "inside.volume.drift", rise: "isoperimetricRatio.rise" };

const knowsPressure = ({ exact }: TwoFluidCase): boolean =>
  sides.some((side) => exact?.[side].p !== undefined);

export function metricNames(spec: TwoFluidCase): string[] {
  const { exact, time } = spec;
  const known = !exact ? [] : knowsPressure(spec) ? (["u", "p"] as const) : (["u"] as const);
  const dims = possibleDimensions(spec);
  return [
    ...known.flatMap((field) => [
      ...errorNames(field, time !== undefined),
      ...(time ? [] : steadyErrors[field]),
    ]),
    ...sides.flatMap((side) => [
      `${side}.volume`,
      ...axes.slice(0, Math.max(...dims)).map((axis) => `${side}.centroid.${axis}`),
    ]),
    ...dims.map(sizeName),
    "isoperimetricRatio",
    "speed.max",
    ...(time ? Object.values(driftNames) : []),
  ];
}

/** An absent phase has its centroid at the origin, and its isoperimetric ratio is 0. */
export function shapeMetrics(cut: Cut): Metrics {
  const { dim } = cut.mesh;
  const metrics: Metrics = {};
  for (const side of sides) {
    const [volume, ...moments] = integrateEach(cut[side], `[1, ${axes.slice(0, dim)}]`);
    metrics[`${side}.volume`] = volume;
    moments.forEach((moment, i) => {
      metrics[`${side}.centroid.${axes[i]}`] = volume > 0 ? moment / volume : 0;
    });
  }
  const size = integrate(cut.boundary, "1");
  const isoperimetricRatio = size > 0 ? size / metrics["inside.volume"] ** (1 - 1 / dim) : 0;
  return { ...metrics, [sizeName(dim)]: size, isoperimetricRatio };
}

function errors(
  { setting: { spec }, fluids, cut }: Arrangement,
  flows: Record<Side, Bindings>,
  enclosed: readonly CellSet[],
): Metrics {
  if (!spec.exact) return {};
  const known = bySide((side): Bindings => {
    const { exact, viscosity } = fluids[side];
    const [exactU, exactP] = [exact?.u ?? zero, exact?.p ?? zero];
    return { ...flows[side], exactU, exactP, viscosity: viscosity.value };
  });
  const mean = meansOn(
    enclosed,
    sides.map((side) => ({ measure: cut[side], text: "p - exactP", bindings: known[side] })),
  );
  const differences = { u: "u - exactU", p: "p - exactP - mean" };
  const stress = `norm(2*viscosity*sym(grad(${differences.u})))`;
  const [inside, outside] = sides.map((side): Metrics => {
    const bindings = { ...known[side], mean };
    const norms = {
      ...errorNorms("u", cut[side], differences.u, bindings),
      ...errorNorms("p", cut[side], differences.p, bindings),
    };
    if (spec.time) return norms;
    const squares = integrateEach(cut[side], `[${stress}^2, div(${differences.u})^2]`, bindings);
    const greatest = greatestSizes(cut[side], [stress, differences.p], bindings);
    return {
      ...norms,
      "error.stress.L2": Math.sqrt(squares[0]),
      "error.stress.Linf": greatest[0],
      "error.div.L2": Math.sqrt(squares[1]),
      "error.p.Linf": greatest[1],
    };
  });
  const all: Metrics = {};
  for (const name of Object.keys(inside))
    all[name] = (name.endsWith("Linf") ? Math.max : Math.hypot)(inside[name], outside[name]);
  all["error.energy"] = all["error.p.L2"] + Math.hypot(all["error.u.L2"], all["error.u.H1"]);
  return Object.fromEntries(
    metricNames(spec).flatMap((name) => (name in all ? [[name, all[name]]] : [])),
  );
}

export function twoFluidMetrics(
  arrangement: Arrangement,
  fields: Fields,
  enclosed: readonly CellSet[],
  t: number,
): Metrics {
  const { setting, cut } = arrangement;
  const flows = bySide((side) => ({
    u: fields[nameOn(setting.spec, side, "u")],
    p: fields[nameOn(setting.spec, side, "p")],
    t,
  }));
  const speeds = sides.flatMap((side) => greatestSizes(cut[side], ["norm(u)"], flows[side]));
  return {
    ...errors(arrangement, flows, enclosed),
    ...shapeMetrics(cut),
    "speed.max": Math.max(...speeds),
  };
}
