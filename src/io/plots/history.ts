import * as Plot from "@observablehq/plot";
import { axisFor, extent, share, type Axis, type Interval, type PlotPoint } from "./axes.js";
import { chartHeight, chartWidth, type ChartOptions, type Series } from "./chart.js";
import { PlotError } from "./errors.js";
import { drawFigure } from "./figure.js";
import type { Stroke } from "./legend.js";
import { colourOf, dashOf, markerOf } from "./palette.js";
import { thinned } from "./thin.js";

export interface HistoryOptions extends ChartOptions {
  /** The stretch of the horizontal axis to show. */
  readonly window?: Interval;
  /** Labelled places on the horizontal axis, such as a filter's cut-off. */
  readonly rules?: readonly { readonly at: number; readonly label: string }[];
}

const markersPerLine = 6;

/** The samples in the window and `beyond` more on each side. */
function visible(
  { x, y }: Series,
  options: HistoryOptions,
  beyond: number,
): Pick<Series, "x" | "y"> {
  const [from, to] = options.window ?? [-Infinity, Infinity];
  const shown = { x: [] as number[], y: [] as number[] };
  for (let i = 0; i < x.length; i++) {
    const inside =
      x[Math.min(i + beyond, x.length - 1)] >= from && x[Math.max(i - beyond, 0)] <= to;
    const drawable = (!options.logX || x[i] > 0) && (!options.logY || y[i] > 0);
    if (!inside || !drawable) continue;
    shown.x.push(x[i]);
    shown.y.push(y[i]);
  }
  return shown;
}

/** In pixels. A line whose points stick out by less counts as smooth. */
const leastSpike = 2.5;

/** The pixels by which spikes stick out from between their neighbours, in all. */
function jaggedness(points: readonly PlotPoint[], y: Axis): number {
  const heights = points.map((point) => share(y, point[1]) * chartHeight);
  let sum = 0;
  for (let i = 1; i + 1 < heights.length; i++) {
    const [before, after] = [heights[i] - heights[i - 1], heights[i] - heights[i + 1]];
    const spike = Math.min(Math.abs(before), Math.abs(after));
    if (before * after > 0 && spike > leastSpike) sum += spike;
  }
  return sum;
}

/**
 * Jagged lines are thin, solid and at the back, since dashes would cut off their spikes. The smooth
 * ones lie on top: a broad pale one first and narrower dashed ones over it, so that lines which
 * coincide all show.
 */
function strokes(colours: readonly string[], jagged: readonly number[]): Stroke[] {
  const smoothCount = jagged.filter((pixels) => pixels === 0).length;
  let smooth = 0;
  return colours.map((stroke, index) => {
    if (jagged[index] > 0) return { stroke, strokeWidth: 1 };
    const rank = smooth++;
    if (rank === 0 && smoothCount > 1) return { stroke, strokeWidth: 3.6, strokeOpacity: 0.55 };
    return { stroke, strokeWidth: 1.3, strokeDasharray: dashOf(rank), strokeLinecap: "butt" };
  });
}

/** A few points along a line, at places that differ from line to line. */
function staggered(points: readonly PlotPoint[], x: Axis, phase: number): PlotPoint[] {
  return Array.from({ length: markersPerLine }, (_, index) => (index + phase) / markersPerLine)
    .map((place) => points.find((point) => share(x, point[0]) >= place))
    .filter((point) => point !== undefined && point[0] <= x.domain[1]) as PlotPoint[];
}

/** Lines through many samples each, in ascending x: histories and spectra. */
export function historyChart(series: readonly Series[], options: HistoryOptions): string {
  const inWindow = series.map((one) => visible(one, options, 0));
  if (inWindow.every(({ x }) => x.length === 0)) throw new PlotError("it has no sample to show");
  const x = axisFor(options.window ?? extent(inWindow.map((one) => one.x)), {
    label: options.xLabel,
    length: chartWidth,
    upright: false,
    log: options.logX,
    whole: series.every((one) => Array.from(one.x).every(Number.isInteger)),
  });
  const y = axisFor(extent(inWindow.map((one) => one.y)), {
    label: options.yLabel,
    length: chartHeight,
    upright: true,
    log: options.logY,
    padding: 0.05,
    whole: inWindow.every((one) => Array.from(one.y).every(Number.isInteger)),
  });
  const lines = series.map((one) => {
    const shown = visible(one, options, 1);
    return thinned(shown.x, shown.y, (value) => Math.floor(2 * chartWidth * share(x, value)));
  });
  const jagged = lines.map((points) => jaggedness(points, y));
  const styles = strokes(
    series.map((_, index) => colourOf(index, series.length)),
    jagged,
  );
  const markers = styles.map(({ stroke }, index) => ({
    ...markerOf(index, stroke),
    r: 3.4,
    fill: "#fff",
  }));

  const order = [...series.keys()].sort((a, b) => jagged[b] - jagged[a]);
  const marked = series.length > 1 || lines[0].length === 1;
  const rules = (options.rules ?? []).filter(({ at }) => at > x.domain[0] && at < x.domain[1]);
  const entries = series.map(({ label }, i) => ({ label, line: styles[i], marker: markers[i] }));
  return drawFigure({
    title: options.title,
    note: options.note,
    x,
    y,
    width: chartWidth,
    height: chartHeight,
    grid: true,
    legend: series.length > 1 ? { title: options.legendTitle, entries } : undefined,
    marks: [
      Plot.ruleX(rules, { x: "at", stroke: "#777", strokeDasharray: "4 3" }),
      Plot.text(rules, {
        x: "at",
        text: "label",
        frameAnchor: "top",
        textAnchor: "start",
        dx: 4,
        dy: 5,
        fill: "#555",
      }),
      order.map((index) => Plot.line(lines[index], { ...styles[index], clip: true })),
      (marked ? order : []).map((index) =>
        Plot.dot(staggered(lines[index], x, (index + 0.5) / series.length), markers[index]),
      ),
    ],
  });
}
