// What a descent knows of the Lagrangian's curvature: from its last steps, or by the Gauss–Newton method.
import { addScaled, combination, dot, isSetback } from "../../toolkit.js";
import type { Iterate, Search } from "./problem.js";
import type { Pair, Row } from "./quadratic-model.js";
import { sumOf, type Survey, surveyOf } from "./survey.js";
import { proposer } from "./trust-region.js";

/** From the rows at a step's two ends. Nothing if the Lagrangian does not curve upwards along it. */
export function pairOf(
  step: Float64Array,
  before: readonly Row[],
  { rows, multipliers }: Pick<Survey, "rows" | "multipliers">,
): Pair | undefined {
  if (before.length !== rows.length) return undefined;
  const weights = [...multipliers, ...multipliers.map((each) => -each)];
  const [change, image] = (["gradient", "image"] as const).map((key) =>
    sumOf([...rows, ...before], key, weights),
  );
  return dot(step, change) > 0 && dot(change, image) > 0 ? { step, change, image } : undefined;
}

const mostDirections = 12;
/** The length of the step of a difference quotient. */
const increment = 1e-5;
/** Directions are added until the model's gradient has fallen to this share. */
const settled = 0.03;

/** The curvature that comes through the linearized state alone. It takes two solves with the design's factors. */
function probed(
  search: Search,
  now: Iterate,
  survey: Survey,
  along: Float64Array,
): Pair | undefined {
  const { designs, analyst } = search;
  for (const sign of [1, -1]) {
    const share = (sign * increment) / designs.lengthOf(along, now.analysis);
    const [step, design] = [along.map((each) => share * each), now.design.slice()];
    addScaled(design, 1, step);
    const analysis = analyst.linearized(designs.place(design), now.analysis);
    if (!analysis) continue;
    const { rows } = surveyOf(search, { ...now, analysis });
    return pairOf(step, survey.rows, { rows, multipliers: survey.multipliers });
  }
  return undefined;
}

/**
 * Conjugate directions of the Gauss–Newton Hessian, as many as keep the step within a trust radius. The
 * first is listed last, so that what they leave out is taken to curve as much as that one does.
 */
export function gaussNewtonPairs(
  search: Search,
  now: Iterate,
  survey: Survey,
  reach: number,
): Pair[] {
  const pairs: Pair[] = [];
  const lengthOf = (step: Float64Array): number => search.designs.lengthOf(step, now.analysis);
  try {
    for (let first = 0; pairs.length < Math.min(mostDirections, now.design.length);) {
      const { step, isFull } = proposer(search, now, survey, pairs)(reach);
      if (pairs.length > 0 && !isFull) return pairs.length > 1 ? pairs.slice(1) : pairs;
      const shares = pairs.map(({ step: own, change }) => -dot(step, change) / dot(own, change));
      const fresh = combination([step, ...pairs.map((it) => it.step)], [1, ...shares], step.length);
      if (pairs.length === 1) first = lengthOf(step);
      const pair = lengthOf(fresh) > settled * first && probed(search, now, survey, fresh);
      if (!pair) break;
      pairs.unshift(pair);
    }
  } catch (error) {
    if (!isSetback(error)) throw error;
  }
  return pairs;
}
