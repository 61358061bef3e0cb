// Which piece of an earlier level each piece of a cell continues. Where a thin wall has passed, the same place
// was on its other side, and what was there is no part of the piece's history.
import type { Cut } from "../geometry/cut.js";
import { boundarySamples } from "../geometry/diagnosis/joined-walls.js";
import { vectorAt } from "../geometry/normals.js";
import {
  addScaled,
  CellFrame,
  dot,
  fromReference,
  norm,
  scaled,
  type Vector,
} from "../geometry/simplex.js";
import { facetNeighbours } from "../mesh/adjacency.js";
import { cellCentroid, cellSize } from "../mesh/cell-map.js";
import { originalCell } from "../mesh/mesh.js";
import type { RecordedPieces } from "./history.js";

export type PiecePlaces = Omit<RecordedPieces, "fields">;

interface Face {
  readonly point: Vector;
  readonly normal: Vector;
}

/** Two normals whose product is above this are taken for those of one face at two times. */
const alike = 0.5;
/** In cells: how far to the side of a point of the boundary a cell still lies before it. */
const lateralReach = 2;

/** The pieces are the cut's active cells, in their order. */
export function placesOf(cut: Cut): PiecePlaces {
  const { mesh, activeCells, inside } = cut;
  const { dim } = mesh;
  const centroids = new Float64Array(dim * activeCells.indices.length);
  const rows = new Int32Array(mesh.cellCount);
  activeCells.indices.forEach((cell, row) => {
    rows[cell] = row;
    cellCentroid(mesh, cell, centroids.subarray(dim * row));
  });
  const { entities, offsets, points, weights } = inside.pieces;
  entities.forEach((cell, piece) => {
    let [sum, total] = [[0, 0, 0], 0];
    for (let q = offsets[piece]; q < offsets[piece + 1]; q++)
      [sum, total] = [addScaled(sum, vectorAt(points, dim, q), weights[q]), total + weights[q]];
    const x = new CellFrame(mesh, cell).position(fromReference(dim, scaled(sum, 1 / total)));
    if (total > 0) centroids.set(x.slice(0, dim), dim * rows[cell]);
  });
  const faces = [...boundarySamples(cut)].flatMap(([cell, samples]) =>
    samples.flatMap(({ point, normal }) => [rows[cell], ...point, ...normal]),
  );
  return {
    cells: activeCells.indices.map((cell) => originalCell(mesh, cell)),
    centroids,
    faces: Float64Array.from(faces),
  };
}

function facesByPiece({ faces }: PiecePlaces, dim: number): Map<number, Face[]> {
  const found = new Map<number, Face[]>();
  for (let at = 0; at < faces.length; at += 1 + 2 * dim) {
    const [point, normal] = [0, 1].map((i) => vectorAt(faces.subarray(at + 1), dim, i));
    found.set(faces[at], [...(found.get(faces[at]) ?? []), { point, normal }]);
  }
  return found;
}

const distance = (a: Vector, b: Vector): number => norm(addScaled(a, b, -1));
/** How far a point lies before a face, on the side of the domain. */
const depthOf = (x: Vector, { point, normal }: Face): number =>
  dot(addScaled(point, x, -1), normal);

const leastBy = <Item>(items: readonly Item[], cost: (item: Item) => number): Item | undefined => {
  const costs = items.map(cost);
  return items[costs.reduce((best, each, i) => (each < costs[best] ? i : best), 0)];
};

/** For each active cell of a cut, in their order, the earlier piece that it continues, or −1. */
export function earlierPieces(cut: Cut, earlier: PiecePlaces): Int32Array {
  const [{ mesh, activeCells }, present] = [cut, placesOf(cut)];
  const { dim } = mesh;
  const [before, now] = [earlier, present].map((places) => facesByPiece(places, dim));
  const allBefore = [...before.values()].flat();
  const candidates = new Array<number[] | undefined>(mesh.cellCount);
  earlier.cells.forEach((cell, piece) => (candidates[cell] ??= []).push(piece));
  const [placeBefore, placeNow] = [earlier, present].map(
    ({ centroids }) =>
      (piece: number) =>
        vectorAt(centroids, dim, piece),
  );
  const nearest = (row: number, pieces: readonly number[] = []): number =>
    (pieces.length === 1
      ? pieces[0]
      : leastBy(pieces, (piece) => distance(placeBefore(piece), placeNow(row)))) ?? -1;
  const matches = present.cells.map((cell, row) => nearest(row, candidates[cell]));
  if (allBefore.length === 0) return matches;

  /** By the faces that bound a piece, or that it lies before. */
  function match(row: number, faces: readonly Face[], h: number): number {
    const pieces = candidates[present.cells[row]] ?? [];
    const shared = (these: readonly Face[], those: readonly Face[]): number =>
      these.filter((a) => those.some((b) => dot(a.normal, b.normal) > alike)).length / these.length;
    const likeness = pieces.map((piece) => {
      const own = before.get(piece);
      return own ? shared(faces, own) + shared(own, faces) : 0;
    });
    const best = pieces.filter((_, i) => likeness[i] > 0 && likeness[i] === Math.max(...likeness));
    if (best.length > 0 || pieces.length === 0) return nearest(row, best);
    const hasPassed = (face: Face, x: Vector): boolean => {
      const was = leastBy(allBefore, ({ point, normal }) =>
        dot(normal, face.normal) > alike ? distance(point, face.point) : Infinity,
      ) as Face;
      return (
        dot(was.normal, face.normal) > alike &&
        depthOf(x, was) < Math.min(0, depthOf(x, face)) - 1e-6 * h
      );
    };
    return nearest(
      row,
      pieces.filter((piece) => !faces.some((face) => hasPassed(face, placeBefore(piece)))),
    );
  }

  // From the boundary outwards, for as long as a wall has been there. The loop also visits what it adds.
  const rows = new Int32Array(mesh.cellCount).fill(-1);
  activeCells.indices.forEach((cell, row) => (rows[cell] = row));
  const reached = new Map(now);
  for (const [row, faces] of reached) {
    const cell = activeCells.indices[row];
    const h = cellSize(mesh, cell);
    matches[row] = match(row, faces, h);
    const wasCut = candidates[present.cells[row]]?.some((piece) => before.has(piece));
    if (matches[row] >= 0 && !wasCut && !now.has(row)) continue;
    for (const next of facetNeighbours(mesh, cell).map((each) => rows[each])) {
      if (next < 0 || reached.has(next)) continue;
      const x = placeNow(next);
      const ahead = faces.filter((face) => {
        const depth = depthOf(x, face);
        return depth > -h / 4 && distance(x, face.point) < Math.hypot(depth, lateralReach * h);
      });
      const face = leastBy(ahead, (each) => -depthOf(x, each));
      if (face) reached.set(next, [face]);
    }
  }
  return matches;
}
