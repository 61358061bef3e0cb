import { CaseError } from "../model/errors.js";
import { caseConstant } from "./constants.js";
import type { DiscreteCase } from "./keys.js";
import type { CommonCase } from "./schema.js";
import { choosesSteps } from "./steps.js";

/** The settings that halve a case's cells, its time step or both, `level` times. */
export function refinementSettings(
  spec: CommonCase & Partial<Pick<DiscreteCase, "mesh" | "time">>,
  direction: "space" | "time" | "both",
  level: number,
): Record<string, number> {
  const settings: Record<string, number> = {};
  if (direction !== "time") {
    settings["mesh.refine"] =
      caseConstant(spec, spec.mesh?.refine ?? 0, ["mesh", "refine"]) + level;
  }
  if (direction !== "space") {
    if (!spec.time) throw new CaseError([], "this case is steady, so it cannot be refined in time");
    if (choosesSteps(spec))
      throw new CaseError(
        ["time", "step"],
        "an order in time needs steps of one length: give a number, or vary time.tolerance in a study",
      );
    settings["time.step"] = caseConstant(spec, spec.time.step, ["time", "step"]) / 2 ** level;
  }
  return settings;
}
