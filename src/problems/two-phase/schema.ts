import * as z from "zod";
import { fluxWeightChoices } from "../../methods/interface-coupling.js";
import { discretizationKeys, ghostKeys, noDomainKey, shape, withDefaults } from "../keys.js";
import { constant, formula, type FormulaValue } from "../schema.js";
import { imposeKeys } from "../walls.js";

export const defaultWeights = { weight: "abs(stiffness)" };

const exactSide = z.strictObject({ u: formula });
const load = formula.optional().describe("Derived from exact if that is given, and otherwise 0");
const jump = formula.optional().describe("Outside minus inside; derived from exact, or else 0");

const keys = {
  ...discretizationKeys,
  domain: noDomainKey,
  interface: shape,
  exact: z.strictObject({ inside: exactSide, outside: exactSide }).optional(),
  stabilization: z
    .strictObject({
      ...imposeKeys,
      nitsche: constant.default(10).describe("σ in the penalty σk²/h"),
      fluxWeights: z.enum(fluxWeightChoices).default("harmonic"),
      ghost: z.strictObject({ ...ghostKeys, weight: formula.optional() }).prefault({}),
    })
    .prefault({}),
};

const conductor = z.strictObject({ diffusion: formula.default(1), source: load }).prefault({});

export const twoPhasePoissonSchema = z
  .strictObject({
    ...keys,
    physics: z
      .strictObject({
        inside: conductor,
        outside: conductor,
        source: load,
        jump: z.strictObject({ value: jump, flux: jump }).prefault({}),
      })
      .prefault({}),
  })
  .overwrite((spec) => withDefaults(spec, defaultWeights));

const solid = z.strictObject({ young: formula, poisson: formula, force: load });

export const twoPhaseElasticitySchema = z
  .strictObject({
    ...keys,
    physics: z.strictObject({
      inside: solid,
      outside: solid,
      force: load,
      jump: z.strictObject({ value: jump, traction: jump }).prefault({}),
    }),
  })
  .overwrite((spec) => withDefaults(spec, defaultWeights));

type Given = Partial<Record<string, FormulaValue>>;

/** Either problem's case, with the keys under `physics` left to its law. */
export type TwoMaterialCase = z.output<z.ZodObject<typeof keys>> & {
  physics: Record<"inside" | "outside" | "jump", Given> &
    Partial<Record<"source" | "force", FormulaValue>>;
};
