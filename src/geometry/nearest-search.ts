import { squaredGap } from "../mesh/bounds.js";
import { buildBoxTree } from "../mesh/box-tree.js";

/** Finds the number of the nearest point of a cloud. The last answer bounds the next search. */
export function nearestSearch(dim: number, cloud: Float64Array): (point: Float64Array) => number {
  const numbers = new Int32Array(cloud.length / dim).map((_, i) => i);
  const { bounds, secondChild, start, end, cells } = buildBoxTree(dim, cloud, numbers, 1);
  const box = new Float64Array(2 * dim);
  let [best, least] = [0, Infinity];
  const consider = (candidate: number): void => {
    let squared = 0;
    for (let i = 0; i < dim; i++) squared += (box[i] - cloud[candidate * dim + i]) ** 2;
    if (squared >= least) return;
    best = candidate;
    least = squared;
  };
  const descend = (node: number): void => {
    if (squaredGap(box, bounds, 2 * dim * node) >= least) return;
    if (secondChild[node] < 0) {
      for (let i = start[node]; i < end[node]; i++) consider(cells[i]);
    } else {
      descend(node + 1);
      descend(secondChild[node]);
    }
  };
  return (point) => {
    box.set(point);
    box.set(point, dim);
    least = Infinity;
    consider(best);
    descend(0);
    return best;
  };
}
