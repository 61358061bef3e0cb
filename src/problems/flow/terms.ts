// The weak form of ∂u/∂t + (u·∇)u − div(2 viscosity sym∇u − pI) = force, div u = 0.
import type { Spaces } from "../../fem/form.js";
import type { Bindings, Term } from "../../fem/integrand.js";
import { cellSizeSymbol } from "../../fem/symbols.js";
import { constant, type Expr, zero } from "../../formula/expression.js";
import type { Tensor } from "../../formula/tensor.js";
import { totalWeight } from "../../geometry/measure.js";
import type { FlowElement } from "../../methods/flow-elements.js";
import { type ImposedValue, inflowRate, normalComponent } from "../../methods/nitsche.js";
import { type BoundaryPiece, isOnCut, isWall } from "../boundary.js";
import { derive } from "../derive.js";
import type { BoundaryFlux, Stage } from "../equation.js";
import { boundaryVelocity } from "../evolution.js";
import type { Setting } from "../setting.js";
import type { Walls } from "../walls.js";
import { readNitschePenalty } from "../weights.js";
import { openBoundary } from "./open-boundary.js";
import { type FlowPhysics, stress } from "./physics.js";
import type { FlowCase } from "./schema.js";
import type { FlowScales } from "./scales.js";
import { convectiveWeights, flowStabilization } from "./stabilization.js";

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
  `inner(${stress(u, p)}, grad(v)) + (div(u) - dilation)*(gradDiv*div(v) - q)`;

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
  scales: FlowScales,
): FlowTerms {
  const { spec, formulas } = setting;
  const { viscosity, force, dilation, boundary, initial } = physics;
  const nitschePenalty = readNitschePenalty(setting);
  const stabilization = flowStabilization(setting, physics, element, spaces, scales);
  const { gradDiv, normalPenalty } = convectiveWeights(setting, element, viscosity, scales);
  const open = openBoundary(setting, physics, scales);
  // The mixed penalty needs the constraint without its boundary term.
  const tests = { u: "v", p: spec.stabilization.pressurePenalty === "mixed" ? "0" : "q" };
  const rest = Array<Expr>(formulas.dim).fill(zero);
  const valueOn = ({ condition, moves }: BoundaryPiece): Tensor => {
    if ("value" in condition) return condition.value;
    return condition.kind === "slip" && moves ? boundaryVelocity(setting) : rest;
  };
  const values = new Map(boundary.map((piece) => [piece, valueOn(piece)]));
  const normals = new Map(boundary.map((piece) => [piece, wallNormal(setting, piece)]));

  const bindingsOn = (piece: BoundaryPiece, stage: Stage): Bindings => ({
    viscosity,
    nitschePenalty,
    normalPenalty,
    value: values.get(piece) as Tensor,
    wallNormal: normals.get(piece) as Tensor,
    nonlinearity: stage.nonlinearity ?? 1,
    flowSpeed: scales.flowSpeed(stage),
    t: stage.t,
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

  /**
   * What holds a wall's value however small the viscosity is: in full where the given flow enters,
   * and elsewhere along the normal.
   */
  function convectivePenalties({ condition, moves }: BoundaryPiece): [string, string][] {
    const penalties: [factor: string, mismatch: string][] = [];
    if (condition.kind === "dirichlet" && !moves)
      penalties.push([inflowRate("nonlinearity*value"), "u - value"]);
    if (normalPenalty !== zero)
      penalties.push(["normalPenalty", "dot(u - value, wallNormal)*wallNormal"]);
    return penalties;
  }

  function onBoundary(piece: BoundaryPiece, stage: Stage, convects: boolean): Term[] {
    const [measure, bindings] = [piece.on(stage.cut), bindingsOn(piece, stage)];
    if (!isWall(piece)) return [open.term(piece, stage, bindings)];
    const terms = wallTerms(piece, unknown, stage, bindings);
    const held = convects ? convectivePenalties(piece) : [];
    const text = held.map(([factor, mismatch]) => `${factor}*dot(${mismatch}, v)`).join(" + ");
    return text ? [...terms, { measure, text, bindings }] : terms;
  }

  function traction(piece: BoundaryPiece, stage: Stage): BoundaryFlux[] {
    const { condition, parts } = piece;
    const bindings = bindingsOn(piece, stage);
    if (!isWall(piece)) return [{ ...open.traction(piece, stage, bindings), parts }];
    const value = prescribedOn(piece, dirichlet(unknown, tests));
    const held = (physics.convects ? convectivePenalties(piece) : [])
      .map(([factor, mismatch]) => ` - ${factor}*(${mismatch})`)
      .join("");
    const whole = (text: string): string =>
      (condition.kind === "slip" ? `(${text} + p)*wallNormal - p*n` : text) + held;
    return walls
      .of(piece)
      .flux(stage.cut, value, bindings)
      .map((term) => ({
        ...term,
        text: whole(term.text),
        parts,
        isImposed: condition.kind === "dirichlet",
      }));
  }

  function all(stage: Stage, isStokesStart = false): Term[] {
    const convects = physics.convects && !isStokesStart;
    const { cut, t, rate, nonlinearity = 1 } = stage;
    const inertia = `${rate ? "rate*u + history" : "0*u"}${convects ? " + nonlinearity*(grad(u)*u)" : ""}`;
    return [
      {
        measure: cut.inside,
        text: `dot(${inertia} - force, v) + ${stokes(unknown)}`,
        bindings: {
          viscosity,
          gradDiv: isStokesStart ? zero : gradDiv,
          flowSpeed: scales.flowSpeed(stage),
          force,
          dilation,
          nonlinearity,
          t,
          ...(rate && { rate: rate.weight, history: rate.history.u }),
        },
      },
      ...boundary.flatMap((piece) => onBoundary(piece, stage, convects)),
      ...stabilization(stage, isStokesStart),
    ];
  }

  /**
   * The Stokes projection of given values. Interpolated ones are not discretely divergence-free, and
   * would make the first pressure grow like 1/Δt. The small mass term fixes rigid motions, and
   * the viscosity is raised to the scale of the run's penalties, which would swamp a small one.
   */
  function projection(stage: Stage, start: NonNullable<FlowPhysics["initial"]>): Term[] {
    const change: Flow = { u: "u - u0", p: "p - p0" };
    const mass = totalWeight(stage.cut.inside) ** (-2 / formulas.dim);
    const bindings = {
      viscosity: derive(formulas.dim, "viscosity + speed*h", {
        viscosity,
        speed: constant(Math.max(scales.flowSpeed(stage), scales.forceRate * scales.length)),
        h: cellSizeSymbol,
      }),
      dilation,
      nitschePenalty,
      mass,
      gradDiv,
      flowSpeed: scales.flowSpeed(stage),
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
    start: (stage) => (initial ? projection(stage, initial) : all(stage, true)),
  };
}
