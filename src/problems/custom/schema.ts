import * as z from "zod";
import { discretizationKeys, ghostKeys, shape, timeKey, withDefaults } from "../keys.js";
import { constant, formula } from "../schema.js";

const byUnknown = z.record(z.string(), formula);

const space = z.strictObject({
  test: z.string().describe("The name of its test function"),
  order: constant
    .optional()
    .describe("A formula that may use k, the element's order; k by default"),
  components: constant.default(1).describe("1 for a scalar; dim for a vector"),
  continuous: z.boolean().optional().describe("True by default, except at order 0"),
  bubble: z.boolean().default(false),
  zeroMean: z.boolean().default(false).describe("For a field that is free up to a constant"),
});

export const customSchema = z
  .strictObject({
    ...discretizationKeys,
    domain: shape.optional(),
    spaces: z.record(z.string(), space).describe("The unknowns, by name"),
    exact: byUnknown.optional().describe("For error norms and initial values"),
    initial: byUnknown.optional().describe("In a steady problem, Newton's first guess"),
    time: timeKey.optional(),
    stabilization: z
      .strictObject({
        ghost: z
          .strictObject({
            ...ghostKeys,
            weight: z.union([formula, byUnknown]).optional().describe("One, or one per unknown"),
          })
          .prefault({}),
      })
      .prefault({}),
  })
  .overwrite((spec) => withDefaults(spec, {}));

export type CustomCase = z.output<typeof customSchema>;
