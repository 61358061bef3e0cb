// Meshes that are refined and coarsened again. Each is bisected anew from the coarse mesh, so that
// coarsening is only a matter of asking for fewer halvings.
import { bisectAs, type Forest } from "./bisect.js";
import type { Mesh } from "./mesh.js";
import { periodicMesh } from "./periodic.js";
import { alfeldSplit } from "./refine.js";

export interface AdaptedMesh {
  readonly coarse: Mesh;
  /** With the coarse mesh's symmetries, and its Alfeld split if it has one. */
  readonly mesh: Mesh;
  /** Plain data, from which `adaptedMesh` makes the same mesh again. */
  readonly forest: Forest;
  /** The node of each cell before the split. */
  readonly leaves: ArrayLike<number>;
}

/** Without a forest, the coarse mesh itself. Throws `MeshError` beyond `maxCells`. */
export function adaptedMesh(coarse: Mesh, forest?: Forest, maxCells = Infinity): AdaptedMesh {
  const { original = coarse, seams, macroSize, axisymmetric } = coarse;
  const axes = seams?.periods.flatMap((period, axis) => (period > 0 ? [axis] : [])) ?? [];
  const wanted = forest ?? new Int32Array(original.cellCount).fill(-1);
  const bisected = bisectAs(original, wanted, maxCells, axes);
  if (bisected.mesh === original) return { ...bisected, coarse, mesh: coarse };
  const mesh = periodicMesh(macroSize ? alfeldSplit(bisected.mesh) : bisected.mesh, axes);
  return { ...bisected, coarse, mesh: axisymmetric ? { ...mesh, axisymmetric } : mesh };
}

/**
 * The forest in which each cell, before any split, is halved so many more times. A negative number
 * undoes halvings, as far as its siblings and the coarse mesh allow.
 */
export function halvedMore(
  { coarse, forest, leaves }: AdaptedMesh,
  halvings: ArrayLike<number>,
): Forest {
  // How many generations each node is to have below it.
  const depths = new Int32Array(forest.length);
  for (let cell = 0; cell < leaves.length; cell++) depths[leaves[cell]] = halvings[cell];
  for (let node = forest.length - 1; node >= 0; node--)
    if (forest[node] >= 0)
      depths[node] = 1 + Math.max(depths[forest[node]], depths[forest[node] + 1]);
  // For each new node, the old one that it is, or −1 if it lies within an old leaf.
  const olds = Array.from({ length: (coarse.original ?? coarse).cellCount }, (_, root) => root);
  const remaining = olds.map((root) => depths[root]);
  const children: number[] = [];
  for (let node = 0; node < olds.length; node++) {
    children.push(remaining[node] > 0 ? olds.length : -1);
    const first = olds[node] < 0 ? -1 : forest[olds[node]];
    for (let i = 0; i < 2 && remaining[node] > 0; i++) {
      olds.push(first < 0 ? -1 : first + i);
      remaining.push(first < 0 ? remaining[node] - 1 : depths[first + i]);
    }
  }
  return Int32Array.from(children);
}

/** How often each cell, before any split, has been halved. */
export function generationsOf({ forest, leaves }: AdaptedMesh): Int32Array {
  const generations = new Int32Array(forest.length);
  forest.forEach(
    (child, node) => child >= 0 && generations.fill(generations[node] + 1, child, child + 2),
  );
  return Int32Array.from(leaves, (leaf) => generations[leaf]);
}
