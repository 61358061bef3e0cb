// The interface between two fluids that may have inertia. Their flow carries it implicitly, so that
// neither surface tension nor buoyancy limits the step.
import {
  type Cover,
  coverAtRest,
  type Cut,
  type Domain,
  domainOf,
  extendingFacets,
  greatestMean,
  greatestSpeed,
  type Kinematics,
  maxNorm,
  type Motion,
  type Partition,
  partitionOf,
  type Room,
  type Scene,
  type Schedule,
  sharedRoom,
  sideCovers,
  smallestSize,
  type Solution,
  type TimeLevel,
  union,
  whileSame,
} from "../../toolkit.js";
import { historyFrom } from "./advection.js";
import { crossingRate } from "./limits.js";
import { type BandHistory, ImplicitAdvection, type Prediction } from "./prediction.js";
import {
  type Account,
  accountMetrics,
  accountNames,
  type InterfaceOptions,
  TwoFluids,
} from "./two-fluids.js";

export interface ImplicitState extends BandHistory, Account {
  /** The level set round which the flow is solved. At the start it is no prediction. */
  readonly shape: Prediction | Pick<Prediction, "t" | "values">;
  /** The cells in which both fluids have unknowns. */
  readonly room: Room;
  /** How far the velocities are extended across the interface. */
  readonly strip: number;
  /** The greatest speed at the last level. */
  readonly fastest: number;
}

/** A prediction is made again if it is off by more than so many cells: the first, the second, and so on. */
const toleratedMisses = [0.05, 0.25, 0.25, 0.25];

/** A bound on a changing value. It stays while it can, since a new one has every term assembled anew. */
const boundOn = (value: number, bound: number): number =>
  value <= bound && value >= bound / 3 ? bound : 1.4 * value;

const boundaryCells = ({ regions }: Partition): Cut["cutCells"] =>
  regions.map(({ cut }) => cut.cutCells).reduce(union);

function prepare(scene: Scene, options: InterfaceOptions): Kinematics<ImplicitState> {
  const { geometry, timer } = scene;
  const fluids = new TwoFluids(scene, options);
  const { scalars, vectors } = fluids;
  const { order, step, levelOfStep } = scene.schedule as Schedule;
  const facets = extendingFacets(scene, "interface");

  const partitions = new WeakMap<Float64Array, Partition>();
  function partitionBy(values: Float64Array, t = 0): Partition {
    const levelSet = { space: scalars, values };
    const found = partitions.get(values) ?? partitionOf(geometry, 0, { levelSet, t });
    partitions.set(values, found);
    return found;
  }
  const cutOf = (values: Float64Array): Cut => partitionBy(values).interfaces[0].cut;
  const advection = new ImplicitAdvection({ scalars, vectors, order, cutOf }, timer);

  const first = historyFrom(0, fluids.distance, { cutOf });
  const atStart = partitionBy(first.inflow);
  const cells = boundaryCells(atStart);
  const h = smallestSize(cells.indices.length > 0 ? cells : scalars.cells);
  const covers = atStart.regions.map(() => sideCovers(facets, h, !geometry.domain));
  const ofWhole = coverAtRest(atStart.whole, facets);

  const domains = new WeakMap<ImplicitState["shape"], Domain>();
  function domainBy({ shape, room, strip, speed }: ImplicitState): Domain {
    const partition = partitionBy(shape.values, shape.t);
    const own = partition.regions.map(({ cut }, i) => covers[i](room, cut, strip));
    const coverOf = (_: Cut, region?: number): Cover =>
      region === undefined ? { ...ofWhole, changing: own[0].changing } : own[region];
    const prediction =
      "time" in shape
        ? { velocity: { space: vectors, values: shape.velocity }, time: shape.time }
        : undefined;
    const interfaces = [{ ...partition.interfaces[0], prediction }];
    return { ...domainOf({ ...partition, interfaces }, shape.t, coverOf), speed };
  }

  const readyWhileSame = whileSame<BandHistory>();

  /** The state in which the flow at a level is solved, if a velocity carries the interface there. */
  function predicted(before: ImplicitState, level: TimeLevel, values: Float64Array): ImplicitState {
    const [velocity, cut] = [{ space: vectors, values }, cutOf(before.shape.values)];
    const length = level.t - before.shape.t;
    const crossed = crossingRate(cut, velocity) * length;
    fluids.checkCrossing(before.shape.t, crossed);
    const history = readyWhileSame([before, Math.floor(crossed)], () =>
      advection.readyFor(before, before.shape.values, Math.floor(crossed)),
    );

    // Whole steps read the short ones that the scheme starts with.
    const usual = level.chosen?.usual ?? (level.index <= levelOfStep(1) ? step : 0);
    const ahead = order * Math.max(usual, length);
    const normalSpeed = greatestMean(cut.boundary, "abs(dot(velocity, n))", { velocity });
    // Neither matters while the interface takes many steps to cross a cell.
    const strip = boundOn(Math.max(ahead * normalSpeed, h / 100), before.strip);
    const fastest = Math.max(before.fastest, maxNorm(values));
    const speed = boundOn(Math.max(fastest, h / 1000 / ahead), before.speed);
    const shape = advection.predict({ ...history, speed }, level.t, values);
    const room = sharedRoom(boundaryCells(partitionBy(shape.values, level.t)), strip, before.room);
    return { ...before, ...history, shape, room, strip, speed };
  }

  const velocities = new WeakMap<Solution, Float64Array>();
  function velocityOf(solution: Solution): Float64Array {
    const found = velocities.get(solution) ?? fluids.velocityOf(solution);
    velocities.set(solution, found);
    return found;
  }

  function observe(before: ImplicitState, level: TimeLevel, solution: Solution): ImplicitState {
    const [{ shape }, values] = [before, velocityOf(solution)];
    const history =
      "time" in shape
        ? advection.corrected(before, shape, values)
        : { velocities: [{ ...before.levelSets[0], values }] };
    const moved = { ...before, ...history, fastest: greatestSpeed(solution) };
    const noted = fluids.withDrops(moved, solution, solution.instant);
    if (level.t === 0) return noted;
    const state =
      options.conservesVolume === false ? noted : fluids.restored(noted, solution.instant);
    return level.endsStep ? fluids.endOfStep(state, solution) : state;
  }

  return {
    start: {
      ...first,
      ...fluids.firstAccount(cutOf(first.inflow)),
      shape: { t: 0, values: first.inflow },
      room: sharedRoom(cells, 0),
      strip: 0,
      speed: 0,
      fastest: 0,
    },
    domain(state) {
      const found = domains.get(state.shape) ?? domainBy(state);
      domains.set(state.shape, found);
      return found;
    },
    settle(before, level, solve) {
      let velocity = before.velocities[0].values;
      for (let attempt = 0; ; attempt++) {
        const state = timer("geometry", () => predicted(before, level, velocity));
        const solution = solve(state);
        velocity = timer("geometry", () => velocityOf(solution));
        const displacement = advection.displacement(state.shape as Prediction, velocity);
        const miss = crossingRate(cutOf(state.shape.values), displacement);
        if (miss <= toleratedMisses[attempt]) return state;
        if (attempt + 1 < toleratedMisses.length) continue;
        const fault = `The interface's place in a step is uncertain by ${Number(miss.toPrecision(1))} cells`;
        fluids.warn("miss", level.t, `${fault}: shorten time.step.`);
        return state;
      }
    },
    observe: (before, level, solution) => timer("geometry", () => observe(before, level, solution)),
    metrics: accountMetrics,
    dispose: () => advection.dispose(),
    changingCells: scalars.cells,
    renewsSpaces: true,
    isCarried: true,
  };
}

/** Unless `conservesVolume` is false, the drops of a fluid keep their volumes while it has no way in or out. */
export const implicitInterface = (options: InterfaceOptions = {}): Motion<ImplicitState> => ({
  name: "an implicit interface",
  needs: ["steps in time", "a velocity and a pressure", "two regions"],
  gives: ["a motion in time", "a boundary speed that is known beforehand"],
  metricNames: () => accountNames,
  prepare: (scene) => prepare(scene, options),
});
