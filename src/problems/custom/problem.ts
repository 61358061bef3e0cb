import { problemOf } from "../driver.js";
import { errorNames } from "../error-norms.js";
import { customEquation } from "./equation.js";
import { customSchema } from "./schema.js";

export const custom = problemOf({
  schema: customSchema,
  localNames: ({ spaces }) => Object.entries(spaces).flatMap(([name, { test }]) => [name, test]),
  metricNames: ({ exact = {}, time }) =>
    Object.keys(exact).flatMap((name) => errorNames(name, time !== undefined)),
  equation: customEquation,
});
