import { problemOf } from "../driver.js";
import { bodyMetricNames } from "../free-body/coupling.js";
import { readBodySetting } from "../free-body/setting.js";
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
