// A cut's boundary as joined points: for files, and for comparing two boundaries.
import { longestSide, meshBounds } from "../../mesh/bounds.js";
import { boundaryDistance } from "./closest-point.js";
import type { Cut } from "../cut.js";
import { boundarySimplices } from "./tessellate.js";

/** Segments or triangles that share the points at which they meet. */
export interface Contour {
  readonly points: Float64Array;
  /** `dim` points per segment or triangle. */
  readonly cells: Int32Array;
}

/** As a share of the mesh's size: points this close are one. */
const resolution = 1e-9;

/** On straight cells, with `divisions` steps along each of their edges where the boundary is curved. */
export function contourOf(cut: Cut, divisions: number): Contour {
  const { mesh } = cut;
  const { dim } = mesh;
  const unit = resolution * longestSide(meshBounds(mesh));
  const corners = boundarySimplices(cut, divisions);
  const [points, cells]: number[][] = [[], []];
  const numbers = new Map<string, number>();
  for (let at = 0; at < corners.length; at += dim) {
    const point = corners.subarray(at, at + dim);
    // The odd shift keeps round coordinates, which are the common ones, from rounding both ways.
    const key = point.map((x) => Math.floor(x / unit + Math.SQRT1_2)).join();
    if (!numbers.has(key)) numbers.set(key, points.push(...point) / dim - 1);
    cells.push(numbers.get(key) as number);
  }
  return { points: Float64Array.from(points), cells: Int32Array.from(cells) };
}

/** The points of each connected piece. In the plane they follow each other round it. */
export function contourPieces({ points, cells }: Contour, dim: number): number[][] {
  const neighbours = Array.from({ length: points.length / dim }, (): number[] => []);
  cells.forEach((point, i) =>
    neighbours[point].push(...cells.subarray(i - (i % dim), i - (i % dim) + dim)),
  );
  const seen = new Uint8Array(neighbours.length);
  const pieces: number[][] = [];
  for (let start = 0; start < seen.length; start++) {
    const piece: number[] = [];
    // Depth first, which goes once round a closed curve.
    const pending = [start];
    for (let point = pending.pop(); point !== undefined; point = pending.pop()) {
      if (seen[point]) continue;
      seen[point] = 1;
      piece.push(point);
      pending.push(...neighbours[point]);
    }
    if (piece.length > 0) pieces.push(piece);
  }
  return pieces;
}

/** The Hausdorff distance from a fixed boundary to others, sampled at the points of their contours. */
export function hausdorffFrom(fixed: Cut, divisions: number): (other: Cut) => number {
  const { dim } = fixed.mesh;
  const farthest = ({ points }: Contour, distanceTo: (point: Float64Array) => number): number => {
    let greatest = 0;
    for (let at = 0; at < points.length; at += dim)
      greatest = Math.max(greatest, distanceTo(points.subarray(at, at + dim)));
    return greatest;
  };
  const [contour, distanceToFixed] = [contourOf(fixed, divisions), boundaryDistance(fixed)];
  return (other) =>
    Math.max(
      farthest(contour, boundaryDistance(other)),
      farthest(contourOf(other, divisions), distanceToFixed),
    );
}
