// A level set that is carried implicitly. The last velocity predicts it, the flow is solved round that
// prediction, and the new velocity corrects it. It changes only in a band round its contour.
import {
  backwardDifference,
  cellSetOf,
  combination,
  type Cut,
  cutByField,
  distortion,
  type Field,
  growCells,
  NarrowBand,
  redistance,
  type Scene,
  whileSame,
} from "../../toolkit.js";
import { type Advection, type LevelSetHistory, toleratedDistortion } from "./advection.js";

export interface BandHistory extends LevelSetHistory {
  /** The cells of the band. Before the first step there are none. */
  readonly band?: Int32Array;
  /** About the flow's greatest, for the weights. It changes rarely. */
  readonly speed: number;
}

/** The true level set is that of `values`, displaced by `time`·(u − `velocity`). */
export interface Prediction {
  readonly t: number;
  readonly values: Float64Array;
  readonly velocity: Float64Array;
  readonly time: number;
}

/** In layers of cells: what the band keeps round the contour, and how far that may move within it. */
const layers = { kept: 2, spare: 3 };

export class ImplicitAdvection {
  private readonly bandWhileSame = whileSame<NarrowBand>();
  private last?: NarrowBand;

  constructor(
    private readonly advection: Omit<Advection, "transport">,
    private readonly timer: Scene["timer"],
  ) {}

  /**
   * The history itself, or a reinitialized one with a new band if it is distorted, or if its band does
   * not hold a move of some whole cells from the last `solved` level set.
   */
  readyFor(history: BandHistory, solved: Float64Array, crossed: number): BandHistory {
    const { scalars: space, cutOf } = this.advection;
    const [cut, { mesh }] = [cutOf(solved), space];
    const reach = layers.kept + crossed;
    const bandRound = ({ cutCells }: Cut): Int32Array =>
      growCells(cutCells, reach + layers.spare + 2 * crossed).indices;
    const levelSet = { space, values: history.levelSets[0].values };
    if (!history.band) return { ...history, band: bandRound(cutByField(levelSet)) };
    const { mask } = this.bandOf(history).cells;
    const present = distortion({ space, values: solved }, cut);
    const isHeld = growCells(cut.cutCells, reach).indices.every((cell) => mask[cell]);
    if (isHeld && present <= toleratedDistortion * history.leastDistortion)
      return { ...history, leastDistortion: Math.min(present, history.leastDistortion) };
    const contour = cutByField(levelSet);
    const band = bandRound(contour);
    const distance = redistance(levelSet, contour, cellSetOf(mesh, band));
    return this.withEarlierLevel({
      ...history,
      levelSets: [{ ...history.levelSets[0], values: distance.values }],
      inflow: distance.values,
      leastDistortion: distortion(distance, cut),
      band,
    });
  }

  predict(history: BandHistory, t: number, velocity: Float64Array): Prediction {
    const difference = backwardDifference(history.levelSets, t);
    const values = this.step(history, difference, velocity);
    return { t, values, velocity, time: 1 / difference.weight };
  }

  /** The new velocity's departure from the predicting one, as a displacement. */
  displacement({ velocity, time }: Prediction, found: Float64Array): Field {
    return { space: this.advection.vectors, values: combination([found, velocity], [time, -time]) };
  }

  /** The history with the level that a prediction and the velocity round it give. */
  corrected(history: BandHistory, prediction: Prediction, found: Float64Array): BandHistory {
    const { levelSets, velocities } = history;
    const displacement = this.displacement(prediction, found);
    const values = this.bandOf(history).displaced(prediction.values, displacement);
    const level = { index: levelSets[0].index + 1, position: prediction.t };
    const { order } = this.advection;
    return {
      ...history,
      levelSets: [{ ...level, values }, ...levelSets].slice(0, order),
      velocities: [{ ...level, values: found }, ...velocities].slice(0, order),
    };
  }

  dispose(): void {
    this.last?.dispose();
  }

  /** A reinitialized level set gets the past that the flow gives it, by the midpoint rule backwards. */
  private withEarlierLevel(history: BandHistory): BandHistory {
    const [[now], [late, early]] = [history.levelSets, history.velocities];
    if (!early) return history;
    const weight = 2 / (late.position - early.position);
    const rest = combination([now.values], [-weight]);
    const backwards = combination([late.values, early.values], [-0.5, -0.5]);
    const middle = this.step(history, { weight, rest }, backwards);
    const values = combination([middle, now.values], [2, -1]);
    return { ...history, levelSets: [now, { ...early, values }] };
  }

  private step(
    history: BandHistory,
    difference: { weight: number; rest: Float64Array },
    velocity: Float64Array,
  ): Float64Array {
    const { scalars, vectors } = this.advection;
    return this.bandOf(history).backwardStep(difference, history.levelSets[0].values, {
      velocity: { space: vectors, values: velocity },
      inflow: { space: scalars, values: history.inflow },
      speed: history.speed,
    });
  }

  private bandOf({ band = new Int32Array(0) }: BandHistory): NarrowBand {
    const { scalars } = this.advection;
    return this.bandWhileSame([band], () => {
      this.last?.dispose();
      return (this.last = new NarrowBand(scalars, cellSetOf(scalars.mesh, band), this.timer));
    });
  }
}
