import { permutations } from "./permutations.js";

// The equispaced lattice on the reference simplex. Results are cached and shared: never write to them.

/**
 * The barycentric multi-indices, which sum to `order`; entry 0 belongs to vertex 0. Entry 1 runs
 * fastest and entry `dim` slowest, so order 1 lists the vertices 0 … dim.
 */
export const latticeIndices = cached((dim, order): number[][] => {
  if (dim === 0) return [[order]];
  return Array.from({ length: order + 1 }, (_, last) =>
    latticeIndices(dim - 1, order - last).map((index) => [...index, last]),
  ).flat();
});

/** Reference coordinates, `dim` per point. Order 0 has the centroid. */
export const latticePoints = cached((dim, order): Float64Array => {
  const entries = latticeIndices(dim, order).flatMap((index) => index.slice(1));
  return Float64Array.from(entries, (entry) => (order > 0 ? entry / order : 1 / (dim + 1)));
});

/**
 * Freudenthal's subdivision into order^dim simplices of equal volume, `dim + 1` lattice points
 * each, in either orientation. A Kuhn simplex falls into Kuhn simplices.
 */
export const latticeSimplices = cached((dim, order): Int32Array => {
  const indices = latticeIndices(dim, order);
  const position = new Map(indices.map((index, i) => [index.join(), i]));
  const paths = permutations(Array.from({ length: dim }, (_, axis) => axis));
  const simplices: number[] = [];
  indices.forEach((start, first) => {
    for (const path of paths) {
      // Each step runs parallel to the edge from vertex `axis` to vertex `axis + 1`.
      const index = [...start];
      const rest = path.map((axis) => {
        index[axis]--;
        index[axis + 1]++;
        return position.get(index.join()) ?? -1;
      });
      if (!rest.includes(-1)) simplices.push(first, ...rest);
    }
  });
  return Int32Array.from(simplices);
});

function cached<T>(compute: (dim: number, order: number) => T): (dim: number, order: number) => T {
  const cache: T[][] = [[], [], [], []];
  return (dim, order) => (cache[dim][order] ??= compute(dim, order));
}
