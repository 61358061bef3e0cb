// Points on a shape's boundary, found without a mesh. Only the zero set matters, not the level set's scale.
import { type Bounds, halfOf, longestSide } from "../../mesh/bounds.js";
import { along } from "../../mesh/vectors.js";
import type { Probe } from "../probe.js";

const gradient = new Float64Array(3);

/** Moves a point onto the boundary by Newton's method. False if it does not get there. */
export function project(probe: Probe, point: Float64Array, tolerance: number): boolean {
  const { dim } = probe;
  for (let iteration = 0; iteration < 40; iteration++) {
    const value = probe.evaluate(point, gradient);
    if (value === 0) return true;
    let squared = 0;
    for (let i = 0; i < dim; i++) squared += gradient[i] * gradient[i];
    if (!(squared > 0 && squared < Infinity && Number.isFinite(value))) return false;
    for (let i = 0; i < dim; i++) point[i] -= (value * gradient[i]) / squared;
    if (value * value <= tolerance * tolerance * squared) return true;
  }
  return false;
}

/** The unit normal at a point of the boundary, from inside to outside. */
export function normalAt(probe: Probe, point: Float64Array): Float64Array {
  const normal = new Float64Array(probe.dim);
  probe.evaluate(point, normal);
  const length = Math.hypot(...normal);
  return normal.map((component) => component / length);
}

/** Limits the search in one box, where loose bounds may leave every part of it in doubt. */
const mostAttempts = 60;

/** A point of the boundary in a box, even of a body that is much smaller than the box. */
export function boundaryPointIn(probe: Probe, box: Bounds): Float64Array | undefined {
  const { dim } = probe;
  const tolerance = 1e-6 * longestSide(box);
  const point = new Float64Array(dim);
  const pending = [box];
  for (let attempt = 0; attempt < mostAttempts && attempt < pending.length; attempt++) {
    const part = pending[attempt];
    // Off centre, where a symmetric body's gradient would vanish.
    for (let i = 0; i < dim; i++)
      point[i] = part[i] + (0.49 + 0.013 * i) * (part[dim + i] - part[i]);
    const isInBox = (x: number, i: number): boolean =>
      x >= box[i] - tolerance && x <= box[dim + i] + tolerance;
    if (project(probe, point, tolerance) && point.every(isInBox)) return point;
    pushDoubtfulHalves(probe, part, pending);
  }
  return undefined;
}

/** Up to about `count` points, spread over all of the boundary that lies in a box. */
export function sampleBoundary(probe: Probe, region: Bounds, count: number): Float64Array[] {
  const finest = 1e-4 * longestSide(region);
  let boxes = [region];
  while (boxes.length > 0 && 1.5 * boxes.length < count && longestSide(boxes[0]) > finest) {
    const halves: Bounds[] = [];
    for (const box of boxes) pushDoubtfulHalves(probe, box, halves);
    boxes = halves;
  }
  return boxes.flatMap((box) => {
    const point = boundaryPointIn(probe, box);
    return point && (separates(probe, point, 1e-7 * longestSide(box)) || probe.isAtWall?.())
      ? [point]
      : [];
  });
}

/**
 * Whether a zero has the inside on one side and the outside on the other, `nudge` away. One on a
 * face that two parts of a union share has not.
 */
export function separates(probe: Probe, point: Float64Array, nudge: number): boolean {
  const normal = normalAt(probe, point);
  const step = nudge + 1e-14 * Math.hypot(...point);
  return (
    probe.evaluate(along(point, normal, -step)) < 0 &&
    probe.evaluate(along(point, normal, step)) > 0
  );
}

function pushDoubtfulHalves(probe: Probe, box: Bounds, boxes: Bounds[]): void {
  for (let side = 0; side < 2; side++) {
    const half = halfOf(box, side, new Float64Array(box.length));
    if (probe.sideOf(half) === 0) boxes.push(half);
  }
}
