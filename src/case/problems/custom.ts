// An equation whose unknowns and terms all stand in the case.
import * as z from "zod";
import { fieldsOf } from "../../fem/compiled.js";
import { suggestion } from "../../formula/suggest.js";
import { entries } from "../../formula/tensor.js";
import { checkPositive } from "../../model/checks.js";
import { imposedIn } from "../../model/conditions/flux.js";
import type { Equation } from "../../model/equation.js";
import { CaseError, type KeyPath } from "../../model/errors.js";
import { mapValues } from "../../model/records.js";
import type { Weight } from "../../model/setup.js";
import type { System } from "../../model/system.js";
import type { Unknown } from "../../model/unknowns.js";
import { givenUnder } from "../constants.js";
import { isMap } from "../data.js";
import { equationKeys } from "../equation-keys.js";
import {
  discretizationKeys,
  fluxWeightsKey,
  ghostChoiceKeys,
  imposeKeys,
  spacesKey,
  timeKey,
} from "../keys.js";
import { problemOf } from "../preset.js";
import { hasRegionMeshes } from "../regions.js";
import { constant, formula, section } from "../schema.js";
import { errorOutputs } from "./outputs.js";

const byUnknown = z.record(z.string(), formula);

const flux = z.strictObject({
  of: z.string().describe("The unknown whose value dirichlet gives"),
  text: z.string().describe("The outward flux, such as k*dn(u)"),
  coefficient: constant.describe("What it scales with, such as k"),
});

export const customSchema = z.strictObject({
  ...discretizationKeys,
  ...equationKeys({ physics: {}, exact: byUnknown, initial: byUnknown, fluxJump: "flux" }),
  spaces: spacesKey.describe("The unknowns, by name"),
  flux: flux
    .optional()
    .describe("Gives the case boundary conditions, coupled regions and flux in measures"),
  exact: z
    .record(z.string(), z.union([formula, byUnknown]))
    .optional()
    .describe("For error norms and initial values"),
  initial: byUnknown.optional().describe("In a steady problem, Newton's first guess"),
  time: timeKey.optional(),
  stabilization: section({
    impose: imposeKeys.impose.unwrap().optional(),
    multiplier: imposeKeys.multiplier,
    overlap: imposeKeys.overlap,
    normal: imposeKeys.normal,
    nitsche: constant.optional().describe("σ in the penalty σk²/h, with flux; 40 by default"),
    fluxWeights: fluxWeightsKey.optional(),
    ghost: section({
      ...ghostChoiceKeys,
      weight: z.union([formula, byUnknown]).optional().describe("One, or one per unknown"),
    }),
  }),
});

type CustomCase = z.output<typeof customSchema>;

const weightPath = ["stabilization", "ghost", "weight"];

function checkUnknown({ spaces }: CustomCase, name: string, path: KeyPath): void {
  if (name in spaces) return;
  throw new CaseError(
    path,
    `no unknown is named "${name}": ${suggestion(name, Object.keys(spaces))}`,
  );
}

function ghostWeights(spec: CustomCase): Record<string, Weight> {
  const { weight = {} } = spec.stabilization.ghost;
  if (!isMap(weight)) return mapValues(spec.spaces, () => ({ value: weight, path: weightPath }));
  for (const name of Object.keys(weight)) checkUnknown(spec, name, [...weightPath, name]);
  // The overlap penalty needs a weight even where no shape cuts a cell.
  const own = spec.flux &&
    hasRegionMeshes(spec) && { [spec.flux.of]: { standard: "coefficient_" } };
  return { ...own, ...givenUnder(weight, ...weightPath) };
}

function equation(spec: CustomCase): Equation {
  const { flux, stabilization } = spec;
  if (!flux) {
    const idle = Object.entries(stabilization).find(
      ([key, value]) => key !== "ghost" && key !== "normal" && value !== undefined,
    );
    const reason = 'this belongs to the conditions that "flux" gives: add that, or remove this';
    if (idle) throw new CaseError(["stabilization", idle[0]], reason);
    return { name: "custom", fields: {} };
  }
  checkUnknown(spec, flux.of, ["flux", "of"]);
  const formulas = givenUnder({ text: flux.text, coefficient: flux.coefficient }, "flux");
  return {
    name: "custom",
    fields: {},
    flux: { field: flux.of, text: "flux_", coefficient: "coefficient_" },
    written: { flux_: formulas.text, coefficient_: formulas.coefficient },
  };
}

function check({ formulation, setup }: System, spec: CustomCase): void {
  const { unknowns, evolving } = formulation;
  if (spec.time && !spec.motion && evolving.length === 0)
    throw new CaseError(
      ["time"],
      `no term has a time derivative, such as diff(${unknowns[0].field}, t)`,
    );
  for (const material of formulation.materials.filter(imposedIn)) {
    const [path, value] = [["flux", "coefficient"], material.plain("coefficient_")];
    if (entries(value).flatMap(fieldsOf).length > 0)
      throw new CaseError(
        path,
        "this scales the penalties, so it must not depend on the unknowns: give a typical value",
      );
    const measure = setup.start.regions[material.index].cut.inside;
    checkPositive({ path, value, measure }, setup.known(0), "positive");
  }
  // No default suits an equation of unknown sign and scale, so cut cells must be given their weights.
  const { domain, regions } = setup.geometry;
  const areTied =
    !domain &&
    regions.every(({ where }) => !where) &&
    Object.values(spec.terms).some(({ over }) => over === "overlap");
  const isCut = ({ isGlobal, region, surface }: Unknown): boolean =>
    !isGlobal &&
    !surface &&
    (spec.domain !== undefined || (region !== undefined && setup.geometry.regions.length > 1));
  const missing = unknowns.find(
    (unknown) => isCut(unknown) && !(unknown.field in setup.method.ghostWeights),
  );
  if (!missing || areTied || setup.method.ghostFacets === "none") return;
  throw new CaseError(
    weightPath,
    `give ${missing.field} a ghost weight: about its diffusion coefficient, for a pressure -0.1*h^2 over the viscosity, or 0 for no penalty`,
  );
}

export const custom = problemOf({
  schema: customSchema,
  takesGuess: true,
  equation,
  weights: (spec) => ({ ghostWeights: ghostWeights(spec) }),
  outputs: (spec) => errorOutputs(spec),
  check,
});
