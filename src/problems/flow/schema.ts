import * as z from "zod";
import { discretizationKeys, loadKey, nitscheKey, shape, timeKey, withDefaults } from "../keys.js";
import { formula } from "../schema.js";
import { mentionsTime } from "../shapes.js";
import { imposeKeys } from "../walls.js";
import { exactFlowKey, flowElementKey, flowGhostKey, interiorPenaltyKey } from "./element.js";

export const defaultWeights = {
  velocity: "0.1*layers*(abs(viscosity) + referenceSpeed*h*(1 + extrapolation))",
  pressure: "0.1/(abs(viscosity) + referenceSpeed*h)",
};

/** The mixed penalty extends −p div v, so its weight has no unit. */
export const defaultWeightsFor = (pressurePenalty: string): typeof defaultWeights =>
  pressurePenalty === "mixed" ? { ...defaultWeights, pressure: "0.1" } : defaultWeights;

export const flowSchema = z
  .strictObject({
    ...discretizationKeys,
    domain: shape.optional(),
    element: flowElementKey,
    physics: z
      .strictObject({
        viscosity: formula.default(1),
        force: loadKey,
      })
      .prefault({}),
    exact: exactFlowKey.optional(),
    initial: z.union([z.enum(["stokes"]), z.strictObject({ u: formula })]).optional(),
    time: timeKey.optional(),
    stabilization: z
      .strictObject({
        ...imposeKeys,
        nitsche: nitscheKey(40),
        gradDiv: formula.default(0).describe("The coefficient of div u div v on the active cells"),
        pressurePenalty: z
          .enum(["plain", "mixed"])
          .default("plain")
          .describe("mixed keeps scott-vogelius velocities pointwise divergence-free"),
        interiorPenalty: interiorPenaltyKey,
        ghost: flowGhostKey,
      })
      .prefault({}),
  })
  .overwrite((spec) =>
    withDefaults(
      spec,
      defaultWeightsFor(spec.stabilization.pressurePenalty),
      spec.time && mentionsTime(spec.domain, spec.let) ? "swept" : "band",
    ),
  );

export type FlowCase = z.output<typeof flowSchema>;
