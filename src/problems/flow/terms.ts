// The weak form of ∂u/∂t + (u·∇)u − div(2 viscosity sym∇u − pI) = force, div u = 0.
import type { Spaces } from "../../fem/form.js";
import type { Bindings, Term } from "../../fem/integrand.js";
import { type Expr, zero } from "../../formula/expression.js";
import type { Tensor } from "../../formula/tensor.js";
import { totalWeight } from "../../geometry/measure.js";
import type { FlowElement } from "../../methods/flow-elements.js";
import {
  type BoundaryValue,
  inflowPenalty,
  nitsche,
  normalComponent,
} from "../../methods/nitsche.js";
import type { BoundaryPiece } from "../boundary.js";
import { derive } from "../derive.js";
import type { Stage } from "../equation.js";
import type { Setting } from "../setting.js";
import { type FlowPhysics, stress } from "./physics.js";
import type { FlowCase } from "./schema.js";
import { flowStabilization } from "./stabilization.js";

export interface FlowTerms {
  /** The whole weak form of a stage. */
  all(stage: Stage): Term[];
  /** Its terms on one piece of the boundary. */
  onBoundary(piece: BoundaryPiece, stage: Stage): Term[];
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

const dirichlet = ({ u, p }: Flow, tests: Flow): BoundaryValue => ({
  mismatch: `${u} - value`,
  test: tests.u,
  flux: `${stress(u, p)}*n`,
  testFlux: `${stress(tests.u, tests.p)}*n`,
  penalty: "viscosity*nitschePenalty/h",
});

/** Nitsche's terms for the kinds of condition that prescribe some of the velocity. */
function wallTerms(
  { condition, on }: BoundaryPiece,
  value: BoundaryValue,
  { cut }: Stage,
  bindings: Bindings,
): Term[] {
  if (condition.kind === "dirichlet") return [nitsche(on(cut), value, bindings)];
  return condition.kind === "slip" ? [nitsche(on(cut), normalComponent(value), bindings)] : [];
}

export function flowTerms(
  setting: Setting<FlowCase>,
  physics: FlowPhysics,
  element: FlowElement,
  spaces: Spaces<"u" | "p">,
): FlowTerms {
  const { spec, formulas, order, shape } = setting;
  const { viscosity, force, dilation, boundary, initial } = physics;
  const { nitsche: sigma } = spec.stabilization;
  const nitschePenalty =
    formulas.number(sigma, ["stabilization", "nitsche"], { min: 0 }) * order ** 2;
  const stabilization = flowStabilization(setting, physics, element, spaces);
  // The mixed penalty needs the constraint without its boundary term.
  const tests = { u: "v", p: spec.stabilization.pressurePenalty === "mixed" ? "0" : "q" };
  const rest = Array<Expr>(formulas.dim).fill(zero);
  const wallVelocity = (): Tensor =>
    derive(formulas.dim, "-diff(f, t)*grad(f)/dot(grad(f), grad(f))", {
      f: shape?.levelSet ?? zero,
    });
  const values = new Map(
    boundary.map((piece): [BoundaryPiece, Tensor] => {
      const { condition, moves } = piece;
      return [
        piece,
        "value" in condition
          ? condition.value
          : condition.kind === "slip" && moves
            ? wallVelocity()
            : rest,
      ];
    }),
  );

  function onBoundary(piece: BoundaryPiece, stage: Stage, convects = physics.convects): Term[] {
    const { cut, t, nonlinearity = 1 } = stage;
    const bindings = {
      viscosity,
      nitschePenalty,
      value: values.get(piece) as Tensor,
      nonlinearity,
      t,
    };
    const { kind } = piece.condition;
    if (kind === "neumann") return [{ measure: piece.on(cut), text: "-dot(value, v)", bindings }];
    // Turns the zero traction that the stress form implies into viscosity ∂u/∂n − pn = 0.
    if (kind === "outflow")
      return [{ measure: piece.on(cut), text: "-viscosity*dot(dot(n, grad(u)), v)", bindings }];
    const terms = wallTerms(piece, dirichlet(unknown, tests), stage, bindings);
    if (kind !== "dirichlet" || !convects || piece.moves) return terms;
    return [
      ...terms,
      inflowPenalty(piece.on(cut), dirichlet(unknown, tests), "nonlinearity*value", bindings),
    ];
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
      ...boundary.flatMap((piece) => wallTerms(piece, dirichlet(change, tests), stage, bindings)),
      ...stabilization(stage),
    ];
  }

  return {
    all,
    onBoundary,
    start: (stage) => (initial ? projection(stage, initial) : all(stage, false)),
  };
}
