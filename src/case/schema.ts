import * as z from "zod";
import type { FormulaValue } from "../model/formulas.js";

const scalarFormula = z.union([z.number(), z.string()], {
  error: "expected a number or a formula",
});

export const formula: z.ZodType<FormulaValue> = z.union(
  [scalarFormula, z.array(z.union([scalarFormula, z.array(scalarFormula)]))],
  { error: "expected a number, a formula or a list of them" },
);

/** A formula without x, y, z or t. Its range is checked once it is evaluated. */
export const constant = scalarFormula;

/** Keys that a case may leave out altogether, since each is optional or has a default. */
export const section = <Keys extends z.ZodRawShape>(
  keys: Keys,
): z.ZodPrefault<z.ZodObject<Keys, z.core.$strict>> => z.strictObject(keys).prefault({} as never);

export const text = z.union([z.string(), z.number()]).transform(String);

export const expectation = z.strictObject({
  kind: z
    .enum(["exact", "published", "rate", "property", "regression"])
    .optional()
    .describe("Where the bound comes from"),
  value: constant.optional(),
  tolerance: constant.optional().describe("Relative to value, or else to published"),
  min: constant.optional(),
  max: constant.optional(),
  published: constant.optional(),
  within: constant.optional().describe("A factor, to either side of published"),
  reason: z.string().optional(),
});

/** The keys that every problem takes, and that the runner reads. */
export const commonKeys = {
  format: z.literal(1).default(1),
  problem: z.string(),
  title: text.optional(),
  source: text.optional().describe("The citation"),
  seconds: z.number().positive().optional().describe("Roughly how long the case takes"),
  let: z.record(z.string(), formula).default({}).describe("Named formulas, in any order"),
  oscillation: z
    .strictObject({
      of: z.string().describe("The metric whose noise is measured"),
      cutoff: constant.default(2).describe("Of the high-pass filter, in 1/time"),
      window: z.tuple([constant, constant]).optional(),
    })
    .optional(),
  peaks: z
    .array(z.string())
    .optional()
    .describe("Metrics whose greatest value in time is reported, as peak.NAME at peak.NAME.t"),
  statistics: z
    .strictObject({
      of: z.array(z.string()).describe("Each gets mean.NAME, rms., max., min. and frequency."),
      window: z.tuple([constant, constant]).optional().describe("By default the whole run"),
    })
    .optional(),
  output: section({
    every: constant.optional().describe("Steps between stored fields"),
    interval: constant
      .optional()
      .describe("Time between stored fields. Chosen steps meet its multiples"),
    matrix: z
      .union([z.boolean(), z.array(z.int().min(1))])
      .optional()
      .describe("Writes the linear system of the last step, or of the listed ones"),
    checkpoint: constant.default(30).describe("Seconds between checkpoints"),
  }),
  expect: z.record(z.string(), expectation).default({}),
};

export type CommonCase = z.output<z.ZodObject<typeof commonKeys>>;
