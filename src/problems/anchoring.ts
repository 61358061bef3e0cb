// Refusals of steady problems in which nothing fixes the level of the solution on some part.
import { cellsOf } from "../fem/coverage.js";
import { integrateByCell } from "../fem/integrate.js";
import { type ConnectedParts, connectedParts, insideParts } from "../geometry/components.js";
import type { Cut } from "../geometry/cut.js";
import { totalWeight } from "../geometry/measure.js";
import { allCells, type CellSet, cellSetOf } from "../mesh/sets.js";
import { type BoundaryPiece, isWall } from "./boundary.js";
import { pointIn } from "./checks.js";
import type { Datum } from "./equation.js";
import { CaseError } from "./errors.js";
import type { Setting } from "./setting.js";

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

/** As `partsWithout` for a cut's inside, and also a part so near another that their cells touch. */
export function insidePartsWithout(cut: Cut, anchors: readonly CellSet[]): CellSet[] {
  const apart = partsWithout(cellsOf(cut.inside), anchors);
  // Crumbs smaller than a cell are left to the warnings, as the linear method breaks them off thin tips.
  const holdsCell = ({ indices }: CellSet): boolean =>
    indices.some((cell) => cut.interiorCells.mask[cell]);
  return [...apart, ...unanchored(cut.activeCells, insideParts(cut), anchors).filter(holdsCell)];
}

/** The case's own terms may fix the solution, and if they do not, the matrix is found singular. */
export const hasOwnTerms = ({ spec }: Setting): boolean => Object.keys(spec.terms).length > 0;

const wallCells = (boundary: readonly BoundaryPiece[], cut: Cut): CellSet[] =>
  boundary.filter(isWall).map(({ on }) => cellsOf(on(cut)));

function refuseFloating([floating]: readonly CellSet[]): void {
  if (!floating) return;
  throw new CaseError(
    ["boundary"],
    `the part of the domain round ${pointIn(floating)} is floating: no dirichlet condition reaches it, so its solution is not unique`,
  );
}

/** For a solution that fills the mesh. */
export function checkMeshAnchored(
  setting: Setting,
  cut: Cut,
  boundary: readonly BoundaryPiece[],
): void {
  if (hasOwnTerms(setting)) return;
  refuseFloating(partsWithout(allCells(cut.mesh), wallCells(boundary, cut)));
}

/** For a solution on the inside of a cut. */
export function checkDomainAnchored(
  setting: Setting,
  cut: Cut,
  boundary: readonly BoundaryPiece[],
  otherAnchors: () => CellSet[] = () => [],
): void {
  const isWalledIn = boundary.every((piece) => isWall(piece) || totalWeight(piece.on(cut)) === 0);
  if (isWalledIn || hasOwnTerms(setting)) return;
  refuseFloating(insidePartsWithout(cut, [...wallCells(boundary, cut), ...otherAnchors()]));
}
