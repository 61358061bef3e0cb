// The conditions of a two-material problem: on the mesh's boundary, and across the interface.
import type { Bindings, Term } from "../../fem/integrand.js";
import { type Expr, zero } from "../../formula/expression.js";
import type { Side } from "../../geometry/cut.js";
import { type AddedUnknowns, impose, unknownsOfAll } from "../../methods/imposition.js";
import {
  type Coupling,
  fluxJumpLoad,
  type FluxWeights,
  insideFraction,
  interfaceValue,
  type Material,
  meanFlux,
  variesByCell,
} from "../../methods/interface-coupling.js";
import { type ImposedValue, normalComponent } from "../../methods/nitsche.js";
import { type BoundaryPiece, cutStretches, isWall } from "../boundary.js";
import type { BoundaryFlux } from "../equation.js";
import { CaseError } from "../errors.js";
import { sides } from "../phases.js";
import type { Setting } from "../setting.js";
import { readMethod, wallsOf } from "../walls.js";

type CoupledCase = Parameters<typeof readMethod>[0]["spec"] & {
  stabilization: { fluxWeights: FluxWeights };
};

export interface TwoMaterials {
  readonly components: number;
  readonly materials: Readonly<Record<Side, Material>>;
  readonly boundary: Readonly<Record<Side, readonly BoundaryPiece[]>>;
  /** The names in the materials' texts, and `nitschePenalty`, `valueJump` and `fluxJump`. */
  readonly bindings: Bindings;
}

export interface Conditions extends AddedUnknowns {
  readonly coupling: Coupling;
  /** The names in the coupling's texts. */
  readonly onInterface: Bindings;
  terms(): Term[];
  fluxes(): BoundaryFlux[];
}

function prescribedOn({ condition }: BoundaryPiece, material: Material): ImposedValue {
  const { unknown, stiffness } = material;
  const value = {
    ...material,
    mismatch: `${unknown} - value`,
    penalty: `${stiffness}*nitschePenalty/h`,
  };
  return condition.kind === "slip" ? normalComponent(value) : value;
}

function checkWeights({ stabilization: { impose: choice, fluxWeights } }: CoupledCase): void {
  if (!variesByCell(fluxWeights) || !choice.startsWith("multiplier")) return;
  throw new CaseError(
    ["stabilization", "fluxWeights"],
    `${fluxWeights} weights jump from cell to cell, so ${choice} cannot smooth the flux that they average: use harmonic`,
  );
}

export function twoMaterialConditions(
  setting: Setting<CoupledCase>,
  { components, materials, boundary, bindings: given }: TwoMaterials,
): Conditions {
  const { spec, motion } = setting;
  checkWeights(spec);
  const { cut } = motion.at(0, 0);
  const method = readMethod(setting);
  const pieces = sides.flatMap((side) => boundary[side].map((piece) => ({ side, piece })));
  const walls = wallsOf(
    setting,
    pieces.map(({ piece }) => piece),
    components,
    method,
  );
  const joints = cutStretches(setting).map((stretch, i) => ({
    ...impose(method, { ...stretch, name: `interface ${i}`, components }, cut),
    parts: stretch.parts,
  }));
  const coupling: Coupling = {
    materials,
    weights: spec.stabilization.fluxWeights,
    penalty: "nitschePenalty/h",
    valueJump: "valueJump",
    fluxJump: "fluxJump",
  };
  const onInterface = { ...given, insideFraction: insideFraction(cut) };
  const nothing = components === 1 ? zero : Array<Expr>(components).fill(zero);
  const bindingsOn = ({ condition }: BoundaryPiece): Bindings => ({
    ...given,
    value: "value" in condition ? condition.value : nothing,
  });

  function boundaryTerms(side: Side, piece: BoundaryPiece): Term[] {
    const bindings = bindingsOn(piece);
    if (isWall(piece))
      return walls.of(piece).terms(cut, prescribedOn(piece, materials[side]), bindings);
    return [{ measure: piece.on(cut), text: `-dot(value, ${materials[side].test})`, bindings }];
  }

  function boundaryFlux(side: Side, piece: BoundaryPiece): Term[] {
    const bindings = bindingsOn(piece);
    if (!isWall(piece)) return [{ measure: piece.on(cut), text: "value", bindings }];
    const terms = walls.of(piece).flux(cut, prescribedOn(piece, materials[side]), bindings);
    return piece.condition.kind === "slip"
      ? terms.map((term) => ({ ...term, text: `(${term.text})*n` }))
      : terms;
  }

  return {
    ...unknownsOfAll([walls, ...joints]),
    coupling,
    onInterface,
    terms: () => [
      ...pieces.flatMap(({ side, piece }) => boundaryTerms(side, piece)),
      ...joints.flatMap(({ terms }) => terms(cut, interfaceValue(coupling), onInterface)),
      { measure: cut.boundary, text: fluxJumpLoad(coupling), bindings: onInterface },
    ],
    fluxes: () => [
      ...pieces.flatMap(({ side, piece }) =>
        boundaryFlux(side, piece).map((term) => ({ ...term, side, parts: piece.parts })),
      ),
      ...joints.flatMap(({ flux, parts }) =>
        flux(cut, interfaceValue(coupling), onInterface).map((term) => ({
          ...term,
          text: meanFlux(coupling, term.text),
          parts,
        })),
      ),
    ],
  };
}
