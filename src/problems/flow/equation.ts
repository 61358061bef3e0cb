import { freeLevels, meansOn } from "../../fem/free-levels.js";
import { zero } from "../../formula/expression.js";
import type { CellSet } from "../../mesh/sets.js";
import { flowSpaces } from "../../methods/flow-elements.js";
import { checkDomainAnchored } from "../anchoring.js";
import { boundaryData, type BoundaryPiece, isOnCut } from "../boundary.js";
import { layerCheck } from "../boundary-layer.js";
import { checkPositive } from "../checks.js";
import type { BoundaryFlux, Datum, Equation, Fields, Stage } from "../equation.js";
import { errorNorms } from "../error-norms.js";
import type { Metrics } from "../problem.js";
import { checkRigidlyHeld } from "../rigid-motions.js";
import type { Setting } from "../setting.js";
import { wallsOf } from "../walls.js";
import { readFlowElement } from "./element.js";
import { balanceCheck, enclosedParts } from "./enclosure.js";
import { forces } from "./forces.js";
import { type FlowPhysics, readFlowPhysics, stress } from "./physics.js";
import { flowScales } from "./scales.js";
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
  const mean = meansOn(enclosed, [{ measure: cut.inside, text: "p - exact", bindings }]);
  return { ...errors, ...errorNorms("p", cut.inside, "p - exact - mean", { ...bindings, mean }) };
}

export function flowEquation(setting: Setting<FlowCase>): Equation {
  const { spec, motion } = setting;
  const element = readFlowElement(setting);
  const physics = readFlowPhysics(setting);
  const { boundary, initial } = physics;
  if (!spec.time) checkRigidlyHeld(setting, boundary, 'add "time"');
  else if (!initial) checkRigidlyHeld(setting, boundary, "start from a given initial.u");
  const spaces = flowSpaces(element, motion.cover.cells);
  const { components } = spaces.u;
  const walls = wallsOf(setting, boundary, components);
  const unknowns = { ...spaces, ...walls.unknowns };
  const tests = { v: spaces.u, q: spaces.p, ...walls.tests };
  const scales = flowScales(setting, physics);
  const terms = flowTerms(setting, physics, element, spaces, walls, scales);
  const tractions = (pieces: readonly BoundaryPiece[], stage: Stage): BoundaryFlux[] =>
    pieces.flatMap((piece) => terms.traction(piece, stage));
  const onCut = boundary.filter(isOnCut);
  const enclosed = (stage: Stage): CellSet[] =>
    enclosedParts(pressureExtension(spec, stage).cells, boundary, stage);
  const checkBalance = balanceCheck(setting, physics);
  const viscosity = ({ cut }: Stage): Datum => ({
    path: ["physics", "viscosity"],
    value: physics.viscosity,
    measure: cut.inside,
  });

  const checkLayers = layerCheck(setting, {
    diffusion: physics.viscosity,
    excess: `(I - [${["x", "y", "z"].slice(0, components).map((axis) => `n.${axis}*n`)}])*(flux - ${stress("u", "0", "diffusion")}*n)`,
    doubt: "the friction there, and any separation, may be far off",
    range: (stage) => Math.max(scales.flowSpeed(stage), scales.forceRate * scales.length),
  });

  function loads(stage: Stage, fields: Fields): Metrics {
    const reported = tractions(onCut, stage);
    checkLayers(reported, stage, fields);
    return forces(reported, fields);
  }

  function check(stage: Stage, steady: boolean): void {
    const { cut, t } = stage;
    checkPositive(viscosity(stage), t);
    if (steady) checkDomainAnchored(setting, cut, boundary);
    checkBalance(enclosed(stage), stage);
  }

  return {
    unknowns,
    tests,
    activeCells: (stage, unknown) =>
      walls.activeCells(stage.cut, unknown) ??
      (unknown === "u" ? stage.lasting : pressureExtension(spec, stage)).cells,
    // Mass leaks with the pressure. The velocity is the same on both sides, unless it may slip.
    leaksThrough: (stage) =>
      onCut.every(({ condition }) => condition.kind === "dirichlet")
        ? pressureExtension(spec, stage)
        : stage.lasting,
    judgedCells: setting.motion.changingCells && (({ cut }) => cut.activeCells),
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
      freeLevels(enclosed(stage), unknowns, tests, [
        { unknown: "p", test: "q", measure: stage.cut.inside },
      ]).map((level) => ({
        ...level,
        defectVaries: spec.stabilization.pressurePenalty === "mixed",
      })),
    flux: { components, at: (stage) => tractions(boundary, stage), check: checkLayers },
    metrics: (stage, fields) => ({
      ...flowErrors(setting, physics, stage, fields),
      ...(setting.shape && loads(stage, fields)),
    }),
    regions: ({ u, p }) => [{ name: "domain", side: "inside", fields: { u, p } }],
  };
}
