import { zero } from "../../formula/expression.js";
import { problemOf } from "../driver.js";
import type { Problem } from "../problem.js";
import { readSetting } from "../setting.js";
import { twoFluidEquations } from "./equation.js";
import { carriedFrames } from "./evolution.js";
import { checkMovable } from "./guards.js";
import { metricNames } from "./metrics.js";
import { readTwoFluids } from "./physics.js";
import { type TwoFluidCase, twoPhaseStokesSchema } from "./schema.js";

const localNames = ["u", "p", "uInside", "uOutside", "pInside", "pOutside", "flux", "viscosity"];

const atRest = problemOf({
  schema: twoPhaseStokesSchema,
  localNames,
  metricNames,
  equation: (setting) =>
    twoFluidEquations(setting, readTwoFluids(setting))(setting, setting.shape?.levelSet ?? zero),
});

/** Two fluids without inertia. With `time`, they carry their interface. */
export const twoPhaseStokes: Problem<TwoFluidCase> = {
  ...atRest,
  inspect(spec, context) {
    if (spec.time) checkMovable(spec);
    return atRest.inspect(spec, context);
  },
  *solve(spec, context) {
    if (!spec.time) return yield* atRest.solve(spec, context);
    checkMovable(spec);
    const setting = context.stopwatch.time("geometry", () =>
      readSetting(spec, context, localNames),
    );
    if (setting.schedule) yield* carriedFrames(setting, setting.schedule);
  },
};
