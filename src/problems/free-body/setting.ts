// The setting of a case whose `domain` surrounds a free body.
import { compileScalar } from "../../formula/compile.js";
import { coordinates, dependsOn, time } from "../../formula/expression.js";
import { entries } from "../../formula/tensor.js";
import { cutMesh } from "../../geometry/cut-mesh.js";
import { GeometryError } from "../../geometry/errors.js";
import type { Offset } from "../../geometry/level-sets/formula-level-set.js";
import { boundaryFacets } from "../../mesh/sets.js";
import { FreeBody } from "../../methods/free-body.js";
import { FreeMotion, type TranslatedShape } from "../../methods/free-motion.js";
import type { Schedule } from "../../methods/schedule.js";
import { blaming, CaseError } from "../errors.js";
import type { CaseFormulas } from "../formulas.js";
import type { DiscreteCase } from "../keys.js";
import { readIteration } from "../loops/stage-solver.js";
import type { Context } from "../problem.js";
import type { FormulaValue } from "../schema.js";
import { readSetting, type Setting } from "../setting.js";
import type { CaseShape } from "../shapes.js";
import { bodyCoupling, contactOf, largestCutCell } from "./coupling.js";
import { restoreBody } from "./saved-state.js";

type BodyCase = DiscreteCase & { physics: { gravity: FormulaValue } };

function readGravity({ physics }: BodyCase, formulas: CaseFormulas): number[] {
  const path = ["physics", "gravity"];
  const gravity = entries(formulas.withComponents(formulas.dim, physics.gravity, path));
  if ([time, ...coordinates].some((variable) => dependsOn(gravity, variable)))
    throw new CaseError(path, "gravity must not depend on the place or the time");
  return gravity.map((entry) => compileScalar(entry, [])());
}

const inSpace = ([x, y, z = 0]: readonly number[]): Offset => [x, y, z];

function freeFall(shape: CaseShape, gravity: readonly number[]): CaseShape {
  if (shape.moves)
    throw new CaseError(["domain"], "this gives the body's start, so it must not depend on t");
  const at: CaseShape["at"] = (t) => shape.at(0, inSpace(gravity.map((g) => (g * t * t) / 2)));
  return { ...shape, at, moves: true };
}

function checkStart({ mesh, motion }: Setting): void {
  const { cut } = motion.at(0, 0);
  const contact = contactOf(cut, boundaryFacets(mesh));
  if (!contact && cut.cutCells.indices.length > 0) return;
  throw new CaseError(
    ["domain"],
    `the body is where this is positive, which ${contact ? `reaches the wall near ${contact}` : "is nowhere on the mesh"}: for a disc, write radius - hypot(x - a, y - b)`,
  );
}

/** For a case that has `domain` and `time`. */
export function readBodySetting<Case extends BodyCase>(
  spec: Case,
  context: Context,
  localNames: readonly string[],
): Setting<Case> {
  const { facets = "tapered" } = spec.stabilization.ghost;
  if (facets === "none") {
    const reason =
      "a moving body needs a ghost penalty to extend the solution: none does not work here";
    throw new CaseError(["stabilization", "ghost", "facets"], reason);
  }
  const still = readSetting(spec, context, localNames, (shape, formulas) =>
    freeFall(shape, readGravity(spec, formulas)),
  );
  checkStart(still);
  const { mesh, formulas, cutOptions } = still;
  const [shape, schedule] = [still.shape as CaseShape, still.schedule as Schedule];
  const body = new FreeBody(schedule, {
    ...readIteration(still),
    gravity: readGravity(spec, formulas),
    cellSize: largestCutCell(still.motion.at(0, 0).cut),
  });
  const { states, corridors } = restoreBody(context.resume?.state ?? {}, mesh.dim);
  for (const [level, state] of states) body.states.set(level, state);
  const translated: TranslatedShape = {
    mesh,
    shapeAt: (offset) => shape.at(0, inSpace(offset)),
    cutAt: (offset) =>
      blaming(["domain"], [GeometryError], () =>
        cutMesh(mesh, translated.shapeAt(offset), cutOptions),
      ),
  };
  const motion = new FreeMotion(translated, body, schedule, facets, corridors);
  return { ...still, motion, couple: (equation) => bodyCoupling(still, equation, body, motion) };
}
