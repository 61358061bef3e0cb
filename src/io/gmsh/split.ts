// Divides quadrilaterals, hexahedra, prisms and pyramids into simplices. A face's diagonal depends
// on that face's corners alone, so neighbours agree, and so do faces that a translation pairs.
import { cross } from "../../geometry/simplex.js";
import { determinant } from "../../mesh/cell-map.js";
import { dot } from "../../mesh/vectors.js";

/** Three coordinates per vertex. */
type Points = number[];

const from = (points: Points, origin: number, tip: number): number[] =>
  [0, 1, 2].map((axis) => points[3 * tip + axis] - points[3 * origin + axis]);

/** No edge of a structured mesh is normal to this. Its cells are then divided as those of a box are. */
const upwards = [1, 0.7548776662, 0.5698402909];

const byHeight =
  (points: Points) =>
  (a: number, b: number): number =>
    dot(upwards, points, 3 * a) - dot(upwards, points, 3 * b) || a - b;

/** The share of the quadrilateral's area that the smaller triangle has, beside the diagonal ac. */
function smallerShare(points: Points, [a, b, c, d]: readonly number[]): number {
  const diagonal = from(points, a, c);
  const normal = cross(diagonal, from(points, b, d));
  const share = dot(normal, cross(from(points, a, b), diagonal)) / dot(normal, normal);
  return Math.min(share, 1 - share);
}

/** The diagonal starts at the lowest corner, unless the other one makes far better triangles. */
export function splitFace(points: Points, corners: readonly number[]): (readonly number[])[] {
  if (corners.length < 4) return [corners];
  const lower = byHeight(points);
  const start = corners.indexOf(corners.toSorted(lower)[0]);
  const [a, b, c, d] = [0, 1, 2, 3].map((i) => corners[(start + i) % 4]);
  const [left, right] = [b, d].sort(lower);
  const keeps =
    smallerShare(points, [a, left, c, right]) >= smallerShare(points, [left, c, right, a]) / 2;
  // prettier-ignore
  return keeps ? [[a, b, c], [a, c, d]] : [[b, c, d], [b, d, a]];
}

/** Tetrahedra below this part of their solid's mean are slivers. */
const leastVolume = 0.1;

/**
 * The cones from one corner over the faces' triangles. Where no corner will do, as in a twisted
 * solid, they start from a new vertex in the middle, which is added to the points.
 */
export function splitSolid(
  points: Points,
  corners: readonly number[],
  faces: readonly (readonly number[])[],
): number[][] {
  const sides = faces.map((face) =>
    splitFace(
      points,
      face.map((i) => corners[i]),
    ),
  );
  for (const apex of corners.toSorted(byHeight(points))) {
    const far = sides.filter((side) => !side.every((triangle) => triangle.includes(apex))).flat();
    if (far.some((triangle) => triangle.includes(apex))) continue;
    const volumes = far.map((base) =>
      determinant(
        3,
        base.flatMap((tip) => from(points, apex, tip)),
      ),
    );
    const mean = volumes.reduce((sum, volume) => sum + volume) / volumes.length;
    if (volumes.every((volume) => volume / mean > leastVolume))
      return far.map((base) => [apex, ...base]);
  }
  const middle = points.length / 3;
  for (const axis of [0, 1, 2])
    points.push(
      corners.reduce((sum, corner) => sum + points[3 * corner + axis], 0) / corners.length,
    );
  return sides.flat().map((base) => [middle, ...base]);
}
