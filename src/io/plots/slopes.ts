import { extent, type PlotPoint } from "./axes.js";
import { pathData } from "./paths.js";
import { textElement, typeset } from "./text.js";

export interface SlopeTriangle {
  /** One end of the slope, the right angle, and the other end. */
  readonly corners: PlotPoint[];
  readonly order: number;
}

/** A place for a triangle, in logarithms. */
interface Placement {
  readonly centre: PlotPoint;
  readonly half: number;
  readonly slope: number;
  /** −1 below its line, 1 above. */
  readonly side: number;
}

const logarithm = ([x, y]: PlotPoint): PlotPoint => [Math.log(x), Math.log(y)];
const slopeOf = (from: PlotPoint, to: PlotPoint): number => (to[1] - from[1]) / (to[0] - from[0]);

/** The slope of a line's last segment on log-log axes. */
export function lastSlope(line: readonly PlotPoint[]): number {
  if (line.length < 2) return NaN;
  const [from, to] = line.slice(-2).map(logarithm);
  return slopeOf(from, to);
}

function cornersOf({ centre: [x, y], half, slope, side }: Placement): PlotPoint[] {
  const towards = side * Math.sign(slope || 1) * half;
  return [
    [x + towards, y + towards * slope],
    [x - towards, y + towards * slope],
    [x - towards, y - towards * slope],
  ];
}

function pointsAlong(line: readonly PlotPoint[]): PlotPoint[] {
  return line.slice(1).flatMap((to, segment) =>
    Array.from({ length: 33 }, (_, i): PlotPoint => {
      const from = line[segment];
      return [from[0] + ((to[0] - from[0]) * i) / 32, from[1] + ((to[1] - from[1]) * i) / 32];
    }),
  );
}

/** How many of the points lie on a triangle or its labels. `span` is the size of the whole chart. */
function clashes(
  { centre, half, slope, side }: Placement,
  points: readonly PlotPoint[],
  span: PlotPoint,
): number {
  const rise = half * Math.abs(slope);
  return points.filter(([x, y]) => {
    const [dx, dy] = [x - centre[0], y - centre[1]];
    const outwards = -side * Math.sign(slope || 1) * dx;
    const pastSlope = side * (dy - slope * dx) > -0.012 * span[1];
    const withinWidth = outwards > -half - 0.01 * span[0] && outwards < half + 0.04 * span[0];
    return pastSlope && withinWidth && side * dy < rise + 0.075 * span[1];
  }).length;
}

/** Places beside a line, best first: near it, at its fine end, below it. */
function placements(line: readonly PlotPoint[], slope: number, span: PlotPoint): Placement[] {
  const segments = line
    .slice(1)
    .map((to, i) => [line[i], to])
    .filter(([from, to]) => from[0] !== to[0]);
  return [0.035, 0.1, 0.2].flatMap((distance) =>
    segments
      .slice(-3)
      .reverse()
      .flatMap(([from, to]) =>
        [-1, 1].flatMap((side) =>
          [0.5, 0.75, 0.25].map((along): Placement => {
            const half = Math.min(0.3 * Math.abs(to[0] - from[0]), 0.06 * span[0]);
            const gap = distance * span[1] + half * Math.abs(slope - slopeOf(from, to));
            const [x, y] = [0, 1].map((axis) => from[axis] + along * (to[axis] - from[axis]));
            return { centre: [x, y + side * gap], half, slope, side };
          }),
        ),
      ),
  );
}

/** A triangle with its labels. `place` gives a point in pixels. */
export function triangleMarkup(
  { corners, order }: SlopeTriangle,
  place: (point: PlotPoint) => PlotPoint,
): string {
  const [a, b, c] = corners.map(place);
  const [isRight, isBelow] = [b[0] > a[0], b[1] > c[1]];
  const anchor = `text-anchor="${isRight ? "start" : "end"}"`;
  return [
    `<path fill="none" stroke="#555" stroke-width="0.9" d="${pathData([[a, b, c, a].flat()])}"/>`,
    textElement(typeset(order, 3), b[0] + (isRight ? 4 : -4), (b[1] + c[1]) / 2 + 4.5, anchor),
    textElement("1", (a[0] + b[0]) / 2, a[1] + (isBelow ? 13 : -4), 'text-anchor="middle"'),
  ].join("");
}

/**
 * For each order, a triangle in a free place beside the line whose last slope is nearest to it. It
 * rises or falls as that line does, so the sign of an order does not matter.
 */
export function slopeTriangles(
  lines: readonly PlotPoint[][],
  orders: readonly number[],
  all: readonly PlotPoint[],
): SlopeTriangle[] {
  const sloped = lines.filter((line) => Number.isFinite(lastSlope(line)));
  if (sloped.length === 0) return [];
  const [width, height] = [0, 1].map((axis) => {
    const [from, to] = extent([all.map((point) => Math.log(point[axis]))]);
    return to - from || 1;
  });
  const span: PlotPoint = [width, height];
  const taken = [
    ...all.map(logarithm),
    ...lines.flatMap((line) => pointsAlong(line.map(logarithm))),
  ];
  return orders.map(Math.abs).map((order) => {
    const misfit = (line: PlotPoint[]): number => Math.abs(Math.abs(lastSlope(line)) - order);
    const nearest = sloped.reduce((best, line) => (misfit(line) < misfit(best) ? line : best));
    const places = placements(
      nearest.map(logarithm),
      lastSlope(nearest) < 0 ? -order : order,
      span,
    );
    const counts = places.map((place) => clashes(place, taken, span));
    const chosen = places[counts.indexOf(Math.min(...counts))];
    const corners = cornersOf(chosen);
    const belowLabel: PlotPoint = [chosen.centre[0], corners[0][1] + 0.06 * chosen.side * height];
    taken.push(...pointsAlong([...corners, corners[0], belowLabel]));
    return { order, corners: corners.map(([x, y]): PlotPoint => [Math.exp(x), Math.exp(y)]) };
  });
}
