// The problem for a program's own parts. Its keys follow from what the equation states.
import * as z from "zod";
import type { Equation } from "../../model/equation.js";

import type { Loop } from "../../model/loop.js";
import type { Motion } from "../../model/motion.js";
import { mapValues } from "../../model/records.js";
import type { Output } from "../../model/solution.js";
import { formulasAt } from "../constants.js";
import { weightAt } from "../defaults.js";
import { equationKeys } from "../equation-keys.js";
import {
  anySchemeTimeKey,
  type DiscreteCase,
  discretizationKeys,
  ghostChoiceKeys,
  imposeKeys,
  loadKey,
  nitscheKey,
} from "../keys.js";
import { problemOf } from "../preset.js";
import type { Problem } from "../problem.js";
import { formula, section } from "../schema.js";
import { errorOutputs, forceOutputs } from "./outputs.js";

export interface ProblemParts {
  readonly equation: Equation;
  /** For cases with `time`. By default the domain moves as its formulas say. */
  readonly motion?: Motion;
  /** By default the time loop for a case with `time`, and otherwise a steady solve. */
  readonly loop?: Loop;
  /** Beside the errors, the forces and the case's measures. */
  readonly outputs?: readonly Output[];
}

/** A problem whose cases have all the usual keys, with the equation's coefficients under `physics`. */
export function defineProblem({ equation, motion, loop, outputs = [] }: ProblemParts): Problem {
  const { fields, coefficients = {}, weights = {}, flux } = equation;
  const byField = z.strictObject(mapValues(fields, () => formula.optional()));
  const loads = Object.values(fields).map(({ load }) => load);
  const physics = mapValues(coefficients, ({ default: value }, name) => {
    if (loads.includes(name)) return loadKey;
    return value === undefined ? formula.optional() : formula.default(value);
  });
  const schema = z.strictObject({
    ...discretizationKeys,
    ...equationKeys({ physics, exact: byField, initial: byField, fluxJump: "flux" }),
    time: anySchemeTimeKey.optional(),
    stabilization: section({
      ...mapValues(weights, () => formula.optional()),
      ...imposeKeys,
      nitsche: nitscheKey(40),
      ghost: section({ ...ghostChoiceKeys, weight: byField.optional() }),
    }),
  });
  const exerts =
    flux &&
    fields[flux.field]?.components === "dim" &&
    !motion?.metricNames?.(2).includes("force.x");
  return problemOf<DiscreteCase>({
    schema,
    takesGuess: true,
    moves: motion && true,
    equation: () => equation,
    motion: ({ time }) => (time || loop ? motion : undefined),
    loop: () => loop,
    weights: (spec) => ({
      ghostWeights: formulasAt(spec, "stabilization", "ghost", "weight"),
      weights: mapValues(weights, (standard, name) => weightAt(spec, [name], standard)),
    }),
    outputs: (spec) => [
      ...errorOutputs(spec, {}, Object.keys(fields)),
      ...(exerts ? forceOutputs(spec) : []),
      ...outputs,
    ],
  });
}
