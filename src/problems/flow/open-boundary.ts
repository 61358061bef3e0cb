// Where the traction is given: the condition's term, and what keeps inflow there stable in time.
import type { Bindings, Term } from "../../fem/integrand.js";
import { integrateEach } from "../../fem/integrate.js";
import type { Measure } from "../../geometry/measure.js";
import { inflowRate } from "../../methods/nitsche.js";
import { backflowTraction, inflowShear } from "../../methods/convection.js";
import type { BoundaryPiece } from "../boundary.js";
import type { Stage } from "../equation.js";
import type { Setting } from "../setting.js";
import type { FlowPhysics } from "./physics.js";
import type { FlowScales } from "./scales.js";
import type { FlowCase } from "./schema.js";

/** Both take `bindings` that name `viscosity` and the condition's `value`. */
export interface OpenBoundary {
  traction(piece: BoundaryPiece, stage: Stage, bindings: Bindings): Term;
  term(piece: BoundaryPiece, stage: Stage, bindings: Bindings): Term;
}

/** Turns the zero traction that the stress form implies into viscosity ∂u/∂n − pn = 0. */
export const outflowTraction = "viscosity*dot(n, grad(u))";

/** About the last step's velocity. Switches that followed the unknown one would stall Newton's method. */
const recent = "-history/rate";

const backflow = `share*(${backflowTraction("recent", "viscosity", "length")})`;

const shearPenalties = {
  outflow: inflowShear("recent", "viscosity", "dn(u)", "dn(v)"),
  traction: inflowShear(
    "recent",
    "viscosity",
    "2*sym(grad(u))*n - value/viscosity",
    "2*sym(grad(v))*n",
  ),
};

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
  const { dim } = measure.mesh;
  const rows = ["x", "y", "z"].slice(0, dim).map((axis) => {
    const slope = `grad(value.${axis}) + n.${axis}*force`;
    return `${slope} - dot(${slope}, n)*n`;
  });
  const text = `[inner(along, along), inner(grad(value), grad(value))]`;
  const [uneven, whole] = integrateEach(measure, text, { ...bindings, along: `[${rows}]` });
  return whole > 0 && uneven > 1e-12 * whole;
}

export function openBoundary(
  setting: Setting<FlowCase>,
  physics: FlowPhysics,
  { length }: FlowScales,
): OpenBoundary {
  const stabilizes = physics.convects && setting.spec.stabilization.convection === "auto";

  /** What the stabilization of a piece reads, if it has any. On one that moves, u·n is no inflow. */
  function guard(
    { on, moves, condition }: BoundaryPiece,
    { cut, rate, t }: Stage,
  ): Bindings | undefined {
    const measure = on(cut);
    const isEmpty = measure.whole.length + measure.pieces.entities.length === 0;
    if (!stabilizes || !rate || moves || isEmpty) return undefined;
    const known = { recent, rate: rate.weight, history: rate.history.u };
    const isMeant =
      "value" in condition &&
      isUneven(measure, { value: condition.value, force: physics.force, t });
    return { ...known, length, share: isMeant ? 0 : backflowShare(measure, known) };
  }

  function traction(piece: BoundaryPiece, stage: Stage, bindings: Bindings): Term {
    const given = piece.condition.kind === "outflow" ? outflowTraction : "value";
    const guarded = guard(piece, stage);
    const text = guarded ? `${given} + ${backflow}` : given;
    return { measure: piece.on(stage.cut), text, bindings: { ...bindings, ...guarded } };
  }

  function term(piece: BoundaryPiece, stage: Stage, bindings: Bindings): Term {
    const given = traction(piece, stage, bindings);
    const penalty = shearPenalties[piece.condition.kind === "outflow" ? "outflow" : "traction"];
    const isGuarded = given.bindings?.recent !== undefined;
    return { ...given, text: `-dot(${given.text}, v)${isGuarded ? ` + ${penalty}` : ""}` };
  }

  return { traction, term };
}
