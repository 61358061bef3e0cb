// The data of a flow problem, as given or as an exact solution implies them.
import { integrateEach } from "../../fem/integrate.js";
import { type Expr, zero } from "../../formula/expression.js";
import type { Tensor } from "../../formula/tensor.js";
import type { Side } from "../../geometry/cut.js";
import { type BoundaryPiece, readBoundary } from "../boundary.js";
import { checkInitialHasTime } from "../checks.js";
import { derive } from "../derive.js";
import { sampleTimes } from "../evolution.js";
import type { Setting } from "../setting.js";
import type { FlowCase } from "./schema.js";

export interface FlowPhysics {
  readonly convects: boolean;
  readonly viscosity: Expr;
  readonly force: Tensor;
  /** The divergence of the velocity: zero, unless that of the exact solution is not. */
  readonly dilation: Tensor;
  readonly exact?: { readonly u: Tensor; readonly p: Expr };
  /** Absent for a start from steady Stokes flow. */
  readonly initial?: { readonly u: Tensor; readonly p: Expr };
  readonly boundary: readonly BoundaryPiece[];
}

export const stress = (u: string, p: string, viscosity = "viscosity"): string =>
  `(2*${viscosity}*sym(grad(${u})) - (${p})*I)`;

export function dilationOf(setting: Setting, u: Tensor, side: Side = "inside"): Tensor {
  const fluid = setting.motion.at(0, 0).cut[side];
  const solenoidal = sampleTimes(setting, 3, u).every((t) => {
    const [divergence, gradient] = integrateEach(
      fluid,
      "[div(exact)^2, inner(grad(exact), grad(exact))]",
      { exact: u, t },
    );
    return !(divergence > 1e-20 * gradient);
  });
  if (solenoidal) return zero;
  setting.context.warn(
    "exact.u is not divergence-free: its divergence is imposed as a source of mass.",
  );
  return derive(setting.formulas.dim, "div(u)", { u });
}

function readInitial(
  { spec, formulas }: Setting<FlowCase>,
  exact: FlowPhysics["exact"],
): FlowPhysics["initial"] {
  const { initial } = spec;
  // A steady solve starts from the Stokes flow in any case.
  if (initial === "stokes") return undefined;
  checkInitialHasTime(spec);
  if (!initial && exact) return exact;
  return { u: formulas.withComponents(formulas.dim, initial?.u ?? 0, ["initial", "u"]), p: zero };
}

export function readFlowPhysics(setting: Setting<FlowCase>): FlowPhysics {
  const { spec, formulas, schedule } = setting;
  const { dim } = formulas;
  const convects = spec.problem === "navier-stokes";
  const viscosity = formulas.scalar(spec.physics.viscosity, ["physics", "viscosity"]);
  const exact = spec.exact && {
    u: formulas.withComponents(dim, spec.exact.u, ["exact", "u"]),
    p: formulas.scalar(spec.exact.p ?? 0, ["exact", "p"]),
  };
  const operator = `${schedule ? "diff(u, t)" : "0*u"}${convects ? " + grad(u)*u" : ""} - div(${stress("u", "p")})`;
  const force =
    exact && spec.physics.force === undefined
      ? derive(dim, operator, { ...exact, viscosity })
      : formulas.withComponents(dim, spec.physics.force ?? 0, ["physics", "force"]);
  const boundary = readBoundary(setting, {
    components: dim,
    keywords: ["slip", "outflow"],
    exact: exact && {
      value: exact.u,
      flux: derive(dim, `${stress("u", "p")}*n`, { ...exact, viscosity }),
    },
  });
  const dilation = exact ? dilationOf(setting, exact.u) : zero;
  return {
    convects,
    viscosity,
    force,
    dilation,
    exact,
    initial: readInitial(setting, exact),
    boundary,
  };
}
