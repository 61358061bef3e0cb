// The outline of a body in the plane, as a polygon that is close enough to stand for it.
import { type Bounds, boundsOf, growBounds, longestSide } from "../../mesh/bounds.js";
import { boxMesh } from "../../mesh/box.js";
import { boundaryFacets } from "../../mesh/sets.js";
import { contourOf, contourPieces } from "../boundary/contour.js";
import { cutMesh } from "../cut-mesh.js";
import { GeometryError } from "../errors.js";
import { probeOf } from "../probe.js";
import type { Shape } from "../shape.js";

/** x and y in turn. The body is looked for round a box and the origin, since it may be placed later. */
export function outlineOf(shape: Shape, near: Bounds): Float64Array {
  function within(bounds: Bounds, margin: number, cells: number, divisions: number): Float64Array {
    const [left, bottom, right, top] = growBounds(bounds, 0, margin * longestSide(bounds), bounds.slice());
    const mesh = boxMesh({ box: [[left, right], [bottom, top]], cells: [cells, cells] });
    const cut = cutMesh(mesh, shape, { order: 1 });
    const contour = contourOf(cut, divisions);
    const loops = contourPieces(contour, 2);
    if (loops.length === 0) throw new GeometryError("This shape has no boundary near the mesh.");
    if (cut.onBoundaryFacets(boundaryFacets(mesh)).whole.length > 0)
      throw new GeometryError("This is no body near the mesh: it must be negative inside, and closed.");
    if (loops.length > 1)
      throw new GeometryError(`This shape has ${loops.length} outlines: give each body a region of its own.`);
    const [probe, normal] = [probeOf(shape, mesh), new Float64Array(2)];
    const points = loops[0].flatMap((i) => {
      const point = contour.points.slice(2 * i, 2 * i + 2);
      const distance = probe.evaluate(point, normal);
      return [...point.map((x, axis) => x - distance * normal[axis])];
    });
    return Float64Array.from(points);
  }
  const rough = within(boundsOf(2, [...near, 0, 0]), 0.5137, 32, 4);
  return within(boundsOf(2, rough), 0.2137, 64, 8);
}
