import { vertexCells } from "./adjacency.js";
import { MeshError } from "./errors.js";
import { cellAcross, type Mesh } from "./mesh.js";
import type { Taper } from "./taper.js";

/** Some of a mesh's cells or facets, both as an ascending list and as a mask. */
export interface EntitySet<Kind extends "cells" | "facets"> {
  readonly kind: Kind;
  readonly mesh: Mesh;
  readonly indices: Int32Array;
  readonly mask: Uint8Array;
  /** Weights every integral over the set. A set that is derived from it has none. */
  readonly taper?: Taper;
}

export type CellSet = EntitySet<"cells">;
export type FacetSet = EntitySet<"facets">;

type Kind = "cells" | "facets";

/** The cells whose entry is 1. The set keeps the mask, which must not change afterwards. */
export function cellSet(mesh: Mesh, mask: Uint8Array): CellSet {
  return entitySet("cells", mesh, mask);
}

export function cellSetOf(mesh: Mesh, indices: Iterable<number>): CellSet {
  return listedSet("cells", mesh, Int32Array.from(indices));
}

export function facetSetOf(mesh: Mesh, indices: Iterable<number>): FacetSet {
  return listedSet("facets", mesh, Int32Array.from(indices));
}

export const cellsWhere = ({ mesh, indices }: CellSet, test: (cell: number) => boolean): CellSet =>
  cellSetOf(mesh, indices.filter(test));

export function allCells(mesh: Mesh): CellSet {
  return cellSet(mesh, new Uint8Array(mesh.cellCount).fill(1));
}

export function boundaryFacets(mesh: Mesh): FacetSet {
  const { facetCells } = mesh;
  const facets: number[] = [];
  for (let at = facetCells.indexOf(-1); at >= 0; at = facetCells.indexOf(-1, at + 1))
    facets.push(at >> 1);
  return facetSetOf(mesh, facets);
}

export function union<K extends Kind>(a: EntitySet<K>, b: EntitySet<K>): EntitySet<K> {
  checkSameMesh(a, b);
  const mask = a.mask.slice();
  for (let i = 0; i < b.indices.length; i++) mask[b.indices[i]] = 1;
  return entitySet(a.kind, a.mesh, mask);
}

export function intersection<K extends Kind>(a: EntitySet<K>, b: EntitySet<K>): EntitySet<K> {
  checkSameMesh(a, b);
  const [few, many] = a.indices.length <= b.indices.length ? [a, b] : [b, a];
  return ascendingSet(a.kind, a.mesh, selected(few.indices, many.mask, true));
}

export function difference<K extends Kind>(a: EntitySet<K>, b: EntitySet<K>): EntitySet<K> {
  checkSameMesh(a, b);
  return ascendingSet(a.kind, a.mesh, selected(a.indices, b.mask, false));
}

function selected(indices: Int32Array, mask: Uint8Array, isMarked: boolean): Int32Array {
  const kept = new Int32Array(indices.length);
  let count = 0;
  for (let i = 0; i < indices.length; i++) {
    if ((mask[indices[i]] !== 0) === isMarked) kept[count++] = indices[i];
  }
  return 2 * count < kept.length ? kept.slice(0, count) : kept.subarray(0, count);
}

/** The interior facets with one cell in `a` and the other in `b`. Those within a set keep its taper. */
export function facetsBetween(a: CellSet, b: CellSet): FacetSet {
  checkSameMesh(a, b);
  const { dim, cellFacets } = a.mesh;
  const [few, many] = a.indices.length <= b.indices.length ? [a, b] : [b, a];
  const facets: number[] = [];
  for (const cell of few.indices) {
    for (let local = 0; local <= dim; local++) {
      const facet = cellFacets[cell * (dim + 1) + local];
      const neighbour = cellAcross(a.mesh, facet, cell);
      if (neighbour >= 0 && many.mask[neighbour]) facets.push(facet);
    }
  }
  const between = facetSetOf(a.mesh, facets);
  return a === b && a.taper ? { ...between, taper: a.taper } : between;
}

/** The set with `layers` layers around it. A layer is all cells that share a vertex with it. */
export function growCells(set: CellSet, layers: number): CellSet {
  const { mesh } = set;
  const around = vertexCells(mesh);
  const mask = set.mask.slice();
  const visited = new Uint8Array(mesh.vertexCount);
  let front: Int32Array | number[] = set.indices;
  for (let layer = 0; layer < layers && front.length > 0; layer++) {
    const added: number[] = [];
    for (const cell of front) {
      for (let local = 0; local <= mesh.dim; local++) {
        const vertex = mesh.cells[cell * (mesh.dim + 1) + local];
        if (visited[vertex]) continue;
        visited[vertex] = 1;
        for (let i = around.offsets[vertex]; i < around.offsets[vertex + 1]; i++) {
          if (!mask[around.cells[i]]) added.push(around.cells[i]);
          mask[around.cells[i]] = 1;
        }
      }
    }
    front = added;
  }
  return cellSet(mesh, mask);
}

const countOf = (kind: Kind, mesh: Mesh): number =>
  kind === "cells" ? mesh.cellCount : mesh.facetCount;

function entitySet<K extends Kind>(kind: K, mesh: Mesh, mask: Uint8Array): EntitySet<K> {
  const total = countOf(kind, mesh);
  if (mask.length !== total) {
    throw new MeshError(`A mask has ${mask.length} entries, but the mesh has ${total} ${kind}.`);
  }
  return { kind, mesh, indices: indicesOf(mask), mask };
}

function ascendingSet<K extends Kind>(kind: K, mesh: Mesh, indices: Int32Array): EntitySet<K> {
  return { kind, mesh, indices, mask: maskOf(countOf(kind, mesh), indices) };
}

/** From entities in any order, which may repeat. Sorting a few is quicker than searching a mask. */
function listedSet<K extends Kind>(kind: K, mesh: Mesh, listed: Int32Array): EntitySet<K> {
  const mask = maskOf(countOf(kind, mesh), listed);
  if (32 * listed.length > mask.length) return entitySet(kind, mesh, mask);
  const indices = listed.sort().filter((index, i) => mask[index] && index !== listed[i - 1]);
  return { kind, mesh, indices, mask };
}

function indicesOf(mask: Uint8Array): Int32Array {
  const indices = new Int32Array(countMarked(mask));
  for (let i = 0, count = 0; count < indices.length; i++) if (mask[i]) indices[count++] = i;
  return indices;
}

function countMarked(mask: Uint8Array): number {
  let count = 0;
  for (let i = 0; i < mask.length; i++) if (mask[i]) count++;
  return count;
}

function maskOf(length: number, indices: Int32Array): Uint8Array {
  const mask = new Uint8Array(length);
  for (let i = 0; i < indices.length; i++) mask[indices[i]] = 1;
  return mask;
}

function checkSameMesh<K extends Kind>(a: EntitySet<K>, b: EntitySet<K>): void {
  if (a.mesh.cells !== b.mesh.cells) {
    throw new MeshError("Sets of two different meshes cannot be combined.");
  }
}
