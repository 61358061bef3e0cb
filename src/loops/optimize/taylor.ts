// The Taylor test: what a gradient leaves of the change along a step falls with that step's square.
import { Matrix, solve } from "ml-matrix";
import { addScaled, dot, isSetback, scaleBy } from "../../toolkit.js";
import { gradientMetrics, type Method } from "./problem.js";

export const taylorMetrics = ["taylor.order", "taylor.error"];

/** If the first steps fail, shorter ones may stay clear of a kink, or longer ones stand above the cut's jumps. */
const ladders = [0.3, 0.02, 1].map((top) => Array.from({ length: 6 }, (_, i) => top / 2 ** i));
const passing = { order: 1.7, error: 0.05 };
/** Relative to a value: a remainder below this is round-off, so that the value is linear along the step. */
const roundOff = 1e-11;

type Verdict = Record<"order" | "error", number>;

const passes = ({ order, error }: Verdict): boolean =>
  order >= passing.order && error <= passing.error;

const median = (values: readonly number[]): number => {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
};

/** By how much some values scatter round a smooth curve, since they jump a little where a cell changes sides. */
function scatterOf(lengths: readonly number[], values: readonly number[][]): number {
  const steps = lengths.flatMap((length) => [length / lengths[0], -length / lengths[0]]);
  const powers = new Matrix(steps.map((step) => [0, 1, 2, 3, 4, 5].map((k) => step ** k)));
  const changes = Matrix.columnVector(values.flat().map((value) => value - values[0][0]));
  const rest = powers.mmul(solve(powers, changes)).sub(changes);
  return rest.norm() / Math.sqrt(powers.rows - powers.columns);
}

/**
 * From a value after a step of each length, ahead and behind. Each is compared with the next shorter one
 * and not with the start, which often lies where cells are about to change sides, so that the value jumps.
 */
function judged(slope: number, lengths: readonly number[], values: readonly number[][]): Verdict {
  const remainders = lengths.slice(1).map((length, i) => {
    const [ahead, behind] = [0, 1].map((side) => values[i][side] - values[i + 1][side]);
    return Math.max(Math.abs(ahead - length * slope), Math.abs(behind + length * slope));
  });
  const isLinear = remainders[0] <= roundOff * (Math.abs(values[0][0]) + Math.abs(slope));
  const floor = 10 * scatterOf(lengths, values);
  const orders = remainders
    .slice(1)
    .flatMap((remainder, i) =>
      i === 0 || remainder > floor ? [Math.log2(remainders[i] / remainder)] : [],
    );
  // Of Richardson's extrapolations, the one that its predecessor confirms best.
  const central = values.map(([ahead, behind], i) => (ahead - behind) / (2 * lengths[i]));
  const quotients = central.slice(1).map((fine, i) => (4 * fine - central[i]) / 3);
  const gaps = quotients.slice(1).map((quotient, i) => Math.abs(quotient - quotients[i]));
  const quotient = quotients[1 + gaps.indexOf(Math.min(...gaps))];
  // Where the slope vanishes, it is compared with its change over the longest step.
  const size = Math.max(Math.abs(quotient), remainders[0] / lengths[1]);
  return { order: isLinear ? 2 : median(orders), error: Math.abs(slope - quotient) / size || 0 };
}

/** Of the cost and of each constraint, in both directions. It reports the worst of them. */
export const taylorTest: Method = function* ({ designs, analyst }, first) {
  const { design, analysis } = first;
  const gradients = designs.gradients(design, analysis);
  const direction = designs.anyStep(analysis);
  scaleBy(direction, 1 / designs.lengthOf(direction, analysis));
  const slopes = gradients.map((gradient) => dot(gradient, direction));
  const values = analysis.branches.map(({ value }) => value);
  const valuesAt = (length: number): number[] => {
    const moved = design.slice();
    addScaled(moved, length, direction);
    const { branches } = analyst.analyse(designs.place(moved), analysis.solution);
    return branches.map(({ value }) => value);
  };
  function verdictsOn(lengths: readonly number[]): Verdict[] {
    const all = lengths.map((length) => [length, -length].map(valuesAt));
    const valuesOf = (row: number): number[][] => all.map((sides) => sides.map((it) => it[row]));
    return slopes.map((slope, row) => judged(slope, lengths, valuesOf(row)));
  }
  let verdicts = verdictsOn(ladders[0]);
  for (const lengths of ladders.slice(1)) {
    if (verdicts.every(passes)) break;
    try {
      const others = verdictsOn(lengths);
      verdicts = verdicts.map((own, row) =>
        passes(own) || !passes(others[row]) ? own : others[row],
      );
    } catch (error) {
      if (!isSetback(error)) throw error;
    }
  }
  const order = Math.min(...verdicts.map((each) => each.order));
  const error = Math.max(...verdicts.map((each) => each.error));
  const found = `its remainder has order ${order.toFixed(2)}, and the derivative differs from a difference quotient by ${error.toExponential(1)} of its size`;
  const converged = verdicts.every(passes);
  const top = values.indexOf(Math.max(...values.filter((_, i) => analysis.branches[i].goal === 0)));
  yield {
    ...first,
    step: 0,
    steps: 0,
    clock: { name: "iteration", value: 0 },
    metrics: {
      iterations: 0,
      "taylor.order": order,
      "taylor.error": error,
      ...gradientMetrics(designs, gradients[top]),
    },
    stopped: {
      reason: "check",
      converged,
      message: converged
        ? `The Taylor test passes: ${found}.`
        : `The Taylor test fails: ${found}. An order of 2 is right. The mesh may be too coarse for the shape or its corners, or a formula may have a kink here.`,
    },
  };
};
