import * as z from "zod";
import {
  discretizationKeys,
  ghostKeys,
  nitscheKey,
  shape,
  untaperedFacets,
  withDefaults,
} from "../keys.js";
import { constant, formula } from "../schema.js";
import { derivativeChoices } from "./derivatives.js";

export const defaultWeights = { weight: "1" };
export const defaultNitsche = 10;

const file = z.string().describe("A CSV file of coordinates and values on the box");
const scalarFormula = z.union([z.number(), z.string()]);

const data = z.strictObject({
  dirichlet: z
    .union([
      scalarFormula,
      z.strictObject({
        cells: z
          .union([constant, z.array(constant)])
          .optional()
          .describe("Computes the potential from truth, on a mesh of this many cells per axis"),
        file: file.optional(),
      }),
    ])
    .optional()
    .describe("The potential on the box"),
  neumann: z
    .union([scalarFormula, z.strictObject({ file })])
    .optional()
    .describe("Its outward normal derivative"),
  file: file.optional(),
  noise: constant.default(0).describe("In the potential, relative to its root mean square"),
  seed: constant.optional().describe("Of the noise that is added"),
});

const optimize = z.strictObject({
  method: z.enum(["gauss-newton", "gradient"]).default("gauss-newton"),
  derivative: z.enum(derivativeChoices).optional().describe("For gradient: continuous by default"),
  rate: constant.optional().describe("For gradient: the learning rate, 1 by default"),
  tolerance: constant
    .optional()
    .describe("The cost at which to stop; by default about that of the discretization error"),
  iterations: constant.default(300),
});

const { boundary, solver, ...sharedKeys } = discretizationKeys;

/** What the shared reader of cases expects, and this problem has no use for. */
const unusedKeys = { boundary: boundary.parse(undefined), solver: solver.parse(undefined) };

export const bernoulliSchema = z
  .strictObject({
    ...sharedKeys,
    domain: shape.describe("The first guess: positive in the holes"),
    truth: shape.optional().describe("The true shape, for data and comparison only"),
    physics: z.strictObject({ source: formula.default(0) }).prefault({}),
    data,
    optimize: optimize.prefault({}),
    stabilization: z
      .strictObject({
        impose: z.enum(["nitsche"]).default("nitsche"),
        nitsche: nitscheKey(defaultNitsche),
        ghost: z
          .strictObject({
            facets: untaperedFacets,
            form: ghostKeys.form
              .unwrap()
              .optional()
              .describe("direct, unless the derivative is discrete"),
            weight: formula.optional(),
          })
          .prefault({}),
      })
      .prefault({}),
    boundary: z
      .never({ error: 'u is 0 on the hole, and the values on the box belong under "data"' })
      .optional(),
  })
  .overwrite((spec) => {
    const { stabilization } = spec;
    const optimize =
      spec.optimize.method === "gradient"
        ? {
            ...spec.optimize,
            derivative: spec.optimize.derivative ?? "continuous",
            rate: spec.optimize.rate ?? 1,
          }
        : spec.optimize;
    const isDiscrete = optimize.method === "gradient" && optimize.derivative === "discrete";
    const form = stabilization.ghost.form ?? (isDiscrete ? "derivative-jump" : "direct");
    const ghost = { ...stabilization.ghost, form };
    const filled = withDefaults(
      { ...spec, ...unusedKeys, stabilization: { ...stabilization, ghost } },
      defaultWeights,
    );
    return { ...spec, optimize, geometry: filled.geometry, stabilization: filled.stabilization };
  });

export type GivenCase = z.output<typeof bernoulliSchema>;

/** A case with the keys that every problem on a cut mesh has. */
export type BernoulliCase = Omit<GivenCase, "boundary"> &
  typeof unusedKeys & { stabilization: { ghost: z.output<z.ZodObject<typeof ghostKeys>> } };

export function completed(spec: GivenCase): BernoulliCase {
  const { ghost } = spec.stabilization;
  const stabilization = {
    ...spec.stabilization,
    ghost: { ...ghost, form: ghost.form ?? "direct" },
  };
  return { ...spec, ...unusedKeys, stabilization };
}
