// How far a design is from a solution, and whether a descent should go on from it.
import { combination, dot, type Heading } from "../../toolkit.js";
import type { Ending } from "./endings.js";
import type { Iterate, Search } from "./problem.js";
import { quadraticModel, type Row, rowsOf, unitWeight, violationOf } from "./quadratic-model.js";

export interface Survey {
  readonly rows: readonly Row[];
  readonly multipliers: readonly number[];
  /** In the metric: of the Lagrangian's gradient, and of the cost's. */
  readonly residual: number;
  readonly slope: number;
  /** What a unit step gains. */
  readonly rate: number;
  /** The greatest: relative to its bound or, if that is zero, to its change in a unit step. */
  readonly violation: number;
}

/** A constraint counts as active if a step of this length would reach it. */
const nearness = 1 / 8;

export const sumOf = (
  rows: readonly Row[],
  key: "gradient" | "image",
  weights: readonly number[],
): Float64Array =>
  combination(
    rows.map((row) => row[key]),
    weights,
    rows[0][key].length,
  );

export function surveyOf(search: Search, { design, analysis }: Iterate): Survey {
  const { designs, constraints } = search;
  const gradients = designs.gradients(design, analysis);
  const images = gradients.map((gradient) => designs.stepFor(gradient, analysis));
  const rows = rowsOf(search, analysis, gradients, images, (it) => designs.lengthOf(it, analysis));
  const { multipliers } = quadraticModel(rows)(nearness * unitWeight(rows), 0);
  const squared = dot(sumOf(rows, "gradient", multipliers), sumOf(rows, "image", multipliers));
  const costs = rows.filter(({ kind }) => kind === "cost");
  const violations = rows.map((row, i) => {
    const bound = constraints[analysis.branches[i].goal - 1]?.bound;
    return violationOf(row, row.value) / (Math.abs(bound) || row.rate || 1);
  });
  return {
    rows,
    multipliers,
    residual: Math.sqrt(Math.max(0, squared)),
    slope: Math.sqrt(Math.max(...costs.map((row) => dot(row.gradient, row.image)))),
    rate: Math.max(...costs.map(({ rate }) => rate)),
    violation: Math.max(...violations),
  };
}

/** What a descent has seen so far. */
export interface Track {
  /** The greatest of each. */
  readonly slope: number;
  readonly rate: number;
  readonly firstSlope?: number;
  /** The cost and the violation of the last few iterates. */
  readonly recent: readonly (readonly [number, number])[];
  /** Of the designs that meet the constraints, that of least cost. Without any, that of least violation. */
  readonly best?: { design: Float64Array; cost: number; violation: number; slight: number };
}

const aims = { stationarity: 1e-4, step: 1e-3, violation: 1e-6 };
/** Where no step helps any more, this much is put down to the discretization. */
const resolved = { stationarity: 0.03, violation: 1e-4 };
/**
 * So many iterates in a row are a stall if they gain less than this share of the violation, or of the
 * cost. For a cost that is far larger or smaller, what a unit step gains takes its place.
 */
const slow = { iterates: 6, violation: 2e-3, cost: 2e-5, leastCost: 1e-4 };

export function recorded(track: Track, { design, analysis }: Iterate, survey: Survey): Track {
  const [{ best }, cost] = [track, analysis.values[0]];
  const violation = survey.violation > resolved.violation ? survey.violation : 0;
  const isBest =
    !best || violation < best.violation || (violation === best.violation && cost <= best.cost);
  return {
    slope: Math.max(track.slope, survey.slope),
    rate: Math.max(track.rate, survey.rate),
    firstSlope: track.firstSlope ?? survey.slope,
    recent: [...track.recent, [cost, survey.violation] as const].slice(-slow.iterates),
    best: isBest ? { design, cost, violation, slight: survey.violation } : best,
  };
}

/** Whether the best design has become better by more than a stall would allow. */
export const hasGained = ({ best: before }: Track, { best, rate }: Track): boolean =>
  !before ||
  !best ||
  best.violation < (1 - slow.violation) * before.violation ||
  best.cost < before.cost - 10 * slow.cost * Math.min(rate, Math.abs(before.cost));

/** Whether an earlier design is better, by more than its slight violation may account for. */
export function isWorse(
  { analysis }: Iterate,
  { violation, rate }: Survey,
  best: NonNullable<Track["best"]>,
): boolean {
  if (violation > resolved.violation) return best.violation < violation;
  const [cost] = analysis.values;
  return best.cost < cost - 10 * best.slight * Math.max(rate, Math.abs(cost));
}

function isSlow({ recent, rate }: Track): boolean {
  if (recent.length < slow.iterates) return false;
  const [costs, violations] = [0, 1].map((i) => recent.map((each) => each[i]));
  if (Math.min(...violations) > resolved.violation)
    return violations[violations.length - 1] > (1 - slow.violation) * violations[0];
  const size = Math.min(rate, Math.max(Math.abs(costs[0]), slow.leastCost * rate));
  return (
    Math.max(...violations) <= resolved.violation &&
    Math.max(...costs) - Math.min(...costs) < slow.cost * size
  );
}

/** A proposed step that only serves the constraints gives way to the steepest descent. */
export function headingOf(
  { constraints }: Search,
  { analysis }: Iterate,
  { rows, multipliers, residual, violation }: Survey,
  proposed: Float64Array,
): Heading {
  const gradient = sumOf(rows, "gradient", multipliers);
  const steepest = (): Float64Array => sumOf(rows, "image", multipliers).map((each) => -each);
  const step = dot(gradient, proposed) < 0 ? proposed : steepest();
  return {
    step,
    weights: analysis.branches.map(({ goal }, i) =>
      constraints[goal - 1]?.side === "min" ? -multipliers[i] : multipliers[i],
    ),
    change: dot(gradient, step),
    slope: -(residual ** 2),
    isFeasible: violation <= resolved.violation,
  };
}

/** Beside the cost's gradient: now, at the start, or at its greatest, which may have been a passing spike. */
export const stationarityOf = (survey: Survey, { slope, firstSlope = 0 }: Track): number =>
  survey.residual / Math.max(survey.slope, firstSlope, slope / 10) || 0;

export interface Criteria {
  /** The cost at which to stop. */
  readonly target?: number;
  /** At which to stop. By default it is 1e-4, or as little as the discretization allows. */
  readonly stationarity?: number;
}

/**
 * Why to stop, if there is a reason. `isStuck` says that no step has helped. By default a small gradient
 * is not enough, since the first may have been huge: the `next` step must be short too.
 */
export function endingAt(
  { analysis }: Iterate,
  survey: Survey,
  track: Track,
  { target = -Infinity, stationarity: given }: Criteria,
  { isStuck, next }: { isStuck: boolean; next(): number },
): Ending | undefined {
  const [stationarity, { violation }] = [stationarityOf(survey, track), survey];
  if (analysis.values[0] <= target && violation <= resolved.violation) return "target";
  const isStationary =
    stationarity <= (given ?? aims.stationarity) &&
    (given !== undefined || stationarity < 1e-12 || next() <= aims.step);
  if (isStationary && violation <= aims.violation) return "stationary";
  if (!isStuck && !isSlow(track)) return undefined;
  if (violation > resolved.violation) return "constraints";
  return stationarity <= (given ?? resolved.stationarity) ? "resolved" : "stalled";
}
