// Enclosed flow: where no boundary prescribes a traction, the pressure is free up to a constant.
import { loadVector } from "../../fem/assembler.js";
import type { FreeConstant } from "../../fem/constraints.js";
import { cellsOf } from "../../fem/coverage.js";
import { type Field, zeroField } from "../../fem/field.js";
import { type Spaces, weakForm } from "../../fem/form.js";
import type { Bindings } from "../../fem/integrand.js";
import { integrateByCell } from "../../fem/integrate.js";
import { layoutOf, unknownsOn } from "../../fem/layout.js";
import { lagrange } from "../../fem/space.js";
import type { Measure } from "../../geometry/measure.js";
import { type CellSet, cellSetOf } from "../../mesh/sets.js";
import { type BoundaryPiece, isWall } from "../boundary.js";
import { partsWithout } from "../checks.js";
import type { Stage } from "../equation.js";

/** The connected parts of `cells` that walls enclose. */
export function enclosedParts(
  cells: CellSet,
  boundary: readonly BoundaryPiece[],
  { cut }: Stage,
): CellSet[] {
  return partsWithout(
    cells,
    boundary.filter((piece) => !isWall(piece)).map(({ on }) => cellsOf(on(cut))),
  );
}

export const sumOver = ({ indices }: CellSet, byCell: Float64Array): number =>
  indices.reduce((sum, cell) => sum + byCell[cell], 0);

/** The level of the pressure `p` on each part. */
export function pressureLevels(
  parts: readonly CellSet[],
  unknowns: Spaces,
  tests: Spaces,
  inside: Measure,
): FreeConstant[] {
  if (parts.length === 0) return [];
  const integrals = loadVector(weakForm(unknowns, tests).add(inside, "q"));
  const nowhere = cellSetOf(inside.mesh, []);
  return parts.map((part) => {
    const mask = unknownsOn(layoutOf(unknowns), (name) => (name === "p" ? part : nowhere));
    const members = Int32Array.from(mask.keys()).filter((unknown) => mask[unknown]);
    return {
      unknowns: members,
      weights: Float64Array.from(members, (unknown) => integrals[unknown]),
    };
  });
}

/** The field that is the mean of a formula on each part, and zero elsewhere. */
export function meansOn(
  parts: readonly CellSet[],
  inside: Measure,
  text: string,
  bindings: Bindings,
): Field {
  const means = zeroField(lagrange(cellsOf(inside), { order: 0 }));
  const [totals, volumes] = [integrateByCell(inside, text, bindings), integrateByCell(inside, "1")];
  for (const part of parts) {
    const mean = sumOver(part, totals) / sumOver(part, volumes);
    for (const cell of part.indices) means.values[means.space.cellNodes[cell]] = mean;
  }
  return means;
}
