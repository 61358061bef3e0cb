// The case keys that several problems share.
import * as z from "zod";
import { convectionChoices } from "../methods/convection.js";
import { ghostFacetChoices } from "../methods/extension.js";
import type { FlowFamily } from "../methods/flow-elements.js";
import { ghostForms } from "../methods/ghost-penalty.js";
import { bdfSchemes, explicitSchemes } from "../methods/schedule.js";
import { defaultMultiplierWeight, type ImpositionChoice } from "../methods/imposition.js";
import { commonKeys, constant, formula, type FormulaValue } from "./schema.js";
import { mentionsTime } from "./shapes.js";
import { defaultWeightFor, type DefaultWeights } from "./weights.js";

export interface ShapeNode {
  name?: string;
  levelset?: FormulaValue;
  union?: ShapeSpec[];
  intersect?: ShapeSpec[];
  not?: ShapeSpec;
}
export type ShapeSpec = number | string | ShapeNode;

export const shape: z.ZodType<ShapeSpec> = z.lazy(() =>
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

/** The `domain` of a problem with two materials. */
export const noDomainKey = z
  .never({
    error:
      "two materials fill the whole mesh, so a domain cannot go with an interface: for another outline, use mesh.file",
  })
  .optional();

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

const measure = z.strictObject({
  integral: formula.optional(),
  over: z.string().optional().describe("domain (the default) or a part of the boundary"),
  value: formula.optional(),
  at: formula.optional().describe("A point: a list, or a formula for a vector"),
});

const term = z.strictObject({
  integral: formula.describe("Linear in the test functions; the terms add up to zero"),
  over: z
    .string()
    .optional()
    .describe("domain (the default), a part of the boundary, ghostPatches, …"),
});

/** For problems whose equation has `evolution.split`. */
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

export const ghostKeys = {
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
export const oneGhostWeightKey = z
  .strictObject({ ...ghostKeys, weight: formula.optional() })
  .prefault({});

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

export const jumpKey = formula
  .optional()
  .describe("Outside minus inside; derived from exact, or else 0");

/** The keys of every problem that is solved on a cut mesh. */
export const discretizationKeys = {
  ...commonKeys,
  mesh,
  geometry: geometry.prefault({}),
  element: z.strictObject({ order: constant.default(2) }).prefault({}),
  boundary: z.record(z.string(), condition).default({}),
  terms: z.record(z.string(), term).default({}).describe("Added to the weak form"),
  measure: z.record(z.string(), measure).default({}),
  report: z.array(z.enum(["conditionNumber"])).default([]),
  solver: z
    .strictObject({
      tolerance: constant.default(1e-8).describe("Of Newton's method, relative to the solution"),
      iterations: constant.default(30),
    })
    .prefault({}),
  limits: z
    .strictObject({ cells: constant.default(1e7), steps: constant.default(1e6) })
    .prefault({}),
};

export type DiscreteCase = z.output<z.ZodObject<typeof discretizationKeys>> & {
  element: { order: FormulaValue; family?: FlowFamily };
  domain?: ShapeSpec;
  interface?: ShapeSpec;
  time?: z.output<typeof anySchemeTimeKey>;
  stabilization: { impose?: ImpositionChoice; ghost: z.output<z.ZodObject<typeof ghostKeys>> };
};

/** Fills in the defaults that depend on other keys. */
export function withDefaults<Case extends DiscreteCase>(
  spec: Case,
  weights: DefaultWeights,
  moves = spec.time !== undefined && mentionsTime(spec.domain, spec.let),
): Case {
  const { order } = spec.element;
  const { geometry, stabilization } = spec;
  const rulesOrder = typeof order === "number" ? 2 * order + 2 : `2*(${order}) + 2`;
  const { form } = stabilization.ghost;
  const defaults = Object.entries(weights).map(([key, weight]) => [
    key,
    defaultWeightFor(form, weight),
  ]);
  const multiplier =
    typeof order === "number" && defaultMultiplierWeight(stabilization.impose ?? "nitsche", order);
  const facets = moves ? "tapered" : "band";
  const ghost = { facets, ...Object.fromEntries(defaults), ...stabilization.ghost };
  return {
    ...spec,
    geometry: { ...geometry, order: geometry.order ?? rulesOrder },
    stabilization: { ...(multiplier && { multiplier }), ...stabilization, ghost },
  };
}
