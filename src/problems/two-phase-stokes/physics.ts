// The data of two fluids, as given or as an exact solution implies them.
import { integrateEach } from "../../fem/integrate.js";
import { type Expr, subexpressions, zero } from "../../formula/expression.js";
import { entries, type Tensor } from "../../formula/tensor.js";
import type { Side } from "../../geometry/cut.js";
import type { Measure } from "../../geometry/measure.js";
import { type BoundaryPiece, readBoundary } from "../boundary.js";
import { checkPositive } from "../checks.js";
import { derive } from "../derive.js";
import type { Given } from "../equation.js";
import { CaseError } from "../errors.js";
import { readGradDiv, readInteriorWeight } from "../flow/element.js";
import { dilationOf, stress } from "../flow/physics.js";
import { bySide } from "../phases.js";
import type { Setting } from "../setting.js";
import { readJump } from "../two-phase/materials.js";
import { readGhostWeight } from "../weights.js";
import { defaultInteriorPenalty, defaultWeights, type TwoFluidCase } from "./schema.js";

export interface Fluid {
  readonly viscosity: Given<Expr>;
  readonly force: Given;
  /** The divergence of the velocity: zero, unless that of the exact solution is not. */
  readonly dilation: Tensor;
  readonly exact?: { readonly u: Tensor; readonly p: Expr; readonly traction: Tensor };
  readonly boundary: readonly BoundaryPiece[];
  /** Of the penalties, each scaled by this fluid's viscosity. */
  readonly weights: Readonly<Record<"velocity" | "pressure" | "interior" | "gradDiv", Expr>>;
}

export interface TwoFluids extends Readonly<Record<Side, Fluid>> {
  readonly tension: Given<Expr>;
  readonly velocityJump: Given;
  /** If it is derived, the part that the surface tension supplies is still in it. */
  readonly tractionJump: Given & { readonly isDerived: boolean };
}

export const isZero = (value: Tensor): boolean => entries(value).every((entry) => entry === zero);

/** 1 where there is none of the fluid. */
export function meanViscosity(
  { viscosity: { value } }: Fluid,
  measure: Measure,
  t: number,
): number {
  if (value.op === "constant") return value.value;
  const [size, total] = integrateEach(measure, "[1, value]", { value, t });
  return size > 0 ? total / size : 1;
}

function readFluid(setting: Setting<TwoFluidCase>, side: Side): Fluid {
  const { spec, formulas } = setting;
  const { dim } = formulas;
  const { physics } = spec;
  const viscosityPath = ["physics", side, "viscosity"];
  const viscosity = formulas.scalar(physics[side].viscosity, viscosityPath);
  checkPositive(
    { path: viscosityPath, value: viscosity, measure: setting.motion.at(0, 0).cut[side] },
    0,
  );
  const solution = spec.exact && {
    u: formulas.withComponents(dim, spec.exact[side].u, ["exact", side, "u"]),
    p: formulas.scalar(spec.exact[side].p ?? 0, ["exact", side, "p"]),
  };
  const implied = (text: string): Tensor => derive(dim, text, { ...solution, viscosity });
  const exact = solution && { ...solution, traction: implied(`${stress("u", "p")}*n`) };
  const given = physics[side].force ?? physics.force;
  const path =
    physics[side].force === undefined ? ["physics", "force"] : ["physics", side, "force"];
  return {
    viscosity: { path: viscosityPath, value: viscosity },
    force:
      exact && given === undefined
        ? { path: ["exact", side], value: implied(`-div(${stress("u", "p")})`) }
        : { path, value: formulas.withComponents(dim, given ?? 0, path) },
    dilation: exact ? dilationOf(setting, exact.u, side) : zero,
    exact,
    boundary: readBoundary(setting, {
      components: dim,
      keywords: ["slip", "outflow"],
      exact: exact && { value: exact.u, flux: exact.traction },
      side,
    }),
    weights: {
      velocity: readGhostWeight(setting, "velocity", defaultWeights, { viscosity }),
      pressure: readGhostWeight(setting, "pressure", defaultWeights, { viscosity }),
      interior: readInteriorWeight(
        setting,
        { viscosity, referenceSpeed: zero },
        defaultInteriorPenalty,
      ),
      gradDiv: readGradDiv(setting, { viscosity }),
    },
  };
}

/** A corner has a force of its own, which no curvature of the sides holds. */
function warnOfCorners({ spec, shape, context }: Setting<TwoFluidCase>): void {
  if (spec.time || spec.stabilization.tensionForm !== "curvature") return;
  const kinks = ["min", "max", "abs", "if"];
  if (!subexpressions([shape?.levelSet ?? zero]).some(({ op }) => kinks.includes(op))) return;
  context.warn(
    "stabilization.tensionForm: curvature puts no force on corners. If the interface has any, use laplace-beltrami.",
  );
}

export function readTwoFluids(setting: Setting<TwoFluidCase>): TwoFluids {
  const { spec, formulas } = setting;
  const fluids = bySide((side) => readFluid(setting, side));
  const jumpOf = (key: string, of: "u" | "traction"): Given =>
    readJump(
      setting,
      key,
      formulas.dim,
      bySide((side) => fluids[side].exact?.[of]),
    );
  const { value, traction } = spec.physics.jump;
  const { enrichVelocity } = spec.element;
  const velocityJump =
    enrichVelocity || value !== undefined
      ? jumpOf("value", "u")
      : { path: ["exact"], value: Array<Expr>(formulas.dim).fill(zero) };
  if (!enrichVelocity && !isZero(velocityJump.value)) {
    throw new CaseError(
      velocityJump.path,
      "the velocity can jump only with element.enrichVelocity",
    );
  }
  const path = ["physics", "surfaceTension"];
  const tension = formulas.scalar(spec.physics.surfaceTension, path);
  if (tension !== zero) warnOfCorners(setting);
  return {
    ...fluids,
    tension: { path, value: tension },
    velocityJump,
    tractionJump: {
      ...jumpOf("traction", "traction"),
      isDerived: spec.exact !== undefined && traction === undefined,
    },
  };
}
