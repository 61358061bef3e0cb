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
function facetSet(mesh: Mesh, mask: Uint8Array): FacetSet {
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
  return { kind, mesh, indices: indicesOf(mask), mask };
}

let found = new Int32Array(0);

/** Most sets are a thin band of a large mesh, so runs of zeros are skipped a word at a time. */
function indicesOf(mask: Uint8Array): Int32Array {
  if (found.length < mask.length) found = new Int32Array(mask.length);
  const out = found;
  const aligned = mask.byteOffset % 4 === 0 ? mask : mask.slice();
  const words = new Int32Array(aligned.buffer, aligned.byteOffset, mask.length >> 2);
  let count = 0;
  for (let word = 0; word < words.length; word++) {
    const bytes = words[word];
    if (bytes === 0) continue;
    const first = 4 * word;
    if (bytes === 0x01010101) {
      out[count] = first;
      out[count + 1] = first + 1;
      out[count + 2] = first + 2;
      out[count + 3] = first + 3;
      count += 4;
    } else {
      for (let i = first; i < first + 4; i++) if (mask[i]) out[count++] = i;
    }
  }
  for (let i = 4 * words.length; i < mask.length; i++) if (mask[i]) out[count++] = i;
  return out.slice(0, count);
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
