import * as Plot from "@observablehq/plot";
import { axisFor, extent, share, type Axis, type PlotPoint } from "./axes.js";
import { PlotError } from "./errors.js";
import { drawFigure } from "./figure.js";
import type { LegendEntry } from "./legend.js";
import { colourOf, dashOf, markerOf } from "./palette.js";
import { slopeTriangles } from "./slopes.js";
import { fitted, textWidth, typeset } from "./text.js";

export const chartWidth = 520;
export const chartHeight = 320;

export interface Series {
  readonly label: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
}

export interface ChartOptions {
  readonly title?: string;
  readonly note?: string;
  readonly xLabel: string;
  readonly yLabel: string;
  readonly legendTitle?: string;
  readonly logX?: boolean;
  readonly logY?: boolean;
}

export interface Curve extends Series {
  /** Curves of one family share a colour and differ in their dashes. */
  readonly family?: number;
  /** Drawn as filled markers in the curve's colour. */
  readonly published?: readonly PlotPoint[];
}

export interface CurveOptions extends ChartOptions {
  readonly slopes?: readonly number[];
  /** Names for x = 0, 1, 2, …; the points are then not joined. */
  readonly categories?: readonly string[];
}

/** A few values that were chosen by hand, such as three time steps, make the best ticks. */
function withTicksAt(axis: Axis, values: readonly number[]): Axis {
  const ticks = [...new Set(values)]
    .sort((a, b) => a - b)
    .map((value) => ({ value, text: typeset(value, 3) }));
  const crowded = ticks.slice(1).some((tick, index) => {
    const distance = (share(axis, tick.value) - share(axis, ticks[index].value)) * chartWidth;
    return distance < (textWidth(tick.text) + textWidth(ticks[index].text)) / 2 + 12;
  });
  return crowded || ticks.length > 7 ? axis : { ...axis, ticks, minorTicks: [] };
}

function horizontalAxis(
  lines: readonly PlotPoint[][],
  all: readonly PlotPoint[],
  options: CurveOptions,
): Axis {
  const { xLabel: label, categories, logX: log } = options;
  if (categories) {
    const ticks = categories.map((text, value) => ({ value, text: fitted(text, 190) }));
    return { label, domain: [-0.5, categories.length - 0.5], log: false, ticks, minorTicks: [] };
  }
  const values = all.map(([x]) => x);
  const whole = values.every(Number.isInteger);
  const layout = { label, length: chartWidth, upright: false, padding: 0.06, log, whole };
  const axis = axisFor(extent([values]), layout);
  const ours = lines.flat().map(([x]) => x);
  const shared = new Set(ours).size === Math.max(...lines.map((line) => line.length));
  return log && shared && ours.length > 0 && Math.max(...ours) < 1000
    ? withTicksAt(axis, ours)
    : axis;
}

/** Lines with a marker at each of their few points: one quantity against another. */
export function curveChart(curves: readonly Curve[], options: CurveOptions): string {
  const { categories, logX, logY } = options;
  const drawable = ([x, y]: PlotPoint): boolean =>
    Number.isFinite(x + y) && (!logX || x > 0) && (!logY || y > 0);
  // Within a category the curves stand side by side.
  const shifted = (points: readonly PlotPoint[], index: number): PlotPoint[] => {
    const shift = categories
      ? (index - (curves.length - 1) / 2) * Math.min(0.1, 0.7 / curves.length)
      : 0;
    return points.filter(drawable).map(([x, y]) => [x + shift, y]);
  };
  const given = curves.map(({ x, y }) => Array.from(x, (value, i): PlotPoint => [value, y[i]]));
  const lines = given.map(shifted);
  const published = curves.map((curve, index) => shifted(curve.published ?? [], index));
  const all = [...lines, ...published].flat();
  if (all.length === 0) throw new PlotError("no run gives a point that these axes can show");
  const hidden = given
    .flat()
    .filter((point) => Number.isFinite(point[0] + point[1]) && !drawable(point));

  const x = horizontalAxis(lines, all, options);
  const triangles = logX && logY ? slopeTriangles(lines, options.slopes ?? [], all) : [];
  const heights = [...all, ...triangles.flatMap(({ corners }) => corners)].map(([, y]) => y);
  const y = axisFor(extent([heights]), {
    label: options.yLabel,
    length: chartHeight,
    upright: true,
    log: logY,
    padding: triangles.length > 0 ? 0.08 : 0.06,
    whole: heights.every(Number.isInteger),
  });

  const families = curves.map(({ family }, index) => family ?? index);
  const familyCount = new Set(families).size;
  const entries = curves.map(({ label }, index) => {
    const stroke = colourOf(families[index], familyCount);
    const rank = families.slice(0, index).filter((family) => family === families[index]).length;
    const strokeDasharray = dashOf(familyCount === curves.length ? index : rank);
    const line = categories
      ? undefined
      : { stroke, strokeWidth: 1.5, strokeDasharray, strokeLinecap: "butt" as const };
    return { label, line, marker: markerOf(index, stroke) };
  });
  const legend: LegendEntry[] = [...entries];
  if (published.some((points) => points.length > 0)) {
    const marker = { ...markerOf(0, curves.length > 1 ? "#777" : entries[0].marker.stroke), r: 3 };
    const label = curves.length > 1 ? "filled: published" : "published";
    legend.push({ label, marker: { ...marker, fill: marker.stroke } });
  }
  const omitted = hidden.length > 0 && `not shown: ${hidden.length} at zero or below`;
  return drawFigure({
    title: options.title,
    note: [options.note, omitted].filter(Boolean).join("; "),
    x,
    y,
    width: chartWidth,
    height: chartHeight,
    grid: true,
    legend: legend.length > 1 ? { title: options.legendTitle, entries: legend } : undefined,
    marks: [
      triangles.map(({ marks }) => marks),
      entries.map(({ line }, index) => line && Plot.line(lines[index], line)),
      entries.map(({ marker }, index) => [
        Plot.dot(published[index], { ...marker, r: 3, fill: marker.stroke }),
        Plot.dot(lines[index], marker),
      ]),
    ],
  });
}
