import * as z from "zod";
import {
  anySchemeTimeKey,
  convectionKey,
  discretizationKeys,
  loadKey,
  nitscheKey,
  oneGhostWeightKey,
  shape,
  withDefaults,
} from "../keys.js";
import { formula } from "../schema.js";
import { imposeKeys } from "../walls.js";

export const defaultWeights = {
  weight:
    "layers*(abs(diffusion) + max(norm(velocity), boundarySpeed*(1 + extrapolation))*h + abs(reaction)*h^2)",
};

const physicsKeys = {
  diffusion: formula.default(1),
  reaction: formula.default(0),
  source: loadKey,
};

const stabilizationKeys = { ...imposeKeys, nitsche: nitscheKey(10), ghost: oneGhostWeightKey };

const keys = {
  ...discretizationKeys,
  domain: shape.optional(),
  exact: z.strictObject({ u: formula }).optional(),
};

export const poissonSchema = z
  .strictObject({
    ...keys,
    physics: z.strictObject(physicsKeys).prefault({}),
    stabilization: z.strictObject(stabilizationKeys).prefault({}),
    time: z
      .never({ error: "poisson is steady: for a run in time, use problem: transport" })
      .optional(),
  })
  .overwrite((spec) => withDefaults(spec, defaultWeights));

export const transportSchema = z
  .strictObject({
    ...keys,
    physics: z.strictObject({ ...physicsKeys, velocity: formula.default(0) }).prefault({}),
    stabilization: z.strictObject({ ...stabilizationKeys, convection: convectionKey }).prefault({}),
    initial: z.strictObject({ u: formula }).optional(),
    time: anySchemeTimeKey.optional(),
  })
  .overwrite((spec) => withDefaults(spec, defaultWeights));

type TransportCase = z.output<typeof transportSchema>;

export type ScalarCase = Omit<TransportCase, "physics" | "stabilization"> & {
  stabilization: z.output<typeof poissonSchema>["stabilization"] &
    Partial<TransportCase["stabilization"]>;
  physics: z.output<typeof poissonSchema>["physics"] & Partial<TransportCase["physics"]>;
};
