// Imposes the values on a case's boundary in the way that `stabilization.impose` says.
import * as z from "zod";
import {
  type AddedUnknowns,
  defaultMultiplierWeight,
  impose,
  type Imposition,
  type ImpositionChoice,
  impositionChoices,
  type Method,
  multiplierKinds,
  unknownsOfAll,
} from "../methods/imposition.js";
import { type BoundaryPiece, isWall } from "./boundary.js";
import { CaseError } from "./errors.js";
import type { DiscreteCase } from "./keys.js";
import { constant } from "./schema.js";
import type { Setting } from "./setting.js";

/** The keys under `stabilization`, beside `nitsche`, whose default is the problem's own. */
export const imposeKeys = {
  impose: z.enum(impositionChoices).default("nitsche"),
  multiplier: constant
    .optional()
    .describe("γ in a multiplier's stabilization; its default depends on the method"),
};

type ImposingCase = DiscreteCase & {
  stabilization: { impose: ImpositionChoice; multiplier?: number | string };
};

export function readMethod({ spec, formulas, order, motion }: Setting<ImposingCase>): Method {
  const { impose: choice, multiplier } = spec.stabilization;
  const kind = multiplierKinds[choice];
  if (kind?.isFixed && motion.changingCells) {
    throw new CaseError(
      ["stabilization", "impose"],
      `${choice} does not work on a moving domain, since its patches cannot follow the boundary: use multiplier-normal or multiplier-jump`,
    );
  }
  const given = multiplier ?? defaultMultiplierWeight(choice, order) ?? 1;
  const weight = formulas.number(given, ["stabilization", "multiplier"], { above: 0 });
  return { choice, weight, order };
}

/** The walls among some pieces of the boundary, and the unknowns that they add together. */
export interface Walls extends AddedUnknowns {
  of(piece: BoundaryPiece): Imposition;
}

/** `components` is that of a Dirichlet value. A wall that lets a fluid slip prescribes one. */
export function wallsOf(
  setting: Setting<ImposingCase>,
  pieces: readonly BoundaryPiece[],
  components: number,
  method: Method = readMethod(setting),
): Walls {
  const { cut } = setting.motion.at(0, 0);
  const impositions = new Map(
    pieces.filter(isWall).map((piece, i) => {
      const own = piece.condition.kind === "slip" ? 1 : components;
      return [piece, impose(method, { ...piece, name: `wall ${i}`, components: own }, cut)];
    }),
  );
  return {
    ...unknownsOfAll([...impositions.values()]),
    of: (piece) => impositions.get(piece) as Imposition,
  };
}
