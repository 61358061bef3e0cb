// One step of a descent: the quadratic model's, within a radius that shrinks until the merit falls.
import type { Iterate, Search } from "./problem.js";
import {
  type Pair,
  type Proposal,
  quadraticModel,
  type Row,
  unitWeight,
  violationOf,
} from "./quadratic-model.js";
import type { Survey } from "./survey.js";
import { type Trial, tryStep } from "./trial.js";

/**
 * The share of the trust radius that the way back to the constraints may take. It is the smaller while
 * the cost uses the rest, since a shape that is merely shrunk to its volume loses its best parts too.
 */
const restoring = { beside: 0.15, alone: 0.6 };
/** The share of the expected gain that a step must reach. */
const leastAgreement = 0.01;

/** The model's step within a trust radius. It `isFull` if that is the step of the quasi-Newton method. */
export function proposer(
  { designs }: Search,
  { analysis }: Iterate,
  survey: Survey,
  pairs: readonly Pair[],
): (reach: number) => Proposal & { length: number; isFull: boolean } {
  const { rows, residual, slope } = survey;
  const model = quadraticModel(rows, pairs);
  const lengthOf = ({ step }: Proposal): number => designs.lengthOf(step, analysis);
  /** The share of the violations that a step of some length can remove. Other constraints may bar the rest of the way. */
  function restorable(limit: number): number {
    let share = 1;
    for (let tries = 0; tries < 60; tries++) {
      const fits = limit / lengthOf(model(0, share));
      if (!(fits < 1)) break;
      share *= Math.max(0.5, 0.99 * fits);
    }
    return share;
  }
  return (reach) => {
    let weight = pairs.length > 0 ? 1 : 1e3 * reach * unitWeight(rows);
    const isBeside = residual > 0.2 * slope && lengthOf(model(weight, 0)) > reach / 2;
    const restored = restorable(restoring[isBeside ? "beside" : "alone"] * reach);
    let proposal = model(weight, restored);
    const isFull = restored === 1 && lengthOf(proposal) <= reach && pairs.length > 0;
    for (let tries = 0; tries < 80 && lengthOf(proposal) > reach; tries++)
      proposal = model((weight *= Math.min(0.8, reach / lengthOf(proposal))), restored);
    return { ...proposal, length: lengthOf(proposal), isFull };
  };
}

/** The cost, and the violations with their penalties. */
const meritOf = (
  rows: readonly Row[],
  penalties: readonly number[],
  values: readonly number[],
): number =>
  Math.max(...values.filter((_, i) => rows[i].kind === "cost")) +
  rows.reduce((sum, row, i) => sum + penalties[i] * violationOf(row, values[i]), 0);

/**
 * The next iterate with the new trust radius, or nothing if no step lowers the merit. If it `mayLeap`,
 * and even a far shorter step than the design's leap disappoints, that leap is taken whatever it costs.
 */
export function stepFrom(
  search: Search,
  from: Iterate,
  survey: Survey,
  pairs: readonly Pair[],
  given: number,
  mayLeap = false,
): { trial: Trial; reach: number; hasLeapt?: boolean } | undefined {
  const [{ longest, shortest, leap = 0 }, { rows, rate }] = [search.designs, survey];
  const propose = proposer(search, from, survey, pairs);
  const values = rows.map(({ value }) => value);
  for (let reach = given, isFirst = true; ; isFirst = false) {
    const proposal = propose(reach);
    const { length, multipliers, predicted } = proposal;
    if (!(length > 0) || (length < shortest && !isFirst)) return undefined;
    const penalties = rows.map((row, i) =>
      row.kind === "cost" || row.rate === 0
        ? 0
        : 1.5 * Math.max(Math.abs(multipliers[i]), rate / row.rate),
    );
    const gainBy = (others: readonly number[]): number =>
      meritOf(rows, penalties, values) - meritOf(rows, penalties, others);
    const expected = gainBy(predicted);
    if (!(expected > 0)) return undefined;
    const tolerances = rows.map((row, i) =>
      Math.max(1e-9 * row.rate, expected / penalties[i] / 50),
    );
    const agreementOf = (trial?: Trial): number => (trial ? gainBy(trial.values) / expected : NaN);
    let trial = tryStep(search, from, rows, proposal, tolerances);
    const misses = trial?.values.map((value, i) => value - predicted[i]) ?? [];
    const missed = misses.reduce(
      (sum, miss, i) => sum + (multipliers[i] === 0 ? 0 : penalties[i] * Math.abs(miss)),
      0,
    );
    // Curved constraints would refuse even a good step, unless it is corrected for their curvature.
    if (agreementOf(trial) < leastAgreement && agreementOf(trial) + missed / expected > 0.1)
      trial = tryStep(search, from, rows, proposal, tolerances, misses);
    const agreement = agreementOf(trial);
    const isHeldUp = mayLeap && length < 0.2 * leap;
    if (trial && agreement >= (isHeldUp ? 0.3 : leastAgreement)) {
      // The linear model expects twice what a step of Newton's gains.
      const growth = agreement > 0.6 ? 2.5 : agreement > 0.3 ? 1.5 : 0.8;
      const next = proposal.isFull ? Math.max(reach, 2 * length) : growth * length;
      return { trial, reach: Math.min(longest, next) };
    }
    if (isHeldUp) {
      const plain = proposer(search, from, survey, []);
      for (const far of [leap, 2 * leap]) {
        const leapt = tryStep(search, from, rows, plain(far), tolerances);
        if (leapt) return { trial: leapt, reach: leap, hasLeapt: true };
      }
    }
    // The least of the parabola through what was expected and what was found.
    reach = length * Math.min(0.5, Math.max(0.1, 0.5 / (1 - agreement) || 0.3));
  }
}
