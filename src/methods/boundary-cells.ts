// How the cells that carry a boundary hang together.
import { cellsOf } from "../fem/coverage.js";
import { integrateByCell } from "../fem/integrate.js";
import { type Measure, planar } from "../geometry/measure.js";
import { facetNeighbours, starOf, verticesOf } from "../mesh/adjacency.js";
import { cellSize } from "../mesh/cell-map.js";
import type { Mesh } from "../mesh/mesh.js";
import { type CellSet, cellSet } from "../mesh/sets.js";

function areJoinedByFacets(mesh: Mesh, cells: readonly number[]): boolean {
  const reached = new Set(cells.slice(0, 1));
  for (const cell of reached) {
    for (const other of facetNeighbours(mesh, cell)) if (cells.includes(other)) reached.add(other);
  }
  return reached.size === cells.length;
}

/**
 * The cells, and those round any vertex at which they touch without a chain of facets between them.
 * That happens where a boundary runs along facets or through vertices, and no jump would tie them.
 */
export function bridged({ mesh, indices, mask }: CellSet): CellSet {
  const grown = mask.slice();
  for (const vertex of new Set([...indices].flatMap((cell) => [...verticesOf(mesh, cell)]))) {
    const star = [...starOf(mesh, vertex)];
    const members = star.filter((cell) => mask[cell]);
    if (!areJoinedByFacets(mesh, members)) for (const cell of star) grown[cell] = 1;
  }
  return cellSet(mesh, grown);
}

/** For each cell of the mesh, the size of its piece of a boundary, in units of h^(dim − 1). */
export const sharesOf = (boundary: Measure): Float64Array =>
  integrateByCell(planar(boundary), `1/h^${boundary.mesh.dim - 1}`);

/**
 * A multiplier that is one polynomial on patches this many cells wide is stable (Barrenechea, Chouly
 * and Gonzalez, "A stabilised finite element method for a time-dependent problem solved using a
 * fictitious domain method", after Girault and Glowinski).
 */
const patchWidth = 3;

/** Divides the cells that carry a boundary into connected patches, each with enough of it. */
export function boundaryPatches(boundary: Measure): number[][] {
  const { mesh, indices, mask } = cellsOf(boundary);
  const shares = sharesOf(boundary);
  const [sizes, ...moments] = ["1", "x", "y", "z"]
    .slice(0, mesh.dim + 1)
    .map((text) => integrateByCell(boundary, text));
  const distance = (a: number, b: number): number =>
    Math.hypot(...moments.map((moment) => moment[a] / sizes[a] - moment[b] / sizes[b])) || 0;
  const neighbours = (cell: number): number[] =>
    [...verticesOf(mesh, cell)]
      .flatMap((vertex) => [...starOf(mesh, vertex)])
      .filter((other) => mask[other]);
  // Rounding must decide neither whether a patch is full nor which cell is nearest.
  const slack = 1 - 1e-9;
  const nearest = (cells: Iterable<number>, to: number): number =>
    [...cells].reduce((best, cell) =>
      distance(cell, to) < slack * distance(best, to) ? cell : best,
    );

  const patchOf = new Map<number, number[]>();
  const patches: number[][] = [];
  const grow = (seed: number): number[] => {
    const patch: number[] = [];
    const front = new Set([seed]);
    let missing = slack * patchWidth ** (mesh.dim - 1);
    while (missing > 0 && front.size > 0) {
      const cell = nearest(front, seed);
      front.delete(cell);
      patch.push(cell);
      patchOf.set(cell, patch);
      missing -= shares[cell];
      for (const other of neighbours(cell)) if (!patchOf.has(other)) front.add(other);
    }
    const taken = patch.flatMap(neighbours).filter((cell) => patchOf.get(cell) !== patch);
    if (missing <= 0 || taken.length === 0) {
      patches.push(patch);
    } else {
      for (const cell of patch) {
        const host = patchOf.get(nearest(taken, cell)) as number[];
        host.push(cell);
        patchOf.set(cell, host);
      }
    }
    return [...front].sort((a, b) => distance(a, seed) - distance(b, seed));
  };
  for (const first of indices) {
    const seeds = [first];
    for (const seed of seeds) if (!patchOf.has(seed)) seeds.push(...grow(seed));
  }
  return patches;
}

/** The mean size of some cells. */
export const meanSize = ({ mesh, indices }: CellSet): number =>
  indices.reduce((sum, cell) => sum + cellSize(mesh, cell), 0) / indices.length;

/** The size of the smallest of some cells; Infinity if there are none. */
export const smallestSize = ({ mesh, indices }: CellSet): number =>
  indices.reduce((least, cell) => Math.min(least, cellSize(mesh, cell)), Infinity);
