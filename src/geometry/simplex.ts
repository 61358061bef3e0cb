// Points and simplices within one cell.
import { meshBounds } from "../mesh/bounds.js";
import { cachedPerMesh, type Mesh } from "../mesh/mesh.js";

/**
 * Barycentric coordinates in a cell, the last being 0 in two dimensions. Entries 1 to dim are the
 * reference coordinates. A point on a facet has an exact zero, so both cells agree on its position.
 */
export type Point = readonly number[];
/** A segment, a triangle or a tetrahedron. */
export type Simplex = readonly Point[];
/** Three physical components, the last being 0 in two dimensions. */
export type Vector = number[];

/** The vertices at the ends of each edge. A simplex has the first `edgeCount` of them. */
export const edges: readonly (readonly [number, number])[] = [
  [0, 1],
  [0, 2],
  [1, 2],
  [0, 3],
  [1, 3],
  [2, 3],
];

export const edgeCount = (simplex: Simplex): number => (simplex.length * (simplex.length - 1)) / 2;

/** The index in `edges` of the one that joins two vertices; −1 if none does. */
export function edgeBetween(a: number, b: number): number {
  const low = Math.min(a, b);
  const high = Math.max(a, b);
  return low < 0 || low === high ? -1 : (high * (high - 1)) / 2 + low;
}

// Engines store an array of whole numbers differently from one of fractions, and slow down where
// both reach the same code. Negative zeros keep these arrays with the fractions.
export const newVector = (): Vector => [-0, -0, -0];
const vertices = [0, 1, 2, 3].map((i) => [-0, -0, -0, -0].fill(1, i, i + 1));
const wholeCells = [0, 1, 2, 3].map((dim) => vertices.slice(0, dim + 1));

export const wholeCell = (dim: number): Simplex => wholeCells[dim];

/** The point with the given reference coordinates. */
export function fromReference(dim: number, xi: ArrayLike<number>, offset = 0): Point {
  const [a, b, c] = [xi[offset], xi[offset + 1], dim > 2 ? xi[offset + 2] : 0];
  return [1 - a - b - c, a, b, c];
}

export function between(a: Point, b: Point, s: number): Point {
  const r = 1 - s;
  return [r * a[0] + s * b[0], r * a[1] + s * b[1], r * a[2] + s * b[2], r * a[3] + s * b[3]];
}

/** The weighted sum of a simplex's vertices. */
export function combine(simplex: Simplex, weights: ArrayLike<number>): Point {
  const point = [-0, -0, -0, -0];
  for (let i = 0; i < simplex.length; i++) {
    for (let j = 0; j < 4; j++) point[j] += weights[i] * simplex[i][j];
  }
  return point;
}

export function centroid(simplex: Simplex): Point {
  const share = 1 / simplex.length;
  return combine(simplex, [share, share, share, share]);
}

/** The two simplices on either side of a point on the edge between vertices a and b. */
export function splitEdge(simplex: Simplex, a: number, b: number, s: number): Simplex[] {
  const point = between(simplex[a], simplex[b], s);
  return [simplex.with(b, point), simplex.with(a, point)];
}

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const scaled = (a: Vector, s: number): Vector => [s * a[0], s * a[1], s * a[2]];

export function norm(a: Vector): number {
  const square = dot(a, a);
  return square > 1e-290 && square < 1e290 ? Math.sqrt(square) : Math.hypot(a[0], a[1], a[2]);
}

export function addScaled(a: Vector, b: Vector, s: number): Vector {
  return [a[0] + s * b[0], a[1] + s * b[1], a[2] + s * b[2]];
}

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

const coordinateMagnitudes = cachedPerMesh((mesh): Vector => {
  const bounds = meshBounds(mesh);
  const largest = newVector();
  for (let axis = 0; axis < mesh.dim; axis++)
    largest[axis] = Math.max(-bounds[axis], bounds[mesh.dim + axis]);
  return largest;
});

/** Where a shape stands. A point x has the coordinates `axes[i]`·(x − `origin`) in the shape's own frame. */
export interface Pose {
  readonly origin: Vector;
  readonly axes: readonly Vector[];
}

/** One cell of a mesh, as the map from its points to physical space. */
export class CellFrame {
  readonly dim: number;
  /** Three coordinates for each of four vertices. */
  private readonly corners = [-0, -0, -0, -0, -0, -0, -0, -0, -0, -0, -0, -0];

  private ownMagnitudes: Vector | undefined;

  constructor(
    readonly mesh: Mesh,
    readonly cell: number,
  ) {
    const { dim, cells, vertices } = mesh;
    this.dim = dim;
    for (let i = 0; i <= dim; i++) {
      const start = cells[cell * (dim + 1) + i] * dim;
      for (let axis = 0; axis < dim; axis++) this.corners[3 * i + axis] = vertices[start + axis];
    }
  }

  /** The same cell in the coordinates of a shape's own frame. */
  seenFrom({ origin, axes }: Pose): CellFrame {
    const frame = new CellFrame(this.mesh, this.cell);
    const [magnitudes, sizes] = [this.magnitudes(), newVector()];
    for (let axis = 0; axis < 3; axis++) {
      for (let i = 0; i <= this.dim; i++) frame.corners[3 * i + axis] = -0;
      for (let j = 0; j < 3; j++) {
        const share = axes[axis][j];
        for (let i = 0; i <= this.dim; i++)
          frame.corners[3 * i + axis] += share * (this.corners[3 * i + j] - origin[j]);
        sizes[axis] += Math.abs(share) * (magnitudes[j] + Math.abs(origin[j]));
      }
    }
    frame.ownMagnitudes = sizes;
    return frame;
  }

  /** The mesh's largest coordinate along each axis, which sets the round-off of all positions. */
  magnitudes(): Vector {
    return this.ownMagnitudes ?? coordinateMagnitudes(this.mesh);
  }

  coordinate(at: Point, axis: number): number {
    const x = this.corners;
    return at[0] * x[axis] + at[1] * x[3 + axis] + at[2] * x[6 + axis] + at[3] * x[9 + axis];
  }

  position(at: Point): Vector {
    return [this.coordinate(at, 0), this.coordinate(at, 1), this.coordinate(at, 2)];
  }

  /** The physical vector between two points. It keeps its digits far from the origin. */
  vector(from: Point, to: Point): Vector {
    const x = this.corners;
    const a = to[1] - from[1];
    const b = to[2] - from[2];
    const c = to[3] - from[3];
    return [
      a * (x[3] - x[0]) + b * (x[6] - x[0]) + c * (x[9] - x[0]),
      a * (x[4] - x[1]) + b * (x[7] - x[1]) + c * (x[10] - x[1]),
      a * (x[5] - x[2]) + b * (x[8] - x[2]) + c * (x[11] - x[2]),
    ];
  }

  edgeVector(simplex: Simplex, edge: number): Vector {
    return this.vector(simplex[edges[edge][0]], simplex[edges[edge][1]]);
  }

  edgeLength(simplex: Simplex, edge: number): number {
    return norm(this.edgeVector(simplex, edge));
  }

  longestEdge(simplex: Simplex): number {
    let longest = 0;
    let greatest = 0;
    for (let edge = 0; edge < edgeCount(simplex); edge++) {
      const length = this.edgeLength(simplex, edge);
      if (length <= greatest) continue;
      longest = edge;
      greatest = length;
    }
    return longest;
  }

  diameter(simplex: Simplex): number {
    return this.edgeLength(simplex, this.longestEdge(simplex));
  }

  /** The measure of a simplex of k dimensions, times k!. */
  jacobian(simplex: Simplex): number {
    const first = this.vector(simplex[0], simplex[1]);
    if (simplex.length === 2) return norm(first);
    const area = cross(first, this.vector(simplex[0], simplex[2]));
    if (simplex.length === 3) return norm(area);
    return Math.abs(dot(area, this.vector(simplex[0], simplex[3])));
  }

  /** The gradient, within the simplex's plane, of the affine function with these vertex values. */
  gradient(simplex: Simplex, values: readonly number[]): Vector {
    // Gram–Schmidt on the edges, carrying the function's rise along each.
    const directions: Vector[] = [];
    let gradient = newVector();
    for (let i = 1; i < simplex.length; i++) {
      const edge = this.vector(simplex[0], simplex[i]);
      let direction = edge;
      for (const unit of directions) direction = addScaled(direction, unit, -dot(direction, unit));
      const length = norm(direction);
      if (length === 0) continue;
      const unit = scaled(direction, 1 / length);
      gradient = addScaled(gradient, unit, (values[i] - values[0] - dot(gradient, edge)) / length);
      directions.push(unit);
    }
    return gradient;
  }

  /** The outward unit normal of the face opposite a vertex of a simplex of full dimension. */
  normal(simplex: Simplex, opposite: number): Vector {
    const rising = this.gradient(simplex, vertices[opposite]);
    return scaled(rising, -1 / norm(rising));
  }
}
