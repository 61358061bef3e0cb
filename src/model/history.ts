// The earlier values of anything that is stepped in time: fields, a body's position, a level set.
import { combination } from "../linalg/vector.js";
import {
  backwardWeights,
  type ChosenSteps,
  interpolationWeights,
  type Schedule,
} from "../methods/schedule.js";

export interface TimeLevel {
  /** Its number in the schedule. Steps that a motion chooses have that of the step they are part of. */
  readonly index: number;
  readonly t: number;
  readonly endsStep: boolean;
  readonly chosen?: ChosenSteps;
}

export function levelOf({ timeOf, positionOf, levelOfStep }: Schedule, index: number): TimeLevel {
  const endsStep = levelOfStep(Math.round(positionOf(index))) === index;
  return { index, t: timeOf(index), endsStep };
}

export const startLevel: TimeLevel = { index: 0, t: 0, endsStep: true };

export interface Recorded {
  readonly index: number;
  /** The time, in any unit. Whole numbers give every step of one length the very same weights. */
  readonly position: number;
  readonly values: Float64Array;
  /** In place of the values, where a thin wall moves and so each level has a mesh of its own. */
  readonly pieces?: RecordedPieces;
}

/** The pieces of cells that carried a level's fields. */
export interface RecordedPieces {
  /** For each piece, the cell of the model's mesh that it lies in, and its centroid. */
  readonly cells: Int32Array;
  readonly centroids: Float64Array;
  /** For each of some points on the boundary: its piece, its coordinates and its outward normal. */
  readonly faces: Float64Array;
  /** By unknown: the values at the nodes of one piece after another, or else a global unknown's own. */
  readonly fields: Readonly<Record<string, Float64Array>>;
}

/** The latest first. The steps between them may have any lengths. */
export type History = readonly Recorded[];

/** With a new latest level, in place of an earlier attempt at it, and those others that pass a test. */
export const recorded = (
  history: History,
  level: Recorded,
  keeps: (earlier: Recorded) => boolean,
): History => [
  level,
  ...history.filter((earlier) => earlier.index !== level.index && keeps(earlier)),
];

/** The levels of some numbers, as far as the history has them. */
export const levelsIn = (history: History, indices: readonly number[]): History =>
  indices.flatMap((index) => history.filter((level) => level.index === index));

const valuesOf = (levels: History): Float64Array[] => levels.map(({ values }) => values);

/** The polynomial through some levels, at a position. */
export function extrapolated(levels: History, position: number): Float64Array {
  const nodes = levels.map((level) => level.position);
  return combination(valuesOf(levels), interpolationWeights(nodes, position));
}

/** The time derivative at a position is `weight * value + rest`. A position of 1 is the time `unit`. */
export function backwardDifference(
  levels: History,
  position: number,
  unit = 1,
): { weight: number; rest: Float64Array } {
  const lags = levels.map((level) => position - level.position);
  const [weight, ...weights] = backwardWeights(lags).map((each) => each / unit);
  return { weight, rest: combination(valuesOf(levels), weights) };
}
