// A level set that a velocity carries: it takes backward differences of varying length, with the
// velocity extrapolated from the earlier levels.
import {
  backwardDifference,
  type Cut,
  distortion,
  extrapolated,
  type Field,
  type History,
  integrateEach,
  type LevelSetTransport,
  redistance,
  type Space,
} from "../../toolkit.js";

/** The positions of its levels are times. */
export interface LevelSetHistory {
  readonly levelSets: History;
  /** At the same levels, as far as the flow round them is known. */
  readonly velocities: History;
  /** The level set as it was last reinitialized, which is what enters through the boundary. */
  readonly inflow: Float64Array;
  /** The least distortion since then. Corners keep it above 1. */
  readonly leastDistortion: number;
}

export interface Advection {
  /** Of the level set and of the velocity, on the whole mesh. */
  readonly scalars: Space;
  readonly vectors: Space;
  readonly transport: LevelSetTransport;
  /** Of the backward differences: 1 or 2. */
  readonly order: number;
  /** Its inside and its boundary are those of the level set, within the domain. */
  cutOf(levelSet: Float64Array): Cut;
}

/** The factor by which the distortion may grow before the level set is reinitialized. */
export const toleratedDistortion = 1.2;

/** A first-order step that starts second-order ones is this share of them. */
const firstShare = 1 / 8;

/** Backward differences of order 2 are stable while steps grow by less than 1 + √2. */
const greatestGrowth = 2;

/** A start from a distance function. It has no earlier levels. */
export function historyFrom(
  t: number,
  distance: Field,
  { cutOf }: Pick<Advection, "cutOf">,
): LevelSetHistory {
  const { values } = distance;
  const leastDistortion = distortion(distance, cutOf(values));
  const levelSets = [{ index: 0, position: t, values }];
  return { levelSets, velocities: [], inflow: values, leastDistortion };
}

/** The next of some equal steps to `end`, none longer than `longest` or than the history allows. */
export function nextStepEnd(
  { levelSets }: LevelSetHistory,
  order: number,
  end: number,
  longest: number,
): number {
  const [{ position: t }, before] = levelSets;
  const allowed = before ? greatestGrowth * (t - before.position) : firstShare * longest;
  const count = Math.ceil((end - t) / Math.min(longest, order > 1 ? allowed : Infinity) - 1e-6);
  return count > 1 ? t + (end - t) / count : end;
}

const shifted = (values: Float64Array, shift: number): Float64Array =>
  values.map((value) => value + shift);

/** The constant that, added to a level set, gives its inside a volume; by two steps of Newton's method. */
function shiftToVolume(levelSet: Field, volume: number, { cutOf }: Advection): number {
  let shift = 0;
  for (let iteration = 0; iteration < 2; iteration++) {
    const { inside, boundary } = cutOf(shifted(levelSet.values, shift));
    const [present] = integrateEach(inside, "1");
    const [rate] = integrateEach(boundary, "1/norm(grad(levelSet))", { levelSet });
    if (rate > 0) shift += (present - volume) / rate;
  }
  return shift;
}

/** The level set at a later time. If a `volume` is given, it is shifted until the inside has that. */
export function advect(
  history: LevelSetHistory,
  t: number,
  advection: Advection,
  volume?: number,
): LevelSetHistory {
  const { scalars: space, vectors, transport, order, cutOf } = advection;
  const { levelSets, velocities, inflow } = history;
  const moved = transport.backwardStep(backwardDifference(levelSets, t), levelSets[0].values, {
    velocity: { space: vectors, values: extrapolated(velocities, t) },
    inflow: { space, values: inflow },
  });
  const shift = volume === undefined ? 0 : shiftToVolume(moved, volume, advection);
  const values = shifted(moved.values, shift);
  const present = distortion({ space, values }, cutOf(values));
  // Earlier levels are no history of a reinitialized level set, so the scheme starts again.
  if (present > toleratedDistortion * history.leastDistortion)
    return historyFrom(t, redistance({ space, values }), advection);
  const earlier = levelSets
    .slice(0, order - 1)
    .map((level) => ({ ...level, values: shifted(level.values, shift) }));
  return {
    levelSets: [{ index: levelSets[0].index + 1, position: t, values }, ...earlier],
    velocities: velocities.slice(0, order - 1),
    inflow,
    leastDistortion: Math.min(present, history.leastDistortion),
  };
}
