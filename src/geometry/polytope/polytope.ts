// A closed polygon or polyhedron as a level set: its signed distance, and its facets near a cell.
import { lazy } from "../../formula/cache.js";
import { type Bounds, boundsOf, growBounds, longestSide, meets } from "../../mesh/bounds.js";
import { type BoxTree, buildBoxTree, searchTree } from "../../mesh/box-tree.js";
import { facetMargin } from "../cell/flat-facets.js";
import {
  type CellLevelSet,
  type FlatFacet,
  type LevelSet,
  relativeRoundOff,
} from "../level-sets/level-set.js";
import type { CellFrame } from "../simplex.js";
import {
  addScaled,
  centroid,
  cross,
  dot,
  edgeCount,
  edges,
  newVector,
  norm,
  type Point,
  scaled,
  type Vector,
  wholeCell,
} from "../simplex.js";

/** Segments in the plane or triangles in space, with `dim` coordinates per vertex. */
export interface Surface {
  readonly dim: number;
  readonly vertices: Float64Array;
  /** `dim` vertices each. Seen from outside a triangle runs anticlockwise, and a segment has the inside on its left. */
  readonly facets: Int32Array;
}

export function cornerOf({ dim, vertices, facets }: Surface, facet: number, i: number): Vector {
  const at = dim * facets[dim * facet + i];
  return [vertices[at], vertices[at + 1], dim > 2 ? vertices[at + 2] : -0];
}

export function cornersOf(surface: Surface, facet: number): Vector[] {
  const corners = [cornerOf(surface, facet, 0), cornerOf(surface, facet, 1)];
  if (surface.dim > 2) corners.push(cornerOf(surface, facet, 2));
  return corners;
}

const minus = (a: Vector, b: Vector): Vector => addScaled(a, b, -1);

/** It points outward, and is as long as the segment or twice as large as the triangle. */
export const normalOf = ([a, b, c]: readonly Vector[]): Vector =>
  cross(minus(b, a), c ? minus(c, a) : [0, 0, 1]);

/** The weights of a facet's corners where the line along a direction meets it, and then how far along. */
export function piercing(corners: readonly Vector[], from: Vector, direction: Vector): number[] {
  const a = minus(corners[0], from);
  const b = minus(corners[1], from);
  const c = corners.length > 2 ? minus(corners[2], from) : undefined;
  const first = c ? dot(direction, cross(b, c)) : cross(direction, b)[2];
  const second = c ? dot(direction, cross(c, a)) : cross(a, direction)[2];
  const third = c ? dot(direction, cross(a, b)) : 0;
  const total = first + second + third;
  const reach =
    first * dot(a, direction) + second * dot(b, direction) + third * dot(c ?? a, direction);
  const along = reach / dot(direction, direction) / total;
  return c
    ? [first / total, second / total, third / total, along]
    : [first / total, second / total, along];
}

/** Rays that no symmetry of a shape singles out. */
const rays = Array.from({ length: 8 }, (_, i) =>
  [1, 2, 3].map((k) => Math.sin(0.7 + 2.39996 * i + 1.1 * k * k)),
);

export class Polytope implements LevelSet {
  readonly isFaceted = true;
  readonly tree: BoxTree;
  /** Per facet: its unit normal, which is zero if it has no area. */
  private readonly normals: Float64Array;
  private readonly boxes: Float64Array;
  /** Of the search for the nearest facet. The last answer bounds the next search. */
  private readonly search = {
    point: new Float64Array(3),
    offset: new Float64Array(3),
    facet: 0,
    least: -0,
    isOnRim: false,
  };

  constructor(readonly surface: Surface) {
    const { dim, vertices, facets } = surface;
    const count = facets.length / dim;
    this.tree = buildBoxTree(dim, vertices, facets, dim);
    [this.normals, this.boxes] = [new Float64Array(3 * count), new Float64Array(2 * dim * count)];
    for (let facet = 0; facet < count; facet++) {
      const corners = cornersOf(surface, facet);
      const normal = normalOf(corners);
      if (norm(normal) > 0) this.normals.set(scaled(normal, 1 / norm(normal)), 3 * facet);
      const [a, b, c = a] = corners;
      for (let axis = 0; axis < dim; axis++) {
        this.boxes[2 * dim * facet + axis] = Math.min(a[axis], b[axis], c[axis]);
        this.boxes[2 * dim * facet + dim + axis] = Math.max(a[axis], b[axis], c[axis]);
      }
    }
  }

  get bounds(): Bounds {
    return this.tree.bounds.subarray(0, 2 * this.surface.dim);
  }

  normal(facet: number): Vector {
    return [this.normals[3 * facet], this.normals[3 * facet + 1], this.normals[3 * facet + 2]];
  }

  /** Whether some facet whose bounding box meets a box passes a test. */
  someFacet(box: Bounds, test: (facet: number) => boolean, node = 0): boolean {
    const { dim, bounds, secondChild, start, end, cells } = this.tree;
    if (!meets(box, bounds, 2 * dim * node)) return false;
    if (secondChild[node] >= 0)
      return this.someFacet(box, test, node + 1) || this.someFacet(box, test, secondChild[node]);
    for (let i = start[node]; i < end[node]; i++)
      if (meets(box, this.boxes, 2 * dim * cells[i]) && test(cells[i])) return true;
    return false;
  }

  /** By the parity of a ray's crossings, so no one facet's normal matters. A ray that grazes an edge is replaced. */
  contains(x: Vector): boolean {
    const { dim, bounds } = this.tree;
    let crossings = 0;
    for (const ray of rays) {
      const direction = dim === 2 ? ray.with(2, 0) : ray;
      const enters = (boxes: Float64Array, at: number): boolean => {
        let [near, far] = [0, Infinity];
        for (let axis = 0; axis < dim; axis++) {
          const low = (boxes[at + axis] - x[axis]) / direction[axis];
          const high = (boxes[at + dim + axis] - x[axis]) / direction[axis];
          near = Math.max(near, Math.min(low, high));
          far = Math.min(far, Math.max(low, high));
        }
        return near <= far * (1 + 1e-9);
      };
      let grazes = false;
      crossings = 0;
      searchTree(
        this.tree,
        (node) => enters(bounds, 2 * dim * node),
        (facet) => {
          if (!enters(this.boxes, 2 * dim * facet)) return;
          const weights = piercing(cornersOf(this.surface, facet), x, direction);
          if (!((weights.pop() as number) > 0)) return;
          const least = Math.min(...weights);
          grazes ||= Math.abs(least) < 1e-9;
          if (least > 0) crossings++;
        },
      );
      if (!grazes) break;
    }
    return crossings % 2 === 1;
  }

  private squaredGapTo(boxes: Float64Array, index: number): number {
    const { dim } = this.surface;
    const { point } = this.search;
    let sum = 0;
    for (let axis = 0, at = 2 * dim * index; axis < dim; axis++, at++) {
      const gap = Math.max(boxes[at] - point[axis], point[axis] - boxes[at + dim]);
      if (gap > 0) sum += gap * gap;
    }
    return sum;
  }

  /** Takes a facet for the nearest if it is nearer than the last. */
  private consider(facet: number): void {
    const { search, normals } = this;
    const { dim, vertices, facets } = this.surface;
    const { point, offset } = search;
    let isOver = true;
    let height = 0;
    for (let i = 0; i < (dim === 2 ? 1 : 3); i++) {
      const from = dim * facets[dim * facet + i];
      const to = dim * facets[dim * facet + ((i + 1) % dim)];
      const x = point[0] - vertices[from];
      const y = point[1] - vertices[from + 1];
      const z = dim > 2 ? point[2] - vertices[from + 2] : 0;
      const u = vertices[to] - vertices[from];
      const v = vertices[to + 1] - vertices[from + 1];
      const w = dim > 2 ? vertices[to + 2] - vertices[from + 2] : 0;
      height = normals[3 * facet] * x + normals[3 * facet + 1] * y + normals[3 * facet + 2] * z;
      if (height * height >= search.least) return;
      const squared = u * u + v * v + w * w;
      const along = (x * u + y * v + z * w) / squared || 0;
      const inward =
        dim === 2
          ? Math.min(along, 1 - along)
          : (normals[3 * facet] * (v * z - w * y) +
              normals[3 * facet + 1] * (w * x - u * z) +
              normals[3 * facet + 2] * (u * y - v * x)) /
            squared;
      if (inward > 1e-9) continue;
      isOver = false;
      const share = Math.max(0, Math.min(1, along));
      const distance = (x - share * u) ** 2 + (y - share * v) ** 2 + (z - share * w) ** 2;
      if (distance >= search.least) continue;
      offset[0] = x - share * u;
      offset[1] = y - share * v;
      offset[2] = z - share * w;
      search.least = distance;
      search.facet = facet;
      search.isOnRim = true;
    }
    if (!isOver) return;
    search.least = height * height;
    search.facet = facet;
    search.isOnRim = false;
  }

  private descend(node: number): void {
    const { search } = this;
    const { bounds, secondChild, start, end, cells } = this.tree;
    if (secondChild[node] < 0) {
      for (let i = start[node]; i < end[node]; i++)
        if (this.squaredGapTo(this.boxes, cells[i]) < search.least) this.consider(cells[i]);
      return;
    }
    const first = this.squaredGapTo(bounds, node + 1);
    const second = this.squaredGapTo(bounds, secondChild[node]);
    if (second < first && second < search.least) this.descend(secondChild[node]);
    if (first < search.least) this.descend(node + 1);
    if (second >= first && second < search.least) this.descend(secondChild[node]);
  }

  /** The signed distance. Its gradient is written to `gradient`. */
  distance(x: Vector, gradient: Vector): number {
    const { search } = this;
    if (this.surface.facets.length === 0) return Infinity;
    for (let axis = 0; axis < 3; axis++) search.point[axis] = x[axis];
    search.least = Infinity;
    this.consider(search.facet);
    this.descend(0);
    const [size, normal] = [Math.sqrt(search.least), this.normal(search.facet)];
    // Only a nearest point within a facet lets that facet's normal tell the side.
    if (search.isOnRim && size > 1e-13 * (norm(x) + longestSide(this.bounds))) {
      const signed = this.contains(x) ? -size : size;
      for (let axis = 0; axis < 3; axis++) gradient[axis] = search.offset[axis] / signed;
      return signed;
    }
    for (let axis = 0; axis < 3; axis++) gradient[axis] = normal[axis];
    return dot(normal, minus(x, cornerOf(this.surface, search.facet, 0)));
  }

  signOnNode({ dim, bounds }: BoxTree, node: number): number {
    const margin = 1e-12 * Math.max(...bounds.subarray(0, 2 * dim).map(Math.abs));
    const box = growBounds(bounds, 2 * dim * node, margin, new Float64Array(2 * dim));
    const [centre, radii] = [1, -1].map((sign) =>
      [0, 1, 2].map((axis) => (axis < dim ? (box[dim + axis] + sign * box[axis]) / 2 : 0)),
    );
    const crosses = (facet: number): boolean => {
      const normal = this.normal(facet);
      const height = dot(normal, minus(centre, cornerOf(this.surface, facet, 0)));
      return Math.abs(height) <= dot(normal.map(Math.abs), radii);
    };
    return this.someFacet(box, crosses) ? 0 : this.contains(centre) ? -1 : 1;
  }

  onCell(frame: CellFrame): CellLevelSet {
    const roundOff = 32 * relativeRoundOff * Math.max(...frame.magnitudes());
    const evaluate: CellLevelSet["evaluate"] = (at, gradient) =>
      this.distance(frame.position(at), gradient);
    return {
      evaluate,
      roundOff: () => roundOff,
      bounds(simplex) {
        const [value, reach] = [evaluate(centroid(simplex), newVector()), frame.diameter(simplex)];
        const slopeHigh = edges
          .slice(0, edgeCount(simplex))
          .map((_, i) => frame.edgeLength(simplex, i));
        return {
          low: value - reach,
          high: value + reach,
          slopeLow: slopeHigh.map((x) => -x),
          slopeHigh,
        };
      },
      facets: lazy(() => this.facetsNear(frame, roundOff)),
    };
  }

  private facetsNear(frame: CellFrame, roundOff: number): FlatFacet[] {
    const { dim, vertices, facets } = this.surface;
    const cell = wholeCell(dim);
    const positions = cell.map((vertex) => frame.position(vertex));
    const [a, b, c = newVector()] = cell.slice(1).map((vertex) => frame.gradient(cell, vertex));
    const [x0, y0, z0] = positions[0];
    // A vertex within round-off of one of the cell's faces lies on it.
    const noise = roundOff * Math.max(norm(a), norm(b), norm(c));
    const snapped = (x: number): number => (Math.abs(x) <= noise ? -0 : x);
    const locate = (at: number): Point => {
      const x = vertices[at] - x0;
      const y = vertices[at + 1] - y0;
      const z = dim > 2 ? vertices[at + 2] - z0 : 0;
      const first = a[0] * x + a[1] * y + a[2] * z;
      const second = b[0] * x + b[1] * y + b[2] * z;
      const third = c[0] * x + c[1] * y + c[2] * z;
      return [snapped(1 - first - second - third), snapped(first), snapped(second), snapped(third)];
    };
    const box = boundsOf(
      dim,
      positions.flatMap((position) => position.slice(0, dim)),
    );
    const near: FlatFacet[] = [];
    this.someFacet(growBounds(box, 0, facetMargin * longestSide(box), box), (facet) => {
      const p = locate(dim * facets[dim * facet]);
      const q = locate(dim * facets[dim * facet + 1]);
      const r = dim > 2 ? locate(dim * facets[dim * facet + 2]) : q;
      for (let i = 0; i <= dim; i++) if (Math.max(p[i], q[i], r[i]) < -facetMargin) return false;
      const [normal, corner] = [this.normal(facet), cornerOf(this.surface, facet, 0)];
      const plane = [-0, -0, -0, -0];
      for (let i = 0; i <= dim; i++)
        for (let axis = 0; axis < dim; axis++)
          plane[i] += normal[axis] * (positions[i][axis] - corner[axis]);
      if (dot(normal, normal) > 0) near.push({ corners: dim > 2 ? [p, q, r] : [p, q], plane });
      return false;
    });
    return near;
  }
}
