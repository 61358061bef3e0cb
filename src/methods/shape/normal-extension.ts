import { pointValues, type PointValues } from "../../fem/point-values.js";
import { nodePoints, type Space } from "../../fem/space.js";
import { boundaryCloud } from "../../geometry/boundary/closest-point.js";
import type { Cut } from "../../geometry/cut.js";
import { nearestSearch } from "../../geometry/nearest-search.js";

/**
 * Gives each node the value that a function has at the nearest point of the boundary. Added to a
 * signed distance, that moves the boundary along its normals, however many cells it crosses.
 */
export function normalExtension(space: Space, cut: Cut): PointValues {
  const { dim } = space.mesh;
  const { normals } = cut.boundary.pieces;
  const { points, cells, sizes } = boundaryCloud(cut);
  const nearestTo = nearestSearch(dim, points);
  const feet = nodePoints(space);
  const owners = new Int32Array(space.nodeCount);
  const offset = new Float64Array(dim);
  for (let node = 0; node < space.nodeCount; node++) {
    const foot = feet.subarray(node * dim, (node + 1) * dim);
    const seed = nearestTo(foot);
    owners[node] = cells[seed];
    let [height, squared] = [0, 0];
    for (let i = 0; i < dim; i++)
      height += (foot[i] - points[seed * dim + i]) * normals[seed * dim + i];
    for (let i = 0; i < dim; i++) {
      offset[i] = foot[i] - points[seed * dim + i] - height * normals[seed * dim + i];
      squared += offset[i] ** 2;
    }
    // The tangent stands for the boundary only between one point of the cloud and the next.
    const share = Math.min(1, sizes[seed] / 4 / Math.sqrt(squared));
    for (let i = 0; i < dim; i++) foot[i] = points[seed * dim + i] + share * offset[i];
  }
  return pointValues(space, feet, owners);
}
