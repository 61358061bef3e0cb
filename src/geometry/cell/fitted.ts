// A tetrahedron that many facets of one polyhedron cross. Its volume rule has fixed points, with
// weights that fit the moments of the part inside. Seen from a vertex, that part is the whole cell or
// nothing, plus or minus the shadow that each facet casts on the opposite face.

import { inverse, Matrix } from "ml-matrix";
import { determinant } from "../../mesh/cell-map.js";
import { latticeIndices } from "../../mesh/lattice.js";
import { simplexRule } from "../../mesh/quadrature.js";
import { dot } from "../../mesh/vectors.js";
import type { Literal } from "../condition.js";
import type { Side } from "../cut.js";
import type { FlatFacet, LevelSet } from "../level-sets/level-set.js";
import {
  addScaled,
  between,
  CellFrame,
  combine,
  newVector,
  norm,
  type Point,
  scaled,
  type Simplex,
  wholeCell,
} from "../simplex.js";
import { type Division, emptyDivision } from "./division.js";
import { facetsWithin, hasMorePlanes } from "./flat-facets.js";

/** Each side's weights at `latticePoints(3, degree)`. */
export interface FittedRule extends Record<Side, Float64Array> {
  readonly degree: number;
}

/** With no more planes than this, a cell is divided along them. */
const mostDivided = 4;
/** Beyond this degree the fit would lose more to round-off than it gains. */
const highestDegree = 10;
/** By a facet's size in barycentric coordinates: up to which its centroid will do, and then a rule of degree 2. */
const small = [0.12, 0.35];

interface MomentTable {
  /** The sum of each monomial's exponents, in the order in which `addMoments` has them. */
  readonly degrees: number[];
  /** Over the reference cell. */
  readonly whole: Float64Array;
  /** For each vertex as the origin of the monomials: the rows that turn moments into weights. */
  readonly fits: Float64Array[][];
}

const tables: MomentTable[] = [];

/** Adds the monomials up to a degree at a point, times a weight. */
function addMoments(
  out: Float64Array,
  degree: number,
  weight: number,
  a: number,
  b: number,
  c: number,
): void {
  for (let i = 0, at = 0, first = weight; i <= degree; i++, first *= a) {
    for (let j = 0, second = first; i + j <= degree; j++, second *= b) {
      for (let k = 0, third = second; i + j + k <= degree; k++, third *= c) out[at++] += third;
    }
  }
}

function momentTable(degree: number): MomentTable {
  const monomials = (a: number, b: number, c: number): Float64Array => {
    const out = new Float64Array(latticeIndices(3, degree).length);
    addMoments(out, degree, 1, a, b, c);
    return out;
  };
  const { points, weights } = simplexRule(3, degree);
  const whole = monomials(0, 0, 0).fill(0);
  weights.forEach((weight, q) =>
    addMoments(whole, degree, weight, points[3 * q], points[3 * q + 1], points[3 * q + 2]),
  );
  const fits = [0, 1, 2, 3].map((apex) => {
    const columns = latticeIndices(3, degree).map((index) => {
      const [a, b, c] = index.toSpliced(apex, 1).map((entry) => entry / degree);
      return [...monomials(a, b, c)];
    });
    return inverse(new Matrix(columns).transpose())
      .to2DArray()
      .map((row) => Float64Array.from(row));
  });
  return { degrees: [...monomials(2, 2, 2)].map(Math.log2), whole, fits };
}

function sizeOf(corners: readonly Point[]): number {
  let size = 0;
  for (let i = 1; i < corners.length; i++) {
    for (let j = 0; j < i; j++)
      for (let k = 0; k < 4; k++) size = Math.max(size, Math.abs(corners[i][k] - corners[j][k]));
  }
  return size;
}

/** Visits the points of a rule on each triangle of a polygon's fan. Their weights add up to what `measure` gives it. */
function forEachPoint(
  corners: readonly Point[],
  degree: number,
  measure: (triangle: Simplex) => number,
  visit: (at: Point, weight: number) => void,
): void {
  const { points, weights } = simplexRule(2, degree);
  for (let i = 2; i < corners.length; i++) {
    const triangle = [corners[0], corners[i - 1], corners[i]];
    const size = 2 * measure(triangle);
    for (let q = 0; size > 0 && q < weights.length; q++) {
      const [s, t] = [points[2 * q], points[2 * q + 1]];
      visit(combine(triangle, [1 - s - t, s, t]), size * weights[q]);
    }
  }
}

/** Adds points for a piece of the boundary. They have its area and its centroid exactly. */
function addSurface(
  out: number[],
  frame: CellFrame,
  corners: readonly Point[],
  order: number,
  tail: number[],
): void {
  const size = sizeOf(corners);
  const area = (triangle: Simplex): number => frame.jacobian(triangle) / 2;
  const add = (at: Point, weight: number): void =>
    void out.push(at[1], at[2], at[3], weight, ...tail);
  if (size > small[0]) return forEachPoint(corners, size > small[1] ? order : 2, area, add);
  let [middle, total] = [corners[0], 0];
  forEachPoint(
    corners,
    1,
    area,
    (at, weight) => (middle = between(middle, at, weight / (total += weight))),
  );
  if (total > 0) add(middle, total);
}

/**
 * The boundary and the volume rules for a literal that is alone in its cell. Undefined if few facets
 * cross the cell, or if one lies on its faces, which only a division can tell the owner of.
 */
export function fitCell(
  frame: CellFrame,
  { leaf, sign, part }: Literal<LevelSet>,
  order: number,
): { division: Division; rule: FittedRule } | undefined {
  const field = leaf.onCell(frame);
  const [cell, near] = [wholeCell(3), field.facets?.() ?? []];
  const tolerance = field.roundOff(cell[0]);
  const isFlush = ({ plane }: FlatFacet): boolean =>
    plane.filter((x) => Math.abs(x) <= tolerance).length >= 3;
  if (near.length <= mostDivided || near.some(isFlush)) return undefined;
  const facets = facetsWithin(near, cell, 0);
  if (!hasMorePlanes(facets, mostDivided, tolerance)) return undefined;
  const heights = cell.map((vertex) => field.evaluate(vertex, newVector()));
  const apex = heights.reduce(
    (best, x, i) => (Math.abs(x) > Math.abs(heights[best]) ? i : best),
    0,
  );
  if (!(Math.abs(heights[apex]) > 1e6 * tolerance)) return undefined;

  const degree = Math.max(2, Math.min(order, highestDegree));
  const { degrees, whole, fits } = (tables[degree] ??= momentTable(degree));
  const [a, b, c] = [0, 1, 2, 3].filter((i) => i !== apex);
  const cone = (triangle: Simplex): number =>
    Math.abs(
      determinant(
        3,
        triangle.flatMap((at) => [at[a], at[b], at[c]]),
      ),
    ) / 2;
  const slopes = cell.map((vertex) => frame.gradient(cell, vertex));
  const [division, shadows] = [emptyDivision(), new Float64Array(whole.length)];
  for (const { corners, plane } of facets) {
    const slope = slopes.reduce((sum, each, i) => addScaled(sum, each, plane[i]), newVector());
    addSurface(division.surface, frame, corners, order, [
      ...scaled(slope, -sign / norm(slope)),
      part,
    ]);
    const cast = corners.map((at) => between(cell[apex], at, 1 / (1 - at[apex])));
    const own = sizeOf(cast) > small[1] ? degree : 2;
    const entering = -sign * Math.sign(plane[apex]);
    for (const [polygon, share] of [
      [cast, entering],
      [corners, -entering],
    ] as const)
      forEachPoint(polygon, own, cone, (at, w) =>
        addMoments(shadows, degree, share * w, at[a], at[b], at[c]),
      );
  }
  const isApexInside = Math.sign(heights[apex]) === sign;
  const weightsOf = (isInside: boolean): Float64Array => {
    // A monomial of degree k over a cone is its mean over the base, times 3/(k + 3).
    const moments = shadows.map(
      (sum, i) =>
        Number(isInside === isApexInside) * whole[i] +
        ((isInside ? 1 : -1) * sum) / (degrees[i] + 3),
    );
    const weights = Float64Array.from(fits[apex], (row) => dot(row, moments));
    const lost = (moments[0] - weights.reduce((x, y) => x + y)) / weights.length;
    const jacobian = frame.jacobian(cell);
    return weights.map((weight) => (weight + lost) * jacobian);
  };
  return { division, rule: { degree, inside: weightsOf(true), outside: weightsOf(false) } };
}
