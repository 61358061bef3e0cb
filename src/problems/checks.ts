// Refusals of a case's data, each with a place.
import { findFault } from "../fem/integrate.js";
import { isScalar } from "../formula/tensor.js";
import { cellCentroid } from "../mesh/cell-map.js";
import { formatPoint } from "../mesh/errors.js";
import type { CellSet } from "../mesh/sets.js";
import type { Datum } from "./equation.js";
import { atTime, CaseError } from "./errors.js";

export function checkInitialHasTime({
  initial,
  time,
}: {
  initial?: unknown;
  time?: unknown;
}): void {
  if (initial && !time)
    throw new CaseError(["initial"], 'a steady problem has no initial value: add "time"');
}

export function checkFinite({ path, value, measure }: Datum, t: number): void {
  const point = findFault(measure, "value", { value, t }, Number.isFinite);
  if (point)
    throw new CaseError(path, `this is not a finite number near ${formatPoint(point)}${atTime(t)}`);
}

export function checkPositive(
  { path, value, measure }: Datum,
  t: number,
  meaning = "positive",
): void {
  if (isScalar(value) && value.op === "constant") {
    if (value.value > 0) return;
    throw new CaseError(path, `this must be ${meaning}`);
  }
  const point = findFault(measure, "value <= 0", { value, t }, (integral) => integral === 0);
  if (point)
    throw new CaseError(
      path,
      `this must be ${meaning}, but it is not near ${formatPoint(point)}${atTime(t)}`,
    );
}

/** A point near the middle of some cells, within one of them. */
export function pointIn({ mesh, indices }: CellSet): string {
  const centroids = Array.from(indices, (cell) => {
    const centroid = new Float64Array(mesh.dim);
    cellCentroid(mesh, cell, centroid);
    return centroid;
  });
  const middle = centroids[0].map(
    (_, axis) => centroids.reduce((sum, x) => sum + x[axis], 0) / centroids.length,
  );
  const distance = (x: Float64Array): number =>
    Math.hypot(...x.map((each, axis) => each - middle[axis]));
  return formatPoint(centroids.reduce((best, x) => (distance(x) < distance(best) ? x : best)));
}
