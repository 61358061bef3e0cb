// Values that are known at scattered points of the mesh's boundary.
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { type BoundarySites, quadratureSites } from "../fem/boundary-sites.js";
import { nearestSearch } from "../geometry/nearest-search.js";
import { longestSide, meshBounds, squaredGap } from "../mesh/bounds.js";
import { boxTree, searchTree } from "../mesh/box-tree.js";
import { facetNormal, largestCell, toReference } from "../mesh/cell-map.js";
import type { Mesh } from "../mesh/mesh.js";
import { boundaryFacets } from "../mesh/sets.js";
import { along, dot } from "../mesh/vectors.js";

export interface BoundarySamples extends BoundarySites {
  /** 1 for a sample at which two sides meet, so that it has no one normal. */
  readonly onCorner: Uint8Array;
  /** The share of the boundary that is near a sample. */
  readonly coverage: number;
}

/** In cell sizes: rounded coordinates and curved walls may leave a sample this far off a facet. */
const slack = 0.25;
/** Facets whose normals have a greater product than this (30°) belong to one side. */
const sameSide = Math.sqrt(3) / 2;
/** As a share of the mesh's size: a sample stands for no boundary further away than this. */
const farthest = 0.15;

interface Foot {
  readonly cell: number;
  readonly facet: number;
  readonly normal: Float64Array;
  /** In cell sizes, how far the point is off the facet's plane or beyond its rim. */
  readonly miss: number;
}

/** The facets of the boundary that a point lies on, the nearest first. */
function feetOf(mesh: Mesh, point: Float64Array, margin: number): Foot[] {
  const { dim, cellFacets, facetCells } = mesh;
  const tree = boxTree(mesh);
  const box = Float64Array.of(...point, ...point);
  const feet: Foot[] = [];
  const xi: number[] = [];
  const isNear = (node: number): boolean =>
    squaredGap(box, tree.bounds, 2 * dim * node) <= margin ** 2;
  searchTree(tree, isNear, (cell) => {
    for (let local = 0; local <= dim; local++) {
      const facet = cellFacets[cell * (dim + 1) + local];
      if (facetCells[2 * facet + 1] >= 0) continue;
      toReference(mesh, cell, point, xi);
      const weights = [1 - xi.reduce((a, b) => a + b), ...xi];
      const miss = Math.max(
        ...weights.map((weight, i) => (i === local ? Math.abs(weight) : -weight)),
      );
      if (miss > slack) continue;
      const normal = new Float64Array(dim);
      facetNormal(mesh, cell, local, normal);
      feet.push({ cell, facet, normal, miss });
    }
  });
  return feet.sort((a, b) => a.miss - b.miss);
}

/**
 * Finds each point's facet. The samples on a facet share its area, and a facet without any gives
 * its area to the nearest, so that a cluster counts for no more than the boundary that it covers.
 */
export function placeOnBoundary(
  mesh: Mesh,
  points: Float64Array,
  refuse: (sample: number) => never,
): BoundarySamples {
  const { dim } = mesh;
  const count = points.length / dim;
  const facets = boundaryFacets(mesh);
  const middles = quadratureSites(facets, 1);
  const margin = slack * largestCell(mesh, middles.cells);
  const [cells, onCorner] = [new Int32Array(count), new Uint8Array(count)];
  const [normals, weights] = [new Float64Array(points.length), new Float64Array(count)];
  const members = new Map<number, number[]>();
  for (let sample = 0; sample < count; sample++) {
    const [foot, ...others] = feetOf(
      mesh,
      points.subarray(sample * dim, (sample + 1) * dim),
      margin,
    );
    if (!foot) refuse(sample);
    cells[sample] = foot.cell;
    normals.set(foot.normal, sample * dim);
    onCorner[sample] = Number(
      others.some(
        ({ normal, miss }) => miss < 2 * foot.miss + 1e-6 && dot(normal, foot.normal) < sameSide,
      ),
    );
    if (!members.get(foot.facet)?.push(sample)) members.set(foot.facet, [sample]);
  }
  const nearestTo = nearestSearch(dim, points);
  const reach = farthest * longestSide(meshBounds(mesh));
  facets.indices.forEach((facet, i) => {
    const middle = middles.points.subarray(i * dim, (i + 1) * dim);
    const nearest = nearestTo(middle);
    const isNear = Math.hypot(...along(middle, points.subarray(nearest * dim), -1)) <= reach;
    const owners = members.get(facet) ?? (isNear ? [nearest] : []);
    for (const owner of owners) weights[owner] += middles.weights[i] / owners.length;
  });
  const total = (areas: Float64Array): number => areas.reduce((a, b) => a + b);
  return {
    points,
    normals,
    weights,
    cells,
    onCorner,
    coverage: total(weights) / total(middles.weights),
  };
}

/** Orthonormal directions across a normal. */
function tangentsOf(normal: Float64Array): Float64Array[] {
  if (normal.length === 2) return [Float64Array.of(-normal[1], normal[0])];
  const [x, y, z] = normal;
  const first = Math.abs(x) > 0.5 ? Float64Array.of(-y, x, 0) : Float64Array.of(0, -z, y);
  const [a, b, c] = first.map((entry) => entry / Math.hypot(...first));
  return [Float64Array.of(a, b, c), Float64Array.of(y * c - z * b, z * a - x * c, x * b - y * a)];
}

/** In units of the local spacing: samples further away than this have no weight to speak of. */
const support = 12;
/** The exponents of the two tangential coordinates, of which a curve has only the first. */
const quadraticPowers = [
  [0, 0],
  [1, 0],
  [0, 1],
  [2, 0],
  [1, 1],
  [0, 2],
];
/** By degree: holds the terms that too few samples leave open at zero, the quadratic ones first. */
const ridges = [0, 1e-12, 1e-7];

/**
 * The value at each site of a quadratic that is fitted to the samples of that site's side, by moving
 * least squares; NaN where the side has none. The values may jump at corners, so samples on a
 * corner are left out.
 */
export function fitAlongBoundary(
  samples: BoundarySamples,
  values: Float64Array,
  sites: BoundarySites,
): Float64Array {
  const dim = samples.points.length / values.length;
  const powers = quadraticPowers.filter(([, j]) => dim > 2 || j === 0);
  const squares = new Float64Array(values.length);
  return sites.weights.map((_, site) => {
    const [point, normal] = [sites.points, sites.normals].map((all) =>
      all.subarray(site * dim, (site + 1) * dim),
    );
    // As many neighbours as there are terms set the local spacing, so that a fit spans a gap.
    const nearest: number[] = [];
    for (let sample = 0; sample < values.length; sample++) {
      let [squared, alignment] = [0, 0];
      for (let i = 0; i < dim; i++) {
        squared += (samples.points[sample * dim + i] - point[i]) ** 2;
        alignment += samples.normals[sample * dim + i] * normal[i];
      }
      squares[sample] = alignment < sameSide || samples.onCorner[sample] ? Infinity : squared;
      if (!(squares[sample] < (nearest[powers.length - 1] ?? Infinity))) continue;
      nearest.push(squared);
      nearest.sort((a, b) => a - b).splice(powers.length);
    }
    if (nearest.length === 0) return NaN;
    const spacing = Math.sqrt(nearest[nearest.length - 1]) || Number.MIN_VALUE;
    const tangents = tangentsOf(normal);
    const matrix = powers.map(([i, j], row) =>
      powers.map((_, column) => (row === column ? ridges[i + j] : 0)),
    );
    const moments = powers.map(() => 0);
    squares.forEach((squared, sample) => {
      if (squared > (support * spacing) ** 2) return;
      const offset = along(samples.points.subarray(sample * dim, (sample + 1) * dim), point, -1);
      const [s, t = 0] = tangents.map((tangent) => dot(tangent, offset) / spacing);
      const weight = (1 + ((2 * Math.sqrt(squared)) / spacing) ** 2) ** -4;
      const terms = powers.map(([i, j]) => s ** i * t ** j);
      terms.forEach((term, row) => {
        moments[row] += weight * term * values[sample];
        terms.forEach((other, column) => (matrix[row][column] += weight * (term * other)));
      });
    });
    return new CholeskyDecomposition(new Matrix(matrix))
      .solve(Matrix.columnVector(moments))
      .get(0, 0);
  });
}
