import { cellsOf } from "../../fem/coverage.js";
import { integrateByCell } from "../../fem/integrate.js";
import { zero } from "../../formula/expression.js";
import type { CellSet } from "../../mesh/sets.js";
import { flowSpaces } from "../../methods/flow-elements.js";
import { type BoundaryPiece, boundaryData, isWall } from "../boundary.js";
import { checkAnchored, checkPositive, pointIn } from "../checks.js";
import type { BoundaryFlux, Datum, Equation, Fields, Stage } from "../equation.js";
import { errorNorms } from "../error-norms.js";
import { CaseError } from "../errors.js";
import type { Metrics } from "../problem.js";
import type { Setting } from "../setting.js";
import { wallsOf } from "../walls.js";
import { readFlowElement } from "./element.js";
import { enclosedParts, meansOn, pressureLevels, sumOver } from "./enclosure.js";
import { forces } from "./forces.js";
import { type FlowPhysics, readFlowPhysics } from "./physics.js";
import type { FlowCase } from "./schema.js";
import { pressureExtension } from "./stabilization.js";
import { flowTerms } from "./terms.js";

function flowErrors(
  { spec }: Setting<FlowCase>,
  { exact, boundary }: FlowPhysics,
  stage: Stage,
  { u, p }: Fields,
): Metrics {
  if (!exact) return {};
  const { cut, t } = stage;
  const errors = errorNorms("u", cut.inside, "u - exact", { u, exact: exact.u, t });
  if (spec.exact?.p === undefined) return errors;
  const bindings = { p, exact: exact.p, t };
  const enclosed = enclosedParts(cut.activeCells, boundary, stage);
  const mean = enclosed.length > 0 ? meansOn(enclosed, cut.inside, "p - exact", bindings) : zero;
  return { ...errors, ...errorNorms("p", cut.inside, "p - exact - mean", { ...bindings, mean }) };
}

/** The shares of the flow through its walls that an enclosure may gain without a warning, and at all. */
const imbalance = { warned: 1e-3, refused: 0.2 };

/** An incompressible fluid cannot gain volume, so the walls of an enclosure must not add any. */
function balanceCheck(
  { context }: Setting,
  { boundary, dilation }: FlowPhysics,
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

export function flowEquation(setting: Setting<FlowCase>): Equation {
  const { spec, motion } = setting;
  const element = readFlowElement(setting);
  const physics = readFlowPhysics(setting);
  const { boundary, initial } = physics;
  const spaces = flowSpaces(element, motion.cover.cells);
  const { components } = spaces.u;
  const walls = wallsOf(setting, boundary, components);
  const unknowns = { ...spaces, ...walls.unknowns };
  const tests = { v: spaces.u, q: spaces.p, ...walls.tests };
  const terms = flowTerms(setting, physics, element, spaces, walls);
  const tractions = (pieces: readonly BoundaryPiece[], stage: Stage): BoundaryFlux[] =>
    pieces.flatMap((piece) => terms.traction(piece, stage));
  const onCut = boundary.filter(({ parts }) => parts.includes("cut"));
  const checkBalance = balanceCheck(setting, physics);
  const viscosity = ({ cut }: Stage): Datum => ({
    path: ["physics", "viscosity"],
    value: physics.viscosity,
    measure: cut.inside,
  });

  function check(stage: Stage, steady: boolean): void {
    const { cut, t } = stage;
    checkPositive(viscosity(stage), t);
    if (steady)
      checkAnchored(
        cut.inside,
        boundary.filter(isWall).map(({ on }) => cellsOf(on(cut))),
      );
    checkBalance(enclosedParts(pressureExtension(spec, stage).cells, boundary, stage), stage);
  }

  return {
    unknowns,
    tests,
    activeCells: (stage, unknown) =>
      walls.activeCells(stage.cut, unknown) ??
      (unknown === "u" ? stage.lasting : pressureExtension(spec, stage)).cells,
    terms(stage) {
      check(stage, !stage.rate);
      return terms.all(stage);
    },
    evolution: {
      unknowns: ["u"],
      start(stage) {
        check(stage, !initial);
        return terms.start(stage);
      },
    },
    data: (stage) => [
      viscosity(stage),
      {
        path: spec.physics.force === undefined ? ["exact"] : ["physics", "force"],
        value: physics.force,
        measure: stage.cut.inside,
      },
      ...boundaryData(boundary, stage.cut),
      {
        path: [spec.initial ? "initial" : "exact"],
        value: initial?.u ?? zero,
        measure: stage.cut.inside,
      },
    ],
    freeConstants: (stage) =>
      pressureLevels(
        enclosedParts(pressureExtension(spec, stage).cells, boundary, stage),
        unknowns,
        tests,
        stage.cut.inside,
      ).map((level) => ({
        ...level,
        defectVaries: spec.stabilization.pressurePenalty === "mixed",
      })),
    flux: { components, at: (stage) => tractions(boundary, stage) },
    metrics: (stage, fields) => ({
      ...flowErrors(setting, physics, stage, fields),
      ...(setting.shape && forces(tractions(onCut, stage), fields)),
    }),
    regions: ({ u, p }) => [{ name: "domain", side: "inside", fields: { u, p } }],
  };
}
