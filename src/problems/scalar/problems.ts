import { type Driver, problemOf } from "../driver.js";
import { errorNames } from "../error-norms.js";
import { scalarEquation } from "./equation.js";
import { poissonSchema, type ScalarCase, transportSchema } from "./schema.js";

const driver: Omit<Driver<ScalarCase>, "schema" | "setting"> = {
  localNames: ["u", "flux", "diffusion", "reaction", "velocity", "boundarySpeed", "extrapolation"],
  metricNames: ({ exact, time }) => (exact ? errorNames("u", time !== undefined) : []),
  equation: scalarEquation,
};

export const poisson = problemOf({
  ...driver,
  schema: poissonSchema,
  equation: (setting) => ({ ...scalarEquation(setting), evolution: undefined }),
});
export const transport = problemOf({ ...driver, schema: transportSchema });
