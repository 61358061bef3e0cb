// One level set on one cell, under the zero rule: a value within round-off of zero is zero.
import { undefinedAt } from "../errors.js";
import {
  type SimplexBounds,
  type CellLevelSet,
  relativeRoundOff,
} from "../level-sets/level-set.js";
import {
  combine,
  dot,
  edgeBetween,
  edgeCount,
  edges,
  type CellFrame,
  newVector,
  type Point,
  type Simplex,
  type Vector,
} from "../simplex.js";

/** Weights of points that no symmetry of a mesh or a shape singles out, by the count of vertices. */
const genericPoints = [
  [],
  [],
  [
    [0.5683, 0.4317],
    [0.1931, 0.8069],
  ],
  [
    [0.5171, 0.2913, 0.1916],
    [0.1427, 0.3391, 0.5182],
  ],
];

const unusedGradient = newVector();

export class Leaf {
  /** Whether the zero set holds a whole face of the cell, or of a piece that planes cut from it. */
  flush = false;
  /** The sign beyond a point of a flush face, seen from the apex, where the function may have a kink. */
  signBeyond: ((at: Point, apex: Point) => number | undefined) | undefined;
  private boundedSimplex: Simplex | undefined;
  private lastBounds: SimplexBounds | undefined;
  private inherited: Map<Point, number> | undefined;
  private readonly recentPoints: Point[] = [];
  private readonly recentValues: number[] = [];

  constructor(
    readonly frame: CellFrame,
    readonly field: CellLevelSet,
    readonly flat = false,
  ) {}

  evaluate(at: Point, gradient: Vector = unusedGradient): number {
    const value = this.field.evaluate(at, gradient);
    if (!Number.isNaN(value)) return value;
    throw undefinedAt(this.frame.position(at), this.frame.dim);
  }

  /** The value, or 0 if it is within `slack` times its round-off. */
  snapped(at: Point, slack = 1): number {
    const value = this.evaluate(at);
    return Math.abs(value) <= slack * this.field.roundOff(at) ? 0 : value;
  }

  /** As `snapped`, for a point that is asked for repeatedly. */
  atVertex(at: Point): number {
    const known = this.recentPoints.indexOf(at);
    if (known >= 0) return this.recentValues[known];
    const inherited = this.inherited?.get(at);
    if (inherited !== undefined) return inherited;
    if (this.recentPoints.length > 16) this.recentPoints.length = this.recentValues.length = 0;
    const value = this.snapped(at);
    this.recentPoints.push(at);
    this.recentValues.push(value);
    return value;
  }

  /**
   * Gives a plane its value at a new vertex, `share` of the way along an edge. It becomes zero only
   * where the sign changes, or a sliver beside the plane would have two faces in it.
   */
  inherit(vertex: Point, from: Point, to: Point, share: number): void {
    const [first, last] = [this.atVertex(from), this.atVertex(to)];
    const value = (1 - share) * first + share * last;
    const isZero = Math.sign(first) * last < 0 && Math.abs(value) <= this.field.roundOff(vertex);
    (this.inherited ??= new Map()).set(vertex, isZero ? 0 : value);
  }

  /** How many vertices of a simplex are in the zero set. */
  zerosOn(simplex: Simplex): number {
    let count = 0;
    for (let i = 0; i < simplex.length; i++) if (this.atVertex(simplex[i]) === 0) count++;
    return count;
  }

  bounds(simplex: Simplex): SimplexBounds {
    if (simplex !== this.boundedSimplex || !this.lastBounds) {
      this.boundedSimplex = simplex;
      this.lastBounds = this.field.bounds(simplex);
    }
    return this.lastBounds;
  }

  /** Whether a segment is an edge of the simplex last bounded, and monotone by those bounds. */
  isKnownMonotone(from: Point, to: Point): boolean {
    const { boundedSimplex: simplex, lastBounds: bounds } = this;
    if (!simplex || !bounds) return false;
    const edge = edgeBetween(simplex.indexOf(from), simplex.indexOf(to));
    return edge >= 0 && isMonotone(bounds, edge);
  }

  /**
   * The sign on a simplex, but for the points where it touches zero; 0 if it is zero throughout,
   * and undefined if it may change.
   */
  signOn(simplex: Simplex): number | undefined {
    const values = simplex.map((vertex) => this.atVertex(vertex));
    const positive = values.some((value) => value > 0);
    const negative = values.some((value) => value < 0);
    if (positive && negative) return undefined;
    if (this.flat) return Number(positive) - Number(negative);
    const [low, high] = valueRange(this.bounds(simplex), values);
    if (low >= 0) return high > 0 ? 1 : 0;
    return high <= 0 ? -1 : undefined;
  }

  /** Whether a face lies in the zero set. A smooth function that is zero at generic points is. */
  vanishesOn(face: Simplex, slack = 1): boolean {
    const isZero = (at: Point): boolean => this.snapped(at, slack) === 0;
    if (!face.every((at) => (slack === 1 ? this.atVertex(at) === 0 : isZero(at)))) return false;
    return this.flat || genericPoints[face.length].every((point) => isZero(combine(face, point)));
  }

  /** Whether the function is affine on a simplex, to round-off. */
  isAffineOn(simplex: Simplex): boolean {
    const { slopeLow, slopeHigh } = this.bounds(simplex);
    const spread = slopeHigh.reduce((most, high, edge) => Math.max(most, high - slopeLow[edge]), 0);
    return spread === 0 || spread <= 32 * this.field.roundOff(simplex[0]);
  }

  /** The affine function with the same values at the vertices of a simplex. */
  interpolant(simplex: Simplex): Leaf {
    const values = simplex.map((at) => Math.max(-1e290, Math.min(1e290, this.atVertex(at))));
    return flatLeaf(this.frame, simplex, values);
  }
}

/** The affine function with the given values at the vertices of a simplex. */
export const flatLeaf = (frame: CellFrame, simplex: Simplex, values: readonly number[]): Leaf =>
  new Leaf(frame, new AffineLevelSet(frame, simplex, values), true);

export const isMonotone = ({ slopeLow, slopeHigh }: SimplexBounds, edge: number): boolean =>
  slopeLow[edge] >= 0 || slopeHigh[edge] <= 0;

/** The range of values, tightened by the mean value theorem from each vertex. */
export function valueRange(bounds: SimplexBounds, values: readonly number[]): [number, number] {
  let { low, high } = bounds;
  for (let vertex = 0; vertex < values.length; vertex++) {
    if (!Number.isFinite(values[vertex])) continue;
    let fall = 0;
    let rise = 0;
    for (let edge = 0; edge < bounds.slopeLow.length; edge++) {
      if (edges[edge][0] === vertex) {
        fall = Math.min(fall, bounds.slopeLow[edge]);
        rise = Math.max(rise, bounds.slopeHigh[edge]);
      } else if (edges[edge][1] === vertex) {
        fall = Math.min(fall, -bounds.slopeHigh[edge]);
        rise = Math.max(rise, -bounds.slopeLow[edge]);
      }
    }
    low = Math.max(low, values[vertex] + fall);
    high = Math.min(high, values[vertex] + rise);
  }
  return [low, high];
}

/** An affine function that has its given values exactly at the vertices of a simplex. */
class AffineLevelSet implements CellLevelSet {
  private readonly slope: Vector;

  constructor(
    private readonly frame: CellFrame,
    private readonly simplex: Simplex,
    private readonly values: readonly number[],
  ) {
    this.slope = frame.gradient(simplex, values);
  }

  evaluate(at: Point, gradient: Vector): number {
    for (let axis = 0; axis < 3; axis++) gradient[axis] = this.slope[axis];
    const vertex = this.simplex.indexOf(at);
    if (vertex >= 0) return this.values[vertex];
    return this.values[0] + dot(this.slope, this.frame.vector(this.simplex[0], at));
  }

  roundOff(at: Point): number {
    if (this.simplex.includes(at)) return 0;
    return 4 * relativeRoundOff * dot(this.slope.map(Math.abs), this.frame.magnitudes());
  }

  bounds(simplex: Simplex): SimplexBounds {
    const values = simplex.map((at) => this.evaluate(at, unusedGradient));
    const slopes = edges.slice(0, edgeCount(simplex)).map(([a, b]) => values[b] - values[a]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return { low, high, slopeLow: slopes, slopeHigh: slopes };
  }
}
