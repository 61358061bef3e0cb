import type { PlotPoint } from "./axes.js";

/**
 * The first, lowest, highest and last point of each column of a picture, in their order. A line
 * through them inks the same pixels as one through all the points, so no spike is lost.
 */
export function thinned(
  x: ArrayLike<number>,
  y: ArrayLike<number>,
  columnOf: (x: number) => number,
): PlotPoint[] {
  const points: PlotPoint[] = [];
  for (let first = 0, next = 1; first < x.length; first = next++) {
    const column = columnOf(x[first]);
    let lowest = first;
    let highest = first;
    for (; next < x.length && columnOf(x[next]) === column; next++) {
      if (y[next] < y[lowest]) lowest = next;
      if (y[next] > y[highest]) highest = next;
    }
    const kept = [first, Math.min(lowest, highest), Math.max(lowest, highest), next - 1];
    for (const index of new Set(kept)) points.push([x[index], y[index]]);
  }
  return points;
}
