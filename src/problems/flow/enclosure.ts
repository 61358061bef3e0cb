// Enclosed flow: where no boundary prescribes a traction, the pressure is free up to a constant.
import { cellsOf } from "../../fem/coverage.js";
import { sumOver } from "../../fem/free-levels.js";
import { integrateByCell } from "../../fem/integrate.js";
import { zero } from "../../formula/expression.js";
import type { CellSet } from "../../mesh/sets.js";
import { partsWithout } from "../anchoring.js";
import { boundaryData, type BoundaryPiece, isWall } from "../boundary.js";
import { pointIn } from "../checks.js";
import type { Stage } from "../equation.js";
import { atTime, CaseError } from "../errors.js";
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
      const reason = `the fluid round ${pointIn(part)} is enclosed, but its dirichlet data carry a net flux of ${net.toPrecision(3)} out of it${atTime(t)}`;
      if (Math.abs(net) > imbalance.refused * gross)
        throw new CaseError(["boundary"], `${reason}: balance them or add an outflow`);
      context.warn(`boundary: ${reason}; this is spread evenly over the fluid.`);
      warned = true;
    }
  };
}
