import * as z from "zod";
import { fluxWeightChoices } from "../../methods/interface-coupling.js";
import { tensionForms } from "../../methods/surface-tension.js";
import { flowElementKeys, interiorPenaltyKey, withDefaultOrder } from "../flow/element.js";
import {
  discretizationKeys,
  ghostKeys,
  noDomainKey,
  shape,
  timeKey,
  withDefaults,
} from "../keys.js";
import { constant, formula } from "../schema.js";
import { imposeKeys } from "../walls.js";

export const defaultWeights = { velocity: "0.1*abs(viscosity)", pressure: "0.1/abs(viscosity)" };

const force = formula.optional().describe("Derived from exact if that is given, and otherwise 0");
const jump = formula.optional().describe("Outside minus inside; derived from exact, or else 0");
const fluid = z.strictObject({ viscosity: formula.default(1), force }).prefault({});
const exactSide = z.strictObject({ u: formula, p: formula.optional() });

export const twoPhaseStokesSchema = z
  .strictObject({
    ...discretizationKeys,
    domain: noDomainKey,
    interface: shape,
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
    physics: z
      .strictObject({
        inside: fluid,
        outside: fluid,
        force,
        surfaceTension: formula.default(0),
        jump: z.strictObject({ value: jump, traction: jump }).prefault({}),
      })
      .prefault({}),
    exact: z.strictObject({ inside: exactSide, outside: exactSide }).optional(),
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
    stabilization: z
      .strictObject({
        ...imposeKeys,
        nitsche: constant.default(40).describe("σ in the penalty σk²/h"),
        gradDiv: formula.default(0).describe("The coefficient of div u div v in each fluid"),
        fluxWeights: z.enum(fluxWeightChoices).default("harmonic"),
        tensionForm: z
          .enum(tensionForms)
          .optional()
          .describe("laplace-beltrami, but curvature for linear geometry"),
        interiorPenalty: interiorPenaltyKey,
        ghost: z
          .strictObject({
            ...ghostKeys,
            velocity: formula.optional(),
            pressure: formula.optional(),
          })
          .prefault({}),
      })
      .prefault({}),
  })
  .overwrite((spec) => {
    // The weak form pulls at a polygon's corners, which drives currents of order h.
    const usual = spec.geometry.method === "linear" ? "curvature" : "laplace-beltrami";
    const { tensionForm = usual } = spec.stabilization;
    return withDefaults(
      { ...spec, stabilization: { ...spec.stabilization, tensionForm } },
      defaultWeights,
    );
  });

export type TwoFluidCase = z.output<typeof twoPhaseStokesSchema>;
