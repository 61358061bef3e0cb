// Round a closed surface, the normal and its moment add up to zero. A rule for a curved one misses that
// by about 1e-9, which a pressure of 1e5 turns into a force.
import { Matrix, solve } from "ml-matrix";
import { largestCell } from "../mesh/cell-map.js";
import { originalCell } from "../mesh/mesh.js";
import { boundaryFacets, union } from "../mesh/sets.js";
import { connectedParts } from "./components.js";
import { type Cut, oncePerCut } from "./cut.js";
import type { Measure } from "./measure.js";
import { withFacetRule } from "./restrict.js";
import {
  addScaled,
  CellFrame,
  cross,
  dot,
  fromReference,
  newVector,
  scaled,
  type Vector,
} from "./simplex.js";

/** A correction of a normal beyond this is not of round-off, but of a boundary that is not resolved. */
const largest = 1e-4;

/** Visits each point of a boundary with its cell, its position, its normal, and the area that it stands for. */
function forEachPoint(
  { mesh, pieces }: Measure,
  visit: (cell: number, x: Vector, normal: Vector, weight: number, q: number) => void,
): void {
  const { dim } = mesh;
  pieces.entities.forEach((cell, piece) => {
    const frame = new CellFrame(mesh, cell);
    for (let q = pieces.offsets[piece]; q < pieces.offsets[piece + 1]; q++) {
      const x = frame.position(fromReference(dim, pieces.points, q * dim));
      const normal = [
        pieces.normals[q * dim],
        pieces.normals[q * dim + 1],
        dim > 2 ? pieces.normals[q * dim + 2] : 0,
      ];
      visit(cell, x, normal, pieces.weights[q] * (mesh.axisymmetric ? x[0] : 1), q);
    }
  });
}

const units = [0, 1, 2].map((i) => newVector().with(i, 1));

/** Gives the parts of a cut's boundary normals that close round each connected piece of its outside. */
export const closingNormals = oncePerCut((cut): ((part: Measure) => Measure) => {
  const { mesh, original } = cut;
  if (original) return (part) => closedAsOriginal(original, part);
  if (mesh.deformation || mesh.stack || cut.cutCells.indices.length === 0) return (part) => part;
  const { count, partOf } = connectedParts(union(cut.cutCells, cut.exteriorCells));
  const translations = mesh.axisymmetric ? [units[1]] : units.slice(0, mesh.dim);
  const axes = mesh.axisymmetric || mesh.seams ? [] : units.slice(mesh.dim === 2 ? 2 : 0);
  const size = translations.length + axes.length;
  const [origins, unit] = [new Array<Vector>(count), largestCell(mesh, cut.cutCells.indices)];
  /** The rigid motions at a point, which turn about the first point that its piece was asked for. */
  const motionsAt = (cell: number, x: Vector): Vector[] => {
    const arm = scaled(addScaled(x, (origins[partOf[cell]] ??= x), -1), 1 / unit);
    return [...translations, ...axes.map((axis) => cross(axis, arm))];
  };
  const sums = Array.from({ length: count }, () => new Float64Array(size * (size + 1)));
  const covered = withFacetRule(cut.onBoundaryFacets(boundaryFacets(mesh), "outside"), 2);
  for (const measure of [cut.boundary, covered]) {
    forEachPoint(measure, (cell, x, normal, weight) => {
      const [motions, sum] = [motionsAt(cell, x), sums[partOf[cell]]];
      for (let i = 0; i < size; i++) {
        sum[size * size + i] += (measure === covered ? -weight : weight) * dot(motions[i], normal);
        for (let j = 0; measure !== covered && j < size; j++)
          sum[i * size + j] += weight * dot(motions[i], motions[j]);
      }
    });
  }
  const shares = sums.map((sum) => {
    const gram = Matrix.from1DArray(size, size, [...sum.subarray(0, size * size)]);
    return solve(gram, Matrix.columnVector([...sum.subarray(size * size)]), true).to1DArray();
  });
  return (part) => {
    const normals = part.pieces.normals.slice();
    forEachPoint(part, (cell, x, _, __, q) => {
      const own = shares[partOf[cell]];
      if (!own?.every((share) => Math.abs(share) < largest)) return;
      motionsAt(cell, x).forEach((motion, i) => {
        for (let axis = 0; axis < mesh.dim; axis++)
          normals[q * mesh.dim + axis] -= own[i] * motion[axis];
      });
    });
    return { ...part, pieces: { ...part.pieces, normals } };
  };
});

/** A solid's two faces close only together, and on a split mesh no cell joins them. */
function closedAsOriginal(cut: Cut, part: Measure): Measure {
  const entities = part.pieces.entities.map((cell) => originalCell(part.mesh, cell));
  const closed = closingNormals(cut)({ ...part, pieces: { ...part.pieces, entities } });
  return { ...part, pieces: { ...part.pieces, normals: closed.pieces.normals } };
}
