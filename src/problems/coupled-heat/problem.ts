import { bodyMetricNames } from "../body-coupling.js";
import { readBodySetting } from "../body-setting.js";
import { problemOf } from "../driver.js";
import { coupledHeatEquation } from "./equation.js";
import { coupledHeatSchema } from "./schema.js";

export const coupledHeat = problemOf({
  schema: coupledHeatSchema,
  localNames: ["u", "flux"],
  // The dimension of a mesh file is not known until it is read.
  metricNames: ({ mesh }) => bodyMetricNames(mesh.box?.length ?? 3),
  setting: readBodySetting,
  equation: coupledHeatEquation,
});
