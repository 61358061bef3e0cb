// The columns at Gauss's points of a strip of a panel, and their division into layers.
import { gaussLegendre } from "../../mesh/quadrature.js";
import { norm, type Simplex } from "../simplex.js";
import type { Division, CellRegion } from "./division.js";
import { type GraphColumn, columnAt, type Graph, type Panel } from "./graph.js";
import { gaussCount, type RulePrecision } from "./precision.js";

export interface SampledStrip {
  /** At its start, at its Gauss points and at its end. */
  readonly columns: readonly GraphColumn[];
  /** For each column but the last: the measure per unit of height that it stands for. */
  readonly weights: readonly number[];
  /** Likewise, the share of it that layers have taken. */
  readonly floors: number[];
}

/** The Gauss points that a strip gets at first, in a simplex with this many vertices. */
export function columnCount(
  { order }: RulePrecision,
  vertices: number,
  isCrossed: boolean,
): number {
  const least = gaussCount(order, 2);
  // A triangle can afford a margin everywhere; a tetrahedron takes one where the estimate asks.
  return isCrossed ? Math.max(4, least + Number(vertices === 3)) : least;
}

export function sampledStrip(
  panel: Panel,
  start: number,
  end: number,
  count: number,
): SampledStrip {
  const rule = gaussLegendre(count);
  const width = end - start;
  const columns = [columnAt(panel, start)];
  // As in `newVector`, negative zeros mark these as lists of fractions.
  const weights = [-0];
  const floors = [-0];
  for (let q = 0; q < count; q++) {
    columns.push(columnAt(panel, start + rule.points[q] * width));
    weights.push(panel.weight * width * rule.weights[q]);
    floors.push(0);
  }
  columns.push(columnAt(panel, end));
  return { columns, weights, floors };
}

/** The last strip of a triangle is a triangle, whose own rule has fewer points. */
export function lastTriangle(panel: Panel, start: number): Simplex {
  const { foot, top } = columnAt(panel, start);
  return [foot, top, panel.lower[1]];
}

/** Gives a region what is left of the columns below a graph, or up to their tops. */
export function addLayer(
  region: CellRegion,
  { columns, weights, floors }: SampledStrip,
  ceiling: Graph | undefined,
): void {
  for (let q = 1; q < weights.length; q++) {
    const share = ceiling ? ceiling.samples[q].share : 1;
    const weight = weights[q] * columns[q].height * (share - floors[q]);
    if (!(weight > 0)) continue;
    addPoint(region.columns, columns[q], floors[q]);
    addPoint(region.columns, columns[q], share);
    region.columns.push(weight);
    floors[q] = share;
  }
}

export function addSurface(
  { surface }: Division,
  { columns, weights }: SampledStrip,
  { samples, rising }: Graph,
  isInsideBelow: boolean,
  part: number,
): void {
  for (let q = 1; q < weights.length; q++) {
    const { share, gradient, density } = samples[q];
    const weight = weights[q] * density;
    if (!(weight > 0 && weight < Infinity)) continue;
    const unit = (isInsideBelow ? rising : -rising) / norm(gradient);
    addPoint(surface, columns[q], share);
    surface.push(weight, unit * gradient[0], unit * gradient[1], unit * gradient[2], part);
  }
}

/** Adds the three reference coordinates of a point on a column. */
function addPoint(list: number[], { foot, top }: GraphColumn, share: number): void {
  for (let i = 1; i < 4; i++) list.push((1 - share) * foot[i] + share * top[i]);
}
