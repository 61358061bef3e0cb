import { gridOf } from "./grid.js";
import { cachedPerMesh } from "./mesh.js";

/** An axis-parallel box: `dim` lower bounds, then `dim` upper bounds. */
export type Bounds = Float64Array;

/** Writes the bounds of some points, `dim` coordinates each. */
export function boundsOf(
  dim: number,
  points: ArrayLike<number>,
  out: Bounds = new Float64Array(2 * dim),
): Bounds {
  for (let axis = 0; axis < dim; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = axis; i < points.length; i += dim) {
      if (points[i] < low) low = points[i];
      if (points[i] > high) high = points[i];
    }
    out[axis] = low;
    out[dim + axis] = high;
  }
  return out;
}

export const meshBounds = cachedPerMesh((mesh): Bounds => {
  const { dim, vertices } = mesh;
  const corners = gridOf(mesh) && [...vertices.subarray(0, dim), ...vertices.subarray(-dim)];
  return boundsOf(dim, corners ?? vertices);
});

/** How far round-off may have moved a coordinate, or the difference of two. */
export const coordinateRoundOff = cachedPerMesh(
  (mesh) => 8 * Number.EPSILON * Math.max(...meshBounds(mesh).map(Math.abs)),
);

/** Writes the box that starts at `boxes[at]`, grown by `margin` on every side. */
export function growBounds(boxes: Float64Array, at: number, margin: number, out: Bounds): Bounds {
  for (let i = 0; i < out.length; i++)
    out[i] = boxes[at + i] + (2 * i < out.length ? -margin : margin);
  return out;
}

export function longestAxis(box: Bounds): number {
  const dim = box.length / 2;
  let longest = 0;
  for (let axis = 1; axis < dim; axis++) {
    // Sides that are equal but for round-off give the same answer everywhere.
    if (box[dim + axis] - box[axis] > 1.001 * (box[dim + longest] - box[longest])) longest = axis;
  }
  return longest;
}

export function longestSide(box: Bounds): number {
  const axis = longestAxis(box);
  return box[box.length / 2 + axis] - box[axis];
}

/** Writes the lower (0) or upper (1) half of a box, cut across its longest axis. */
export function halfOf(box: Bounds, half: number, out: Bounds): Bounds {
  const dim = box.length / 2;
  const axis = longestAxis(box);
  const middle = (box[axis] + box[dim + axis]) / 2;
  for (let i = 0; i < 2 * dim; i++) out[i] = box[i];
  out[half === 0 ? dim + axis : axis] = middle;
  return out;
}

/** The squared distance between a box and the one that starts at `boxes[at]`. */
export function squaredGap(box: Bounds, boxes: Float64Array, at = 0): number {
  const dim = box.length / 2;
  let sum = 0;
  for (let axis = 0; axis < dim; axis++) {
    const gap = Math.max(boxes[at + axis] - box[dim + axis], box[axis] - boxes[at + dim + axis]);
    if (gap > 0) sum += gap * gap;
  }
  return sum;
}

/** Whether a box touches the one that starts at `at` in a list. */
export function meets(box: Bounds, boxes: Float64Array, at = 0): boolean {
  const dim = box.length >> 1;
  for (let axis = 0; axis < dim; axis++)
    if (boxes[at + axis] > box[dim + axis] || box[axis] > boxes[at + dim + axis]) return false;
  return true;
}

/** As in [0, 1] × [0, 2]. */
export function formatBounds(box: Bounds): string {
  const dim = box.length / 2;
  // An end that is round-off beside the box's size is 0.
  const rounded = (x: number): number =>
    Math.abs(x) < 1e-5 * longestSide(box) ? 0 : Number(x.toPrecision(4));
  return Array.from(
    { length: dim },
    (_, i) => `[${rounded(box[i])}, ${rounded(box[dim + i])}]`,
  ).join(" × ");
}
