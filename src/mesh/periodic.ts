// Joins opposite sides of a mesh.
import { coordinateRoundOff, longestSide, meshBounds } from "./bounds.js";
import { localFacet, toPhysical, toReference } from "./cell-map.js";
import { DisjointSets } from "./disjoint-sets.js";
import { formatPoint, MeshError } from "./errors.js";
import { latticeIndices, latticePoints } from "./lattice.js";
import { facetVertices, type Mesh } from "./mesh.js";
import type { LatticeNumbering } from "./numbering.js";
import { boundaryFacets, type CellSet } from "./sets.js";
import { along } from "./vectors.js";

/** As a share of the mesh's size: files round their coordinates. */
const rounding = 1e-8;

/** For each vertex on one of the two sides across an axis, the one opposite; −1 if there is none. */
export function vertexTwins(mesh: Mesh, axis: number): Int32Array {
  const { dim, vertices, vertexCount } = mesh;
  const bounds = meshBounds(mesh);
  const tolerance = rounding * longestSide(bounds) + coordinateRoundOff(mesh);
  const [first, ...others] = [0, 1, 2].filter((other) => other < dim && other !== axis);
  const at = (vertex: number, along: number): number => vertices[vertex * dim + along];
  const [lower, upper] = [bounds[axis], bounds[dim + axis]].map((side) =>
    new Int32Array(vertexCount)
      .map((_, vertex) => vertex)
      .filter((vertex) => Math.abs(at(vertex, axis) - side) <= tolerance)
      .sort((a, b) => at(a, first) - at(b, first)),
  );
  const twins = new Int32Array(vertexCount).fill(-1);
  let start = 0;
  for (const vertex of lower) {
    const offset = (i: number, along: number): number => at(upper[i], along) - at(vertex, along);
    while (start < upper.length && offset(start, first) < -tolerance) start++;
    for (let i = start; i < upper.length && offset(i, first) <= tolerance; i++) {
      if (others.some((along) => Math.abs(offset(i, along)) > tolerance)) continue;
      twins[vertex] = upper[i];
      twins[upper[i]] = vertex;
    }
  }
  return twins;
}

/** The pairs of facets on the lower and the upper side across an axis. */
function facetPairs(mesh: Mesh, axis: number, twins: Int32Array): [number, number][] {
  const { dim, vertices } = mesh;
  const bounds = meshBounds(mesh);
  const tolerance = rounding * longestSide(bounds) + coordinateRoundOff(mesh);
  const [lower, upper] = [bounds[axis], bounds[dim + axis]].map((side) =>
    [...boundaryFacets(mesh).indices].filter((facet) =>
      facetVertices(mesh, facet).every(
        (v) => Math.abs(vertices[v * dim + axis] - side) <= tolerance,
      ),
    ),
  );
  const keyOf = (corners: number[]): string => corners.sort((a, b) => a - b).join();
  const unpaired = new Map(upper.map((facet) => [keyOf(facetVertices(mesh, facet)), facet]));
  const refuse = (facet: number): never => {
    const vertex = facetVertices(mesh, facet)[0];
    throw new MeshError(
      `The two sides across ${"xyz"[axis]} are not meshed alike, as near ${formatPoint(vertices.subarray(vertex * dim, (vertex + 1) * dim))}: in Gmsh, make them a Periodic pair.`,
    );
  };
  const pairs = lower.map((facet): [number, number] => {
    const key = keyOf(facetVertices(mesh, facet).map((vertex) => twins[vertex]));
    const twin = unpaired.get(key) ?? refuse(facet);
    unpaired.delete(key);
    return [facet, twin];
  });
  for (const facet of unpaired.values()) refuse(facet);
  if (pairs.length > 0) return pairs;
  throw new MeshError(`The mesh has no flat sides across ${"xyz"[axis]} that could be joined.`);
}

/** The mesh with the sides of its bounding box joined across some axes. It cannot be refined further. */
export function periodicMesh(mesh: Mesh, axes: readonly number[]): Mesh {
  if (axes.length === 0) return mesh;
  const { dim, facetCount } = mesh;
  const bounds = meshBounds(mesh);
  const periods = [0, 1, 2]
    .slice(0, dim)
    .map((axis) => (axes.includes(axis) ? bounds[dim + axis] - bounds[axis] : 0));
  const sides = mesh.facetCells.slice();
  const kept = new Int32Array(facetCount).map((_, facet) => facet);
  const shifts = new Map<number, number[]>();
  let roots = new Int32Array(mesh.vertexCount).map((_, vertex) => vertex);
  for (const axis of axes) {
    const twins = vertexTwins(mesh, axis);
    const isUpper = (vertex: number): boolean =>
      twins[vertex] >= 0 && mesh.vertices[vertex * dim + axis] > bounds[axis] + periods[axis] / 2;
    roots = roots.map((root) => (isUpper(root) ? twins[root] : root));
    for (const [lower, upper] of facetPairs(mesh, axis, twins)) {
      const [a, b] = [sides[2 * lower], sides[2 * upper]];
      sides.set([Math.min(a, b), Math.max(a, b)], 2 * lower);
      kept[upper] = lower;
      shifts.set(
        lower,
        periods.map((period, i) => (i === axis ? Math.sign(b - a) * period : 0)),
      );
    }
  }
  let count = 0;
  const numbers = kept.map((own, facet) => (own === facet ? count++ : -1));
  const boundaries = [...mesh.boundaries].map(([name, facets]): [string, Int32Array] => [
    name,
    facets.filter((each) => !shifts.has(kept[each])).map((each) => numbers[each]),
  ]);
  return {
    ...mesh,
    original: mesh.original ?? mesh,
    // What is cached for a mesh goes by its cells.
    cells: mesh.cells.slice(),
    facetCount: count,
    cellFacets: mesh.cellFacets.map((facet) => numbers[kept[facet]]),
    facetCells: sides.filter((_, at) => numbers[at >> 1] >= 0),
    boundaries: new Map(boundaries.filter(([, facets]) => facets.length > 0)),
    seams: {
      periods,
      roots,
      shifts: new Map([...shifts].map(([facet, shift]) => [numbers[facet], shift])),
    },
  };
}

/** Gives the lattice points on the two sides of each seam within some cells one number. */
export function joinedAcrossSeams(
  { mesh, mask }: CellSet,
  order: number,
  numbering: LatticeNumbering,
): LatticeNumbering {
  if (!mesh.seams) return numbering;
  const { dim, facetCells } = mesh;
  const [indices, points] = [latticeIndices(dim, order), latticePoints(dim, order)];
  const places = new Map(indices.map((index, i) => [index.slice(1).join(), i]));
  const groups = new DisjointSets(numbering.count);
  const [x, xi] = [new Float64Array(dim), new Float64Array(dim)];
  for (const [facet, shift] of mesh.seams.shifts) {
    const [first, second] = facetCells.subarray(2 * facet, 2 * facet + 2);
    if (!mask[first] || !mask[second]) continue;
    const local = localFacet(mesh, first, facet);
    indices.forEach((index, own) => {
      if (index[local] > 0) return;
      toPhysical(mesh, first, points.subarray(own * dim), x);
      toReference(mesh, second, along(x, shift, 1), xi);
      const theirs = places.get(xi.map((each) => Math.round(each * order)).join()) as number;
      groups.join(
        numbering.cellNodes[first * indices.length + own],
        numbering.cellNodes[second * indices.length + theirs],
      );
    });
  }
  const numbers = new Int32Array(numbering.count).fill(-1);
  let count = 0;
  const cellNodes = numbering.cellNodes.map((node) => {
    if (node < 0) return node;
    const root = groups.rootOf(node);
    return numbers[root] < 0 ? (numbers[root] = count++) : numbers[root];
  });
  return { count, cellNodes };
}

/** A point, and its images beyond the seams that are nearest to it. */
export function nearestImages(mesh: Mesh, point: Float64Array): Float64Array[] {
  const images = [point];
  mesh.seams?.periods.forEach((period, axis) => {
    const isLow = point[axis] < meshBounds(mesh)[axis] + period / 2;
    const moved = (image: Float64Array): Float64Array =>
      image.with(axis, image[axis] + (isLow ? period : -period));
    if (period > 0) images.push(...images.map(moved));
  });
  return images;
}

/** The image of a point that lies between the seams. */
export const withinPeriods = (mesh: Mesh, point: readonly number[]): number[] =>
  point.map((x, axis) => {
    const period = mesh.seams?.periods[axis];
    return period ? x - period * Math.floor((x - meshBounds(mesh)[axis]) / period) : x;
  });
