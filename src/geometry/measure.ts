import { cellVolume, facetNormal, localFacet } from "../mesh/cell-map.js";
import type { Mesh } from "../mesh/mesh.js";
import type { CellSet, FacetSet } from "../mesh/sets.js";
import { type Taper, weightIn } from "../mesh/taper.js";
import type { LevelSet } from "./level-sets/level-set.js";

/**
 * Something to integrate over: the only link between geometry and forms.
 *
 * | kind      | `whole` lists    | `pieces` lie in | the normal points              |
 * | --------- | ---------------- | --------------- | ------------------------------ |
 * | `volume`  | cells            | cells           |                                |
 * | `surface` | boundary facets  | cells           | out of the domain              |
 * | `facet`   | interior facets  | interior facets | from first cell to second cell |
 * | `patch`   | interior facets, each standing for both its cells |               |
 *
 * Weights and normals refer to the straight cells: a mesh's deformation is applied on top of them.
 * Where meshes overlap, the pieces of a volume or a surface may have `partners`.
 */
export interface Measure {
  readonly kind: "volume" | "surface" | "facet" | "patch";
  readonly mesh: Mesh;
  /** Entities that count in full. The form chooses their rule. */
  readonly whole: Int32Array;
  /** Entities that count in part, each with a rule of its own. */
  readonly pieces: Pieces;
  /** Of a cut's boundary: those whose zero sets carry it in a cell. Any other surface is flat. */
  levelSets?(cell: number): readonly LevelSet[];
  /** Weights the whole entities. */
  readonly taper?: Taper;
  /** On an axisymmetric mesh: whether integrals are those of the plane, without the factor 2πx. */
  readonly isPlanar?: boolean;
}

export const planar = (measure: Measure): Measure =>
  measure.mesh.axisymmetric ? { ...measure, isPlanar: true } : measure;

export interface Pieces {
  readonly entities: Int32Array;
  /** Piece i has the points from `offsets[i]` up to `offsets[i + 1]`. */
  readonly offsets: Int32Array;
  /** Reference coordinates in the piece's cell (a facet's first cell), `dim` per point. */
  readonly points: Float64Array;
  /** Physical lengths, areas or volumes. */
  readonly weights: Float64Array;
  /** Physical unit normals, `dim` per point; empty for volumes. */
  readonly normals: Float64Array;
  /** For each piece, the cell of another mesh that holds it too. A field is read in the one that its space has. */
  readonly partners?: Int32Array;
  /** For each piece, the boundary facet that it lies on, if that need not be one of its own cell's. */
  readonly facets?: Int32Array;
}

export const noPieces: Pieces = {
  entities: new Int32Array(0),
  offsets: new Int32Array(1),
  points: new Float64Array(0),
  weights: new Float64Array(0),
  normals: new Float64Array(0),
};

export function emptyMeasure(mesh: Mesh, kind: Measure["kind"]): Measure {
  return { kind, mesh, whole: new Int32Array(0), pieces: noPieces };
}

export const isEmptyMeasure = ({ whole, pieces }: Measure): boolean =>
  whole.length + pieces.entities.length === 0;

export function cellMeasure({ mesh, indices, taper }: CellSet): Measure {
  return { kind: "volume", mesh, whole: indices, pieces: noPieces, taper };
}

/** The given interior facets, in full. */
export function facetMeasure({ mesh, indices, taper }: FacetSet): Measure {
  return { kind: "facet", mesh, whole: indices, pieces: noPieces, taper };
}

/** The given facets of the mesh's boundary, in full. */
export function boundaryFacetMeasure({ mesh, indices }: FacetSet): Measure {
  return { kind: "surface", mesh, whole: indices, pieces: noPieces };
}

/** The two cells beside each of the given interior facets, in full. */
export function patchMeasure({ mesh, indices, taper }: FacetSet): Measure {
  return { kind: "patch", mesh, whole: indices, pieces: noPieces, taper };
}

/** How much one of a measure's whole entities counts. */
export function shareOf({ kind, mesh, taper }: Measure, entity: number): number {
  if (!taper) return 1;
  if (kind === "volume") return weightIn(taper, mesh, entity);
  const cell = mesh.facetCells[2 * entity];
  return weightIn(taper, mesh, cell, localFacet(mesh, cell, entity));
}

/** The measure's length, area or volume, on the straight cells and in the mesh's own dimension. */
export function totalWeight(measure: Measure): number {
  const { kind, mesh, whole, pieces } = measure;
  const normal = new Float64Array(3);
  const sizeOf = (entity: number): number => {
    if (kind === "volume") return cellVolume(mesh, entity);
    const [first, second] = mesh.facetCells.subarray(2 * entity, 2 * entity + 2);
    if (kind === "patch") return cellVolume(mesh, first) + cellVolume(mesh, second);
    return facetNormal(mesh, first, localFacet(mesh, first, entity), normal);
  };
  // Kahan's summation: millions of small weights would otherwise lose the last digits.
  let total = 0;
  let lost = 0;
  const add = (weight: number): void => {
    const sum = total + (weight + lost);
    lost = weight + lost - (sum - total);
    total = sum;
  };
  for (const entity of whole) add(sizeOf(entity) * shareOf(measure, entity));
  pieces.weights.forEach(add);
  return total;
}
