// −div(flux(u)) = load on each side of an interface, across which u and its flux may jump.
import type { Term } from "../../fem/integrand.js";
import { integrateEach } from "../../fem/integrate.js";
import { lagrange } from "../../fem/space.js";
import { zero } from "../../formula/expression.js";
import type { Side } from "../../geometry/cut.js";
import { ghostPenalty } from "../../methods/ghost-penalty.js";
import type { Material } from "../../methods/interface-coupling.js";
import { checkMeshAnchored } from "../anchoring.js";
import { boundaryData } from "../boundary.js";
import type { Equation, Fields } from "../equation.js";
import {
  bySide,
  checkInterfaceIsInterior,
  phaseExtension,
  phaseRegions,
  phasesOf,
  sided,
  sidedName,
  sides,
} from "../phases.js";
import type { Metrics } from "../problem.js";
import { checkRigidlyHeld } from "../rigid-motions.js";
import type { Setting } from "../setting.js";
import { readGhostWeight, readNitschePenalty } from "../weights.js";
import { twoMaterialConditions } from "./conditions.js";
import type { Law } from "./laws.js";
import { componentsOf, readJump, readMaterial } from "./materials.js";
import { defaultWeights, type TwoMaterialCase } from "./schema.js";

/** The square of each error, for the difference `e` and its flux. */
const errorSquares = {
  "error.u.L2": "inner(e, e)",
  "error.u.H1": "inner(grad(e), grad(e))",
  "error.u.energy": "inner(flux, grad(e))",
  "error.flux.L2": "inner(flux, flux)",
};

export const twoMaterialErrorNames = Object.keys(errorSquares);

export function twoMaterialEquation(setting: Setting<TwoMaterialCase>, law: Law): Equation {
  const { spec, formulas, order, motion } = setting;
  const { ghost } = spec.stabilization;
  const { cut } = motion.at(0, 0);
  checkInterfaceIsInterior(cut);
  const components = componentsOf(law, formulas.dim);
  const data = bySide((side) => readMaterial(setting, law, side));
  const boundary = sides.flatMap((side) => data[side].boundary);
  checkRigidlyHeld(setting, boundary);
  const valueJump = readJump(
    setting,
    "value",
    components,
    bySide((side) => data[side].exact?.value),
  );
  const fluxJump = readJump(
    setting,
    law.keys.fluxJump,
    components,
    bySide((side) => data[side].exact?.flux),
  );
  const extension = bySide((side) => phaseExtension(cut, side, ghost.facets ?? "band"));
  const spaces = bySide((side) => lagrange(extension[side].cells, { order, components }));
  const nitschePenalty = readNitschePenalty(setting);
  const shared = { ...sided((side) => data[side].coefficients), nitschePenalty, t: 0 };
  const fluxOn = (side: Side, u: string): string => law.flux(u, (name) => sidedName(side, name));
  const materials = bySide((side): Material => ({
    unknown: sidedName(side, "u"),
    test: sidedName(side, "v"),
    flux: `dot(${fluxOn(side, sidedName(side, "u"))}, n)`,
    testFlux: `dot(${fluxOn(side, sidedName(side, "v"))}, n)`,
    stiffness: sidedName(side, "stiffness"),
  }));

  const conditions = twoMaterialConditions(setting, {
    components,
    materials,
    boundary: bySide((side) => data[side].boundary),
    bindings: { ...shared, valueJump: valueJump.value, fluxJump: fluxJump.value },
  });

  function sideTerms(side: Side): Term[] {
    const { unknown, test } = materials[side];
    const { coefficients, load } = data[side];
    const weight = readGhostWeight(setting, "weight", defaultWeights, coefficients);
    const penalty = {
      form: ghost.form,
      unknown,
      test,
      space: spaces[side],
      weight: "weight",
      norm: "H1",
    } as const;
    return [
      {
        measure: cut[side],
        text: `inner(${fluxOn(side, unknown)}, grad(${test})) - dot(load, ${test})`,
        bindings: { ...shared, load: load.value },
      },
      ghostPenalty(extension[side].facets, penalty, { weight, layers: 1, t: 0 }),
    ];
  }

  function terms(): Term[] {
    checkMeshAnchored(setting, cut, boundary);
    return [...sides.flatMap(sideTerms), ...conditions.terms()];
  }

  function errors(fields: Fields): Metrics {
    if (!spec.exact) return {};
    const [inside, outside] = sides.map((side) =>
      integrateEach(cut[side], `[${Object.values(errorSquares)}]`, {
        ...shared,
        u: fields[sidedName(side, "u")],
        exact: data[side].exact?.value ?? zero,
        e: "u - exact",
        flux: fluxOn(side, "e"),
      }),
    );
    return Object.fromEntries(
      twoMaterialErrorNames.map((name, i) => [name, Math.sqrt(inside[i] + outside[i])]),
    );
  }

  return {
    unknowns: { ...sided((side) => ({ u: spaces[side] })), ...conditions.unknowns },
    tests: { ...sided((side) => ({ v: spaces[side] })), ...conditions.tests },
    phases: phasesOf({ u: components }),
    activeCells: (_, unknown) =>
      conditions.activeCells(cut, unknown) ??
      spaces[unknown === sidedName("inside", "u") ? "inside" : "outside"].cells,
    terms,
    flux: { components, at: conditions.fluxes },
    data: () => [
      ...sides.flatMap((side) => [
        { ...data[side].load, measure: cut[side] },
        ...boundaryData(data[side].boundary, cut),
      ]),
      ...[valueJump, fluxJump].map((jump) => ({ ...jump, measure: cut.boundary })),
    ],
    metrics: (_, fields) => errors(fields),
    regions: (fields) => phaseRegions(["u"], fields),
  };
}
