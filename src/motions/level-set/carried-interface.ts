// The interface between two fluids without inertia, which their flow carries.
import {
  allCells,
  atMoment,
  blaming,
  type Cut,
  cutMesh,
  diagnose,
  type Domain,
  domainAtRest,
  GeometryError,
  greatestSpeed,
  imposedIn,
  joinedVelocity,
  type Kinematics,
  lagrange,
  levelSetIn,
  LevelSetTransport,
  type ModelData,
  ModelError,
  type Motion,
  type NamedShape,
  partitionOf,
  redistance,
  type Scene,
  type Schedule,
  shapeMetrics,
  sizeAtCut,
  type Solution,
  velocityShares,
} from "../../toolkit.js";
import { advect, historyFrom, type LevelSetHistory, nextStepEnd } from "./advection.js";
import {
  capillaryStep,
  checkNoTransfer,
  crossingRate,
  slidesAlongInflow,
  volumesAreFixed,
} from "./limits.js";

export interface CarriedOptions {
  /** Whether to shift the level set after each step, so that the fluids keep their volumes. */
  readonly conservesVolume?: boolean;
  /** Surface tension may divide the steps, into no more than this many in all. */
  readonly maxSteps?: number;
  /** Whether to warn when the interface leaves the fine cells that it started in. */
  readonly isGraded?: boolean;
}

export interface CarriedState extends LevelSetHistory {
  /** Of the first region, at the start and at the end of the last step. */
  readonly startingVolume: number;
  readonly volume: number;
  /** The isoperimetric ratio at the end of the last step, and its greatest rise in one. */
  readonly ratio: number;
  readonly rise: number;
  /** Whether one of the fluids has had no way in or out so far. */
  readonly isSealed: boolean;
}

/**
 * Above these, the run warns: cells crossed in a step, the share of a volume gained or lost, the
 * growth of the cut cells, and the share of the greatest speed at which a contact line slides.
 */
const warned = { crossing: 2, drift: 0.01, coarsening: 1.3, sliding: 0.05 };

const metricNames = ["inside.volume.drift", "isoperimetricRatio.rise"];

function startingShape({ geometry, method, schedule }: Scene): NamedShape {
  const [{ where }, rest] = geometry.regions;
  if (!where || where.moves)
    throw new ModelError(
      "regions",
      "the flow carries the interface, so this is only its start and must not use t",
    );
  if (rest.where)
    throw new ModelError(
      "regions",
      `the flow carries one interface, so ${rest.name} is the rest and takes no "where"`,
    );
  if (geometry.domain?.moves)
    throw new ModelError(
      "domain",
      "a domain that moves does not work with an interface that the flow carries",
    );
  if (geometry.options.method === "isoparametric")
    throw new ModelError(
      "geometry",
      "isoparametric does not work on an interface that the flow carries: use curved or linear",
    );
  if (method.ghostFacets === "none")
    throw new ModelError(
      "ghostFacets",
      "a moving interface needs a ghost penalty to extend the velocity: none does not work here",
    );
  if (schedule?.scheme !== "bdf1" && schedule?.scheme !== "bdf2")
    throw new ModelError(
      "scheme",
      "an interface that the flow carries has at most second order: use bdf2 or bdf1",
    );
  return where;
}

function prepare(
  scene: Scene,
  { conservesVolume, maxSteps = Infinity, isGraded }: CarriedOptions,
): Kinematics<CarriedState> {
  const { geometry, method, timer } = scene;
  const { mesh } = geometry;
  const shape = startingShape(scene);
  const { step, steps, order } = scene.schedule as Schedule;
  const warn = (kind: string, t: number, message: string): void =>
    scene.warn(atMoment(t, message), kind);
  const degree = Math.max(2, method.order);
  const scalars = lagrange(allCells(mesh), { order: degree });
  const vectors = lagrange(scalars.cells, { order: degree, components: mesh.dim });
  const domains = new WeakMap<Float64Array, Domain>();
  function domainBy(values: Float64Array, t = 0): Domain {
    const levelSet = { space: scalars, values };
    const found =
      (geometry.creasesMove && t > 0 ? undefined : domains.get(values)) ??
      domainAtRest(partitionOf(geometry, 0, { levelSet, t }), 0, method.ghostFacets);
    domains.set(values, found);
    return found;
  }
  const domain = ({ levelSets: [{ values, position }] }: LevelSetHistory): Domain => ({
    ...domainBy(values, position),
    t: position,
  });
  const transport = new LevelSetTransport(scalars, { timer });
  const cutOf = (values: Float64Array): Cut => domainBy(values).interfaces[0].cut;
  const advection = { scalars, vectors, transport, order, cutOf };

  // The nodal level set may have lost what is thinner than a cell.
  const exact = blaming(shape.path, [GeometryError], () =>
    cutMesh(mesh, shape.at(0), {}, geometry.detailsAt?.(0)),
  );
  for (const warning of [...exact.warnings, ...diagnose(exact)]) scene.warn(warning);
  const first = historyFrom(0, redistance(levelSetIn(scalars, shape), exact), advection);
  const { "inside.volume": volume, isoperimetricRatio: ratio } = shapeMetrics(cutOf(first.inflow));

  function nextTime(state: CarriedState, end: number, data: ModelData): number {
    const now = domain(state);
    const [t, { cut }] = [now.t, now.interfaces[0]];
    if (conservesVolume && !volumesAreFixed(data, now))
      throw new ModelError(
        "volume",
        "both fluids can enter or leave the mesh, so neither has a volume to conserve",
      );
    const longest = Math.min(step, capillaryStep(data, cut, degree, t));
    const count = Math.ceil(step / longest);
    const reason = `surface tension is stable only with steps up to ${Number(longest.toPrecision(3))} on this mesh, as they scale with h·viscosity/surfaceTension`;
    if (count > 1 && count * steps > maxSteps) {
      const excess = `that makes ${(count * steps).toPrecision(3)} steps, above the limit of ${maxSteps}`;
      throw new ModelError("step", `${reason}; ${excess}: end sooner or raise limits.steps`);
    }
    if (count > 1)
      warn("division", t, `time.step ${step} is divided into ${count} parts: ${reason}.`);
    const next = nextStepEnd(state, order, end, longest);
    const velocity = { space: vectors, values: state.velocities[0].values };
    const fault = `The interface crosses more than ${warned.crossing} cells in a step`;
    if (crossingRate(cut, velocity) * (next - t) > warned.crossing)
      warn("crossing", t, `${fault}, which is inaccurate: shorten time.step.`);
    return next;
  }

  function endOfStep(state: CarriedState, solution: Solution): CarriedState {
    const { instant } = solution;
    const [t, { cut }] = [instant.t, instant.interfaces[0]];
    const { startingVolume, levelSets, velocities } = state;
    const shape = shapeMetrics(cut);
    const { "inside.volume": volume, "outside.volume": rest, isoperimetricRatio: ratio } = shape;
    const isSealed = state.isSealed && volumesAreFixed(solution, instant);
    const smaller = Math.min(startingVolume, volume + rest - startingVolume);
    const drifts = smaller > 0 && Math.abs(volume - startingVolume) > warned.drift * smaller;
    const cure = "refine the mesh or shorten time.step";
    if (isSealed && drifts)
      warn("drift", t, `A phase's volume has drifted by more than 1 %: ${cure}.`);
    const levelSet = { space: scalars, values: levelSets[0].values };
    const velocity = { space: vectors, values: velocities[0].values };
    if (
      !isSealed &&
      slidesAlongInflow(solution, levelSet, velocity, warned.sliding * greatestSpeed(solution))
    ) {
      const fault = "The flow moves the interface along a boundary through which fluid enters";
      const effect = "The fluids keep entering where they did, which bends the interface there";
      warn("inflow", t, `${fault}. ${effect}: move that boundary away, or close it.`);
    }
    if (isGraded && sizeAtCut({ cuts: [cut] }) > warned.coarsening * sizeAtCut({ cuts: [exact] })) {
      const cure = "widen mesh.grade, or name the region that it passes with where";
      warn("coarse cells", t, `The interface has left the cells graded for its start: ${cure}.`);
    }
    return { ...state, volume, ratio, rise: Math.max(state.rise, ratio - state.ratio), isSealed };
  }

  return {
    start: { ...first, startingVolume: volume, volume, ratio, rise: -Infinity, isSealed: true },
    domain,
    nextTime,
    settle(before, { t }, solve) {
      const kept = conservesVolume ? before.startingVolume : undefined;
      const state = { ...before, ...timer("geometry", () => advect(before, t, advection, kept)) };
      solve(state);
      return state;
    },
    observe(before, { t, endsStep }, solution) {
      const { materials, instant, fields, bindings } = solution;
      checkNoTransfer(solution, instant);
      const sides = materials.map((material) => fields[imposedIn(material)?.name ?? ""]);
      const { cut } = instant.interfaces[0];
      const shares = velocityShares(materials, cut, bindings);
      const values = joinedVelocity(vectors, instant.regions, cut, sides, shares);
      const velocities = [{ ...before.levelSets[0], values }, ...before.velocities];
      const state = { ...before, velocities };
      return t > 0 && endsStep ? endOfStep(state, solution) : state;
    },
    metrics: ({ volume, startingVolume, rise }, others) => ({
      ...others,
      [metricNames[0]]: startingVolume > 0 ? volume / startingVolume - 1 : 0,
      [metricNames[1]]: rise,
    }),
    dispose: () => transport.dispose(),
  };
}

export const carriedInterface = (options: CarriedOptions = {}): Motion<CarriedState> => ({
  name: "a carried interface",
  needs: [
    "steps in time",
    "a velocity and a pressure",
    "an equation without inertia",
    "two regions",
  ],
  gives: ["a motion in time"],
  metricNames: () => metricNames,
  prepare: (scene) => prepare(scene, options),
});
