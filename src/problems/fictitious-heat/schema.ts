import * as z from "zod";
import { discretizationKeys, ghostKeys, shape, timeKey, withDefaults } from "../keys.js";
import { constant, formula } from "../schema.js";
import { mentionsTime } from "../shapes.js";
import { imposeKeys } from "../walls.js";

const multipliers = [
  "multiplier-projection",
  "multiplier-coarse",
  "multiplier-jump",
  "multiplier-normal",
] as const;

const impose = z.enum(multipliers, {
  error: ({ input }) =>
    imposeKeys.impose.safeParse(input).success
      ? `${String(input)} needs the flux through the cut, but here the solution goes on beyond it: use one of ${multipliers.join(", ")}`
      : undefined,
});

const facets = z.enum(["none"], {
  error: "fictitious-heat is posed on whole cells, so it has no ghost penalty: use none",
});

export const fictitiousHeatSchema = z
  .strictObject({
    ...discretizationKeys,
    domain: shape,
    physics: z
      .strictObject({
        source: formula
          .optional()
          .describe("On the whole mesh. Derived from exact if that is given, and otherwise 0"),
      })
      .prefault({}),
    exact: z.strictObject({ u: formula.describe("On the whole mesh") }).optional(),
    initial: z
      .strictObject({
        u: formula.optional().describe("On the whole mesh. By default exact, or else 0"),
        method: z.enum(["ritz", "interpolation"]).default("ritz"),
      })
      .optional(),
    time: timeKey.optional(),
    stabilization: z
      .strictObject({
        ...imposeKeys,
        impose: impose
          .default("multiplier-projection")
          .describe("On the cut; multiplier-coarse is the stable pair"),
        nitsche: constant.default(10).describe("σ in the penalty σk²/h on the mesh's boundary"),
        ghost: z.strictObject({ ...ghostKeys, facets: facets.default("none") }).prefault({}),
      })
      .prefault({}),
  })
  .refine((spec) => !spec.time || !mentionsTime(spec.domain, spec.let), {
    path: ["domain"],
    error: "the domain of fictitious-heat stands still: for one that moves, use problem: transport",
  })
  .overwrite((spec) => withDefaults(spec, {}));

export type FictitiousHeatCase = z.output<typeof fictitiousHeatSchema>;
