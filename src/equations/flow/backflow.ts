// What keeps a flow stable in time where it enters through a boundary whose traction is given.
// It is linearized about the last steps' velocity: switches that followed the unknown one would stall
// Newton's method.
import {
  axesOf,
  type Bindings,
  type BoundaryAddition,
  type BoundaryPart,
  inflowRate,
  type Instant,
  integrateEach,
  isEmptyMeasure,
  type Measure,
  type Physics,
} from "../../toolkit.js";
import { unresolvedSpeed } from "../convection.js";

const recent = "recent(u)";

/**
 * The traction that takes out the kinetic energy which the flow brings back in through an outlet
 * (Braack and Mucha, "Directional do-nothing condition for the Navier–Stokes equations"). It fades
 * where the flow is fully developed: where it varies little along the normal over its own length.
 */
function backflowTraction(): string {
  const variation = `flowLength^2*dot(dn(${recent}), dn(${recent}))`;
  const size = `dot(${recent}, ${recent})`;
  const undeveloped = `if(${variation} < ${size}, ${variation}/${size}, 1)`;
  const speed = `norm(${recent})`;
  const unresolved = `if(${size} > 0, ${unresolvedSpeed(speed, "kinematic")}/${speed}, 0)`;
  return `-density*share*(${undeveloped}*${unresolved}*${inflowRate("u")}/2*u)`;
}

/**
 * The weak form holds the shear there no more firmly than the viscosity does, and wiggles grow at the
 * rate speed/h. So this penalizes the tangential part of `mismatch`, the condition divided by the
 * viscosity; `test` is its variation.
 */
function inflowShear(mismatch: string, test: string): string {
  const product = `dot(${mismatch}, ${test}) - dot(${mismatch}, n)*dot(${test}, n)`;
  return `density*${unresolvedSpeed(inflowRate(recent), "kinematic")}*h^2*(${product})`;
}

/** 0 unless `more` exceeds `less`, and 1 from a quarter more on. */
const excess = (more: number, less: number): number =>
  more > less ? Math.min(1, 4 * (more / less - 1)) : 0;

/**
 * How far what enters through a boundary counts as backflow: in full at an outlet, and not at all at
 * an inlet. Where as much enters as leaves, it counts if it brings in more kinetic energy.
 */
function backflowShare(measure: Measure, bindings: Bindings): number {
  const [leaving, entering, energyOut, energyIn] = integrateEach(
    measure,
    "[leaving, entering, leaving*dot(recent, recent), entering*dot(recent, recent)]",
    { ...bindings, leaving: inflowRate("-recent"), entering: inflowRate("recent") },
  );
  const balance = leaving < entering ? leaving / entering : 1;
  return Math.max(excess(leaving, entering), balance * excess(energyIn, energyOut));
}

/**
 * Whether a traction varies along the boundary, other than as the pressure of fluid at rest. It then
 * belongs to a particular flow, backflow and all, and does not stand for "let it leave".
 */
function isUneven(measure: Measure, bindings: Bindings): boolean {
  const rows = axesOf(measure.mesh.dim).map((axis) => {
    const slope = `grad(value.${axis}) + n.${axis}*force`;
    return `${slope} - dot(${slope}, n)*n`;
  });
  const text = "[inner(along, along), inner(grad(value), grad(value))]";
  const [uneven, whole] = integrateEach(measure, text, { ...bindings, along: `[${rows}]` });
  return whole > 0 && uneven > 1e-12 * whole;
}

/** Nothing on a boundary that moves, where u·n is no inflow. */
export function backflowGuard(
  { read, index }: Physics,
  { on, moves, condition: { kind, value } }: BoundaryPart,
  { regions, rate }: Instant,
  numbers: Bindings,
): BoundaryAddition | undefined {
  const measure = on(regions[index].outline);
  if (!rate || moves || kind === "robin" || isEmptyMeasure(measure)) return undefined;
  const isMeant =
    kind === "neumann" && isUneven(measure, { ...numbers, value, force: read("bodyForce") });
  return {
    flux: backflowTraction(),
    penalty:
      kind === "outflow"
        ? inflowShear("dn(u)", "dn(v)")
        : inflowShear("2*sym(grad(u))*n - value/viscosity", "2*sym(grad(v))*n"),
    numbers: { share: isMeant ? 0 : backflowShare(measure, { ...numbers, recent: read(recent) }) },
  };
}
