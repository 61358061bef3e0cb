// An interface that a flow carries: its level set takes backward differences of varying length,
// with the velocity extrapolated from the earlier levels.
import { combineFields, type Field, fieldEvaluator, zeroField } from "../fem/field.js";
import { integrateEach } from "../fem/integrate.js";
import { forEachNode, type Space } from "../fem/space.js";
import type { Cut, CutOptions, Side } from "../geometry/cut.js";
import { cutByField, distortion } from "./discrete-level-set.js";
import type { LevelSetTransport } from "./level-set-transport.js";
import { redistance } from "./redistance.js";
import { backwardWeights, interpolationWeights } from "./schedule.js";

export interface Level {
  readonly t: number;
  readonly levelSet: Field;
  readonly velocity: Field;
}

/** What the next step starts from. */
export interface Track {
  /** The latest first. */
  readonly levels: readonly Level[];
  /** The level set as it was last redistanced, which is what enters through the boundary. */
  readonly inflow: Field;
  /** The least distortion since then. Corners keep it above 1. */
  readonly leastDistortion: number;
}

/** The interface at a new time, before the flow round it is known. */
export interface Arrival extends Omit<Track, "levels"> {
  readonly t: number;
  readonly levelSet: Field;
  readonly cut: Cut;
  readonly earlier: readonly Level[];
}

export interface Carriage {
  readonly transport: LevelSetTransport;
  readonly cutOptions: CutOptions;
  /** Of the backward differences: 1 or 2. */
  readonly order: number;
  /** If given, the level set is shifted after each step until the inside has this volume. */
  readonly volume?: number;
}

/** The factor by which the distortion may grow before the level set is redistanced. */
const toleratedDistortion = 1.2;
/** A first-order step that starts second-order ones is this share of them. */
const firstShare = 1 / 8;
/** Backward differences of order 2 are stable while steps grow by less than 1 + √2. */
const greatestGrowth = 2;

/** A start from a distance function. It has no earlier levels. */
export function departure(t: number, distance: Field, cutOptions: CutOptions): Arrival {
  const cut = cutByField(distance, cutOptions);
  const leastDistortion = distortion(distance, cut);
  return { t, levelSet: distance, cut, earlier: [], inflow: distance, leastDistortion };
}

/** The next of some equal steps to `end`, none longer than `longest` or than the track allows. */
export function nextTime({ levels }: Track, order: number, end: number, longest: number): number {
  const [{ t }, before] = levels;
  const allowed = before ? greatestGrowth * (t - before.t) : firstShare * longest;
  const count = Math.ceil((end - t) / Math.min(longest, order > 1 ? allowed : Infinity) - 1e-6);
  return count > 1 ? t + (end - t) / count : end;
}

const shifted = ({ space, values }: Field, shift: number): Field => ({
  space,
  values: values.map((value) => value + shift),
});

/** The constant that, added to a level set, gives its inside a volume; by two steps of Newton's method. */
function shiftToVolume(levelSet: Field, volume: number, cutOptions: CutOptions): number {
  let shift = 0;
  for (let iteration = 0; iteration < 2; iteration++) {
    const { inside, boundary } = cutByField(shifted(levelSet, shift), cutOptions);
    const [present] = integrateEach(inside, "1");
    const [rate] = integrateEach(boundary, "1/norm(grad(levelSet))", { levelSet });
    if (rate > 0) shift += (present - volume) / rate;
  }
  return shift;
}

export function carry(track: Track, t: number, carriage: Carriage): Arrival {
  const { transport, cutOptions, order, volume } = carriage;
  const { levels, inflow } = track;
  const lags = levels.map((level) => t - level.t);
  const velocity = combineFields(
    levels.map((level) => level.velocity),
    interpolationWeights(lags, 0),
  );
  const moved = transport.backwardStep(
    backwardWeights(lags),
    levels.map((level) => level.levelSet),
    { velocity, inflow },
  );
  const shift = volume === undefined ? 0 : shiftToVolume(moved, volume, cutOptions);
  const levelSet = shifted(moved, shift);
  const cut = cutByField(levelSet, cutOptions);
  const present = distortion(levelSet, cut);
  // Earlier levels are no history of a redistanced level set, so the scheme starts again.
  if (present > toleratedDistortion * track.leastDistortion)
    return departure(t, redistance(levelSet), cutOptions);
  const earlier = levels
    .slice(0, order - 1)
    .map((level) => ({ ...level, levelSet: shifted(level.levelSet, shift) }));
  const leastDistortion = Math.min(present, track.leastDistortion);
  return { t, levelSet, cut, earlier, inflow, leastDistortion };
}

export function trackOf(arrival: Arrival, velocity: Field): Track {
  const { t, levelSet, earlier, inflow, leastDistortion } = arrival;
  return { levels: [{ t, levelSet, velocity }, ...earlier], inflow, leastDistortion };
}

/**
 * One velocity for the whole mesh. In cut cells it is a mean of the two sides' polynomials, so that
 * it has no kink at the interface and keeps its full order there.
 */
export function joinedVelocity(
  space: Space,
  cut: Cut,
  velocities: Readonly<Record<Side, Field>>,
  shares: Readonly<Record<Side, number>>,
): Field {
  const { dim } = space.mesh;
  const joined = zeroField(space);
  const [inside, outside] = [velocities.inside, velocities.outside].map(fieldEvaluator);
  const nodeOf = (local: number): Float64Array => space.element.nodes.subarray(local * dim);
  for (const [cells, evaluate] of [
    [cut.interiorCells, inside],
    [cut.exteriorCells, outside],
  ] as const) {
    forEachNode(
      space,
      (node, cell, local) => evaluate(cell, nodeOf(local), joined.values, node * dim),
      cells,
    );
  }
  const both = new Float64Array(2 * dim);
  const blend = (node: number, cell: number, local: number): void => {
    inside(cell, nodeOf(local), both, 0);
    outside(cell, nodeOf(local), both, dim);
    for (let i = 0; i < dim; i++)
      joined.values[node * dim + i] = shares.inside * both[i] + shares.outside * both[dim + i];
  };
  forEachNode(space, blend, cut.cutCells);
  return joined;
}
