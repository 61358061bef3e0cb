// The case keys that several problems share.
import * as z from "zod";
import { convectionChoices } from "../equations/convection.js";
import type { FlowFamily } from "../equations/flow/elements.js";
import { type GhostFacetChoice, ghostFacetChoices } from "../methods/extension/extension.js";
import { type GhostForm, ghostForms } from "../methods/ghost-penalty.js";
import { type ImpositionChoice, impositionChoices } from "../methods/imposition.js";
import { fluxWeightChoices, type FluxWeights } from "../methods/interface-coupling.js";
import { bdfSchemes, explicitSchemes } from "../methods/schedule.js";
import type { SurfaceTension } from "../methods/surface-tension.js";
import type { FormulaValue } from "../model/formulas.js";
import type { ShapeTree } from "../model/geometry/shapes.js";
import { type CommonCase, commonKeys, constant, formula, section } from "./schema.js";

export const shape: z.ZodType<ShapeTree> = z.lazy(() =>
  z.union([
    z.number(),
    z.string(),
    z.strictObject({
      name: z.string().optional().describe("Names this part of the boundary"),
      levelset: formula.optional(),
      union: z.array(shape).min(1).optional(),
      intersect: z.array(shape).min(1).optional(),
      not: shape.optional(),
    }),
  ]),
);

const grade = z.strictObject({
  h: constant,
  width: constant.default(0).describe("The size holds this far from the boundary or the region"),
  where: shape
    .optional()
    .describe("The region, where this is negative; by default the cut boundary"),
});

const mesh = z.strictObject({
  box: z
    .array(z.tuple([constant, constant]))
    .min(2)
    .max(3)
    .optional()
    .describe("[min, max] per axis"),
  cells: z.union([constant, z.array(constant)]).optional(),
  h: constant.optional(),
  file: z.string().optional().describe("A Gmsh file, instead of box"),
  grade: z.union([grade, z.array(grade)]).optional(),
  refine: constant.default(0).describe("Halves every cell this many times"),
});

const geometry = z.strictObject({
  method: z.enum(["curved", "linear", "isoparametric"]).default("curved"),
  order: constant.optional().describe("The degree that cut rules integrate: 2k + 2 by default"),
  subdivisions: constant.optional().describe("For the linear method: halvings of each cut cell"),
});

const condition = z.union([
  z.enum(["slip", "outflow"]),
  z.strictObject({ dirichlet: formula.optional(), neumann: formula.optional() }),
]);

const over = z.union([z.string(), z.array(z.string())]).optional();

const measure = z.strictObject({
  integral: formula.optional(),
  over: over.describe(
    "domain (the default), a region, a part of the boundary, or [a, b] where two regions meet",
  ),
  value: formula.optional(),
  at: formula.optional().describe("A point: a list, or a formula for a vector"),
});

const term = z.strictObject({
  integral: formula.optional().describe("Linear in the test functions; the terms add up to zero"),
  energy: formula.optional().describe("In place of integral: its variation is the term"),
  over: over.describe("As for a measure, and also ghostPatches, activeCells, global, …"),
});

const space = z.strictObject({
  test: z.string().describe("The name of its test function"),
  on: z.string().optional().describe("domain (the default), a region, or global for one number"),
  shared: z.boolean().optional().describe("One field for all regions, and not a copy in each"),
  order: constant
    .optional()
    .describe("A formula that may use k, the element's order; k by default"),
  components: constant.default(1).describe("1 for a scalar; dim for a vector"),
  continuous: z.boolean().optional().describe("True by default, except at order 0"),
  bubble: z.boolean().default(false),
  zeroMean: z.boolean().default(false).describe("For a field that is free up to a constant"),
});

export const spacesKey = z.record(z.string(), space);

export const fluxWeightsKey = z.enum(fluxWeightChoices);

/** The keys under `stabilization`, beside `nitsche`, whose default is the problem's own. */
export const imposeKeys = {
  impose: z.enum(impositionChoices).default("nitsche"),
  multiplier: constant
    .optional()
    .describe("γ in a multiplier's stabilization; its default depends on the method"),
  fluxWeights: fluxWeightsKey
    .optional()
    .describe("Of the mean flux at an interface; harmonic by default"),
};

/** For equations whose every unknown has a time derivative. */
export const anySchemeTimeKey = z.strictObject({
  scheme: z.enum([...bdfSchemes, ...explicitSchemes]).default("bdf2"),
  step: constant,
  end: constant,
});

const bdfScheme = z.enum(bdfSchemes, {
  error: ({ input }) =>
    explicitSchemes.some((scheme) => scheme === input)
      ? "only transport takes a scheme with an explicit part: use bdf1, bdf2 or bdf3"
      : undefined,
});

export const timeKey = anySchemeTimeKey.extend({ scheme: bdfScheme.default("bdf2") });

export const ghostChoiceKeys = {
  facets: z.enum(ghostFacetChoices).optional(),
  form: z.enum(ghostForms).default("direct"),
};

/** For the problems that move their cut in a way of their own. */
export const untaperedFacets = z
  .enum(ghostFacetChoices)
  .exclude(["tapered"], {
    error: ({ input }) =>
      input === "tapered" ? "this problem has no tapered facets: use band" : undefined,
  })
  .optional();

/** `stabilization.ghost` of a problem with one field. */
export const oneGhostWeightKey = section({ ...ghostChoiceKeys, weight: formula.optional() });

export const convectionKey = z
  .enum(convectionChoices)
  .default("auto")
  .describe("auto stabilizes convection and backflow where the mesh does not resolve them");

export const nitscheKey = (sigma: number): z.ZodDefault<typeof constant> =>
  constant.default(sigma).describe("σ in the penalty σk²/h");

/** A source or a force. */
export const loadKey = formula
  .optional()
  .describe("Derived from exact if that is given, and otherwise 0");

/** `initial` of an equation in u. Global unknowns have theirs beside it. */
export const initialKey = z.object({ u: formula }).catchall(formula);

/** The keys of every problem that is solved on a cut mesh. */
export const discretizationKeys = {
  ...commonKeys,
  mesh,
  geometry: geometry.prefault({}),
  element: section({ order: constant.default(2) }),
  boundary: z.record(z.string(), condition).default({}),
  spaces: spacesKey.optional().describe("Global unknowns, for the terms to use"),
  terms: z.record(z.string(), term).default({}).describe("Added to the weak form"),
  measure: z.record(z.string(), measure).default({}),
  report: z.array(z.enum(["conditionNumber"])).default([]),
  solver: section({
    tolerance: constant.default(1e-8).describe("Of Newton's method, relative to the solution"),
    iterations: constant.default(30),
  }),
  limits: section({ cells: constant.default(1e7), steps: constant.default(1e6) }),
};

export interface RegionCase {
  where?: ShapeTree;
  let?: CommonCase["let"];
  exact?: unknown;
}

/** All that the presets read of any case on a cut mesh. */
export type DiscreteCase = Omit<
  z.output<z.ZodObject<typeof discretizationKeys>>,
  "boundary" | "solver"
> & {
  boundary?: z.output<typeof discretizationKeys.boundary>;
  element: { order: FormulaValue; family?: FlowFamily; enrichVelocity?: boolean };
  domain?: ShapeTree;
  interface?: ShapeTree;
  regions?: Record<string, RegionCase>;
  physics?: object;
  exact?: unknown;
  initial?: unknown;
  time?: z.output<typeof anySchemeTimeKey> & { conserveVolume?: boolean };
  stabilization: {
    impose?: ImpositionChoice;
    fluxWeights?: FluxWeights;
    tensionForm?: SurfaceTension["form"];
    convection?: "auto" | "none";
    pressurePenalty?: "plain" | "mixed";
    interiorPenalty?: unknown;
    ghost: { facets?: GhostFacetChoice; form?: GhostForm };
  };
};
