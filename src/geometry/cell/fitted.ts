// A tetrahedron that many facets of one polyhedron cross. Its volume rule has fixed points, with
// weights that fit the moments of the part inside. Seen from a vertex, that part is the whole cell or
// nothing, plus or minus the shadow that each facet casts on the opposite face.

import { inverse, Matrix } from "ml-matrix";
import { latticeIndices } from "../../mesh/lattice.js";
import { type Rule, simplexRule } from "../../mesh/quadrature.js";
import { dot } from "../../mesh/vectors.js";
import type { Literal } from "../condition.js";
import type { Side } from "../cut.js";
import type { CellLevelSet, LevelSet } from "../level-sets/level-set.js";
import type { CellFrame } from "../simplex.js";
import { between, newVector, type Point, type Vector, wholeCell } from "../simplex.js";
import { type Division, emptyDivision, surfacePointSize } from "./division.js";
import { hasMorePlanes, type OwnFacet } from "./flat-facets.js";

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

/** Adds the moments of a polygon, weighted by the height of the cone from the origin of the coordinates a, b and c. */
function addCone(
  out: Float64Array,
  degree: number,
  corners: readonly Point[],
  { points, weights }: Rule,
  share: number,
  [a, b, c]: readonly number[],
): void {
  const p = corners[0];
  for (let i = 2; i < corners.length; i++) {
    const q = corners[i - 1];
    const r = corners[i];
    const size = Math.abs(
      p[a] * (q[b] * r[c] - q[c] * r[b]) +
        p[b] * (q[c] * r[a] - q[a] * r[c]) +
        p[c] * (q[a] * r[b] - q[b] * r[a]),
    );
    for (let k = 0; k < weights.length; k++) {
      const s = points[2 * k];
      const t = points[2 * k + 1];
      const rest = 1 - s - t;
      addMoments(
        out,
        degree,
        share * size * weights[k],
        rest * p[a] + s * q[a] + t * r[a],
        rest * p[b] + s * q[b] + t * r[b],
        rest * p[c] + s * q[c] + t * r[c],
      );
    }
  }
}

/** Adds points for a piece of the boundary. They have its area and its centroid exactly. */
function addSurface(
  out: number[],
  frame: CellFrame,
  corners: readonly Point[],
  order: number,
  normal: Vector,
  part: number,
): void {
  const size = sizeOf(corners);
  const { points, weights } = simplexRule(2, size > small[1] ? order : size > small[0] ? 2 : 1);
  const [p, first] = [corners[0], out.length];
  for (let i = 2; i < corners.length; i++) {
    const q = corners[i - 1];
    const r = corners[i];
    const jacobian = frame.jacobian([p, q, r]);
    for (let k = 0; jacobian > 0 && k < weights.length; k++) {
      if (out.length === first || size > small[0])
        out.push(-0, -0, -0, -0, normal[0], normal[1], normal[2], part);
      const at = out.length - surfacePointSize;
      const share = (jacobian * weights[k]) / (out[at + 3] += jacobian * weights[k]);
      for (let j = 1; j < 4; j++) {
        const xi = p[j] + points[2 * k] * (q[j] - p[j]) + points[2 * k + 1] * (r[j] - p[j]);
        out[at + j - 1] += share * (xi - out[at + j - 1]);
      }
    }
  }
}

/** The boundary and the volume rules of a cell that only these facets bound. Undefined if they are few. */
export function fitCell(
  frame: CellFrame,
  field: CellLevelSet,
  { sign, part }: Literal<LevelSet>,
  facets: readonly OwnFacet[],
  order: number,
): { division: Division; rule: FittedRule } | undefined {
  const cell = wholeCell(3);
  if (frame.dim < 3 || !hasMorePlanes(field.facets?.() ?? [], mostDivided, field.roundOff(cell[0])))
    return undefined;
  const heights = cell.map((vertex) => field.evaluate(vertex, newVector()));
  const apex = heights.reduce(
    (best, x, i) => (Math.abs(x) > Math.abs(heights[best]) ? i : best),
    0,
  );
  if (!(Math.abs(heights[apex]) > 1e-3 * Math.max(...facets[0].plane.map(Math.abs))))
    return undefined;

  const degree = Math.max(2, Math.min(order, highestDegree));
  const { degrees, whole, fits } = (tables[degree] ??= momentTable(degree));
  const others = [0, 1, 2, 3].filter((i) => i !== apex);

  const [division, shadows] = [emptyDivision(), new Float64Array(whole.length)];
  for (const { corners, plane, normal } of facets) {
    addSurface(division.surface, frame, corners, order, normal, part);
    const cast = corners.map((at) => between(cell[apex], at, 1 / (1 - at[apex])));
    const rule = simplexRule(2, sizeOf(cast) > small[1] ? degree : 2);
    const entering = -sign * Math.sign(plane[apex]);
    addCone(shadows, degree, cast, rule, entering, others);
    addCone(shadows, degree, corners, rule, -entering, others);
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
