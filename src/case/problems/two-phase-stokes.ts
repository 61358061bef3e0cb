// Two fluids without inertia. With `time`, they carry their interface.
import * as z from "zod";
import { subexpressions, zero } from "../../formula/expression.js";
import { tensionForms } from "../../methods/surface-tension.js";
import { CaseError } from "../../model/errors.js";
import { partNamesOf } from "../../model/geometry/shapes.js";
import { greatestSpeed, regionShapes } from "../../model/outputs/two-regions.js";
import type { Output } from "../../model/solution.js";
import type { System } from "../../model/system.js";
import { carriedInterface } from "../../motions/level-set/carried-interface.js";
import { caseConstant } from "../constants.js";
import type { GhostKeys } from "../defaults.js";
import {
  equationKeys,
  hasRegions,
  needsRegions,
  weightKeys,
  withSideDefaults,
} from "../equation-keys.js";
import {
  type DiscreteCase,
  discretizationKeys,
  fluxWeightsKey,
  loadKey,
  timeKey,
  untaperedFacets,
} from "../keys.js";
import { problemOf } from "../preset.js";
import { exactFields } from "../regions.js";
import { formula, section } from "../schema.js";
import {
  exactFlowKey,
  flowElementKeys,
  flowGhostKeys,
  flowOf,
  flowStabilizationKeys,
  flowWeightsOf,
  fluidOfCase,
  withDefaultOrder,
} from "./flow.js";
import { errorOutputs, forceOutputs } from "./outputs.js";

const ghostKeys: GhostKeys = {
  u: ["velocity", "0.1*abs(viscosity)"],
  p: ["pressure", "0.1/abs(viscosity)"],
};
const interiorPenalty = "0.05/abs(viscosity)";

const schema = z
  .strictObject({
    ...discretizationKeys,
    ...equationKeys({
      physics: { force: loadKey, ...weightKeys },
      inRegions: ["viscosity"],
      common: { surfaceTension: formula.default(0) },
      exact: exactFlowKey,
      fluxJump: "traction",
    }),
    element: z
      .strictObject({
        ...flowElementKeys,
        enrichVelocity: z
          .boolean()
          .default(true)
          .describe("Whether each phase has its own velocity in cut cells"),
      })
      .transform(withDefaultOrder)
      .prefault({}),
    time: timeKey
      .extend({
        scheme: timeKey.shape.scheme.refine((scheme) => scheme !== "bdf3", {
          error: "an interface that the flow carries has at most second order: use bdf2 or bdf1",
        }),
        conserveVolume: z
          .boolean()
          .default(false)
          .describe("Shifts the level set after each step to keep the phases' volumes"),
      })
      .optional(),
    stabilization: section({
      ...flowStabilizationKeys(interiorPenalty),
      fluxWeights: fluxWeightsKey.default("harmonic"),
      tensionForm: z
        .enum(tensionForms)
        .optional()
        .describe("laplace-beltrami, but curvature for linear geometry"),
      ghost: section({ ...flowGhostKeys, facets: untaperedFacets }),
    }),
  })
  .refine(hasRegions, needsRegions)
  .overwrite((spec) => {
    // The weak form pulls at a polygon's corners, which drives currents of order h.
    const { tensionForm = spec.geometry.method === "linear" ? "curvature" : "laplace-beltrami" } =
      spec.stabilization;
    const filled = { ...spec, stabilization: { ...spec.stabilization, tensionForm } };
    return withSideDefaults(filled, { viscosity: 1 });
  });

/** A steady case has more norms than the usual ones. */
function errorsOf(spec: DiscreteCase): Output[] {
  if (spec.time) return errorOutputs(spec, {}, ["u", "p"]);
  const hasPressure = exactFields(spec).includes("p");
  const stress = "norm(2*viscosity*sym(grad(u)))";
  const norms = {
    "error.stress.L2": { square: `${stress}^2` },
    "error.stress.Linf": { greatest: stress },
    "error.div.L2": { square: "div(u)^2" },
    ...(hasPressure && { "error.p.Linf": { greatest: "p" } }),
  };
  const [output] = errorOutputs(spec, norms, ["u", "p"]);
  if (!hasPressure) return output ? [output] : [];
  const prepare: Output["prepare"] = (data) => (solution) => {
    const all = output.prepare(data)(solution);
    const velocity = Math.hypot(all["error.u.L2"], all["error.u.H1"]);
    return { ...all, "error.energy": all["error.p.L2"] + velocity };
  };
  return [{ names: (dim) => [...output.names(dim), "error.energy"], prepare }];
}

const topSpeed: Output = {
  names: () => ["speed.max"],
  prepare: () => (solution) => ({ "speed.max": greatestSpeed(solution) }),
};

/** A corner has a force of its own, which no curvature of the sides holds. */
function warnOfCorners({ setup, formulation }: System, spec: DiscreteCase): void {
  const levelSets = setup.geometry.regions.map(({ where }) => where?.levelSet ?? zero);
  const pulls = formulation.jumps.some(
    (jumps) => jumps?.tensionForm === "curvature" && jumps.tension.value !== zero,
  );
  const hasCorners = subexpressions(levelSets).some(({ op }) =>
    ["min", "max", "abs", "if"].includes(op),
  );
  if (spec.time || !pulls || !hasCorners) return;
  setup.warn(
    "stabilization.tensionForm: curvature puts no force on corners. If the interface has any, use laplace-beltrami.",
  );
}

export const twoPhaseStokes = problemOf<DiscreteCase>({
  schema,
  equation: (spec, formulas) =>
    flowOf(spec, formulas, { inertia: "none", sharesVelocity: !spec.element.enrichVelocity }),
  ghost: () => ghostKeys,
  moves: false,
  weights: flowWeightsOf(interiorPenalty),
  motion(spec) {
    if (!spec.time) return undefined;
    const parts = partNamesOf(spec.interface, ["interface"]);
    const [name] =
      Object.entries(spec.measure).find(([, { over }]) => parts.has(String(over))) ?? [];
    if (name)
      throw new CaseError(
        ["measure", name, "over"],
        "an interface that the flow carries keeps no named parts: use interface",
      );
    const maxSteps = caseConstant(spec, spec.limits.steps, ["limits", "steps"]);
    const isGraded = [spec.mesh.grade ?? []].flat().some(({ where }) => where === undefined);
    return carriedInterface({ conservesVolume: spec.time.conserveVolume, maxSteps, isGraded });
  },
  outputs: (spec) => [
    ...errorsOf(spec),
    ...(Object.keys(spec.regions ?? {}).length > 2 ? [] : [regionShapes(spec.mesh.axisymmetric)]),
    topSpeed,
    ...forceOutputs(spec),
  ],
  check: warnOfCorners,
  fluid: (spec) => fluidOfCase(spec, false),
});
