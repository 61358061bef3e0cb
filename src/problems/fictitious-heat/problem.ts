import { problemOf } from "../driver.js";
import { errorNames } from "../error-norms.js";
import { fictitiousHeatEquation } from "./equation.js";
import { type FictitiousHeatCase, fictitiousHeatSchema } from "./schema.js";

function metricNames({ exact, time }: FictitiousHeatCase): string[] {
  const inTime = time !== undefined;
  const ofMultiplier = errorNames("multiplier", inTime).filter((name) => name.endsWith("L2"));
  return exact ? [...errorNames("u", inTime), ...ofMultiplier] : [];
}

export const fictitiousHeat = problemOf({
  schema: fictitiousHeatSchema,
  localNames: ["u", "flux"],
  metricNames,
  equation: fictitiousHeatEquation,
});
