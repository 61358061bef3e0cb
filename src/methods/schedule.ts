/**
 * The time levels of a run with backward differences. Level 0 is the start. The first step is taken
 * in sub-steps, whose order rises from 1 to the scheme's, and which are short enough to keep it.
 */
export interface Schedule {
  readonly order: number;
  readonly step: number;
  readonly steps: number;
  readonly lastLevel: number;
  /** The time in units of the step: a whole number, except on sub-steps. */
  positionOf(level: number): number;
  timeOf(level: number): number;
  levelOfStep(step: number): number;
  /** The earlier levels in a level's difference quotient, the latest first. */
  historyOf(level: number): number[];
  /** The later levels that have a level in their history. */
  readersOf(level: number): number[];
}

/** The rule for their number presumes a time scale near 1; these bounds keep it sound for any other. */
const fewestSubsteps = 8;
const mostSubsteps = 200;

const range = (first: number, count: number, stride: number): number[] =>
  Array.from({ length: Math.max(0, count) }, (_, i) => first + stride * i);

export function bdfSchedule(order: number, step: number, steps: number): Schedule {
  // For order 2 this is Olshanskii and von Wahl's ⌈Δt^(−1/3)⌉. Theirs are all of order 1, which
  // leaves an error of Δt^(7/3): enough to blur a measured rate.
  const wanted = Math.ceil(step ** (-(order - 1) / (order + 1)) - 1e-9);
  const substeps = Math.min(Math.max(wanted, order > 1 ? fewestSubsteps : 1), mostSubsteps);
  const lastLevel = substeps + steps - 1;
  const positionOf = (level: number): number =>
    level < substeps ? level / substeps : level - substeps + 1;
  const levelOfStep = (whole: number): number => (whole === 0 ? 0 : whole + substeps - 1);
  const historyOf = (level: number): number[] => {
    if (level <= substeps) return range(level - 1, Math.min(level, order), -1);
    const whole = positionOf(level);
    return range(whole - 1, Math.min(whole, order), -1).map(levelOfStep);
  };
  const readersOf = (level: number): number[] =>
    range(level + 1, Math.min(lastLevel, Math.max(level, substeps) + order) - level, 1).filter(
      (later) => historyOf(later).includes(level),
    );
  // Fifteen digits give 0.042 rather than 0.042000000000000003 for three steps of 0.014.
  const timeOf = (level: number): number => Number((positionOf(level) * step).toPrecision(15));
  return { order, step, steps, lastLevel, positionOf, timeOf, levelOfStep, historyOf, readersOf };
}

/** The weights that give, from values at `nodes`, their interpolating polynomial at `point`. */
export function interpolationWeights(nodes: readonly number[], point: number): number[] {
  return nodes.map((node, i) =>
    nodes.reduce(
      (weight, other, j) => (j === i ? weight : (weight * (point - other)) / (node - other)),
      1,
    ),
  );
}

/** The weights of the time derivative at a level: for the level itself, then for its history. */
export function derivativeWeights(schedule: Schedule, level: number): number[] {
  const { positionOf, historyOf, step } = schedule;
  const lags = historyOf(level).map((earlier) => positionOf(level) - positionOf(earlier));
  const ofHistory = interpolationWeights(lags, 0).map((weight, i) => -weight / (lags[i] * step));
  return [-ofHistory.reduce((sum, weight) => sum + weight), ...ofHistory];
}
