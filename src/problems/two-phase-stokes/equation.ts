import { freeLevels } from "../../fem/free-levels.js";
import type { Field } from "../../fem/field.js";
import type { Spaces } from "../../fem/form.js";
import { findFault } from "../../fem/integrate.js";
import { fieldSymbol } from "../../fem/symbols.js";
import { negate } from "../../formula/algebra.js";
import { type Expr, zero } from "../../formula/expression.js";
import { mapEntries } from "../../formula/tensor.js";
import type { Cut } from "../../geometry/cut.js";
import { formatPoint } from "../../mesh/errors.js";
import { allCells, type CellSet } from "../../mesh/sets.js";
import { flowSpaces } from "../../methods/flow-elements.js";
import { checkMeshAnchored } from "../anchoring.js";
import { boundaryData, type BoundaryPiece } from "../boundary.js";
import { checkPositive } from "../checks.js";
import type { Equation, Stage } from "../equation.js";
import { CaseError } from "../errors.js";
import { readFlowElement } from "../flow/element.js";
import { balanceCheck, enclosedParts } from "../flow/enclosure.js";
import { bySide, checkInterfaceIsInterior, phaseExtension, sides } from "../phases.js";
import { checkRigidlyHeld } from "../rigid-motions.js";
import type { Setting } from "../setting.js";
import { twoFluidMetrics } from "./metrics.js";
import { isZero, meanViscosity, type TwoFluids } from "./physics.js";
import type { TwoFluidCase } from "./schema.js";
import {
  type Arrangement,
  conditionsOf,
  nameOn,
  twoFluidTerms,
  twoFluidTractions,
} from "./terms.js";

function arrange(
  setting: Setting<TwoFluidCase>,
  fluids: TwoFluids,
  cut: Cut,
  levelSet: Expr | Field,
): Arrangement {
  const { element, stabilization } = setting.spec;
  const pair = readFlowElement(setting);
  const extensions = bySide((side) =>
    phaseExtension(cut, side, stabilization.ghost.facets ?? "band"),
  );
  const shared = element.enrichVelocity ? {} : { u: flowSpaces(pair, allCells(cut.mesh)).u };
  const spaces = bySide((side) => ({ ...flowSpaces(pair, extensions[side].cells), ...shared }));
  return { setting, fluids, cut, levelSet, extensions, spaces };
}

function checkCoefficients(fluids: TwoFluids, { cut, t }: Stage): void {
  for (const side of sides) checkPositive({ ...fluids[side].viscosity, measure: cut[side] }, t);
  const { path, value } = fluids.tension;
  const point = findFault(cut.boundary, "value < 0", { value, t }, (share) => share === 0);
  if (point)
    throw new CaseError(path, `this must not be negative, but is near ${formatPoint(point)}`);
}

/** The equation for each position of the interface, given as a setting that stands still there. */
export function twoFluidEquations(
  setting: Setting<TwoFluidCase>,
  fluids: TwoFluids,
): (placed: Setting<TwoFluidCase>, levelSet: Expr | Field) => Equation {
  const { spec, formulas } = setting;
  const boundary = sides.flatMap((side) => fluids[side].boundary);
  checkRigidlyHeld(setting, boundary);
  // To an enclosure, a jump of the normal velocity is one more wall that fluid passes.
  const leak: BoundaryPiece = {
    condition: { kind: "dirichlet", value: mapEntries(fluids.velocityJump.value, negate) },
    path: fluids.velocityJump.path,
    parts: [],
    moves: false,
    faces: () => [],
    on: (cut) => cut.boundary,
  };
  const checkBalance = balanceCheck(setting, {
    boundary: [...boundary, leak],
    dilation: sides.map((side) => fluids[side].dilation).find((each) => !isZero(each)) ?? zero,
  });

  return (placed, levelSet) => {
    const { cut } = placed.motion.at(0, 0);
    checkInterfaceIsInterior(cut);
    const arrangement = arrange(placed, fluids, cut, levelSet);
    const named = (velocity: string, pressure: string): Spaces =>
      Object.fromEntries([
        ...sides.map((side) => [nameOn(spec, side, velocity), arrangement.spaces[side].u]),
        ...sides.map((side) => [nameOn(spec, side, pressure), arrangement.spaces[side].p]),
      ]);
    const added = conditionsOf(arrangement, 0);
    const unknowns = { ...named("u", "p"), ...added.unknowns };
    const tests = { ...named("v", "q"), ...added.tests };
    const everywhere = allCells(cut.mesh);
    const enclosed = (stage: Stage): CellSet[] => enclosedParts(everywhere, boundary, stage);
    return {
      unknowns,
      tests,
      phases: sides.map((side) => ({
        side,
        names: new Map([
          ["u", fieldSymbol(nameOn(spec, side, "u"), formulas.dim)],
          ["p", fieldSymbol(nameOn(spec, side, "p"), 1)],
        ]),
      })),
      activeCells: (_, unknown) => unknowns[unknown].cells,
      terms(stage) {
        checkCoefficients(fluids, stage);
        checkMeshAnchored(setting, cut, boundary);
        checkBalance(enclosed(stage), stage);
        return twoFluidTerms(arrangement, stage.t);
      },
      flux: { components: formulas.dim, at: ({ t }) => twoFluidTractions(arrangement, t) },
      data: () => [
        ...sides.flatMap((side) => [
          { ...fluids[side].viscosity, measure: cut[side] },
          { ...fluids[side].force, measure: cut[side] },
          ...boundaryData(fluids[side].boundary, cut),
        ]),
        ...[fluids.tension, fluids.velocityJump, fluids.tractionJump].map((given) => ({
          ...given,
          measure: cut.boundary,
        })),
      ],
      freeConstants: (stage) =>
        freeLevels(
          enclosed(stage),
          unknowns,
          tests,
          sides.map((side) => ({
            unknown: nameOn(spec, side, "p"),
            test: nameOn(spec, side, "q"),
            measure: cut[side],
            viscosity: meanViscosity(fluids[side], cut[side], stage.t),
          })),
        ),
      metrics: (stage, fields) => twoFluidMetrics(arrangement, fields, enclosed(stage), stage.t),
      regions: (fields) =>
        sides.map((side) => ({
          name: side,
          side,
          fields: { u: fields[nameOn(spec, side, "u")], p: fields[nameOn(spec, side, "p")] },
        })),
    };
  };
}
