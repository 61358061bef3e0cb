// Enclosed flow: where no boundary prescribes a traction, the pressure is free up to a constant.
import { loadVector } from "../../fem/assembler.js";
import type { FreeConstant } from "../../fem/constraints.js";
import { cellsOf } from "../../fem/coverage.js";
import { type Field, zeroField } from "../../fem/field.js";
import { type Spaces, weakForm } from "../../fem/form.js";
import type { Term } from "../../fem/integrand.js";
import { integrateByCell } from "../../fem/integrate.js";
import { fieldsOfVector, layoutOf, unknownsOn } from "../../fem/layout.js";
import { lagrange } from "../../fem/space.js";
import { type Expr, zero } from "../../formula/expression.js";
import type { Measure } from "../../geometry/measure.js";
import { scaleBy } from "../../linalg/vector.js";
import { allCells, type CellSet, cellSetOf } from "../../mesh/sets.js";
import { boundaryData, type BoundaryPiece, isWall } from "../boundary.js";
import { partsWithout, pointIn } from "../checks.js";
import type { Stage } from "../equation.js";
import { CaseError } from "../errors.js";
import type { Setting } from "../setting.js";
import type { FlowPhysics } from "./physics.js";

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

const sumOver = ({ indices }: CellSet, byCell: Float64Array): number =>
  indices.reduce((sum, cell) => sum + byCell[cell], 0);

/** One fluid's pressure, by the names of its unknown and its test function. */
export interface Pressure {
  readonly unknown: string;
  readonly test: string;
  readonly measure: Measure;
  /** Matters only beside another fluid's. */
  readonly viscosity?: number;
}

/**
 * The level of the pressure on each part.
 * Fluids that share a part share its level. What quadrature leaves of a net
 * source goes to the less viscous one: in the other it would raise stresses by the ratio.
 */
export function pressureLevels(
  parts: readonly CellSet[],
  unknowns: Spaces,
  tests: Spaces,
  pressures: readonly Pressure[],
): FreeConstant[] {
  if (parts.length === 0) return [];
  const integrals = loadVector(
    weakForm(unknowns, tests).addAll(
      pressures.map(({ measure, test }) => ({ measure, text: test })),
    ),
  );
  const layout = layoutOf(unknowns);
  const shares = integrals.slice();
  const byField = fieldsOfVector(layout, shares);
  for (const { unknown, viscosity = 1 } of pressures)
    scaleBy(byField[unknown].values, 1 / viscosity);
  const nowhere = cellSetOf(parts[0].mesh, []);
  return parts.map((part) => {
    const mask = unknownsOn(layout, (name) =>
      pressures.some(({ unknown }) => unknown === name) ? part : nowhere,
    );
    const members = Int32Array.from(mask.keys()).filter((unknown) => mask[unknown]);
    return {
      unknowns: members,
      weights: Float64Array.from(members, (unknown) => integrals[unknown]),
      shares: Float64Array.from(members, (unknown) => shares[unknown]),
    };
  });
}

/** On each part the mean of a quantity, which has a term for each fluid; zero elsewhere. */
export function meansOn(parts: readonly CellSet[], terms: readonly Term[]): Field | Expr {
  if (parts.length === 0) return zero;
  const means = zeroField(lagrange(allCells(terms[0].measure.mesh), { order: 0 }));
  const totals = terms.map(({ measure, text, bindings }) =>
    integrateByCell(measure, text, bindings),
  );
  const volumes = terms.map(({ measure }) => integrateByCell(measure, "1"));
  for (const part of parts) {
    const [total, volume] = [totals, volumes].map((byFluid) =>
      byFluid.reduce((sum, byCell) => sum + sumOver(part, byCell), 0),
    );
    for (const cell of part.indices) means.values[means.space.cellNodes[cell]] = total / volume;
  }
  return means;
}

/** The shares of the flow through its walls that an enclosure may gain without a warning, and at all. */
const imbalance = { warned: 1e-3, refused: 0.2 };

/** An incompressible fluid cannot gain volume, so the walls of an enclosure must not add any. */
export function balanceCheck(
  { context }: Setting,
  { boundary, dilation }: Pick<FlowPhysics, "boundary" | "dilation">,
): (parts: CellSet[], stage: Stage) => void {
  let warned = false;
  return (parts, { cut, t }) => {
    if (parts.length === 0 || dilation !== zero) return;
    const walls = boundaryData(boundary.filter(isWall), cut);
    if (boundary.some(({ condition, moves }) => moves && condition.kind === "slip")) return;
    const [fluxes, speeds] = ["dot(value, n)", "abs(dot(value, n)) + norm(value)/100"].map((text) =>
      walls.map(({ measure, value }) => integrateByCell(measure, text, { value, t })),
    );
    for (const part of parts) {
      const [net, gross] = [fluxes, speeds].map((byWall) =>
        byWall.reduce((sum, byCell) => sum + sumOver(part, byCell), 0),
      );
      if (!(Math.abs(net) > (warned ? imbalance.refused : imbalance.warned) * gross)) continue;
      const reason = `the fluid round ${pointIn(part)} is enclosed, but its dirichlet data carry a net flux of ${net.toPrecision(3)} out of it${t > 0 ? ` at t = ${t}` : ""}`;
      if (Math.abs(net) > imbalance.refused * gross)
        throw new CaseError(["boundary"], `${reason}: balance them or add an outflow`);
      context.warn(`boundary: ${reason}; this is spread evenly over the fluid.`);
      warned = true;
    }
  };
}
