// Takes a proposed step, and brings it back to the constraints that it should have kept.
import { Matrix, solve } from "ml-matrix";
import { addScaled, combination, dot, isSetback, type Placed } from "../../toolkit.js";
import type { Iterate, Search } from "./problem.js";
import type { Proposal, Row } from "./quadratic-model.js";

export interface Trial extends Iterate {
  /** With its corrections, and without what tidying has changed. */
  readonly step: Float64Array;
  /** Of each row. */
  readonly values: readonly number[];
}

const [mostCorrections, longestCorrection] = [4, 0.1];

/** The values of the rows that need no solve. The others are NaN. */
function unsolvedValues(
  { analyst }: Search,
  { system, domain }: Placed,
  from: Iterate,
  rows: readonly Row[],
): number[] {
  const { branches } = from.analysis;
  const solution = system.solution(domain, new Float64Array(system.layout(domain).size));
  return from.analysis.values
    .flatMap((_, goal) => {
      const own = branches.filter((branch) => branch.goal === goal);
      return goal > 0 && own.every(({ needs }) => needs === "nothing")
        ? analyst.branchesAt(system, solution, goal).map(({ value }) => value)
        : own.map(() => NaN);
    })
    .map((value, i) => rows[i].valueOf(value));
}

/**
 * Constraints on the design alone, such as its volume, are met by Broyden's method before anything is
 * solved, each to within its `tolerances`. `misses` are what an earlier trial has shown the others to
 * miss their prediction by. Nothing comes back if the design is not valid or has no solution.
 */
export function tryStep(
  search: Search,
  from: Iterate,
  rows: readonly Row[],
  { step: proposed, multipliers, predicted }: Proposal,
  tolerances: readonly number[],
  misses?: readonly number[],
): Trial | undefined {
  const { designs, analyst } = search;
  const active = [...rows.keys()].filter(
    (i) => rows[i].kind !== "cost" && rows[i].rate > 0 && multipliers[i] !== 0,
  );
  const images = active.map((i) => rows[i].image);
  const units = active.map((i) => 1 / Math.sqrt(dot(rows[i].gradient, rows[i].image)));
  const slopes = active.map((i, a) =>
    images.map((image, b) => dot(rows[i].gradient, image) * units[a] * units[b]),
  );
  const scaled = (errors: readonly number[]): number[] =>
    active.map((i, a) => (errors[i] || 0) * units[a]);
  const length = designs.lengthOf(proposed, from.analysis);
  const [step, moved] = [proposed.slice(), from.design.slice()];
  function correct(design: Float64Array, errors: readonly number[]): number[] {
    const damped = new Matrix(slopes).add(Matrix.eye(active.length).mul(1e-9));
    const shares = solve(damped, Matrix.columnVector(errors.map((error) => -error))).to1DArray();
    const weights = shares.map((share, a) => share * units[a]);
    const correction = combination(images, weights, step.length);
    for (const each of [design, step]) addScaled(each, 1, correction);
    return shares;
  }

  try {
    addScaled(moved, 1, step);
    if (misses && active.length > 0) correct(moved, scaled(misses));
    let design = designs.tidied?.(moved, length) ?? moved;
    let placed = designs.place(design);
    const isCheap = active.some((i) => from.analysis.branches[i].needs === "nothing");
    for (let round = 0, shares: number[] = []; isCheap && round < mostCorrections; round++) {
      const errors = unsolvedValues(search, placed, from, rows).map((it, i) => it - predicted[i]);
      if (!active.some((i) => Math.abs(errors[i]) > tolerances[i])) break;
      const [left, squared] = [scaled(errors), shares.reduce((sum, each) => sum + each ** 2, 0)];
      slopes.forEach((row, a) => shares.forEach((it, b) => (row[b] += (left[a] * it) / squared)));
      shares = correct((design = design.slice()), left);
      if (!(designs.lengthOf(step, from.analysis) < 2 * length + longestCorrection))
        return undefined;
      placed = designs.place((design = designs.tidied?.(design, 0) ?? design));
    }
    const analysis = analyst.analyse(placed, from.analysis.solution);
    const { branches } = analysis;
    // Eigenvalues that turn complex change the branches, and then each goal's own value stands for them.
    const values = rows.map(({ valueOf }, i) =>
      valueOf(
        branches.length === rows.length
          ? branches[i].value
          : analysis.values[from.analysis.branches[i].goal],
      ),
    );
    return values.every(Number.isFinite) ? { design, analysis, step, values } : undefined;
  } catch (error) {
    if (isSetback(error)) return undefined;
    throw error;
  }
}
