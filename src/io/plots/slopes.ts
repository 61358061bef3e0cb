import * as Plot from "@observablehq/plot";
import { extent } from "./axes.js";
import { typeset } from "./text.js";
import type { Point } from "./thin.js";

export interface SlopeTriangle {
  readonly corners: Point[];
  readonly marks: Plot.Markish[];
}

const logarithm = ([x, y]: Point): Point => [Math.log(x), Math.log(y)];
const slopeOf = (from: Point, to: Point): number => (to[1] - from[1]) / (to[0] - from[0]);

/** The slope of a line's last segment on log-log axes. */
export function lastSlope(line: readonly Point[]): number {
  if (line.length < 2) return NaN;
  const [from, to] = line.slice(-2).map(logarithm);
  return slopeOf(from, to);
}

/**
 * For each order, a triangle below the last segment of the line whose slope is nearest to it. It
 * rises or falls as that line does, so an order is given without a sign.
 */
export function slopeTriangles(
  lines: readonly Point[][],
  orders: readonly number[],
  all: readonly Point[],
): SlopeTriangle[] {
  const sloped = lines.filter((line) => Number.isFinite(lastSlope(line)));
  if (sloped.length === 0) return [];
  const [width, height] = [0, 1].map((axis) => {
    const [from, to] = extent([all.map((point) => Math.log(point[axis]))]);
    return to - from;
  });
  const used = new Map<Point[], number>();
  return orders.map(Math.abs).map((order) => {
    // Of lines that fit about equally well, the lowest has the most room below it.
    const misfit = (line: Point[]): number => Math.abs(Math.abs(lastSlope(line)) - order);
    const best = Math.min(...sloped.map(misfit));
    const line = sloped
      .filter((one) => misfit(one) <= best + 0.2)
      .reduce((lowest, one) =>
        one[one.length - 1][1] < lowest[lowest.length - 1][1] ? one : lowest,
      );
    const earlier = used.get(line) ?? 0;
    used.set(line, earlier + 1);
    const last = Math.max(1, line.length - 1 - earlier);
    const [from, to] = [line[last - 1], line[last]].map(logarithm);
    const slope = lastSlope(line) < 0 ? -order : order;
    const half = Math.min(0.3 * Math.abs(to[0] - from[0]), 0.07 * width);
    const centre = (from[0] + to[0]) / 2;
    const drop = 0.035 * height + half * Math.abs(slope - (slopeOf(from, to) || 0));
    const level = (from[1] + to[1]) / 2 - drop * (1 + 4 * Math.max(0, earlier - line.length + 2));
    const side = slope < 0 ? -1 : 1;
    const at = (across: number, up: number): Point => [
      Math.exp(centre + side * across * half),
      Math.exp(level + up * half * order),
    ];
    const corners = [at(-1, -1), at(1, -1), at(1, 1), at(-1, -1)];
    const label = { fill: "#444", fontSize: 11.5 };
    const textAnchor = side > 0 ? "start" : "end";
    return {
      corners,
      marks: [
        Plot.line(corners, { stroke: "#555", strokeWidth: 0.9 }),
        Plot.text([at(1, 0)], { ...label, text: [typeset(order, 3)], textAnchor, dx: 4 * side }),
        Plot.text([at(0, -1)], { ...label, text: ["1"], dy: 8 }),
      ],
    };
  });
}
