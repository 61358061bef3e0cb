// The facets of a polygon or polyhedron within a cell, as a condition on their planes.

import { inverse, Matrix } from "ml-matrix";
import type { CellFrame } from "../simplex.js";
import { newVector, norm, scaled, type Vector } from "../simplex.js";
import { type Condition, join, mapLeaves } from "../condition.js";
import type { CellLevelSet, FlatFacet } from "../level-sets/level-set.js";
import {
  between,
  centroid,
  edgeCount,
  edges,
  type Point,
  type Simplex,
  splitEdge,
  wholeCell,
} from "../simplex.js";
import type { CellFace } from "./division.js";
import type { Leaf } from "./leaf.js";
import { flatLeaf } from "./leaf.js";

/** In barycentric coordinates: facets this far beyond a simplex tell what lies across its faces. */
export const facetMargin = 1e-7;

/** The value of the affine function that has the given ones at the cell's vertices. */
export const affineAt = (values: readonly number[], at: Point): number =>
  values[0] * at[0] + values[1] * at[1] + values[2] * at[2] + values[3] * at[3];

/** The part of a segment or a convex polygon where an affine function is at least `level`. */
export function clipped(
  corners: readonly Point[],
  values: readonly number[],
  level = 0,
): readonly Point[] {
  let below = 0;
  for (let i = 0; i < corners.length; i++) if (affineAt(values, corners[i]) < level) below++;
  if (below === 0 || below === corners.length) return below === 0 ? corners : [];
  const kept: Point[] = [];
  corners.forEach((corner, i) => {
    const next = corners[(i + 1) % corners.length];
    const [here, there] = [affineAt(values, corner) - level, affineAt(values, next) - level];
    if (here >= 0) kept.push(corner);
    if (here * there < 0 && (i === 0 || corners.length > 2))
      kept.push(between(corner, next, here / (here - there)));
  });
  return kept.length >= Math.min(3, corners.length) ? kept : [];
}

/** Each barycentric coordinate of a simplex, by its values at the cell's vertices. */
export function coordinatesOf(simplex: Simplex): (readonly number[])[] {
  const dim = simplex.length - 1;
  if (simplex === wholeCell(dim)) return [...simplex];
  const rows = inverse(new Matrix(simplex.map((vertex) => vertex.slice(0, dim + 1))).transpose());
  return rows.to2DArray().map((row) => [...row, 0].slice(0, 4));
}

/** What lies of some facets where each of some affine functions is above −`margin`. */
function facetsWithin(
  facets: readonly FlatFacet[],
  sides: readonly (readonly number[])[],
  margin = facetMargin,
): FlatFacet[] {
  const kept: FlatFacet[] = [];
  for (const { corners: whole, plane } of facets) {
    let corners = whole;
    for (let i = 0; i < sides.length && corners.length > 0; i++)
      corners = clipped(corners, sides[i], -margin);
    if (corners.length > 0) kept.push({ corners, plane });
  }
  return kept;
}

const liesIn = ({ corners }: FlatFacet, plane: readonly number[], tolerance: number): boolean =>
  corners.every((corner) => Math.abs(affineAt(plane, corner)) <= tolerance);

/** Whether some facets lie in more than so many planes. */
export function hasMorePlanes(
  facets: readonly FlatFacet[],
  most: number,
  tolerance: number,
): boolean {
  const planes: (readonly number[])[] = [];
  return facets.some(
    (facet) =>
      !planes.some((plane) => liesIn(facet, plane, tolerance)) && planes.push(facet.plane) > most,
  );
}

/**
 * In tolerances. Facets within one of a plane share it, so a facet must reach well beyond that to
 * count as across it: else the neighbour that meets it there may be missing.
 */
const planeThickness = 64;

/**
 * Being behind some facets, by a binary partition of space at their planes (Thibault and Naylor, "Set
 * operations on polyhedra using binary space partitioning trees").
 */
function behind(
  [{ plane }, ...others]: readonly FlatFacet[],
  tolerance: number,
): Condition<readonly number[]> {
  const [back, front] = [-1, 1].map((sign) => {
    const side = plane.map((value) => sign * value);
    const reaching = others.filter(({ corners }) =>
      corners.some((at) => affineAt(side, at) > planeThickness * tolerance),
    );
    const beyond = facetsWithin(reaching, [side], 0);
    return beyond.length > 0 ? behind(beyond, tolerance) : sign < 0;
  });
  const [negative, positive] = [-1, 1].map(
    (sign) => ({ kind: "literal", leaf: plane, sign, part: 0 }) as const,
  );
  if (back === true) return join("or", [negative, front]);
  return join("or", [join("and", [negative, back]), join("and", [positive, front])]);
}

interface FlatPatch {
  readonly simplex: Simplex;
  readonly condition: Condition<Leaf>;
}

const planeCount = (facets: readonly FlatFacet[]): number =>
  new Set(facets.map(({ plane }) => plane)).size;

/** With more planes than this a simplex is halved first, since each plane multiplies its pieces. */
const fewPlanes = 5;

/**
 * Simplices that make up the given one, each with the condition on flat leaves that a faceted leaf is
 * negative there. Given a local `facet` of the cell, the conditions hold only on that.
 */
export function flatPatches(leaf: Leaf, simplex: Simplex, facet?: number): FlatPatch[] {
  const { frame, field } = leaf;
  const tolerance = field.roundOff(simplex[0]);
  const sizeOf = ({ corners }: FlatFacet): number => frame.jacobian(corners.slice(0, frame.dim));
  const slab = facet === undefined ? [] : [wholeCell(frame.dim)[facet].map((x) => -x)];

  /** `stalled` counts the last halvings that left nearly all planes in one half. */
  function patchesOn(piece: Simplex, facets: readonly FlatFacet[], stalled = 0): FlatPatch[] {
    if (facets.length === 0) {
      const at = centroid(piece.filter((vertex) => facet === undefined || vertex[facet] === 0));
      return [{ simplex: piece, condition: at.every(Number.isFinite) && leaf.evaluate(at) < 0 }];
    }
    const count = planeCount(facets);
    if (count > fewPlanes) {
      const splits = edges.slice(0, edgeCount(piece)).map(([a, b]) => {
        const halves = splitEdge(piece, a, b, 0.4837);
        const own = halves.map((half) => facetsWithin(facets, coordinatesOf(half)));
        const counts = own.map(planeCount);
        const helps = Math.max(...counts) <= 0.85 * count;
        return { halves, own, helps, cost: helps ? counts[0] ** 2 + counts[1] ** 2 : Infinity };
      });
      const { halves, own, helps } = splits.reduce(
        (best, each) => (each.cost < best.cost ? each : best),
        splits[frame.longestEdge(piece)],
      );
      if (helps || (count > 2 * fewPlanes && stalled < frame.dim))
        return halves.flatMap((half, i) => patchesOn(half, own[i], helps ? 0 : stalled + 1));
    }
    const leafOf = (plane: readonly number[]): Leaf => {
      const values = piece.map((vertex) => affineAt(plane, vertex));
      return flatLeaf(
        frame,
        piece,
        values.map((value) => (Math.abs(value) <= tolerance ? 0 : value)),
      );
    };
    return [{ simplex: piece, condition: mapLeaves(behind(facets, tolerance), leafOf) }];
  }
  // A large facet's plane is the best known, so it stands for those that lie in it.
  const planes: (readonly number[])[] = [];
  const facets = facetsWithin(field.facets?.() ?? [], [...slab, ...coordinatesOf(simplex)])
    .map((each) => ({ ...each, size: sizeOf(each) }))
    .sort((a, b) => b.size - a.size)
    .map((each) => {
      const agrees = (other: readonly number[]): boolean =>
        affineAt(other, each.plane) > 0 && liesIn(each, other, tolerance);
      return {
        corners: each.corners,
        plane: planes.find(agrees) ?? planes[planes.push(each.plane) - 1],
      };
    });
  return patchesOn(simplex, facets);
}

/** A piece of the boundary, with the normal that points out of the region. */
export interface OwnFacet extends FlatFacet {
  readonly normal: Vector;
}

/**
 * The pieces of boundary in a cell, for a region that is where one faceted level set has a sign. A
 * facet on a face belongs to the cell that is inside, unless the shape `goesOn` through that local facet.
 */
export function ownFacets(
  frame: CellFrame,
  field: CellLevelSet,
  sign: number,
  goesOn: (local: number) => boolean,
): OwnFacet[] {
  const cell = wholeCell(frame.dim);
  const tolerance = field.roundOff(cell[0]);
  const isOwn = ({ plane }: FlatFacet): boolean => {
    const local = plane.findIndex((x) => Math.abs(x) > tolerance);
    if (plane.findLastIndex((x) => Math.abs(x) > tolerance) !== local) return true;
    return Math.sign(plane[local]) === sign && !goesOn(local);
  };
  const slopes = cell.map((vertex) => frame.gradient(cell, vertex));
  const hasSize = ({ corners }: FlatFacet): boolean =>
    corners.length > frame.dim || frame.jacobian(corners) > 0;
  return facetsWithin(field.facets?.().filter(isOwn) ?? [], cell, 0)
    .filter(hasSize)
    .map(({ corners, plane }) => {
      const slope = newVector();
      for (let i = 0; i < cell.length; i++)
        for (let axis = 0; axis < 3; axis++) slope[axis] += plane[i] * slopes[i][axis];
      return { corners, plane, normal: scaled(slope, -sign / norm(slope)) };
    });
}

/** Where planes are nearly the same, these are more exact than the faces that a division along them finds. */
export const facesOf = (facets: readonly OwnFacet[], part: number): CellFace[] =>
  facets.map(({ corners, normal }) => {
    const fan = corners.slice(2).map((corner, i) => [corners[0], corners[i + 1], corner]);
    return { region: { simplices: fan.length > 0 ? fan : [corners], columns: [] }, normal, part };
  });
