import { canonical } from "../../case/data.js";
import type { MetricsPlot } from "../../study/presentation.js";
import { publishedFor } from "../../study/published.js";
import type { StudyResult } from "../../study/result.js";
import { extent, type PlotPoint } from "../plots/axes.js";
import { type Curve, curveChart } from "../plots/chart.js";
import { lastSlope } from "../plots/slopes.js";
import {
  axesBeside,
  axisAlong,
  grouped,
  isNumeric,
  legendOf,
  missingNote,
  numberOf,
  quantityLabel,
  select,
} from "./selection.js";
import { isError, spansDecades, valueLabel } from "./wording.js";

const stepSizes = ["h", "size", "mesh.h", "time.step"];

/** Whether values are positive and far enough apart for a logarithmic axis. */
function suitsLogarithm(lists: readonly ArrayLike<number>[], ratio: number): boolean {
  const [least, greatest] = extent(lists);
  return least > 0 && greatest >= ratio * least;
}

/** The whole orders that the curves show at their fine ends. */
function observedOrders(curves: readonly Curve[]): number[] {
  const slopes = curves.map(({ x, y }) =>
    lastSlope(
      Array.from(x, (value, i): PlotPoint => [value, y[i]]).filter(([a, b]) => a > 0 && b > 0),
    ),
  );
  const whole = slopes
    .filter((slope) => Math.abs(slope - Math.round(slope)) < 0.35)
    .map(Math.round);
  return [...new Set(whole)].filter((order) => order !== 0);
}

/** Metrics against a varied key or another metric, with a line for each remaining combination. */
export function metricsChart(study: StudyResult, spec: MetricsPlot): string {
  const selection = select(study, spec.where);
  const { x, labels } = spec;
  const names = [spec.y].flat();
  const along = spec.along ?? axisAlong(selection, x);
  const lineAxes = axesBeside(selection, along);
  const lines = grouped(selection.runs, lineAxes);
  const legend = legendOf(lines, lineAxes, labels);
  const label = (name: string): string => quantityLabel(selection, name, labels);

  const isCategorical = study.axes.includes(x) && !isNumeric(selection, x);
  const categories = isCategorical
    ? grouped(selection.runs, [x]).map(([{ set }]) => set[x])
    : undefined;
  const place = (value: unknown): number => {
    const index = categories?.findIndex((category) => canonical(category) === canonical(value));
    if (index !== undefined) return index < 0 ? NaN : index;
    return typeof value === "number" ? value : NaN;
  };
  // Colour tells the first axis apart, and dashes the others and the metrics.
  const families = grouped(selection.runs, lineAxes.slice(0, 1));
  const fixedAxes = study.axes.filter(
    (axis) => lineAxes.includes(axis) || (axis !== along && !selection.axes.includes(axis)),
  );
  const curves = lines.flatMap((line, index) =>
    names.map((name): Curve => {
      const points = line.map((run): PlotPoint => [
        categories ? place(run.set[x]) : numberOf(run, x),
        numberOf(run, name),
      ]);
      if (x === along && !spec.slopes && !study.refinement) points.sort((a, b) => a[0] - b[0]);
      const rows = publishedFor(spec.published, line[0], fixedAxes);
      return {
        label:
          [names.length > 1 && label(name), legend.entries[index]].filter(Boolean).join(", ") ||
          "ours",
        x: points.map((point) => point[0]),
        y: points.map((point) => point[1]),
        family: lines.length > 1 ? families.findIndex((runs) => runs.includes(line[0])) : undefined,
        published: rows.map((row): PlotPoint => [
          place(row[x]),
          typeof row[name] === "number" ? row[name] : NaN,
        ]),
      };
    }),
  );

  const isSize = [...stepSizes, "unknowns", "nonzeros", "seconds"].includes(x);
  const heights = curves.map(({ y }) => y);
  const logY = names.every(spansDecades) ? extent(heights)[1] > 0 : suitsLogarithm(heights, 100);
  const logX = suitsLogarithm(
    curves.map((curve) => curve.x),
    isSize || spansDecades(x) ? 1.5 : 30,
  );
  const log = spec.log ?? (spec.slopes?.length ? "xy" : `${logX ? "x" : ""}${logY ? "y" : ""}`);
  const showsOrders =
    stepSizes.includes(x) && names.every((name) => isError(name) || name === "conditionNumber");
  const subject = names.length > 1 && names.every(isError) ? "error" : names.map(label).join(", ");
  return curveChart(curves, {
    title: spec.title,
    note: missingNote(selection),
    xLabel: spec.xLabel ?? label(x),
    yLabel: spec.yLabel ?? subject,
    legendTitle: legend.title,
    logX: !categories && log.includes("x"),
    logY: log.includes("y"),
    slopes: spec.slopes ?? (showsOrders ? observedOrders(curves) : []),
    categories: categories?.map((value) => valueLabel(value, labels)),
  });
}
