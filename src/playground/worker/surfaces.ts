// The cut boundary in space as a surface that carries fields, so that it can be drawn and turned.
import type { SampledRegion, Simplices, Snapshot } from "../../fem/snapshot.js";
import { ballWindow, type Turn } from "../../io/plots/camera.js";
import { bounds, type Section } from "../../io/plots/section.js";
import type { Window } from "../../io/plots/view.js";
import { boundsOf, longestSide, squaredGap } from "../../mesh/bounds.js";
import { buildBoxTree, searchTree } from "../../mesh/box-tree.js";

/** For each point, the one of the region's at the same place, or −1. */
function samePoints(points: Float64Array, region: Float64Array): Int32Array {
  const tree = buildBoxTree(
    3,
    region,
    new Int32Array(region.length / 3).map((_, i) => i),
    1,
  );
  const near = 1e-6 * longestSide(boundsOf(3, region));
  return new Int32Array(points.length / 3).map((_, i) => {
    const box = boundsOf(3, points.subarray(3 * i, 3 * i + 3));
    let [found, least] = [-1, near];
    const visit = (j: number): void => {
      const distance = Math.hypot(
        region[3 * j] - box[0],
        region[3 * j + 1] - box[1],
        region[3 * j + 2] - box[2],
      );
      if (distance < least) [found, least] = [j, distance];
    };
    searchTree(tree, (node) => squaredGap(box, tree.bounds, 6 * node) <= least ** 2, visit);
    return found;
  });
}

/** Each region's part of the cut boundary, with its fields. Both are sampled at the same points. */
export function boundaryParts({ boundary, regions }: Snapshot): SampledRegion[] {
  return regions.flatMap((region) => {
    if (boundary.cells.length === 0 || region.cells.length === 0) return [];
    const same = samePoints(boundary.points, region.points);
    const numbers = new Map<number, number>();
    const cells: number[] = [];
    for (let first = 0; first < boundary.cells.length; first += 3) {
      const corners = Array.from(boundary.cells.subarray(first, first + 3), (point) => same[point]);
      if (corners.includes(-1)) continue;
      for (const point of corners) {
        if (!numbers.has(point)) numbers.set(point, numbers.size);
        cells.push(numbers.get(point) as number);
      }
    }
    const kept = [...numbers.keys()];
    const picked = (values: Float64Array, width: number): Float64Array =>
      new Float64Array(kept.length * width).map(
        (_, i) => values[kept[Math.floor(i / width)] * width + (i % width)],
      );
    const fields = region.fields.map((field) => ({
      ...field,
      values: picked(field.values, field.components),
    }));
    const points = picked(region.points, 3);
    return cells.length > 0
      ? [{ name: region.name, points, cells: Int32Array.from(cells), fields }]
      : [];
  });
}

const nothing = { points: new Float64Array(0), cells: new Int32Array(0) };

export const surfaceSection = (parts: readonly SampledRegion[]): Section => ({
  regions: [],
  boundary: nothing,
  surfaces: { dim: 3, parts },
});

/** A window that holds some surfaces from every side. */
export function windowRound(parts: readonly Simplices[], turn: Turn): Window {
  const centre = bounds(parts, 3).map(([from, to]) => (from + to) / 2);
  let squared = 0;
  for (const { points } of parts) {
    for (let i = 0; i < points.length; i += 3) {
      const [x, y, z] = [
        points[i] - centre[0],
        points[i + 1] - centre[1],
        points[i + 2] - centre[2],
      ];
      squared = Math.max(squared, x * x + y * y + z * z);
    }
  }
  return ballWindow(centre, 1.12 * Math.sqrt(squared), turn);
}
