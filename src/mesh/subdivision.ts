import { coordinateRoundOff } from "./bounds.js";
import { toReference } from "./cell-map.js";
import { createMesh, facetVertices, type Mesh } from "./mesh.js";
import { boundaryFacets } from "./sets.js";

/** The cells into which a mesh has been divided. */
export interface Subdivision {
  readonly vertices: ArrayLike<number>;
  readonly cells: ArrayLike<number>;
  /** The coarse cell that each fine cell lies in. */
  readonly parents: ArrayLike<number>;
}

/** The fine mesh, whose boundary facets take the names of the coarse facets they lie in. */
export function subdividedMesh(coarse: Mesh, { vertices, cells, parents }: Subdivision): Mesh {
  const { dim } = coarse;
  const fine = createMesh(dim, vertices, cells);
  const children = new Map<number, number[]>();
  const point = new Array<number>(dim);
  for (const facet of boundaryFacets(fine).indices) {
    point.fill(0);
    for (const vertex of facetVertices(fine, facet)) {
      for (let i = 0; i < dim; i++) point[i] += fine.vertices[vertex * dim + i] / dim;
    }
    const parent = parents[fine.facetCells[2 * facet]];
    toReference(coarse, parent, point, point);
    const barycentric = [point.reduce((rest, x) => rest - x, 1), ...point];
    const local = barycentric.indexOf(Math.min(...barycentric));
    const coarseFacet = coarse.cellFacets[parent * (dim + 1) + local];
    const siblings = children.get(coarseFacet);
    if (siblings) siblings.push(facet);
    else children.set(coarseFacet, [facet]);
  }
  const boundaries = new Map<string, Int32Array>();
  for (const [name, facets] of coarse.boundaries) {
    const named = Array.from(facets).flatMap((facet) => children.get(facet) ?? []);
    boundaries.set(name, Int32Array.from(named).sort());
  }
  return { ...fine, boundaries };
}

/**
 * Numbers vertices by z, then y, then x, as a box mesh does, and cells by their lowest vertex.
 * Translated cells then list their vertices alike and share a congruence class.
 */
export function sortedByPosition(coarse: Mesh, subdivision: Subdivision): Subdivision {
  const { dim } = coarse;
  const { vertices, cells, parents } = subdivision;
  const tolerance = coordinateRoundOff(coarse);
  const order = Array.from({ length: vertices.length / dim }, (_, vertex) => vertex);
  order.sort((a, b) => {
    for (let axis = dim - 1; axis >= 0; axis--) {
      const gap = vertices[a * dim + axis] - vertices[b * dim + axis];
      if (Math.abs(gap) > tolerance) return gap > 0 ? 1 : -1;
    }
    return 0;
  });
  const rank = new Int32Array(order.length);
  const sorted = {
    vertices: new Float64Array(vertices.length),
    cells: new Int32Array(cells.length),
    parents: new Int32Array(parents.length),
  };
  order.forEach((vertex, position) => {
    rank[vertex] = position;
    for (let i = 0; i < dim; i++) sorted.vertices[position * dim + i] = vertices[vertex * dim + i];
  });

  const size = dim + 1;
  const lowest = new Int32Array(parents.length).fill(order.length);
  const next = new Int32Array(order.length + 1);
  for (let cell = 0; cell < parents.length; cell++) {
    for (let i = 0; i < size; i++)
      lowest[cell] = Math.min(lowest[cell], rank[cells[cell * size + i]]);
    next[lowest[cell] + 1]++;
  }
  for (let vertex = 0; vertex < order.length; vertex++) next[vertex + 1] += next[vertex];
  for (let cell = 0; cell < parents.length; cell++) {
    const position = next[lowest[cell]]++;
    sorted.parents[position] = parents[cell];
    for (let i = 0; i < size; i++) sorted.cells[position * size + i] = rank[cells[cell * size + i]];
  }
  return sorted;
}
