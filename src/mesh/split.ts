// A mesh with copies of some cells, which share vertices only as far as given links join them (the virtual
// nodes of Molino, Bao and Fedkiw, and the doubled unknowns of Hansbo and Hansbo).
import { localFacet } from "./cell-map.js";
import { DisjointSets } from "./disjoint-sets.js";
import type { Copies, Mesh } from "./mesh.js";

/** Two cells of the new mesh that meet across a facet of the original: copies of its first and second cell. */
export type Link = readonly [facet: number, first: number, second: number];

export interface SplitMesh {
  readonly mesh: Mesh;
  /** The facet of the new mesh that joins two cells, or that of one cell on the boundary; −1 if there is none. */
  facetOf(facet: number, first: number, second: number): number;
}

/**
 * `origins` has the original of each new cell, and starts with the original's own. Copies come in whole
 * macro cells. A facet that `isSevered` joins only what the `links` join; any other joins its two originals.
 */
export function splitMesh(
  original: Mesh,
  origins: readonly number[],
  { links, isSevered, isUsed }: Joints,
  cellAt: Copies["cellAt"],
): SplitMesh {
  const { dim, macroSize = 1, facetCount, seams } = original;
  const size = dim + 1;
  const [cellOrigins, twins] = [[...origins], new Map<number, number>()];
  const cellFacets = new Array<number>(size * origins.length).fill(-1);
  const facetCells = new Array<number>(2 * facetCount).fill(-1);
  const facetOrigins = Array.from({ length: facetCount }, (_, facet) => facet);
  const laterFacets = new Map<number, number[]>();
  const slotOf = (cell: number, facet: number): number =>
    size * cell + localFacet(original, cellOrigins[cell], facet);

  function withFreeSlot(cell: number, facet: number): number {
    if (cellFacets[slotOf(cell, facet)] < 0) return cell;
    const [first, twin] = [cell - (cell % macroSize), cellOrigins.length];
    for (let each = first; each < first + macroSize; each++) {
      twins.set(cellOrigins.push(cellOrigins[each]) - 1, each);
      for (let local = 0; local < size; local++) cellFacets.push(-1);
    }
    return twin + cell - first;
  }
  function attach(facet: number, ...cells: number[]): void {
    const own = facetCells[2 * facet] < 0 ? facet : facetOrigins.push(facet) - 1;
    if (own !== facet) laterFacets.set(facet, [...(laterFacets.get(facet) ?? []), own]);
    for (let side = 0; side < 2; side++) {
      const cell = side < cells.length ? withFreeSlot(cells[side], facet) : -1;
      facetCells[2 * own + side] = cell;
      if (cell >= 0) cellFacets[slotOf(cell, facet)] = own;
    }
  }
  for (let facet = 0; facet < facetCount; facet++) {
    const [first, second] = [original.facetCells[2 * facet], original.facetCells[2 * facet + 1]];
    if (second >= 0 && !isSevered(facet)) attach(facet, first, second);
  }
  for (const [facet, first, second] of links) attach(facet, first, second);
  cellFacets.forEach((facet, slot) => {
    const cell = Math.floor(slot / size);
    if (facet < 0) attach(original.cellFacets[size * cellOrigins[cell] + (slot % size)], cell);
  });

  const topology = { cellOrigins, facetOrigins, facetCells, twins };
  const { cells, vertices, roots } = splitVertices(original, topology, isUsed);
  const copiesOf = (facet: number): number[] => [facet, ...(laterFacets.get(facet) ?? [])];
  const shifts = [...(seams?.shifts ?? [])].flatMap(([facet, shift]) =>
    copiesOf(facet).flatMap((own) => (facetCells[2 * own + 1] < 0 ? [] : [[own, shift] as const])),
  );
  const mesh: Mesh = {
    ...original,
    vertexCount: roots.length,
    cellCount: cellOrigins.length,
    facetCount: facetOrigins.length,
    vertices,
    cells,
    cellFacets: Int32Array.from(cellFacets),
    facetCells: Int32Array.from(facetCells),
    boundaries: new Map(
      [...original.boundaries].map(([name, facets]) => [
        name,
        Int32Array.from([...facets].flatMap(copiesOf)).sort(),
      ]),
    ),
    seams: seams && { periods: seams.periods, roots, shifts: new Map(shifts) },
    copies: {
      original,
      cellOrigins: Int32Array.from(cellOrigins),
      facetOrigins: Int32Array.from(facetOrigins),
      twins,
      cellAt,
    },
  };
  const cellOn = (facet: number, side: number): number =>
    twins.get(facetCells[2 * facet + side]) ?? facetCells[2 * facet + side];
  const facetOf: SplitMesh["facetOf"] = (facet, first, second) =>
    copiesOf(facet).find((own) => cellOn(own, 0) === first && cellOn(own, 1) === second) ?? -1;
  return { mesh, facetOf };
}

interface Joints {
  readonly links: readonly Link[];
  isSevered(facet: number): boolean;
  /** Whether one of the original's cells carries fields. The others pass no vertex on. */
  isUsed(cell: number): boolean;
}

interface Topology extends Pick<Copies, "twins"> {
  readonly cellOrigins: readonly number[];
  readonly facetOrigins: readonly number[];
  readonly facetCells: readonly number[];
}

/** One vertex for each fan of cells that facets join round a vertex of the original. */
function splitVertices(
  original: Mesh,
  { cellOrigins, facetOrigins, facetCells, twins }: Topology,
  isUsed: Joints["isUsed"],
): Pick<Mesh, "cells" | "vertices"> & { roots: Int32Array } {
  const { dim, vertexCount, seams } = original;
  const size = dim + 1;
  const cells = new Int32Array(size * cellOrigins.length).map(
    (_, slot) => original.cells[size * cellOrigins[Math.floor(slot / size)] + (slot % size)],
  );
  const fans = new DisjointSets(cells.length);
  const images: [number, number][] = [];
  const rootAt = (slot: number): number => seams?.roots[cells[slot]] ?? cells[slot];
  facetOrigins.forEach((facet, own) => {
    const [a, b] = [facetCells[2 * own], facetCells[2 * own + 1]];
    if (b < 0 || !isUsed(cellOrigins[a]) || !isUsed(cellOrigins[b])) return;
    const isSeam = seams?.shifts.has(facet);
    for (let i = size * a; i < size * (a + 1); i++) {
      for (let j = size * b; j < size * (b + 1); j++) {
        if (!isSeam && cells[i] === cells[j]) fans.join(i, j);
        else if (isSeam && rootAt(i) === rootAt(j)) images.push([i, j]);
      }
    }
  });
  for (const [twin, cell] of twins)
    for (let local = 0; local < size; local++) fans.join(size * cell + local, size * twin + local);

  const [numbers, isTaken] = [new Int32Array(cells.length).fill(-1), new Uint8Array(vertexCount)];
  const added: number[] = [];
  cells.forEach((vertex, slot) => {
    if (!isUsed(cellOrigins[Math.floor(slot / size)])) return;
    const fan = fans.rootOf(slot);
    if (numbers[fan] < 0) {
      numbers[fan] = isTaken[vertex] ? vertexCount + added.length / dim : vertex;
      if (isTaken[vertex])
        added.push(...original.vertices.subarray(dim * vertex, dim * (vertex + 1)));
      isTaken[vertex] = 1;
    }
    cells[slot] = numbers[fan];
  });
  const vertices = new Float64Array(dim * vertexCount + added.length);
  vertices.set(original.vertices);
  vertices.set(added, dim * vertexCount);
  const same = new DisjointSets(vertices.length / dim);
  for (const [i, j] of images) same.join(cells[i], cells[j]);
  return { cells, vertices, roots: new Int32Array(same.size).map((_, i) => same.rootOf(i)) };
}
