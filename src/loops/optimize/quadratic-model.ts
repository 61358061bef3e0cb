// The step of sequential quadratic programming: the least w·(linear cost) + ½ dᵀH⁻¹d under linear constraints.
// It is found by its multipliers, so the design's size does not matter.
import {
  addScaled,
  type Analysis,
  boundedQuadratic,
  combination,
  dot,
  maxNorm,
  scaleBy,
} from "../../toolkit.js";
import type { Search } from "./problem.js";

/** A branch of the cost, or one of a constraint, which holds where its value is zero or, if it may be, less. */
export interface Row {
  readonly kind: "cost" | "equal" | "at most";
  readonly gradient: Float64Array;
  /** The step that stands for the gradient in the design's metric. */
  readonly image: Float64Array;
  /** The change of the value along a step of unit length in that direction. */
  readonly rate: number;
  readonly value: number;
  /** From the value of its branch. */
  valueOf(branch: number): number;
}

export const violationOf = ({ kind }: Pick<Row, "kind">, value: number): number =>
  kind === "equal" ? Math.abs(value) : kind === "at most" ? Math.max(0, value) : 0;

/** From the gradients of the branches and their images, which it takes over. */
export function rowsOf(
  { constraints }: Search,
  { branches, values }: Analysis,
  gradients: readonly Float64Array[],
  images: readonly Float64Array[],
  lengthOf: (step: Float64Array) => number = maxNorm,
): Row[] {
  return gradients.map((gradient, i) => {
    const { goal, value } = branches[i];
    const { side, bound } = constraints[goal - 1] ?? { side: "max", bound: 0 };
    const sign = side === "min" ? -1 : 1;
    const own = branches.flatMap((each) => (each.goal === goal ? [sign * each.value] : []));
    // A maximum over space changes as its smooth stand-in does, but it is the true one that is bounded.
    const offset = goal > 0 ? sign * (values[goal] - bound) - Math.max(...own) : 0;
    const valueOf = (branch: number): number => sign * branch + offset;
    const image = images[i];
    for (const vector of [gradient, image]) scaleBy(vector, sign);
    const rate = dot(gradient, image) / lengthOf(image) || 0;
    const kind = goal === 0 ? "cost" : side ? "at most" : "equal";
    return { kind, gradient, image, rate, value: valueOf(value), valueOf };
  });
}

/** The weight at which the cost alone takes a step of unit length in the metric. */
export function unitWeight(rows: readonly Row[]): number {
  const costs = rows.filter(({ kind, rate }) => kind === "cost" && rate > 0);
  const weights = costs.map(({ rate, gradient, image }) => rate / dot(gradient, image));
  return weights.length > 0 ? Math.min(...weights) : 1;
}

/** A step, and what it changed the Lagrangian's gradient by. */
export interface Pair {
  readonly step: Float64Array;
  readonly change: Float64Array;
  /** Of the change, in the metric. */
  readonly image: Float64Array;
}

/** H times a gradient, by the two loops of L-BFGS (Nocedal, 1980). Without pairs, H is the metric. */
function inverseHessian(pairs: readonly Pair[], row: Row): Float64Array {
  const [rest, step] = [row.gradient.slice(), row.image.slice()];
  const shares = pairs.toReversed().map((pair) => {
    const share = dot(pair.step, rest) / dot(pair.step, pair.change);
    addScaled(rest, -share, pair.change);
    addScaled(step, -share, pair.image);
    return share;
  });
  const last = pairs.at(-1);
  if (last) scaleBy(step, dot(last.step, last.change) / dot(last.change, last.image));
  for (const pair of pairs) {
    const share = shares.pop() as number;
    addScaled(step, share - dot(pair.change, step) / dot(pair.step, pair.change), pair.step);
  }
  return step;
}

export interface Proposal {
  readonly step: Float64Array;
  /** Of each row, per unit of the cost's weight, or in all if that is zero. */
  readonly multipliers: readonly number[];
  /** The rows' values after the step, if they were linear. */
  readonly predicted: readonly number[];
}

/** Keeps the products positive definite where rows depend on each other, or contradict each other. */
const regularization = 1e-9;
/** How firmly the multipliers of the cost's branches add up to its weight. */
const firmness = 1e4;

/** `restored` is the share of each violation that a step is to remove. */
export function quadraticModel(
  rows: readonly Row[],
  pairs: readonly Pair[] = [],
): (weight: number, restored: number) => Proposal {
  const steps = rows.map((row) => inverseHessian(pairs, row));
  const products = rows.map(({ gradient }) => steps.map((step) => dot(gradient, step)));
  const costs = [...rows.keys()].filter((i) => rows[i].kind === "cost");
  const top = Math.max(...costs.map((i) => rows[i].value));
  const tie = firmness * Math.max(...costs.map((i) => products[i][i]));
  const matrix = products.map((row, i) =>
    row.map(
      (product, j) =>
        product * (i === j ? 1 + regularization : 1) +
        (costs.includes(i) && costs.includes(j) ? tie : 0),
    ),
  );
  return (weight, restored) => {
    const loads = rows.map((row) => {
      if (row.kind === "cost") return weight > 0 ? row.value - top + tie * weight : -Infinity;
      return violationOf(row, row.value) > 0 ? restored * row.value : row.value;
    });
    const isFree = rows.map(({ kind }) => kind === "equal");
    const shares = boundedQuadratic(matrix, loads, isFree);
    const total = costs.reduce((sum, i) => sum + shares[i], 0) || weight || 1;
    const falls = products.map((row) => row.reduce((sum, each, j) => sum + each * shares[j], 0));
    return {
      step: combination(
        steps,
        shares.map((share) => -share),
        steps[0].length,
      ),
      multipliers: shares.map((share) => share / total),
      predicted: rows.map(({ value }, i) => value - falls[i]),
    };
  };
}
