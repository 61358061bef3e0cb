import * as z from "zod";
import {
  discretizationKeys,
  nitscheKey,
  oneGhostWeightKey,
  shape,
  timeKey,
  withDefaults,
} from "../keys.js";
import { formula } from "../schema.js";
import { imposeKeys } from "../walls.js";

/** With σ = 40 these are von Wahl and Richter's. A weight of 1 makes the force five times less accurate. */
export const defaultWeights = { weight: "0.1*layers" };

export const coupledHeatSchema = z
  .strictObject({
    ...discretizationKeys,
    domain: shape.describe("At the start. The body is where this is positive"),
    physics: z.strictObject({ gravity: formula.default(0) }).prefault({}),
    initial: z.strictObject({ u: formula }).optional(),
    time: timeKey,
    stabilization: z
      .strictObject({
        ...imposeKeys,
        nitsche: nitscheKey(40),
        ghost: oneGhostWeightKey,
      })
      .prefault({}),
  })
  .overwrite((spec) => withDefaults(spec, defaultWeights, true));

export type CoupledHeatCase = z.output<typeof coupledHeatSchema>;
