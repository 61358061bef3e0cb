// The outline of a body in the plane, as a polygon that is close enough to stand for it.
import { type Bounds, boundsOf, growBounds, longestSide } from "../../mesh/bounds.js";
import { boxMesh } from "../../mesh/box.js";
import { boundaryFacets } from "../../mesh/sets.js";
import { boundarySimplices } from "../boundary/tessellate.js";
import { cutMesh } from "../cut-mesh.js";
import type { Cut } from "../cut.js";
import { GeometryError } from "../errors.js";
import { probeOf } from "../probe.js";
import type { Shape } from "../shape.js";

/** As a share of the body's size: how far a chord may be from its arc. */
const sag = 2e-7;

/** On a square grid round a box. The odd margins keep its lines off the shape's. */
function cutAround(shape: Shape, bounds: Bounds, margin: number, cells: number): Cut {
  const grown = growBounds(bounds, 0, margin * longestSide(bounds), bounds.slice());
  const box = [0, 1].map((axis) => [grown[axis], grown[2 + axis]]);
  const cut = cutMesh(boxMesh({ box, cells: [cells, cells] }), shape, { order: 1 });
  if (cut.cutCells.indices.length === 0)
    throw new GeometryError("This shape has no boundary near the mesh.");
  if (cut.onBoundaryFacets(boundaryFacets(cut.mesh)).whole.length > 0)
    throw new GeometryError(
      "This is no body near the mesh: it must be closed, and negative inside.",
    );
  return cut;
}

/** The ends of some segments in turn. Each leads to the nearest end of another, since they need not quite meet. */
function chained(ends: Float64Array, widestGap: number): Float64Array[] {
  const isUsed = new Uint8Array(ends.length / 4);
  const points: Float64Array[] = [];
  for (let at = 0; at >= 0;) {
    isUsed[at >> 2] = 1;
    const point = ends.slice(at ^ 2, (at ^ 2) + 2);
    points.push(point);
    let least = Infinity;
    at = -1;
    for (let other = 0; other < ends.length; other += 2) {
      const gap = (ends[other] - point[0]) ** 2 + (ends[other + 1] - point[1]) ** 2;
      if (!isUsed[other >> 2] && gap < least) [least, at] = [gap, other];
    }
    if (at < 0 || least < widestGap ** 2) continue;
    // What is left may be crumbs that the chain has passed over.
    const isNear = (x: number, y: number): boolean =>
      points.some((each) => Math.hypot(each[0] - x, each[1] - y) < widestGap);
    if (isUsed.every((used, i) => used || isNear(ends[4 * i], ends[4 * i + 1]))) break;
    throw new GeometryError("This shape has several outlines: give each body a region of its own.");
  }
  return points;
}

/** x and y in turn. The body is looked for round a box and the origin, since it may be placed later. */
export function outlineOf(shape: Shape, near: Bounds): Float64Array {
  const rough = cutAround(shape, boundsOf(2, [...near, 0, 0]), 0.5137, 32);
  const bounds = boundsOf(2, boundarySimplices(rough, 2));
  const [cut, size] = [cutAround(shape, bounds, 0.2137, 48), longestSide(bounds)];
  const [probe, normal] = [probeOf(shape, cut.mesh), new Float64Array(2)];
  /** Moves a point onto the boundary, and gives how far that was. */
  function project(point: Float64Array): number {
    let moved = 0;
    for (let step = 0; step < 3; step++) {
      const distance = probe.evaluate(point, normal);
      for (let axis = 0; axis < 2; axis++) point[axis] -= distance * normal[axis];
      moved += Math.abs(distance);
    }
    return moved;
  }
  const points: number[] = [];
  function follow(from: Float64Array, to: Float64Array, depth: number): void {
    const middle = from.map((x, axis) => (x + to[axis]) / 2);
    if (depth === 0 || !(project(middle) > sag * size)) return void points.push(...from);
    follow(from, middle, depth - 1);
    follow(middle, to, depth - 1);
  }
  const corners = chained(boundarySimplices(cut, 1), size / 100);
  corners.forEach(project);
  corners.forEach((corner, i) => follow(corner, corners[(i + 1) % corners.length], 8));
  return Float64Array.from(points);
}
