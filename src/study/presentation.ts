import * as z from "zod";
import { text } from "../case/schema.js";
import { suggestion } from "../formula/suggest.js";
import { CaseError, type KeyPath } from "../model/errors.js";
import { costNames } from "./quantities.js";
import { statisticNames } from "./statistics.js";

const names = z.union([z.string(), z.array(z.string()).min(1)], {
  error: "expected a name or a list of names",
});
export const interval = z
  .tuple([z.number(), z.number()])
  .refine(([from, to]) => from < to, "expected [from, to] with from below to");

const published = z
  .strictObject({
    columns: z.array(z.string()).min(2).describe("Varied keys, then metrics"),
    rows: z.array(z.array(z.unknown())).describe("A value per column; null where there is none"),
  })
  .describe("Published values. A row belongs to the runs that agree with its varied keys");

const along = z.string().describe("The varied key that changes from one point to the next");

const sharedKeys = {
  name: z
    .string()
    .regex(/^\w[\w.-]{0,79}$/, "expected a file name of letters, digits, dots and dashes")
    .optional()
    .describe("The file name, without its ending"),
  title: text.optional(),
  where: z
    .record(z.string(), z.unknown())
    .optional()
    .describe("Only the runs in which each of these varied keys has this value, or one of these"),
  labels: z.record(z.string(), text).optional().describe("What to call keys, metrics and fields"),
};

const axisKeys = {
  xLabel: text.optional(),
  yLabel: text.optional(),
  log: z.enum(["none", "x", "y", "xy"]).optional().describe("The logarithmic axes"),
};

const table = z.strictObject({
  ...sharedKeys,
  columns: names.optional().describe("Metrics, unknowns, nonzeros, steps or seconds"),
  across: z.string().optional().describe("A varied key whose values stand side by side"),
  rates: z.string().optional().describe("Orders of convergence against this: h, time.step, …"),
  along: along.optional(),
  published: published.optional(),
});

const historyPlot = z.strictObject({
  kind: z.enum(["history", "deviation", "noise", "spectrum"]),
  of: names.describe("The metrics to draw"),
  window: interval.optional().describe("The times to show"),
  ...sharedKeys,
  ...axisKeys,
});

const metricsPlot = z.strictObject({
  kind: z.literal("metrics"),
  x: z.string().describe("A varied key, a metric, unknowns or seconds"),
  y: names,
  along: along.optional(),
  slopes: z.array(z.number()).optional().describe("Slope triangles, on log-log axes"),
  published: published.optional(),
  ...sharedKeys,
  ...axisKeys,
});

const fieldPlot = z.strictObject({
  kind: z.literal("field"),
  of: z.string().describe("A field, such as p; a vector's length, u, or its component, u.x"),
  at: z.number().optional().describe("The nearest stored time is drawn; the default is the last"),
  zoom: z.tuple([interval, interval]).optional().describe("[min, max] for both axes of the plot"),
  range: interval.optional().describe("Of the colour bar"),
  streamlines: z.boolean().optional(),
  slice: z
    .partialRecord(z.enum(["x", "y", "z"]), z.number())
    .refine((planes) => Object.keys(planes).length === 1, "expected one plane, such as { z: 0.5 }")
    .optional(),
  ...sharedKeys,
});

/** The keys of a study file that say what to show. Where one is absent, the report chooses. */
export const presentationKeys = {
  tables: z.array(table).optional(),
  plots: z.array(z.discriminatedUnion("kind", [historyPlot, metricsPlot, fieldPlot])).optional(),
};

export type Presentation = z.output<z.ZodObject<typeof presentationKeys>>;
export type Published = z.output<typeof published>;
export type TableSpec = z.output<typeof table>;
export type HistoryPlot = z.output<typeof historyPlot>;
export type MetricsPlot = z.output<typeof metricsPlot>;
export type FieldPlot = z.output<typeof fieldPlot>;
export type PlotSpec = HistoryPlot | MetricsPlot | FieldPlot;

interface StudyNames {
  readonly noun: string;
  readonly names: readonly string[];
}

function checkNames(path: KeyPath, given: string | string[] | undefined, valid: StudyNames): void {
  [given ?? []].flat().forEach((name, index) => {
    if (valid.names.includes(name)) return;
    throw new CaseError(
      Array.isArray(given) ? [...path, index] : path,
      `"${name}" is not ${valid.noun}: ${suggestion(name, valid.names)}`,
    );
  });
}

function checkPublished(
  path: KeyPath,
  { columns, rows }: Published,
  varied: StudyNames,
  needed: readonly string[],
): void {
  const missing = needed.find((name) => !columns.includes(name));
  if (missing !== undefined) {
    throw new CaseError([...path, "columns"], `the plot needs a column "${missing}" to place them`);
  }
  rows.forEach((row, index) => {
    const place = [...path, "rows", index];
    if (row.length !== columns.length) {
      throw new CaseError(place, `expected ${columns.length} values, one per column`);
    }
    row.forEach((value, column) => {
      if (varied.names.includes(columns[column]) || value === null || Number.isFinite(value))
        return;
      throw new CaseError([...place, column], "expected a number, or null where there is none");
    });
  });
}

/** Refuses, before any run starts, tables and plots that name what the study will not have. */
export function checkPresentation(
  presentation: Presentation & { readonly reference?: unknown },
  variedPaths: readonly string[],
  metricNames: readonly string[],
): void {
  const varied = { noun: "a varied key", names: variedPaths };
  const quantities = {
    noun: "a metric or a varied key",
    names: [...metricNames, ...variedPaths, ...costNames, "size"],
  };
  const summaries = new Set(metricNames.flatMap(statisticNames));
  const histories = {
    noun: "a metric with a history",
    names: metricNames.filter(
      (name) => !/^(oscillation|peak)\./.test(name) && !summaries.has(name),
    ),
  };
  for (const list of ["tables", "plots"] as const) {
    const files = new Set<string>();
    presentation[list]?.forEach((item: TableSpec | PlotSpec, index) => {
      const at = (...keys: string[]): KeyPath => [list, index, ...keys];
      if (item.name !== undefined && files.has(item.name.toLowerCase())) {
        throw new CaseError(at("name"), `two ${list} are named "${item.name}"`);
      }
      if (item.name !== undefined) files.add(item.name.toLowerCase());
      for (const key of Object.keys(item.where ?? {})) checkNames(at("where", key), key, varied);
      if ("along" in item) checkNames(at("along"), item.along, varied);
      if ("published" in item && item.published) {
        checkNames(at("published", "columns"), item.published.columns, quantities);
        checkPublished(at("published"), item.published, varied, "x" in item ? [item.x] : []);
      }
      if (!("kind" in item)) {
        checkNames(at("columns"), item.columns, quantities);
        checkNames(at("across"), item.across, varied);
        checkNames(at("rates"), item.rates, quantities);
      } else if (item.kind === "metrics") {
        checkNames(at("x"), item.x, quantities);
        checkNames(at("y"), item.y, quantities);
        if (item.slopes?.length && (item.log ?? "xy") !== "xy") {
          throw new CaseError(at("slopes"), "slope triangles need log: xy");
        }
      } else if (item.kind !== "field") {
        checkNames(at("of"), item.of, histories);
        if (item.kind === "deviation" && !presentation.reference)
          throw new CaseError(at("kind"), 'a deviation needs the study\'s "reference"');
      }
    });
  }
}
