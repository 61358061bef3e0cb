// A ghost penalty whose weight falls smoothly with the distance from the boundary. Facets join and
// leave it with the weight zero, so the discrete equations are continuous in time.
import { boundaryDistance } from "../../geometry/boundary/closest-point.js";
import type { Cut } from "../../geometry/cut.js";
import { probeOf } from "../../geometry/probe.js";
import { starOf, verticesOf } from "../../mesh/adjacency.js";
import { cellSize } from "../../mesh/cell-map.js";
import { cachedPerMesh, type Mesh } from "../../mesh/mesh.js";
import { wholeMacroCells } from "../../mesh/refine.js";
import { type CellSet, cellSetOf, type FacetSet, facetSetOf, union } from "../../mesh/sets.js";
import { type Taper, weightIn } from "../../mesh/taper.js";
import type { Cover, Extension } from "./extension.js";

/**
 * How far the weight takes to fall, in cells. Outside it is short, so that the two sides of a body
 * stay apart.
 */
const fallsWithin = { inside: 0.75, outside: 1 / 3 };
/** Below this weight a facet would hold its unknowns no better than the matrix's round-off. */
const negligible = 1e-6;
/** For a cell that is needed though all its vertices are far from the domain, as at a sharp corner. */
const leastNeeded = 0.05;

/** 1 up to s = 0 and 0 from s = 1, with no kink at either. */
function fall(s: number): number {
  const weight = s <= 0 ? 1 : s >= 1 ? 0 : (1 - s) ** 2 * (1 + 2 * s);
  return weight < negligible ? 0 : weight;
}

/** In an Alfeld split the last vertex of each cell is the centre of the cell that was split. */
const cornersOf = (mesh: Mesh, cell: number): Int32Array =>
  verticesOf(mesh, cell).subarray(0, mesh.macroSize ? mesh.dim : undefined);

const pointOf = ({ dim, vertices }: Mesh, vertex: number): Float64Array =>
  vertices.subarray(vertex * dim, (vertex + 1) * dim);

/**
 * The cell size at each vertex; both are h on a grid of squares or cubes. Inside, the taper must
 * span a stretched or coarser cell, and outside it should not outreach a finer one.
 */
const sizesAtVertices = cachedPerMesh((mesh) => {
  const inside = new Float64Array(mesh.vertexCount);
  const outside = new Float64Array(mesh.vertexCount).fill(Infinity);
  const { dim, vertices, macroSize = 1 } = mesh;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const corners = cornersOf(mesh, cell);
    let longest = 0;
    for (let a = 0; a < corners.length; a++) {
      for (let b = 0; b < a; b++) {
        let squared = 0;
        for (let i = 0; i < dim; i++)
          squared += (vertices[corners[a] * dim + i] - vertices[corners[b] * dim + i]) ** 2;
        longest = Math.max(longest, squared);
      }
    }
    const size = cellSize(mesh, cell) * macroSize ** (1 / dim);
    for (const vertex of corners) {
      inside[vertex] = Math.max(inside[vertex], Math.sqrt(longest / dim));
      outside[vertex] = Math.min(outside[vertex], size);
    }
  }
  return { inside, outside };
});

const marksByFacets = new WeakMap<FacetSet, Uint8Array>();

/** Marks the vertices all of whose facets are among the given ones. */
function verticesWithin(facets: FacetSet): Uint8Array {
  const { dim, cells, cellFacets, facetCells, vertexCount } = facets.mesh;
  let marks = marksByFacets.get(facets);
  if (marks) return marks;
  marks = new Uint8Array(vertexCount).fill(1);
  for (let at = 0; at < cellFacets.length; at++) {
    if (facets.mask[cellFacets[at]] || facetCells[2 * cellFacets[at] + 1] < 0) continue;
    const first = at - (at % (dim + 1));
    for (let i = first; i <= first + dim; i++) if (i !== at) marks[cells[i]] = 0;
  }
  marksByFacets.set(facets, marks);
  return marks;
}

/** The distance of a vertex from the boundary, negative inside. It is exact only within the taper. */
function signedDistances(cut: Cut, strip: number, isRough: boolean): (vertex: number) => number {
  const { mesh } = cut;
  const sizes = sizesAtVertices(mesh);
  const probe = probeOf(cut.shape, mesh);
  const distanceTo = isRough
    ? (point: Float64Array): number => Math.abs(probe.leaves[0].evaluate(point))
    : boundaryDistance(cut);
  const known = new Map<number, number>();
  const sideOf = (vertex: number): number => {
    for (const cell of starOf(mesh, vertex)) {
      if (!cut.cutCells.mask[cell]) return cut.interiorCells.mask[cell] ? -1 : 1;
    }
    return probe.evaluate(pointOf(mesh, vertex)) < 0 ? -1 : 1;
  };
  return (vertex) => {
    let distance = known.get(vertex);
    if (distance === undefined) {
      const side = sideOf(vertex) < 0 ? "inside" : "outside";
      const reach = strip + fallsWithin[side] * sizes[side][vertex];
      distance =
        (side === "inside" ? -1 : 1) *
        distanceTo(pointOf(mesh, mesh.seams?.roots[vertex] ?? vertex), reach);
      known.set(vertex, distance);
    }
    return distance;
  };
}

/** The centre of a split cell takes that cell's weight, which ties its parts together. */
function weighCentres(mesh: Mesh, cells: CellSet, taper: Taper): void {
  const size = mesh.dim + 1;
  for (let i = 0; i < cells.indices.length; i += size) {
    const cell = cells.indices[i];
    const corners = new Set([...cornersOf(mesh, cell), ...cornersOf(mesh, cell + 1)]);
    const rest = [...corners].reduce((product, corner) => product * (1 - taper[corner]), 1);
    taper[verticesOf(mesh, cell)[mesh.dim]] = 1 - rest;
  }
}

/** The weights of the vertices near the boundary, found by walking away from it while they last. */
function weighVertices(
  cut: Cut,
  weightOf: (vertex: number) => number,
  isOutside: (vertex: number) => boolean,
  needed: CellSet,
): { taper: Taper; near: Set<number> } {
  const { mesh, cutCells, interiorCells } = cut;
  const taper = new Float64Array(mesh.vertexCount);
  const near = new Set<number>();
  const exposed = new Set<number>();
  for (const cell of cutCells.indices) for (const corner of cornersOf(mesh, cell)) near.add(corner);
  for (const vertex of near) {
    taper[vertex] = weightOf(vertex);
    for (const cell of starOf(mesh, vertex)) {
      const isExposed = needed.mask[cell] === 1 && !interiorCells.mask[cell];
      if (isExposed) exposed.add(cell);
      if (isExposed || taper[vertex] > 0) for (const next of cornersOf(mesh, cell)) near.add(next);
    }
  }
  // A vertex inside either has a weight, or lies so deep that its cells need none.
  const loose = [...exposed].filter(
    (cell) => weightIn(taper, mesh, cell) < leastNeeded && cornersOf(mesh, cell).every(isOutside),
  );
  for (const cell of loose) {
    for (const corner of cornersOf(mesh, cell)) {
      taper[corner] = Math.max(taper[corner], leastNeeded);
      for (const other of starOf(mesh, corner))
        for (const next of cornersOf(mesh, other)) near.add(next);
    }
  }
  return { taper, near };
}

/**
 * The extensions of a cut: `current` hugs the boundary, and `extended` has its full weight in a
 * `strip` on both sides. It also holds the `needed` cells. Both keep within the `reserved` facets.
 * If the cut's level set is kept near a distance, its value will do: it `isRough`.
 */
export function taperedExtensions(
  cut: Cut,
  strip: number,
  reserved: FacetSet,
  needed: CellSet = cut.activeCells,
  isRough = false,
): Pick<Cover, "current" | "extended"> {
  const { mesh } = cut;
  const { dim, cellFacets, facetCells } = mesh;
  const [sizes, hasRoom] = [sizesAtVertices(mesh), verticesWithin(reserved)];
  const distanceOf = signedDistances(cut, strip, isRough);
  const isOutside = (vertex: number): boolean => distanceOf(vertex) > 0;

  function extension(width: number, held: CellSet): Extension {
    const weightOf = (vertex: number): number => {
      const distance = distanceOf(vertex);
      const side = distance < 0 ? "inside" : "outside";
      const length = fallsWithin[side] * sizes[side][vertex];
      return hasRoom[vertex] * fall((Math.abs(distance) - width) / length);
    };
    const { taper, near } = weighVertices(cut, weightOf, isOutside, held);
    const presence = new Float64Array(mesh.vertexCount).fill(1);
    const stars: number[] = [];
    for (const vertex of near) {
      if (isOutside(vertex)) presence[vertex] = taper[vertex];
      if (taper[vertex] > 0) for (const cell of starOf(mesh, vertex)) stars.push(cell);
    }
    const tied = wholeMacroCells(cellSetOf(mesh, stars));
    if (mesh.macroSize) for (const each of [taper, presence]) weighCentres(mesh, tied, each);
    const facets: number[] = [];
    for (const cell of tied.indices) {
      for (let local = 0; local <= dim; local++) {
        const facet = cellFacets[cell * (dim + 1) + local];
        if (facetCells[2 * facet + 1] === cell && weightIn(taper, mesh, cell, local) > 0)
          facets.push(facet);
      }
    }
    return {
      cells: { ...union(cut.activeCells, tied), taper: presence },
      facets: { ...facetSetOf(mesh, facets), taper },
      strip: width,
    };
  }
  return { current: extension(0, cut.activeCells), extended: extension(strip, needed) };
}

/** How many layers of cells round the cut ones must be reserved for a taper beyond a strip. */
export const taperLayers = (strip: number, cellSize: number): number =>
  Math.ceil((1.5 * strip) / cellSize + 0.5);

/** The strip's depth in cells, for a weight. Unlike a count of layers it does not jump. */
export const smoothLayers = (strip: number, cellSize: number): number =>
  Math.max(1, strip / cellSize);
