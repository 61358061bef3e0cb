// One line of a chart, from its numbers to its marks.
import * as Plot from "@observablehq/plot";
import { type Axis, type PlotPoint, share } from "./axes.js";
import { dotMark, layer, lineMark } from "./marks.js";
import type { Look } from "./palette.js";
import type { Size } from "./panel.js";
import { thinned } from "./thin.js";

export interface Series {
  readonly label: string;
  readonly x: ArrayLike<number>;
  /** NaN is a gap in a line of samples. */
  readonly y: ArrayLike<number>;
  readonly look: Look;
  /** Whether each point is a result of its own, and gets a marker. Otherwise they are samples of a curve. */
  readonly isSparse?: boolean;
  /** Whether x may turn back along it. It is then drawn whole, and without markers. */
  readonly isPath?: boolean;
  /** Whether it belongs to the axis on the right. */
  readonly isRight?: boolean;
  /** Marks the values that are only lower bounds. */
  readonly bounds?: readonly boolean[];
}

export interface Placed {
  readonly series: Series;
  readonly x: Axis;
  readonly y: Axis;
}

const markersPerLine = 6;

/** In pixels. A line whose points stick out by less counts as smooth. */
const leastSpike = 2.5;

/** In frames. Renderers fail on coordinates that are very far out. */
const farthest = 1e3;

export function pixelOf(
  [across, up]: PlotPoint,
  x: Axis,
  y: Axis,
  { width, height }: Size,
): PlotPoint {
  const near = (value: number): number => Math.min(farthest, Math.max(-farthest, value));
  return [near(share(x, across)) * width, (1 - near(share(y, up))) * height];
}

const isDrawn = ([x, y]: PlotPoint): boolean => !Number.isNaN(x + y);

/** A line in pixels. Samples are thinned, and keep their gaps. */
function pixelsOf({ series, x, y }: Placed, frame: Size): PlotPoint[] {
  const isShown = (a: number, b: number): boolean =>
    !(Number.isNaN(a + b) || (x.log && a <= 0) || (y.log && b <= 0));
  const place = ([a, b]: PlotPoint): PlotPoint =>
    isShown(a, b) ? pixelOf([a, b], x, y, frame) : [NaN, NaN];
  if (series.isSparse || series.isPath)
    return Array.from(series.x, (value, i) => place([value, series.y[i]]));
  // All that lies to one side of the frame is one column.
  const columnOf = (value: number): number =>
    Math.floor(2 * frame.width * Math.min(1.01, Math.max(-0.01, share(x, value))));
  const pixels: PlotPoint[] = [];
  for (let from = 0, to = 0; from < series.x.length; from = ++to) {
    while (to < series.x.length && isShown(series.x[to], series.y[to])) to++;
    const stretch = (values: ArrayLike<number>): Float64Array =>
      new Float64Array(to - from).map((_, i) => values[from + i]);
    if (to === from) continue;
    for (const point of thinned(stretch(series.x), stretch(series.y), columnOf))
      pixels.push(place(point));
    pixels.push([NaN, NaN]);
  }
  return pixels;
}

/** The pixels by which spikes stick out from between their neighbours, in all. */
function jaggedness(points: readonly PlotPoint[]): number {
  let sum = 0;
  for (let i = 1; i + 1 < points.length; i++) {
    const [before, after] = [points[i][1] - points[i - 1][1], points[i][1] - points[i + 1][1]];
    const spike = Math.min(Math.abs(before), Math.abs(after));
    if (before * after > 0 && spike > leastSpike) sum += spike;
  }
  return sum;
}

/** A few points along a line, at places that differ from line to line. */
function staggered(points: readonly PlotPoint[], { width }: Size, phase: number): PlotPoint[] {
  const spacing = width / Math.min(markersPerLine, Math.ceil(width / 75));
  const found = new Map<number, PlotPoint>();
  for (const point of points) {
    const slot = Math.floor(point[0] / spacing - phase);
    if (slot >= 0 && point[0] <= width && point[0] < (found.get(slot)?.[0] ?? Infinity))
      found.set(slot, point);
  }
  return [...found.values()];
}

/** Broad and jagged lines are at the back. A hairline under a jagged one keeps the spikes that its dashes would cut off. */
export function seriesMarkup(all: readonly Placed[], frame: Size): string {
  const lines = all.map((placed, index) => {
    const { look, isSparse, isPath, bounds = [] } = placed.series;
    const pixels = pixelsOf(placed, frame);
    const points = pixels.filter(isDrawn);
    const marksAll = isSparse || look.width === 0 || points.length === 1;
    const dots = marksAll
      ? points
      : all.length > 1 && !isPath
        ? staggered(points, frame, (index + 0.5) / all.length)
        : [];
    const jagged =
      isSparse || isPath ? 0 : jaggedness(points.filter(([x]) => x >= 0 && x <= frame.width));
    return {
      depth: look.opacity ? Infinity : jagged,
      strokes: [
        jagged > 0 && look.dash && look.width > 0
          ? lineMark(pixels, { colour: look.colour, width: 0.4 })
          : null,
        lineMark(isSparse ? points : pixels, look),
      ],
      markers: [
        dotMark(dots, marksAll ? look : { radius: 3.2, ...look, fill: look.fill ?? "#fff" }),
        Plot.vector(
          pixels.filter((_, i) => bounds[i]),
          { anchor: "start", length: 15, stroke: look.colour, strokeWidth: 1.2 },
        ),
      ],
    };
  });
  lines.sort((a, b) => Math.sign(b.depth - a.depth) || 0);
  return layer([lines.map(({ strokes }) => strokes), lines.map(({ markers }) => markers)]);
}
