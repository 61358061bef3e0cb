import { possibleDimensions } from "../background.js";
import { problemOf } from "../driver.js";
import { errorNames } from "../error-norms.js";
import { partNamesOf } from "../shapes.js";
import { flowEquation } from "./equation.js";
import { forceNames } from "./forces.js";
import { type FlowCase, flowSchema } from "./schema.js";

function metricNames({ exact, time, domain, mesh }: FlowCase): string[] {
  const known = !exact ? [] : exact.p === undefined ? ["u"] : ["u", "p"];
  const parts = domain === undefined ? [] : ["cut", ...partNamesOf(domain, ["domain"]).keys()];
  const loads = new Set(possibleDimensions({ mesh }).flatMap((dim) => forceNames(parts, dim)));
  return [...known.flatMap((field) => errorNames(field, time !== undefined)), ...loads];
}

/** Stokes or Navier–Stokes flow, as the case's `problem` says. */
export const flow = problemOf({
  schema: flowSchema,
  localNames: [
    "u",
    "p",
    "flux",
    "viscosity",
    "referenceSpeed",
    "flowSpeed",
    "forceRate",
    "stepRate",
    "extrapolation",
  ],
  metricNames,
  equation: flowEquation,
});
