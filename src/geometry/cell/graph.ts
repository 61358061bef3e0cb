// The zero set of a monotone leaf as a height over the lower edge of a panel.
import { gaussLegendre } from "../../mesh/quadrature.js";
import type { Leaf } from "./leaf.js";
import type { RulePrecision } from "./precision.js";
import { rootBetween } from "./roots.js";
import {
  between,
  dot,
  edges,
  type CellFrame,
  newVector,
  norm,
  type Point,
  type Simplex,
  type Vector,
} from "../simplex.js";

/**
 * A trapezoid, swept by the columns from lower(s) to upper(s) for s in [0, 1]. Heights are measured
 * from the lower edge in multiples of the vector `upright`, to which all columns are parallel.
 */
export interface Panel {
  readonly lower: readonly [Point, Point];
  readonly upper: readonly [Point, Point];
  /** The heights of the first and the last column. */
  readonly heights: readonly [number, number];
  readonly upright: Vector;
  /** The physical vector along the lower edge. */
  readonly along: Vector;
  /** The measure per unit of s and of height. */
  readonly weight: number;
  /** Whether bounds have shown that no leaf has more than one root on either edge. */
  readonly simpleEdges: boolean;
}

/** A triangle as a panel whose columns are parallel to the edge `upright`. */
export function trianglePanel(frame: CellFrame, triangle: Simplex, upright: number): Panel {
  const foot = triangle[edges[upright][0]];
  const top = triangle[edges[upright][1]];
  const apex = triangle[2 - upright];
  return {
    lower: [foot, apex],
    upper: [top, apex],
    heights: [1, 0],
    upright: frame.vector(foot, top),
    along: frame.vector(foot, apex),
    weight: frame.jacobian(triangle),
    simpleEdges: false,
  };
}

export interface GraphColumn {
  readonly place: number;
  readonly foot: Point;
  readonly top: Point;
  readonly height: number;
}

export function columnAt({ lower, upper, heights }: Panel, place: number): GraphColumn {
  return {
    place,
    foot: between(lower[0], lower[1], place),
    top: between(upper[0], upper[1], place),
    height: (1 - place) * heights[0] + place * heights[1],
  };
}

/** Where a graph meets a column. */
export interface Sample {
  /** From 0 at the column's foot to 1 at its top. */
  readonly share: number;
  readonly height: number;
  /** The height's derivative by s. */
  readonly slope: number;
  readonly gradient: Vector;
  /** The surface's measure per unit of s and of the panel's weight, by the coarea formula. */
  readonly density: number;
}

export function sampleGraph(
  panel: Panel,
  leaf: Leaf,
  rising: number,
  column: GraphColumn,
  expectedHeight = column.height / 2,
): Sample {
  const gradient = newVector();
  const guess = Math.max(0, Math.min(1, expectedHeight / column.height || 0));
  const share = rootBetween(leaf, column.foot, column.top, rising, guess, gradient);
  const climb = dot(gradient, panel.upright);
  return {
    share,
    height: share * column.height,
    slope: -dot(gradient, panel.along) / climb,
    gradient,
    density: norm(gradient) / Math.abs(climb),
  };
}

export interface Graph {
  readonly leaf: Leaf;
  readonly rising: number;
  /** One per column of the strip: its start, its Gauss points and its end. */
  readonly samples: readonly Sample[];
  /** The heights' round-off. */
  readonly noise: number;
}

export function traceGraph(
  panel: Panel,
  leaf: Leaf,
  rising: number,
  columns: readonly GraphColumn[],
): Graph {
  const samples = [sampleGraph(panel, leaf, rising, columns[0])];
  for (let i = 1; i < columns.length; i++) {
    const { height, slope } = samples[i - 1];
    const expected = height + slope * (columns[i].place - columns[i - 1].place);
    samples.push(sampleGraph(panel, leaf, rising, columns[i], expected));
  }
  const middle = columns.length >> 1;
  const { share, gradient } = samples[middle];
  const roundOff = leaf.field.roundOff(between(columns[middle].foot, columns[middle].top, share));
  const noise = roundOff / Math.abs(dot(gradient, panel.upright)) + 4 * Number.EPSILON;
  return { leaf, rising, samples, noise };
}

export function isRough(graph: Graph, width: number, { tolerance }: RulePrecision): boolean {
  return graphError(graph, width) > tolerance + 2 * graph.noise;
}

/**
 * An estimate of the error of Gauss's rule on a graph, as a share of the panel. The rule must
 * recover the graph's rise and its first moment from the slopes, which exposes anything that passes
 * between the points. The length has singularities of its own, which its Legendre series shows.
 */
function graphError({ samples }: Graph, width: number): number {
  const count = samples.length - 2;
  const { points, weights } = gaussLegendre(count);
  const first = samples[0].height;
  const last = samples[count + 1].height;
  let rise = first - last;
  let moment = -(first + last);
  const densities: number[] = [];
  for (let q = 0; q < count; q++) {
    const { height, slope, density } = samples[q + 1];
    rise += weights[q] * width * slope;
    moment += weights[q] * ((2 * points[q] - 1) * width * slope + 2 * height);
    densities.push(density);
  }
  return Math.max(Math.abs(rise), Math.abs(moment), width * seriesError(densities));
}

/** The relative error of Gauss's rule on a positive function, judged by its values at the points. */
export function seriesError(values: readonly number[]): number {
  const count = values.length;
  const { weights } = gaussLegendre(count);
  const tail = legendreTail(count);
  let mean = 0;
  let highest = 0;
  let second = 0;
  for (let q = 0; q < count; q++) {
    mean += weights[q] * values[q];
    highest += tail[0][q] * values[q];
    second += tail[1][q] * values[q];
  }
  // Coefficients that decay geometrically reach the rule's error at degree 2·count.
  return Math.max(
    Math.abs(highest / mean) ** ((2 * count) / (count - 1)),
    Math.abs(second / mean) ** ((2 * count) / (count - 2)) / 100,
  );
}

const tails: Float64Array[][] = [];

/** The weights that give the two highest Legendre coefficients from values at Gauss's points. */
function legendreTail(count: number): Float64Array[] {
  const { points, weights } = gaussLegendre(count);
  return (tails[count] ??= [count - 1, count - 2].map((degree) =>
    weights.map((weight, q) => {
      const x = 2 * points[q] - 1;
      let [previous, value] = [0, 1];
      for (let k = 0; k < degree; k++) {
        [previous, value] = [value, ((2 * k + 1) * x * value - k * previous) / (k + 1)];
      }
      return (2 * degree + 1) * weight * value;
    }),
  ));
}
