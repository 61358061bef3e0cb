import * as z from "zod";
import { anySchemeTimeKey, discretizationKeys, ghostKeys, shape, withDefaults } from "../keys.js";
import { constant, formula } from "../schema.js";
import { imposeKeys } from "../walls.js";

export const defaultWeights = {
  weight:
    "layers*(abs(diffusion) + max(norm(velocity), boundarySpeed*(1 + extrapolation))*h + abs(reaction)*h^2)",
};

const physicsKeys = {
  diffusion: formula.default(1),
  reaction: formula.default(0),
  source: formula.optional().describe("Derived from exact if that is given, and otherwise 0"),
};

const keys = {
  ...discretizationKeys,
  domain: shape.optional(),
  exact: z.strictObject({ u: formula }).optional(),
  stabilization: z
    .strictObject({
      ...imposeKeys,
      nitsche: constant.default(10).describe("σ in the penalty σk²/h"),
      ghost: z.strictObject({ ...ghostKeys, weight: formula.optional() }).prefault({}),
    })
    .prefault({}),
};

export const poissonSchema = z
  .strictObject({
    ...keys,
    physics: z.strictObject(physicsKeys).prefault({}),
    time: z
      .never({ error: "poisson is steady: for a run in time, use problem: transport" })
      .optional(),
  })
  .overwrite((spec) => withDefaults(spec, defaultWeights));

export const transportSchema = z
  .strictObject({
    ...keys,
    physics: z.strictObject({ ...physicsKeys, velocity: formula.default(0) }).prefault({}),
    initial: z.strictObject({ u: formula }).optional(),
    time: anySchemeTimeKey.optional(),
  })
  .overwrite((spec) => withDefaults(spec, defaultWeights));

type TransportCase = z.output<typeof transportSchema>;

export type ScalarCase = Omit<TransportCase, "physics"> & {
  physics: z.output<typeof poissonSchema>["physics"] & Partial<TransportCase["physics"]>;
};
