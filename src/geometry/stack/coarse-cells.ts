// Where the cells beneath a mesh with a hole, or of another material, are too large for it.
import { verticesOf } from "../../mesh/adjacency.js";
import { cellCentroid, cellSize } from "../../mesh/cell-map.js";
import type { Layer, Mesh, Span } from "../../mesh/mesh.js";

/** In cell sizes, from a cell's centroid. */
const nearness = 1.5;

/** Whether a cell beyond some of a mesh's contacts comes near one of that mesh's holes. */
export function nearsHole(mesh: Mesh, contacts: readonly Span[], { holes }: Layer): boolean {
  const cells = holes.length > 0 ? new Set(contacts.map(({ partner }) => partner)) : [];
  return [...cells].some((cell) => {
    const [[x, y], reach] = [cellCentroid(mesh, cell), nearness * cellSize(mesh, cell)];
    return holes.some(({ points }) => {
      for (let at = 0; at < points.length; at += 2)
        if ((points[at] - x) ** 2 + (points[at + 1] - y) ** 2 < reach ** 2) return true;
      return false;
    });
  });
}

/** A point at which the cells beyond two opposite sides of a mesh share a vertex, if there is one. One of the two cells must matter. */
export function bridgeOver(
  mesh: Mesh,
  contacts: readonly Span[],
  matters: (cell: number) => boolean = () => true,
): readonly number[] | undefined {
  const byVertex = new Map<number, Span[]>();
  for (const span of contacts) {
    for (const vertex of verticesOf(mesh, span.partner)) {
      const others = byVertex.get(vertex) ?? [];
      const [x, y] = span.normal;
      const isOpposite = ({ normal, from, partner }: Span): boolean =>
        (matters(partner) || matters(span.partner)) &&
        normal[0] * x + normal[1] * y < -0.95 &&
        (span.from[0] - from[0]) * x + (span.from[1] - from[1]) * y > 0;
      if (others.some(isOpposite)) return span.from;
      byVertex.set(vertex, [...others, span]);
    }
  }
  return undefined;
}
