// Overlapping meshes of the plane as one mesh (Johansson, Larson and Logg, "Multimesh finite elements with flexible mesh sizes").
import { coordinateRoundOff, meshBounds } from "./bounds.js";
import { cellJacobian, determinant, localFacet } from "./cell-map.js";
import { cachedPerMesh, type Layer, type Loop, type Mesh } from "./mesh.js";
import { boundaryFacets } from "./sets.js";
import { spansOf } from "./spans.js";

/** Twice the area within a closed polygon; positive if it runs anticlockwise. */
export function turnedArea(points: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 2; i + 2 < points.length; i += 2)
    sum +=
      (points[i] - points[0]) * (points[i + 3] - points[1]) -
      (points[i + 1] - points[1]) * (points[i + 2] - points[0]);
  return sum;
}

/** The boundary of a mesh of the plane, as the curves round it and those round its holes. */
export const loopsOf = cachedPerMesh((mesh): Pick<Layer, "rims" | "holes"> => {
  const leaving = new Map<number, { facet: number; to: number }[]>();
  const jacobian: number[] = [];
  for (const facet of boundaryFacets(mesh).indices) {
    const cell = mesh.facetCells[2 * facet];
    const ends = [1, 2].map(
      (i) => mesh.cells[3 * cell + ((localFacet(mesh, cell, facet) + i) % 3)],
    );
    cellJacobian(mesh, cell, jacobian);
    const [from, to] = determinant(2, jacobian) > 0 ? ends : ends.reverse();
    leaving.set(from, [...(leaving.get(from) ?? []), { facet, to }]);
  }
  const loops: Loop[] = [];
  for (const [start, edges] of leaving) {
    // Where the boundary touches itself, the walk closes a loop before it is back at its start.
    const path: { facet: number; from: number }[] = [];
    const places = new Map<number, number>();
    for (let from = start; path.length + edges.length > 0;) {
      const { facet, to } = leaving.get(from)?.pop() as { facet: number; to: number };
      places.set(from, path.push({ facet, from }) - 1);
      const closed = path.splice(places.get((from = to)) ?? Infinity);
      if (closed.length === 0) continue;
      for (const each of closed) places.delete(each.from);
      const points = new Float64Array(2 * closed.length).map(
        (_, i) => mesh.vertices[2 * closed[i >> 1].from + (i % 2)],
      );
      loops.push({ facets: closed.map((each) => each.facet), points });
    }
  }
  return {
    rims: loops.filter(({ points }) => turnedArea(points) > 0),
    holes: loops.filter(({ points }) => turnedArea(points) < 0),
  };
});

export interface Placement {
  readonly scale?: number;
  /** In radians, anticlockwise about the `centre`, which is by default the middle of the bounding box. */
  readonly rotate?: number;
  readonly centre?: readonly number[];
  readonly translate?: readonly number[];
}

/** A mesh of the plane, scaled about the origin, turned and shifted, in that order. */
export function placedMesh(mesh: Mesh, placement: Placement): Mesh {
  const { scale = 1, rotate = 0, translate = [0, 0] } = placement;
  if (scale === 1 && rotate === 0 && translate.every((each) => each === 0)) return mesh;
  const [left, bottom, right, top] = meshBounds(mesh);
  const { centre = [(left + right) / 2, (bottom + top) / 2] } = placement;
  const [cos, sin] = [Math.cos(rotate), Math.sin(rotate)];
  const vertices = new Float64Array(mesh.vertices.length);
  for (let at = 0; at < vertices.length; at += 2) {
    const [x, y] = [mesh.vertices[at] - centre[0], mesh.vertices[at + 1] - centre[1]];
    vertices[at] = scale * (centre[0] + (cos * x - sin * y)) + translate[0];
    vertices[at + 1] = scale * (centre[1] + (sin * x + cos * y)) + translate[1];
  }
  return { ...mesh, vertices, cells: mesh.cells.slice() };
}

/** In units of round-off. It is no round number, so that no gap that is given in decimals equals it. */
const coincidence = 37.3;

/**
 * Meshes from the top down, as one whose cells start with the last mesh's. Its named boundaries are
 * the last mesh's, and the names that the others have on their holes.
 */
export function stackedMesh(meshes: readonly Mesh[]): Mesh {
  const total = (key: "vertexCount" | "cellCount" | "facetCount"): number =>
    meshes.reduce((sum, mesh) => sum + mesh[key], 0);
  const vertices = new Float64Array(2 * total("vertexCount"));
  const [cells, cellFacets] = [0, 1].map(() => new Int32Array(3 * total("cellCount")));
  const facetCells = new Int32Array(2 * total("facetCount"));
  const append = (to: Int32Array, at: number, from: Int32Array, offset: number): void => {
    for (let i = 0; i < from.length; i++) to[at + i] = from[i] < 0 ? -1 : from[i] + offset;
  };
  const boundaries = new Map<string, Int32Array>();
  const layers: Layer[] = [];
  let [vertexCount, cellCount, facetCount] = [0, 0, 0];
  for (const mesh of meshes.toReversed()) {
    vertices.set(mesh.vertices, 2 * vertexCount);
    append(cells, 3 * cellCount, mesh.cells, vertexCount);
    append(cellFacets, 3 * cellCount, mesh.cellFacets, facetCount);
    append(facetCells, 2 * facetCount, mesh.facetCells, cellCount);
    const layer = { mesh, firstCell: cellCount, firstFacet: facetCount, ...loopsOf(mesh) };
    const onHoles = new Set(layer.holes.flatMap(({ facets }) => facets));
    for (const [name, facets] of mesh.boundaries) {
      const own = facets
        .filter((facet) => layers.length === 0 || onHoles.has(facet))
        .map((facet) => facet + layer.firstFacet);
      if (own.length > 0)
        boundaries.set(name, Int32Array.from([...(boundaries.get(name) ?? []), ...own]));
    }
    layers.unshift(layer);
    vertexCount += mesh.vertexCount;
    cellCount += mesh.cellCount;
    facetCount += mesh.facetCount;
  }
  const tolerance = coincidence * Math.max(...meshes.map(coordinateRoundOff));
  const stack = { layers, tolerance, ...spansOf(layers, tolerance) };
  const counts = { vertexCount, cellCount, facetCount };
  const background = meshes[meshes.length - 1];
  return { ...background, ...counts, vertices, cells, cellFacets, facetCells, boundaries, stack };
}
