// The weak form of ∂u/∂t + (u·∇)u − div(2 viscosity sym∇u − pI) = force, div u = 0.
import type { Spaces } from "../../fem/form.js";
import type { Bindings, Term } from "../../fem/integrand.js";
import { type Expr, zero } from "../../formula/expression.js";
import type { Tensor } from "../../formula/tensor.js";
import { totalWeight } from "../../geometry/measure.js";
import type { FlowElement } from "../../methods/flow-elements.js";
import {
  type ImposedValue,
  inflowPenalty,
  inflowRate,
  normalComponent,
} from "../../methods/nitsche.js";
import { type BoundaryPiece, isOnCut, isWall } from "../boundary.js";
import { derive } from "../derive.js";
import type { BoundaryFlux, Stage } from "../equation.js";
import { boundaryVelocity } from "../evolution.js";
import type { Setting } from "../setting.js";
import type { Walls } from "../walls.js";
import { readNitschePenalty } from "../weights.js";
import { type FlowPhysics, outflowTraction, stress } from "./physics.js";
import type { FlowCase } from "./schema.js";
import { flowStabilization } from "./stabilization.js";

export interface FlowTerms {
  /** The whole weak form of a stage. */
  all(stage: Stage): Term[];
  /** The traction that it implies on one piece of the boundary. */
  traction(piece: BoundaryPiece, stage: Stage): BoundaryFlux[];
  /** The problem that gives the state at t = 0. */
  start(stage: Stage): Term[];
}

/** The velocity and pressure that a term is applied to, as texts. */
interface Flow {
  readonly u: string;
  readonly p: string;
}

const unknown: Flow = { u: "u", p: "p" };

const stokes = ({ u, p }: Flow): string =>
  `inner(${stress(u, p)}, grad(v)) - (div(u) - dilation)*q`;

const dirichlet = ({ u, p }: Flow, tests: Flow): ImposedValue => ({
  mismatch: `${u} - value`,
  test: tests.u,
  flux: `${stress(u, "0")}*n`,
  testFlux: `${stress(tests.u, "0")}*n`,
  pressure: { flux: `-(${p})*n`, testFlux: `-${tests.p}*n` },
  penalty: "viscosity*nitschePenalty/h",
  stiffness: "viscosity",
});

/** What a wall prescribes of the velocity. */
const prescribedOn = ({ condition }: BoundaryPiece, value: ImposedValue): ImposedValue =>
  condition.kind === "slip" ? normalComponent(value, "wallNormal") : value;

/**
 * The normal of the wall that a piece stands for. No smooth flow slips past the corners of a polygon,
 * so with the polygon's normals a curved wall would hold the fluid back (Babuška's paradox).
 * Beside a true corner the level set's slope may be that of the other face.
 */
function wallNormal({ spec, formulas, shape }: Setting, piece: BoundaryPiece): Tensor {
  const isApproximate = spec.geometry.method !== "curved" && isOnCut(piece);
  if (!shape || !isApproximate || piece.condition.kind !== "slip")
    return derive(formulas.dim, "n", {});
  const text = "if(dot(grad(f), n) > 0.8*norm(grad(f)), grad(f)/norm(grad(f)), n)";
  return derive(formulas.dim, text, { f: shape.levelSet });
}

export function flowTerms(
  setting: Setting<FlowCase>,
  physics: FlowPhysics,
  element: FlowElement,
  spaces: Spaces<"u" | "p">,
  walls: Walls,
): FlowTerms {
  const { spec, formulas } = setting;
  const { viscosity, force, dilation, boundary, initial } = physics;
  const nitschePenalty = readNitschePenalty(setting);
  const stabilization = flowStabilization(setting, physics, element, spaces);
  // The mixed penalty needs the constraint without its boundary term.
  const tests = { u: "v", p: spec.stabilization.pressurePenalty === "mixed" ? "0" : "q" };
  const rest = Array<Expr>(formulas.dim).fill(zero);
  const valueOn = ({ condition, moves }: BoundaryPiece): Tensor => {
    if ("value" in condition) return condition.value;
    return condition.kind === "slip" && moves ? boundaryVelocity(setting) : rest;
  };
  const values = new Map(boundary.map((piece) => [piece, valueOn(piece)]));
  const normals = new Map(boundary.map((piece) => [piece, wallNormal(setting, piece)]));

  const bindingsOn = (piece: BoundaryPiece, { t, nonlinearity = 1 }: Stage): Bindings => ({
    viscosity,
    nitschePenalty,
    value: values.get(piece) as Tensor,
    wallNormal: normals.get(piece) as Tensor,
    nonlinearity,
    t,
  });
  const wallTerms = (
    piece: BoundaryPiece,
    flow: Flow,
    { cut }: Stage,
    bindings: Bindings,
  ): Term[] =>
    isWall(piece)
      ? walls.of(piece).terms(cut, prescribedOn(piece, dirichlet(flow, tests)), bindings)
      : [];
  const takesInflow = ({ condition, moves }: BoundaryPiece): boolean =>
    condition.kind === "dirichlet" && !moves;

  function onBoundary(piece: BoundaryPiece, stage: Stage, convects: boolean): Term[] {
    const [measure, bindings] = [piece.on(stage.cut), bindingsOn(piece, stage)];
    const { kind } = piece.condition;
    if (kind === "neumann") return [{ measure, text: "-dot(value, v)", bindings }];
    if (kind === "outflow") return [{ measure, text: `-dot(${outflowTraction}, v)`, bindings }];
    const terms = wallTerms(piece, unknown, stage, bindings);
    if (!convects || !takesInflow(piece)) return terms;
    return [
      ...terms,
      inflowPenalty(measure, dirichlet(unknown, tests), "nonlinearity*value", bindings),
    ];
  }

  function traction(piece: BoundaryPiece, stage: Stage): BoundaryFlux[] {
    const { condition, parts } = piece;
    const bindings = bindingsOn(piece, stage);
    if (!isWall(piece)) {
      const text = condition.kind === "outflow" ? outflowTraction : "value";
      return [{ measure: piece.on(stage.cut), text, bindings, parts }];
    }
    const value = prescribedOn(piece, dirichlet(unknown, tests));
    const inflow =
      physics.convects && takesInflow(piece) ? ` - ${inflowRate("value")}*(${value.mismatch})` : "";
    const whole = (text: string): string =>
      condition.kind === "slip" ? `(${text} + p)*wallNormal - p*n` : text + inflow;
    return walls
      .of(piece)
      .flux(stage.cut, value, bindings)
      .map((term) => ({ ...term, text: whole(term.text), parts }));
  }

  function all(stage: Stage, convects = physics.convects): Term[] {
    const { cut, t, rate, nonlinearity = 1 } = stage;
    const inertia = `${rate ? "rate*u + history" : "0*u"}${convects ? " + nonlinearity*(grad(u)*u)" : ""}`;
    return [
      {
        measure: cut.inside,
        text: `dot(${inertia} - force, v) + ${stokes(unknown)}`,
        bindings: {
          viscosity,
          force,
          dilation,
          nonlinearity,
          t,
          ...(rate && { rate: rate.weight, history: rate.history.u }),
        },
      },
      ...boundary.flatMap((piece) => onBoundary(piece, stage, convects)),
      ...stabilization(stage),
    ];
  }

  /**
   * The Stokes projection of given values. Interpolated ones are not discretely divergence-free, and
   * would make the first pressure grow like 1/Δt. The small mass term fixes rigid motions.
   */
  function projection(stage: Stage, start: NonNullable<FlowPhysics["initial"]>): Term[] {
    const change: Flow = { u: "u - u0", p: "p - p0" };
    const mass = totalWeight(stage.cut.inside) ** (-2 / formulas.dim);
    const bindings = {
      viscosity,
      dilation,
      nitschePenalty,
      mass,
      u0: start.u,
      p0: start.p,
      value: rest,
      t: 0,
    };
    return [
      {
        measure: stage.cut.inside,
        text: `mass*viscosity*dot(u - u0, v) + ${stokes(change)}`,
        bindings,
      },
      ...boundary.flatMap((piece) =>
        wallTerms(piece, change, stage, { ...bindingsOn(piece, stage), ...bindings }),
      ),
      ...stabilization(stage),
    ];
  }

  return {
    all,
    traction,
    start: (stage) => (initial ? projection(stage, initial) : all(stage, false)),
  };
}
