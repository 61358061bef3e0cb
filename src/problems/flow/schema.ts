import * as z from "zod";
import { discretizationKeys, ghostKeys, shape, timeKey, withDefaults } from "../keys.js";
import { constant, formula } from "../schema.js";
import { mentionsTime } from "../shapes.js";
import { imposeKeys } from "../walls.js";
import { flowElementKey, interiorPenaltyKey } from "./element.js";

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
        force: formula.optional().describe("Derived from exact if that is given, and otherwise 0"),
      })
      .prefault({}),
    exact: z.strictObject({ u: formula, p: formula.optional() }).optional(),
    initial: z.union([z.enum(["stokes"]), z.strictObject({ u: formula })]).optional(),
    time: timeKey.optional(),
    stabilization: z
      .strictObject({
        ...imposeKeys,
        nitsche: constant.default(40).describe("σ in the penalty σk²/h"),
        gradDiv: formula.default(0).describe("The coefficient of div u div v on the active cells"),
        pressurePenalty: z
          .enum(["plain", "mixed"])
          .default("plain")
          .describe("mixed keeps scott-vogelius velocities pointwise divergence-free"),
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
  .overwrite((spec) =>
    withDefaults(
      spec,
      defaultWeightsFor(spec.stabilization.pressurePenalty),
      spec.time && mentionsTime(spec.domain, spec.let) ? "swept" : "band",
    ),
  );

export type FlowCase = z.output<typeof flowSchema>;
