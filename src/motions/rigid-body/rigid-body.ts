// The domain surrounds a body that the flux moves, and on whose boundary the field is its velocity
// (von Wahl and Richter, "Error analysis for a parabolic PDE model problem on a coupled moving domain
// in a fully Eulerian framework").
import {
  allCells,
  asGiven,
  axesOf,
  boundaryFacets,
  CaseError,
  cellsOf,
  type Corridor,
  corridorCovers,
  corridorsFor,
  type Cut,
  cutMesh,
  type Domain,
  domainOf,
  entries,
  extendingFacets,
  type Formula,
  type Formulas,
  type History,
  integrateEach,
  type Kinematics,
  levelsIn,
  ModelError,
  type Motion,
  parameterSymbol,
  partitionOf,
  pointIn,
  type Scene,
  type Schedule,
  scheduleAt,
  stepAt,
  type Shape,
  type ShapeFormula,
  sizeAtCut,
  type Solution,
  SolveError,
  type TimeLevel,
  whileSame,
} from "../../toolkit.js";
import { type BodyDynamics, poseOf, settleBody, type BodyVector } from "./dynamics.js";

export interface RigidBodyOptions {
  readonly gravity?: Formula;
  /** Whether to warn when the body leaves the fine cells that it started in. */
  readonly isGraded?: boolean;
}

export interface BodyState extends BodyDynamics {
  /** The displacements for which facets are reserved. */
  readonly corridors: readonly Corridor[];
  /** Of the strip in which the field is extended at the latest level. */
  readonly width: number;
}

/** The strip allows for this many times the present speed, as von Wahl and Richter's does. */
const speedMargin = 2;

/** Grading changes the size of cells by factors of 2^(1/3) or more. */
const coarser = 1.2;

const metricNames = (dim: number): string[] =>
  ["body", "body.velocity", "force"].flatMap((name) =>
    axesOf(dim).map((axis) => `${name}.${axis}`),
  );

function readGravity({ gravity = 0 }: RigidBodyOptions, formulas: Formulas): number[] {
  const { value, path } = asGiven(gravity, "gravity");
  return entries(formulas.withComponents(formulas.dim, value, path)).map((entry) => {
    if (entry.op === "constant") return entry.value;
    throw new CaseError(path, "gravity must not depend on the place or the time");
  });
}

const moved = (shape: ShapeFormula, [x, y, z = 0]: BodyVector): Shape => shape.at(0, [x, y, z]);

/** A point at which the body covers some of the mesh's boundary. */
function contactOf(cut: Cut): string | undefined {
  const covered = cellsOf(cut.onBoundaryFacets(boundaryFacets(cut.mesh), "outside"));
  return covered.indices.length > 0 ? pointIn(covered) : undefined;
}

function checkClear(cut: Cut): void {
  const contact = contactOf(cut);
  if (!contact && cut.cutCells.indices.length > 0) return;
  throw new SolveError(
    `The body has ${contact ? `reached the wall near ${contact}` : "passed through the wall"}. There is no model of contact, so the run ends here: to stop before that, lower time.end.`,
  );
}

function startingShape({ geometry, schedule }: Scene): [ShapeFormula, Cut] {
  const { domain } = geometry;
  if (!schedule?.scheme.startsWith("bdf"))
    throw new ModelError("scheme", "a rigid body needs a bdf scheme");
  if (geometry.mesh.axisymmetric || geometry.mesh.seams)
    throw new ModelError(
      "mesh",
      "a rigid body that the flux moves works on neither an axisymmetric nor a periodic mesh",
    );
  if (domain?.moves)
    throw new ModelError("domain", "this gives the body's start, so it must not depend on t");
  const cut = partitionOf(geometry, 0).whole;
  const contact = contactOf(cut);
  if (domain && !contact && cut.cutCells.indices.length > 0) return [domain, cut];
  throw new ModelError(
    "domain",
    `the body is where this is positive, which ${contact ? `reaches the wall near ${contact}` : "is nowhere on the mesh"}: for a disc, write radius - hypot(x - a, y - b)`,
  );
}

function prepare(scene: Scene, options: RigidBodyOptions): Kinematics<BodyState> {
  const { geometry, method, formulas, timer, warn } = scene;
  const { mesh } = geometry;
  const facets = extendingFacets(scene, "body");
  const [shape, first] = startingShape(scene);
  const [schedule, gravity] = [scene.schedule as Schedule, readGravity(options, formulas)];
  const cellSize = sizeAtCut({ cuts: [first] });
  const law = { ...method, schedule, gravity, cellSize };
  const everything = allCells(mesh);
  const coverOf = corridorCovers(everything, (offset) => moved(shape, offset), facets, cellSize);
  const speeds = axesOf(mesh.dim).map((axis) => `the body's velocity along ${axis}`);
  // Measured on the exact shape, whatever the method of the cut.
  const [volume, ...moments] = integrateEach(
    cutMesh(mesh, shape.at(0)).outside,
    `[1, ${axesOf(mesh.dim)}]`,
  );

  /** With room for its latest pose. A new level has a `step`; within one the strip keeps its width, so that the force is as smooth as it can be. */
  function withRoom(state: BodyState, step?: number): BodyState {
    const { offset, velocity } = poseOf(state.levels[0].values);
    const speed = Math.max(Math.hypot(...velocity), (step ?? 0) * Math.hypot(...gravity));
    const width = step ? speedMargin * schedule.order * step * speed : state.width;
    const heading = Math.hypot(...velocity) > 0 ? velocity : gravity;
    return {
      ...state,
      width,
      corridors: corridorsFor(state.corridors, { offset, heading, width, cellSize }),
    };
  }

  const lastDomain = whileSame<Domain>();
  function domain({ levels, corridors, width }: BodyState, { index, t }: TimeLevel): Domain {
    const { offset, velocity } = poseOf(levelsIn(levels, [index])[0].values);
    const around = lastDomain([t, corridors, width, ...offset], () =>
      domainOf(partitionOf(geometry, t, { domain: moved(shape, offset) }), t, (cut) =>
        coverOf(corridors, cut, width),
      ),
    );
    const numbers = Object.fromEntries(speeds.map((name, axis) => [name, velocity[axis]]));
    return { ...around, numbers };
  }

  function settle(
    before: BodyState,
    level: TimeLevel,
    solve: (state: BodyState) => Solution,
  ): BodyState {
    let [state, cut] = [before, first];
    const step = stepAt(schedule, level);
    function forceOn(levels: History): BodyVector {
      state = withRoom({ ...state, levels }, state === before ? step : undefined);
      const solution = solve(state);
      cut = solution.instant.whole.cut;
      const onBody = solution.fluxes().filter(({ names }) => names.includes("cut"));
      const integrals = timer("assembly", () =>
        onBody.map(({ measure, text, bindings }) => integrateEach(measure, text, bindings)),
      );
      return gravity.map((_, axis) => integrals.reduce((sum, each) => sum - each[axis], 0));
    }
    try {
      const dynamics = settleBody(
        before,
        level.index,
        { ...law, schedule: scheduleAt(schedule, level), step },
        forceOn,
      );
      state = { ...state, ...dynamics };
    } catch (error) {
      // At a wall the force may have no bound, and then the wall is the reason.
      if (error instanceof SolveError) checkClear(cut);
      throw error;
    }
    checkClear(cut);
    if (options.isGraded && sizeAtCut({ cuts: [cut] }) >= coarser * cellSize) {
      const cure = 'Without "where", mesh.grade follows a free fall: widen it, or name the region.';
      warn(
        `At t = ${level.t} the body has left the fine cells that it started in. ${cure}`,
        "coarse cells",
      );
    }
    return state;
  }

  const levels = [{ index: 0, position: 0, values: new Float64Array(3 * mesh.dim) }];
  return {
    start: withRoom(
      { levels, factor: 1, force: [], corridors: [], width: 0 },
      stepAt(schedule, { index: 0 }),
    ),
    wallVelocity: speeds.map(parameterSymbol),
    sticks: true,
    changingCells: everything,
    domain,
    settle,
    metrics({ levels, force }, others) {
      const { displacement, velocity } = poseOf(levels[0].values);
      const centre = moments.map((moment, axis) => moment / volume + displacement[axis]);
      const values = [...centre, ...velocity, ...force];
      const own = metricNames(mesh.dim).map((name, i) => [name, values[i]]);
      return { ...Object.fromEntries(own), ...others };
    },
  };
}

/** A body of unit mass that translates, from rest. It is where the domain's shape is positive. */
export const rigidBody = (options: RigidBodyOptions = {}): Motion<BodyState> => ({
  name: "a rigid body",
  needs: ["steps in time", "a velocity", "one region"],
  gives: ["a motion in time"],
  metricNames,
  course(shape, formulas) {
    const gravity = readGravity(options, formulas);
    const fallen = (t: number): number[] => gravity.map((g) => (g * t * t) / 2);
    return { ...shape, moves: true, at: (t) => moved(shape, fallen(t)) };
  },
  prepare: (scene) => prepare(scene, options),
});
