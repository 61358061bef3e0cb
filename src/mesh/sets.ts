import { vertexCells } from "./adjacency.js";
import { MeshError } from "./errors.js";
import type { Mesh } from "./mesh.js";

/** Some of a mesh's cells or facets, both as an ascending list and as a mask. */
export interface EntitySet<Kind extends "cells" | "facets"> {
  readonly kind: Kind;
  readonly mesh: Mesh;
  readonly indices: Int32Array;
  readonly mask: Uint8Array;
}

export type CellSet = EntitySet<"cells">;
export type FacetSet = EntitySet<"facets">;

type Kind = "cells" | "facets";

/** The cells whose entry is 1. The set keeps the mask, which must not change afterwards. */
export function cellSet(mesh: Mesh, mask: Uint8Array): CellSet {
  return entitySet("cells", mesh, mask);
}

/** The facets whose entry is 1. The set keeps the mask, which must not change afterwards. */
export function facetSet(mesh: Mesh, mask: Uint8Array): FacetSet {
  return entitySet("facets", mesh, mask);
}

export function cellSetOf(mesh: Mesh, indices: Iterable<number>): CellSet {
  return cellSet(mesh, maskOf(mesh.cellCount, indices));
}

export function facetSetOf(mesh: Mesh, indices: Iterable<number>): FacetSet {
  return facetSet(mesh, maskOf(mesh.facetCount, indices));
}

export function allCells(mesh: Mesh): CellSet {
  return cellSet(mesh, new Uint8Array(mesh.cellCount).fill(1));
}

export function boundaryFacets(mesh: Mesh): FacetSet {
  const mask = new Uint8Array(mesh.facetCount);
  for (let facet = 0; facet < mask.length; facet++) {
    if (mesh.facetCells[2 * facet + 1] < 0) mask[facet] = 1;
  }
  return facetSet(mesh, mask);
}

export function union<K extends Kind>(a: EntitySet<K>, b: EntitySet<K>): EntitySet<K> {
  checkSameMesh(a, b);
  const mask = a.mask.slice();
  for (let i = 0; i < b.indices.length; i++) mask[b.indices[i]] = 1;
  return entitySet(a.kind, a.mesh, mask);
}

export function intersection<K extends Kind>(a: EntitySet<K>, b: EntitySet<K>): EntitySet<K> {
  checkSameMesh(a, b);
  const mask = new Uint8Array(a.mask.length);
  for (let i = 0; i < b.indices.length; i++) mask[b.indices[i]] = a.mask[b.indices[i]];
  return entitySet(a.kind, a.mesh, mask);
}

export function difference<K extends Kind>(a: EntitySet<K>, b: EntitySet<K>): EntitySet<K> {
  checkSameMesh(a, b);
  const mask = a.mask.slice();
  for (let i = 0; i < b.indices.length; i++) mask[b.indices[i]] = 0;
  return entitySet(a.kind, a.mesh, mask);
}

/** The interior facets with one cell in `a` and the other in `b`. */
export function facetsBetween(a: CellSet, b: CellSet): FacetSet {
  checkSameMesh(a, b);
  const { dim, cellFacets, facetCells, facetCount } = a.mesh;
  const [few, many] = a.indices.length <= b.indices.length ? [a, b] : [b, a];
  const mask = new Uint8Array(facetCount);
  for (const cell of few.indices) {
    for (let local = 0; local <= dim; local++) {
      const facet = cellFacets[cell * (dim + 1) + local];
      const neighbour = facetCells[2 * facet] + facetCells[2 * facet + 1] - cell;
      if (neighbour >= 0 && many.mask[neighbour]) mask[facet] = 1;
    }
  }
  return facetSet(a.mesh, mask);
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

function entitySet<K extends Kind>(kind: K, mesh: Mesh, mask: Uint8Array): EntitySet<K> {
  const total = kind === "cells" ? mesh.cellCount : mesh.facetCount;
  if (mask.length !== total) {
    throw new MeshError(`A mask has ${mask.length} entries, but the mesh has ${total} ${kind}.`);
  }
  let count = 0;
  for (let i = 0; i < total; i++) if (mask[i]) count++;
  const indices = new Int32Array(count);
  for (let i = 0, next = 0; next < count; i++) if (mask[i]) indices[next++] = i;
  return { kind, mesh, indices, mask };
}

function maskOf(length: number, indices: Iterable<number>): Uint8Array {
  const mask = new Uint8Array(length);
  for (const index of indices) mask[index] = 1;
  return mask;
}

function checkSameMesh<K extends Kind>(a: EntitySet<K>, b: EntitySet<K>): void {
  if (a.mesh.cells !== b.mesh.cells) {
    throw new MeshError("Sets of two different meshes cannot be combined.");
  }
}
