import { possibleDimensions } from "../background.js";
import { problemOf } from "../driver.js";
import { bodyMetricNames } from "../free-body/coupling.js";
import { readBodySetting } from "../free-body/setting.js";
import { coupledHeatEquation } from "./equation.js";
import { coupledHeatSchema } from "./schema.js";

export const coupledHeat = problemOf({
  schema: coupledHeatSchema,
  localNames: ["u", "flux"],
  metricNames: (spec) => bodyMetricNames(Math.max(...possibleDimensions(spec))),
  setting: readBodySetting,
  equation: coupledHeatEquation,
});
