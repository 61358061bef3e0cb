// The weak form of −div(2 viscosity sym∇u − pI) = force, div u = 0 on each side of an interface.
import type { Field } from "../../fem/field.js";
import type { Spaces } from "../../fem/form.js";
import type { Bindings, Term } from "../../fem/integrand.js";
import { fieldSymbol } from "../../fem/symbols.js";
import { type Expr, zero } from "../../formula/expression.js";
import type { Cut, Side } from "../../geometry/cut.js";
import { facetSetOf, union } from "../../mesh/sets.js";
import type { Extension } from "../../methods/extension.js";
import { interiorPenalty } from "../../methods/flow-elements.js";
import { ghostPenalty } from "../../methods/ghost-penalty.js";
import { multiplierKinds } from "../../methods/imposition.js";
import { interfaceTest, type Material, variesByCell } from "../../methods/interface-coupling.js";
import { curvatureLoad, surfaceTension, tensionJump } from "../../methods/surface-tension.js";
import { type BoundaryPiece, meshPlaces } from "../boundary.js";
import { derive } from "../derive.js";
import type { BoundaryFlux } from "../equation.js";
import { CaseError } from "../errors.js";
import { readFlowElement } from "../flow/element.js";
import { outflowTraction } from "../flow/open-boundary.js";
import { stress } from "../flow/physics.js";
import { bySide, sided, sidedName, sides } from "../phases.js";
import type { Setting } from "../setting.js";
import { type Conditions, twoMaterialConditions } from "../two-phase/conditions.js";
import { readNitschePenalty } from "../weights.js";
import { meanViscosity, type TwoFluids } from "./physics.js";
import type { TwoFluidCase } from "./schema.js";

/** Two fluids round one position of their interface. */
export interface Arrangement {
  /** Its motion stands still at `cut`. */
  readonly setting: Setting<TwoFluidCase>;
  readonly fluids: TwoFluids;
  readonly cut: Cut;
  /** What the curvature is taken from. */
  readonly levelSet: Expr | Field;
  readonly extensions: Readonly<Record<Side, Extension>>;
  readonly spaces: Readonly<Record<Side, Spaces<"u" | "p">>>;
}

/** The name of a side's `u`, `v`, `p` or `q`. Without enrichment, the inside's velocity is that of both. */
export function nameOn({ element }: TwoFluidCase, side: Side, name: string): string {
  return sidedName(!element.enrichVelocity && "uv".includes(name) ? "inside" : side, name);
}

function fluidTerms(arrangement: Arrangement, side: Side, t: number): Term[] {
  const { setting, fluids, cut, extensions, spaces } = arrangement;
  const { spec } = setting;
  const { viscosity, force, dilation, weights } = fluids[side];
  const own = Object.fromEntries([..."uvpq"].map((name) => [name, nameOn(spec, side, name)]));
  const { cells, facets } = extensions[side];
  const { form } = spec.stabilization.ghost;
  const weighted = (weight: Expr): Bindings => ({ ...own, weight, layers: 1, t });
  const onVelocity = { form, space: spaces[side].u, unknown: "u", test: "v", norm: "H1" } as const;
  const onPressure = { form, space: spaces[side].p, unknown: "p", test: "q", norm: "L2" } as const;
  return [
    {
      measure: cut[side],
      text: `inner(${stress("u", "p")}, grad(v)) + (div(u) - dilation)*(gradDiv*div(v) - q) - dot(force, v)`,
      bindings: {
        ...own,
        gradDiv: weights.gradDiv,
        viscosity: viscosity.value,
        dilation,
        force: force.value,
        t,
      },
    },
    // A velocity that both fluids share has whole cells to live on.
    ...(spec.element.enrichVelocity
      ? [ghostPenalty(facets, { ...onVelocity, weight: "weight" }, weighted(weights.velocity))]
      : []),
    ghostPenalty(facets, { ...onPressure, weight: "-weight" }, weighted(weights.pressure)),
    ...interiorPenalty(
      readFlowElement(setting),
      cells,
      { ...onPressure, weight: "weight" },
      weighted(weights.interior),
    ),
  ];
}

/** Each side's share in the velocity of the interface: the more viscous fluid has the say. */
export function velocityShares(fluids: TwoFluids, cut: Cut, t: number): Record<Side, number> {
  const [inside, outside] = sides.map((side) => meanViscosity(fluids[side], cut.boundary, t));
  return { inside: inside / (inside + outside), outside: outside / (inside + outside) };
}

function tensionTerms(
  { setting, fluids, cut, levelSet }: Arrangement,
  { coupling, onInterface: bindings }: Conditions,
  t: number,
): Term[] {
  const { stabilization, element, boundary } = setting.spec;
  const coefficient = fluids.tension.value;
  if (coefficient === zero || cut.cutCells.indices.length === 0) return [];
  const test = interfaceTest(coupling);
  const isContinuous =
    !element.enrichVelocity ||
    (!variesByCell(coupling.weights) &&
      sides.every((side) => fluids[side].viscosity.value.op === "constant"));
  const shares = velocityShares(fluids, cut, t);
  const tension = {
    form: stabilization.tensionForm ?? "laplace-beltrami",
    coefficient,
    levelSet,
    test,
    continuousTest: isContinuous ? test : "shareInside*vInside + shareOutside*vOutside",
    slipFacets: [...meshPlaces(setting)]
      .filter(([name]) => boundary[name] === "slip")
      .reduce((all, [, facets]) => union(all, facets), facetSetOf(cut.mesh, [])),
  };
  return [
    ...surfaceTension(cut, tension, { ...bindings, ...sided((side) => ({ share: shares[side] })) }),
    ...(fluids.tractionJump.isDerived ? [curvatureLoad(cut, tension, `-(${test})`, bindings)] : []),
  ];
}

export function conditionsOf({ setting, fluids }: Arrangement, t: number): Conditions {
  const { spec, formulas } = setting;
  const { dim } = formulas;
  const { impose } = spec.stabilization;
  if (multiplierKinds[impose] && !spec.element.enrichVelocity) {
    throw new CaseError(
      ["stabilization", "impose"],
      `${impose} couples two velocities, but without element.enrichVelocity there is one: use nitsche`,
    );
  }
  const material = (side: Side): Material => {
    const [u, v, p, q] = [..."uvpq"].map((name) => nameOn(spec, side, name));
    const stiffness = sidedName(side, "viscosity");
    const traction = (w: string): string => `${stress(w, "0", stiffness)}*n`;
    const pressure = { flux: `-${p}*n`, testFlux: `-${q}*n` };
    return { unknown: u, test: v, flux: traction(u), testFlux: traction(v), pressure, stiffness };
  };
  const asTraction = (side: Side, piece: BoundaryPiece): BoundaryPiece => {
    if (piece.condition.kind !== "outflow") return piece;
    const value = derive(dim, outflowTraction, {
      viscosity: fluids[side].viscosity.value,
      u: fieldSymbol(nameOn(spec, side, "u"), dim),
    });
    return { ...piece, condition: { kind: "neumann", value } };
  };
  return twoMaterialConditions(setting, {
    components: dim,
    materials: bySide(material),
    boundary: bySide((side) => fluids[side].boundary.map((piece) => asTraction(side, piece))),
    bindings: {
      ...sided((side) => ({ viscosity: fluids[side].viscosity.value })),
      nitschePenalty: readNitschePenalty(setting),
      valueJump: fluids.velocityJump.value,
      fluxJump: fluids.tractionJump.value,
      t,
    },
  });
}

export function twoFluidTerms(arrangement: Arrangement, t: number): Term[] {
  const conditions = conditionsOf(arrangement, t);
  return [
    ...sides.flatMap((side) => fluidTerms(arrangement, side, t)),
    ...conditions.terms(),
    ...tensionTerms(arrangement, conditions, t),
  ];
}

/** The implied tractions. On the interface, the tension is part of the jump between the two sides'. */
export function twoFluidTractions(arrangement: Arrangement, t: number): BoundaryFlux[] {
  const { fluids, cut, levelSet } = arrangement;
  const tractions = conditionsOf(arrangement, t).fluxes();
  const coefficient = fluids.tension.value;
  if (coefficient === zero || fluids.tractionJump.isDerived || cut.cutCells.indices.length === 0)
    return tractions;
  const { text, bindings } = tensionJump(cut, { coefficient, levelSet });
  const jump = {
    ...bindings,
    givenJump: fluids.tractionJump.value,
    fluxJump: `givenJump + ${text}`,
  };
  return tractions.map((each) => ({ ...each, bindings: { ...each.bindings, ...jump } }));
}
