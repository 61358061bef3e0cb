import * as z from "zod";
import { needsInteriorPenalty } from "../../methods/flow-elements.js";
import {
  convectionKey,
  discretizationKeys,
  loadKey,
  nitscheKey,
  shape,
  timeKey,
  withDefaults,
} from "../keys.js";
import { formula } from "../schema.js";
import { imposeKeys } from "../walls.js";
import { exactFlowKey, flowElementKey, flowGhostKey, interiorPenaltyKey } from "./element.js";

/** The viscosity, and what convection and inertia add to it on the scale of a cell. */
const resistance = "abs(viscosity) + flowSpeed*h + stepRate*h^2";

export const defaultWeights = {
  velocity: "0.1*layers*(abs(viscosity) + flowSpeed*h*(0.5 + extrapolation) + forceRate*h^2)",
  pressure: `0.1/(${resistance})`,
};

export const defaultInteriorPenalty = `0.05/(${resistance})`;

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
        interiorPenalty: interiorPenaltyKey(defaultInteriorPenalty),
        convection: convectionKey,
        ghost: flowGhostKey,
      })
      .prefault({}),
  })
  .overwrite((spec) => {
    const { element, mesh, stabilization } = spec;
    const interior = needsInteriorPenalty(element.family, mesh.box?.length ?? 2) && {
      interiorPenalty: defaultInteriorPenalty,
    };
    return withDefaults(
      { ...spec, stabilization: { ...interior, ...stabilization } },
      defaultWeightsFor(stabilization.pressurePenalty),
    );
  });

export type FlowCase = z.output<typeof flowSchema>;
