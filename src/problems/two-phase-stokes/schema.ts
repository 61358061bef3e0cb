import * as z from "zod";
import { fluxWeightChoices } from "../../methods/interface-coupling.js";
import { tensionForms } from "../../methods/surface-tension.js";
import {
  exactFlowKey,
  flowElementKeys,
  flowGhostKey,
  interiorPenaltyKey,
  withDefaultOrder,
} from "../flow/element.js";
import {
  discretizationKeys,
  jumpKey,
  loadKey,
  nitscheKey,
  noDomainKey,
  shape,
  timeKey,
  untaperedFacets,
  withDefaults,
} from "../keys.js";
import { formula } from "../schema.js";
import { imposeKeys } from "../walls.js";

export const defaultWeights = { velocity: "0.1*abs(viscosity)", pressure: "0.1/abs(viscosity)" };

export const defaultInteriorPenalty = "0.05/abs(viscosity)";

const fluid = z.strictObject({ viscosity: formula.default(1), force: loadKey }).prefault({});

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
        force: loadKey,
        surfaceTension: formula.default(0),
        jump: z.strictObject({ value: jumpKey, traction: jumpKey }).prefault({}),
      })
      .prefault({}),
    exact: z.strictObject({ inside: exactFlowKey, outside: exactFlowKey }).optional(),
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
        nitsche: nitscheKey(40),
        gradDiv: formula.default(0).describe("The coefficient of div u div v in each fluid"),
        fluxWeights: z.enum(fluxWeightChoices).default("harmonic"),
        tensionForm: z
          .enum(tensionForms)
          .optional()
          .describe("laplace-beltrami, but curvature for linear geometry"),
        interiorPenalty: interiorPenaltyKey(defaultInteriorPenalty),
        ghost: flowGhostKey.unwrap().extend({ facets: untaperedFacets }).prefault({}),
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
