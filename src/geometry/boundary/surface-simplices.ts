// Any part of a boundary as straight simplices, for files and plots.
import { cellSize } from "../../mesh/cell-map.js";
import { subdivide } from "../cell/cell-cut.js";
import type { Cut } from "../cut.js";
import type { Measure } from "../measure.js";
import { vectorAt } from "../normals.js";
import { withFacetRule } from "../restrict.js";
import {
  CellFrame,
  centroid,
  dot,
  fromReference,
  norm,
  type Simplex,
  wholeCell,
} from "../simplex.js";
import { referenceCoordinates, tessellate, tessellateBoundary } from "./tessellate.js";

function simplicesOf(dim: number, coordinates: Float64Array, corners: number): Simplex[] {
  return Array.from({ length: coordinates.length / (dim * corners) }, (_, i) =>
    Array.from({ length: corners }, (_, j) =>
      fromReference(dim, coordinates, (i * corners + j) * dim),
    ),
  );
}

/** The faces of what is inside a cell, among which are those on the mesh's boundary. */
function facesInside(cut: Cut, cell: number, divisions: number): Simplex[] {
  const { dim } = cut.mesh;
  const inside = cut.interiorCells.mask[cell]
    ? subdivide(wholeCell(dim), divisions)
    : simplicesOf(dim, tessellate(cut, cell, "inside", divisions), dim + 1);
  return inside.flatMap((simplex) => simplex.map((_, i) => simplex.toSpliced(i, 1)));
}

/**
 * For each cell of a surface, the reference coordinates of its simplices. Of those on the cuts'
 * boundaries, each is kept that lies in the tangent plane of the nearest point of the surface's rule.
 */
export function* surfaceSimplices(
  surface: Measure,
  cuts: readonly Cut[],
  divisions: number,
): Generator<[number, Float64Array]> {
  const { mesh, pieces } = withFacetRule(surface, 1);
  const { dim } = mesh;
  const pointsIn = new Map<number, number[]>();
  pieces.entities.forEach((cell, piece) => {
    if (!pointsIn.has(cell)) pointsIn.set(cell, []);
    for (let q = pieces.offsets[piece]; q < pieces.offsets[piece + 1]; q++)
      pointsIn.get(cell)?.push(q);
  });
  for (const [cell, points] of pointsIn) {
    const isCut = Boolean(surface.levelSets?.(cell).length);
    if (isCut && cuts.length === 1 && cuts[0].faces.length === 1) {
      yield [cell, tessellateBoundary(cuts[0], cell, divisions)];
      continue;
    }
    const [frame, h] = [new CellFrame(mesh, cell), cellSize(mesh, cell)];
    const pointAt = (q: number): Simplex[number] => fromReference(dim, pieces.points, q * dim);
    const belongs = (face: Simplex): boolean => {
      const gaps = points.map((q) => norm(frame.vector(pointAt(q), centroid(face))));
      const q = points[gaps.indexOf(Math.min(...gaps))];
      const normal = vectorAt(pieces.normals, dim, q);
      return face.every((corner) => {
        const way = frame.vector(isCut ? face[0] : pointAt(q), corner);
        return Math.abs(dot(way, normal)) <= 1e-9 * h + (isCut ? 0.3 * norm(way) : 0);
      });
    };
    const faces = [...new Set(cuts)].flatMap((cut) =>
      isCut
        ? simplicesOf(dim, tessellateBoundary(cut, cell, divisions), dim)
        : facesInside(cut, cell, divisions),
    );
    yield [cell, referenceCoordinates(dim, faces.filter(belongs))];
  }
}
