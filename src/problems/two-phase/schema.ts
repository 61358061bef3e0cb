import * as z from "zod";
import { fluxWeightChoices } from "../../methods/interface-coupling.js";
import {
  discretizationKeys,
  jumpKey,
  loadKey,
  nitscheKey,
  noDomainKey,
  oneGhostWeightKey,
  shape,
  withDefaults,
} from "../keys.js";
import { formula, type FormulaValue } from "../schema.js";
import { imposeKeys } from "../walls.js";

export const defaultWeights = { weight: "abs(stiffness)" };

const exactSide = z.strictObject({ u: formula });

const keys = {
  ...discretizationKeys,
  domain: noDomainKey,
  interface: shape,
  exact: z.strictObject({ inside: exactSide, outside: exactSide }).optional(),
  stabilization: z
    .strictObject({
      ...imposeKeys,
      nitsche: nitscheKey(10),
      fluxWeights: z.enum(fluxWeightChoices).default("harmonic"),
      ghost: oneGhostWeightKey,
    })
    .prefault({}),
};

const conductor = z.strictObject({ diffusion: formula.default(1), source: loadKey }).prefault({});

export const twoPhasePoissonSchema = z
  .strictObject({
    ...keys,
    physics: z
      .strictObject({
        inside: conductor,
        outside: conductor,
        source: loadKey,
        jump: z.strictObject({ value: jumpKey, flux: jumpKey }).prefault({}),
      })
      .prefault({}),
  })
  .overwrite((spec) => withDefaults(spec, defaultWeights));

const solid = z.strictObject({ young: formula, poisson: formula, force: loadKey });

export const twoPhaseElasticitySchema = z
  .strictObject({
    ...keys,
    physics: z.strictObject({
      inside: solid,
      outside: solid,
      force: loadKey,
      jump: z.strictObject({ value: jumpKey, traction: jumpKey }).prefault({}),
    }),
  })
  .overwrite((spec) => withDefaults(spec, defaultWeights));

type Given = Partial<Record<string, FormulaValue>>;

/** Either problem's case, with the keys under `physics` left to its law. */
export type TwoMaterialCase = z.output<z.ZodObject<typeof keys>> & {
  physics: Record<"inside" | "outside" | "jump", Given> &
    Partial<Record<"source" | "force", FormulaValue>>;
};
