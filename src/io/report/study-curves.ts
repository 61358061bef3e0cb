import { canonical } from "../../case/data.js";
import type { MetricsPlot } from "../../study/presentation.js";
import { publishedFor } from "../../study/published.js";
import { PlotError } from "../plots/errors.js";
import { extent, type PlotPoint } from "../plots/axes.js";
import { chartPanel } from "../plots/chart.js";
import type { Panel } from "../plots/panel.js";
import type { Series } from "../plots/series.js";
import { lastSlope } from "../plots/slopes.js";
import { type Drawing, fileSeries } from "./drawing.js";
import { looksOf } from "./looks.js";
import {
  axesBeside,
  axisAlong,
  grouped,
  isNumeric,
  legendOf,
  missingNote,
  quantityLabel,
  readingOf,
  select,
} from "./selection.js";
import { isError, spansDecades, valueLabel } from "./wording.js";

/** A curve from a file with no more points than this has a marker at each. */
const mostMarked = 25;

const stepSizes = ["h", "size", "mesh.h", "time.step"];

/** Whether values are positive and far enough apart for a logarithmic axis. */
function suitsLogarithm(lists: readonly ArrayLike<number>[], ratio: number): boolean {
  const [least, greatest] = extent(lists);
  return least > 0 && greatest >= ratio * least;
}

/** The whole orders that the curves show at their fine ends. */
function observedOrders(curves: readonly Series[]): number[] {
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
export function metricsPanel(drawing: Drawing, spec: MetricsPlot): Panel {
  const { study } = drawing;
  const selection = select(study, spec.where);
  const { x, labels } = spec;
  const [left, right] = [[spec.y].flat(), [spec.y2 ?? []].flat()];
  const names = [...left, ...right];
  const along = spec.along ?? axisAlong(selection, x);
  const lineAxes = axesBeside(selection, along);
  const lines = grouped(selection.runs, lineAxes);
  const legend = legendOf(lines, lineAxes, labels);
  const lookOf = looksOf(selection, lineAxes, names.length, drawing);
  const label = (name: string): string => quantityLabel(selection, name, labels);

  const isCategorical = study.axes.includes(x) && !isNumeric(selection, x);
  const categories = isCategorical
    ? grouped(selection.runs, [x]).map(([{ set }]) => set[x])
    : undefined;
  if (categories && spec.curves) throw new PlotError(`a curve from a file needs numbers for ${x}`);
  const count = lines.length * names.length;
  /** Within a category the lines' points stand side by side. */
  function place(value: unknown, line: number): number {
    if (!categories) return typeof value === "number" ? value : NaN;
    const index = categories.findIndex((category) => canonical(category) === canonical(value));
    return index < 0 ? NaN : index + (line - (count - 1) / 2) * Math.min(0.1, 0.7 / count);
  }
  const fixedAxes = study.axes.filter(
    (axis) => lineAxes.includes(axis) || (axis !== along && !selection.axes.includes(axis)),
  );
  const [across, ...readings] = [x, ...names].map((text) => readingOf(selection, text));
  const both = lines.flatMap((line, index) =>
    names.map((name, rank): [Series, Series] => {
      const [position, { number, bound }] = [index * names.length + rank, readings[rank]];
      const isSorted = x === along && !categories && !spec.slopes && !study.refinement;
      const runs = isSorted ? line.toSorted((a, b) => across.number(a) - across.number(b)) : line;
      const look = lookOf(line[0], rank);
      const ours = {
        label:
          [names.length > 1 && label(name), legend.entries[index]].filter(Boolean).join(", ") ||
          "ours",
        x: runs.map((run) => place(across.value(run), position)),
        y: runs.map((run) => bound(run) ?? number(run)),
        bounds: runs.map((run) => bound(run) !== undefined),
        look: categories ? { ...look, width: 0 } : look,
        isSparse: true,
        isRight: rank >= left.length,
      };
      const rows = publishedFor(spec.published, line[0], fixedAxes).filter(
        (row) => typeof row[name] === "number",
      );
      const published = {
        ...ours,
        label: `${ours.label === "ours" ? "" : `${ours.label}, `}published`,
        x: rows.map((row) => place(row[x], position)),
        y: rows.map((row) => row[name] as number),
        bounds: undefined,
        look: {
          ...look,
          marker: look.marker ?? "circle",
          width: 0,
          radius: 2.8,
          fill: look.colour,
        },
        isSparse: true,
      };
      return [ours, published];
    }),
  );
  const ours = both.map(([series]) => series);
  const published = both.map(([, series]) => series).filter((series) => series.x.length > 0);
  const files = fileSeries(drawing, spec).map((series) => ({
    ...series,
    isSparse: series.x.length <= mostMarked,
  }));
  const filled = ours.length > 1 &&
    published.length > 0 && {
      label: "filled: published",
      look: { ...published[0].look, marker: "circle", colour: "#777", fill: "#777" } as const,
    };

  const isSize = [...stepSizes, "unknowns", "nonzeros", "seconds"].includes(x);
  const sides = [left, right].map((own, side) => {
    const series = ours.filter(({ isRight }) => Number(isRight) === side);
    const heights = series.map(({ y }) => y);
    const suits = own.every(spansDecades) ? extent(heights)[1] > 0 : suitsLogarithm(heights, 100);
    const range = side === 0 ? spec.yRange : spec.y2Range;
    const subject = own.length > 1 && own.every(isError) ? "error" : own.map(label).join(", ");
    return { series, subject, log: spec.log?.includes("y") ?? (suits && (range?.[0] ?? 1) > 0) };
  });
  const hasSlopes = Boolean(spec.slopes?.length);
  const suitsX =
    suitsLogarithm(
      ours.map((series) => series.x),
      isSize || spansDecades(x) ? 1.5 : 30,
    ) && (spec.xRange?.[0] ?? 1) > 0;
  const showsOrders =
    stepSizes.includes(x) && left.every((name) => isError(name) || name === "conditionNumber");
  return chartPanel({
    ...spec,
    series: [...published, ...ours, ...files],
    entries: [...ours, ...(filled ? [filled] : published), ...files],
    note: missingNote(selection),
    xLabel: spec.xLabel ?? label(x),
    yLabel: spec.yLabel ?? sides[0].subject,
    y2Label: spec.y2Label ?? sides[1].subject,
    legendTitle: legend.title,
    logX: !categories && (spec.log?.includes("x") ?? (hasSlopes || suitsX)),
    logY: hasSlopes || sides[0].log,
    logY2: sides[1].log,
    slopes: spec.slopes ?? (showsOrders ? observedOrders(sides[0].series) : []),
    categories: categories?.map((value) => valueLabel(value, labels)),
  });
}
