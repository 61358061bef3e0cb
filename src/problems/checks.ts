// Refusals of cases that have no meaningful solution, each with a place.
import { cellsOf } from "../fem/coverage.js";
import { findFault, integrateByCell } from "../fem/integrate.js";
import { isScalar } from "../formula/tensor.js";
import { type ConnectedParts, connectedParts, insideParts } from "../geometry/components.js";
import type { Cut } from "../geometry/cut.js";
import { type Measure, totalWeight } from "../geometry/measure.js";
import { cellCentroid } from "../mesh/cell-map.js";
import { formatPoint } from "../mesh/errors.js";
import { type CellSet, cellSetOf } from "../mesh/sets.js";
import { type BoundaryPiece, isWall } from "./boundary.js";
import type { Datum } from "./equation.js";
import { CaseError } from "./errors.js";
import type { Setting } from "./setting.js";

const atTime = (t: number): string => (t > 0 ? ` at t = ${t}` : "");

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

const partsByCells = new WeakMap<CellSet, ConnectedParts>();

/** The connected parts of some cells that hold none of the `anchors`. */
export function partsWithout(cells: CellSet, anchors: readonly CellSet[]): CellSet[] {
  if (!partsByCells.has(cells)) partsByCells.set(cells, connectedParts(cells));
  return unanchored(cells, partsByCells.get(cells) as ConnectedParts, anchors);
}

function unanchored(
  cells: CellSet,
  { count, partOf }: ConnectedParts,
  anchors: readonly CellSet[],
): CellSet[] {
  const members: (number[] | undefined)[] = Array.from({ length: count }, () => []);
  for (const { indices } of anchors) for (const cell of indices) members[partOf[cell]] = undefined;
  if (members.every((part) => part === undefined)) return [];
  for (const cell of cells.indices) members[partOf[cell]]?.push(cell);
  return members.flatMap((part) => (part ? [cellSetOf(cells.mesh, part)] : []));
}

/** The cells in which a formula is not zero. */
export function supportOf({ value, measure }: Datum, t: number): CellSet {
  const totals = integrateByCell(measure, "norm(value)", { value, t });
  return cellSetOf(
    measure.mesh,
    cellsOf(measure).indices.filter((cell) => totals[cell] !== 0),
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

/** Refuses a steady problem in which nothing fixes the level of the solution on some part. */
export function checkAnchored(
  { spec }: Setting,
  inside: Measure,
  anchors: readonly CellSet[],
): void {
  // The case's own terms may fix it, and if they do not, the matrix is found singular.
  if (Object.keys(spec.terms).length > 0) return;
  refuseFloating(partsWithout(cellsOf(inside), anchors)[0]);
}

/**
 * As `checkAnchored`, with the walls among the anchors, and also for a part that is so near another
 * that their cells touch.
 */
export function checkDomainAnchored(
  setting: Setting,
  cut: Cut,
  boundary: readonly BoundaryPiece[],
  otherAnchors: () => CellSet[] = () => [],
): void {
  const isWalledIn = boundary.every((piece) => isWall(piece) || totalWeight(piece.on(cut)) === 0);
  if (isWalledIn || Object.keys(setting.spec.terms).length > 0) return;
  const anchors = [...boundary.filter(isWall).map(({ on }) => cellsOf(on(cut))), ...otherAnchors()];
  checkAnchored(setting, cut.inside, anchors);
  // Crumbs smaller than a cell are left to the warnings, as the linear method breaks them off thin tips.
  const holdsCell = ({ indices }: CellSet): boolean =>
    indices.some((cell) => cut.interiorCells.mask[cell]);
  refuseFloating(unanchored(cut.activeCells, insideParts(cut), anchors).find(holdsCell));
}

function refuseFloating(floating: CellSet | undefined): void {
  if (!floating) return;
  throw new CaseError(
    ["boundary"],
    `the part of the domain round ${pointIn(floating)} is floating: no dirichlet condition reaches it, so its solution is not unique`,
  );
}
