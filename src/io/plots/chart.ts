// The panel of every plot of lines: metrics, histories, spectra and profiles.
import type { ChartSpec } from "../../study/presentation.js";
import { type Axis, axisFor, extent, type Interval, type PlotPoint, share } from "./axes.js";
import { PlotError } from "./errors.js";
import { framed, marginsOf } from "./frame.js";
import { moved } from "./marks.js";
import type { Axes, DataColumn, Panel, Size } from "./panel.js";
import { pixelOf, type Series, seriesMarkup } from "./series.js";
import { slopeTriangles, triangleMarkup } from "./slopes.js";
import { fitted, textElement, textWidth, typeset } from "./text.js";
import { thinned } from "./thin.js";

type Choices = "title" | "xRange" | "yRange" | "y2Range" | "y2Label" | "legend" | "inset";

export interface Chart extends Pick<ChartSpec, Choices> {
  readonly series: readonly Series[];
  readonly xLabel: string;
  readonly yLabel: string;
  readonly logX?: boolean;
  readonly logY?: boolean;
  readonly logY2?: boolean;
  readonly note?: string;
  readonly legendTitle?: string;
  /** By default an entry for each series, if there are several. */
  readonly entries?: readonly Pick<Series, "label" | "look" | "isRight">[];
  /** The orders of slope triangles. */
  readonly slopes?: readonly number[];
  /** Names for x = 0, 1, 2, … */
  readonly categories?: readonly string[];
  /** Labelled places on the horizontal axis, such as a filter's cut-off. */
  readonly rules?: readonly { readonly at: number; readonly label: string }[];
}

/** The points of a series that its axes can show within `xRange`. */
function shownOf({ x, y, isRight }: Series, chart: Chart): { x: number[]; y: number[] } {
  const [from, to] = chart.xRange ?? [-Infinity, Infinity];
  const logY = isRight ? chart.logY2 : chart.logY;
  const shown = { x: [] as number[], y: [] as number[] };
  for (let i = 0; i < x.length; i++) {
    const isDrawable =
      Number.isFinite(x[i] + y[i]) && (!chart.logX || x[i] > 0) && (!logY || y[i] > 0);
    if (!isDrawable || x[i] < from || x[i] > to) continue;
    shown.x.push(x[i]);
    shown.y.push(y[i]);
  }
  return shown;
}

/** A few values that were chosen by hand, such as three time steps, make the best ticks. */
function withTicksAt(axis: Axis, values: readonly number[], length: number): Axis {
  const ticks = [...new Set(values)]
    .sort((a, b) => a - b)
    .map((value) => ({ value, text: typeset(value, 3) }));
  const crowded = ticks.slice(1).some((tick, index) => {
    const distance = (share(axis, tick.value) - share(axis, ticks[index].value)) * length;
    return distance < (textWidth(tick.text) + textWidth(ticks[index].text)) / 2 + 12;
  });
  return crowded || ticks.length > 7 ? axis : { ...axis, ticks, minorTicks: [] };
}

function horizontalAxis(chart: Chart, shown: readonly number[][], length: number): Axis {
  const { xLabel: label, categories, logX: log, xRange, series } = chart;
  if (categories) {
    const domain = xRange ?? [-0.5, categories.length - 0.5];
    const ticks = categories
      .map((text, value) => ({ value, text: fitted(text, 190) }))
      .filter(({ value }) => value >= domain[0] && value <= domain[1]);
    return { label, domain, log: false, ticks, minorTicks: [] };
  }
  const joined = shown.filter((_, i) => series[i].isSparse && series[i].look.width > 0);
  const whole = series.every(({ x }) => Array.prototype.every.call(x, Number.isInteger));
  const padding = !xRange && series.some(({ isSparse }) => isSparse) ? 0.06 : 0;
  const axis = axisFor(xRange ?? extent(shown), {
    label,
    length,
    upright: false,
    padding,
    log,
    whole,
  });
  const ours = joined.flat();
  const isShared = new Set(ours).size === Math.max(...joined.map((line) => line.length));
  return log && isShared && ours.length > 0 && Math.max(...ours) < 1000
    ? withTicksAt(axis, ours, length)
    : axis;
}

/** A chart's axes and content. An inset is a second chart within the frame. */
function plotted(chart: Chart): Pick<Panel, "axes" | "draw"> {
  const { series, logX, logY } = chart;
  if (
    (logX && chart.xRange && chart.xRange[0] <= 0) ||
    (logY && chart.yRange && chart.yRange[0] <= 0) ||
    (chart.logY2 && chart.y2Range && chart.y2Range[0] <= 0)
  )
    throw new PlotError("on a logarithmic axis a range must start above zero");
  const shown = series.map((each) => shownOf(each, chart));
  const [left, right] = [false, true].map((side) =>
    shown.filter((_, i) => (series[i].isRight ?? false) === side),
  );
  if (left.every(({ x }) => x.length === 0))
    throw new PlotError("it has no sample that its axes can show");
  const pointsOf = ({ x, y }: (typeof shown)[number]): PlotPoint[] =>
    x.map((value, i) => [value, y[i]]);
  const sloped = shown.filter((_, i) => !series[i].isRight && series[i].look.width > 0);
  const triangles =
    logX && logY && chart.slopes?.length
      ? slopeTriangles(sloped.map(pointsOf), chart.slopes, left.flatMap(pointsOf))
      : [];
  const needsRoom = triangles.length > 0 || series.some(({ bounds }) => bounds?.includes(true));

  function axes({ width, height }: Size): Axes {
    const upright = (values: number[][], label: string, log?: boolean, range?: Interval): Axis =>
      axisFor(range ?? extent(values), {
        label,
        length: height,
        upright: true,
        log,
        padding: range ? 0 : needsRoom ? Math.max(0.08, 20 / height) : 0.06,
        whole: values.every((each) => each.every(Number.isInteger)),
      });
    const corners = triangles.flatMap((each) => each.corners.map(([, y]) => y));
    return {
      x: horizontalAxis(
        chart,
        shown.map(({ x }) => x),
        width,
      ),
      y: upright([...left.map(({ y }) => y), corners], chart.yLabel, logY, chart.yRange),
      y2: right.some(({ y }) => y.length > 0)
        ? upright(
            right.map(({ y }) => y),
            chart.y2Label ?? "",
            chart.logY2,
            chart.y2Range,
          )
        : undefined,
    };
  }

  function draw(frame: Size, { x, y, y2 }: Axes): string {
    const rules = (chart.rules ?? []).map(({ at, label }) => {
      const across = share(x, at) * frame.width;
      if (!(across > 0 && across < frame.width)) return "";
      const line = `<path stroke="#777" stroke-dasharray="4 3" d="M${across.toFixed(2)} 0V${frame.height.toFixed(2)}"/>`;
      return line + textElement(label, across + 4, 15, 'fill="#555"');
    });
    const placed = series.flatMap((each) => {
      const up = each.isRight ? y2 : y;
      return up ? [{ series: each, x, y: up }] : [];
    });
    return [
      ...rules,
      ...triangles.map((each) => triangleMarkup(each, (point) => pixelOf(point, x, y, frame))),
      seriesMarkup(placed, frame),
      insetMarkup(chart, frame, { x, y }),
    ].join("");
  }
  return { axes, draw };
}

/** The enlarged stretch in a corner, and a box round it in the chart itself. */
function insetMarkup(chart: Chart, outer: Size, { x, y }: Axes): string {
  if (!chart.inset) return "";
  const { window: xRange, yRange, at = "top-right" } = chart.inset;
  const { logX, logY, categories } = chart;
  const series = chart.series.filter(({ isRight }) => !isRight);
  const inset = plotted({ series, xLabel: "", yLabel: "", xRange, yRange, logX, logY, categories });
  const frame = { width: 0.36 * outer.width, height: 0.32 * outer.height };
  const axes = inset.axes(frame);
  const { left, right, bottom } = marginsOf(axes, frame);
  const [top, width, height] = [8, left + frame.width + right, 8 + frame.height + bottom];
  const [from, to] = [0, 1].map((end) =>
    pixelOf([xRange[end], axes.y.domain[1 - end]], x, y, outer),
  );
  const box = `M${from.map((each) => each.toFixed(2))}H${to[0].toFixed(2)}V${to[1].toFixed(2)}H${from[0].toFixed(2)}Z`;
  const ground = `<rect width="${width.toFixed(1)}" height="${(height - 4).toFixed(1)}" fill="#fff" fill-opacity="0.92"/>`;
  return (
    `<path fill="none" stroke="#555" stroke-width="0.8" d="${box}"/>` +
    moved(
      ground + moved(framed(axes, frame, inset.draw(frame, axes)), left, top),
      at.endsWith("left") ? 2 : outer.width - width - 2,
      at.startsWith("top") ? 2 : outer.height - height,
    )
  );
}

/** Of a line in a data file. pgfplots runs out of memory soon beyond. */
const mostRows = 20_000;

/** One column for x if all series have the same, and otherwise one before each series. */
function dataOf(chart: Chart): DataColumn[] {
  const { series, xLabel, categories, xRange: [from, to] = [-Infinity, Infinity] } = chart;
  const all = series.map(({ label, x, y, bounds }) => {
    const within: number[] = [];
    for (let i = 0; i < x.length; i++) if (!(x[i] < from || x[i] > to)) within.push(i);
    const stride = Math.ceil((4 * within.length) / mostRows);
    const kept =
      within.length > mostRows
        ? thinned(
            within,
            within.map((i) => y[i]),
            (i) => Math.floor(i / stride),
          ).map(([i]) => i)
        : within;
    return {
      name: /^[\d−]/.test(label) ? `${chart.legendTitle ?? ""} ${label}` : label || chart.yLabel,
      x: kept.map((i) => categories?.[Math.round(x[i])] ?? x[i]),
      y: kept.map((i) => y[i]),
      bounds: bounds?.includes(true) ? kept.map((i) => Number(bounds[i])) : undefined,
    };
  });
  const [first] = all;
  const isShared = all.every(
    ({ x }) => x.length === first.x.length && x.every((value, i) => Object.is(value, first.x[i])),
  );
  return all.flatMap(({ name, x, y, bounds }, i) => [
    ...(isShared && i > 0 ? [] : [{ name: isShared ? xLabel : `${name} ${xLabel}`, values: x }]),
    { name, values: y },
    ...(bounds ? [{ name: `${name} is a bound`, values: bounds }] : []),
  ]);
}

export function chartPanel(chart: Chart): Panel {
  const { series, legend = "top" } = chart;
  const entries = (chart.entries ?? series).map(({ label, look, isRight }) => ({
    label: isRight ? `${label} (right)` : label,
    look,
  }));
  const whole = { ...chart, xRange: undefined };
  const hidden = series
    .filter(({ isSparse }) => isSparse)
    .reduce((count, each) => {
      const finite = Array.from(each.x).filter((x, i) => Number.isFinite(x + each.y[i]));
      return count + finite.length - shownOf(each, whole).x.length;
    }, 0);
  const notes = [
    chart.note,
    hidden > 0 && `not shown: ${hidden} at zero or below`,
    series.some(({ bounds }) => bounds?.includes(true)) && "↑ a lower bound",
  ];
  const corner = legend === "top" || legend === "none" ? undefined : legend;
  return {
    ...plotted(chart),
    title: chart.title,
    note: () => notes.filter(Boolean).join("; "),
    legend:
      legend !== "none" && entries.length > 1
        ? { title: chart.legendTitle, entries, corner }
        : undefined,
    natural: { width: 520, height: 330 },
    grid: true,
    data: dataOf(chart),
  };
}
