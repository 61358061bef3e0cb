// Rigid bodies that the flow moves. Their speeds are among the unknowns of each step, whose domain lies
// round the places where their earlier speeds are expected to take them.
import {
  allCells,
  atMoment,
  boundaryVelocity,
  cellsAhead,
  coversInRooms,
  type Domain,
  domainOf,
  expectedPose,
  extendingFacets,
  freeBodiesOf,
  type FreePose,
  gapFinder,
  givenSpeed,
  type History,
  type Kinematics,
  levelOfBody,
  levelsIn,
  ModelError,
  type Motion,
  type Partition,
  partitionOf,
  type Poses,
  recorded,
  type Room,
  roomRound,
  type Scene,
  type Schedule,
  scheduleAt,
  settleContacts,
  shapeRound,
  smallestSize,
  speedsOfLevel,
  type Solution,
  stepAt,
  type TimeLevel,
  type Touch,
  wallSpeeds,
  watchBodies,
  whileSame,
} from "../toolkit.js";

export interface BodiesState {
  /** For each free body. */
  readonly levels: readonly History[];
  /** Those that the latest domain lies round. There are none at the start. */
  readonly poses: readonly FreePose[];
  readonly contacts: readonly Touch[];
  /** The greatest speed of a wall so far, and the greatest along its normal. */
  readonly speeds: readonly [number, number];
  /** Of the strip in which the flow is extended. */
  readonly width: number;
  readonly room: Room;
}

/** The strip allows for a wall that gains this factor in speed before later steps read it. */
const speedMargin = 1.2;

/** In cells: an error of a body's way in one step that no chosen step need avoid. */
const unnoticedWay = 1e-5;

/** How many cells ahead of the bodies the pattern has room for. */
const foresight = 12;

/** Above this many cells in a step, the run warns. */
const warnedCrossing = 3;

function prepare(scene: Scene, isGraded: boolean): Kinematics<BodiesState> {
  const { geometry, timer, warn } = scene;
  const { mesh } = geometry;
  const schedule = scene.schedule as Schedule;
  const end = schedule.timeOf(schedule.lastLevel);
  if (geometry.isFictitious) throw new ModelError("domain", "a fictitious domain stands still");
  const bodies = freeBodiesOf(geometry);
  const facets = extendingFacets(scene, "body");
  const byName = (poses: readonly FreePose[]): Poses =>
    new Map(poses.map((pose, i) => [bodies[i].name, pose]));
  const lastPartition = whileSame<Partition>();
  const partitionAt = (t: number, poses: readonly FreePose[]): Partition =>
    lastPartition([t, poses], () =>
      partitionOf(geometry, t, { domain: shapeRound(geometry, t, byName(poses)) }),
    );
  const none: FreePose[] = [];
  const first = partitionAt(0, none).whole;
  const cellSize = smallestSize(first.cutCells);
  const gaps = gapFinder(geometry, end);
  const watch = watchBodies(scene, gaps.embedded, isGraded);
  const ofOthers = givenSpeed(geometry, end);
  const coverOf = coversInRooms(first, facets, cellSize);

  const speedsOf = (poses: readonly FreePose[]): [number, number] =>
    bodies
      .map((body, i) => wallSpeeds(mesh, body, poses[i] ?? body.motionAt(0)))
      .reduce(
        ([a, b], [whole, normal]) => [Math.max(a, whole), Math.max(b, normal)],
        [ofOthers, ofOthers],
      );

  /** The weights follow the greatest speeds so far, which makes them continuous in time and soon constant. */
  function inPoses(
    before: Omit<BodiesState, "poses" | "width" | "room"> & { room?: Room },
    poses: readonly FreePose[],
    t: number,
    step: number,
  ): BodiesState {
    const [whole, normal] = speedsOf(poses);
    const speeds = [Math.max(before.speeds[0], whole), Math.max(before.speeds[1], normal)] as const;
    const width =
      speedMargin * schedule.order * Math.min(step * speeds[1], Math.max(step * normal, cellSize));
    const time = Math.min(end - t, (foresight * cellSize) / normal);
    const ahead = (): ReturnType<typeof cellsAhead> =>
      cellsAhead(geometry, t, byName(poses), time, foresight, cellSize);
    return {
      ...before,
      poses,
      speeds,
      width,
      room: roomRound(partitionAt(t, poses).whole, width, before.room, ahead),
    };
  }

  const lastDomain = whileSame<Domain>();
  function domain({ poses, contacts, speeds, room, width }: BodiesState, { t }: TimeLevel): Domain {
    const around = lastDomain([t, poses, room, width], () =>
      domainOf(partitionAt(t, poses), t, (cut) => coverOf(room, cut, width)),
    );
    return { ...around, poses: byName(poses), contacts, speed: speeds[0] };
  }

  function settle(
    before: BodiesState,
    level: TimeLevel,
    solve: (state: BodiesState) => Solution,
  ): BodiesState {
    const { index, t } = level;
    const [{ historyOf, positionOf, step: unit }, step] = [
      scheduleAt(schedule, level),
      stepAt(schedule, level),
    ];
    const poses = bodies.map((body, i) =>
      expectedPose(body, levelsIn(before.levels[i], historyOf(index)), positionOf(index), unit, t),
    );
    const state = timer("geometry", () => inPoses(before, poses, t, step));
    const way = step * speedsOf(poses)[1];
    if (way > warnedCrossing * cellSize)
      warn(
        atMoment(
          t,
          `A wall crosses more than ${warnedCrossing} cells in a step, which is inaccurate: shorten time.step.`,
        ),
        "crossing",
      );
    const near = timer("geometry", () => gaps.find(t, byName(poses), cellSize + 8 * way));
    const contacts = settleContacts(near, byName(poses), before.contacts, (each) =>
      solve({ ...state, contacts: each }),
    );
    return { ...state, contacts };
  }

  function observe(state: BodiesState, level: TimeLevel, solution: Solution): BodiesState {
    const { historyOf, positionOf } = scheduleAt(schedule, level);
    const { index } = level;
    timer("geometry", () => watch(solution, state.contacts));
    // The first whole steps read the start, past the short ones that follow it.
    const keeps = (earlier: History[number]): boolean =>
      earlier.index === 0 || earlier.index >= Math.min(index - schedule.order, ...historyOf(index));
    const levels = bodies.map((body, i) =>
      recorded(
        state.levels[i],
        { index, position: positionOf(index), values: levelOfBody(body, solution) },
        keeps,
      ),
    );
    return { ...state, levels };
  }

  return {
    start: inPoses(
      { levels: bodies.map(() => []), contacts: [], speeds: [0, 0] },
      none,
      0,
      stepAt(schedule, { index: 0 }),
    ),
    wallVelocity: geometry.domain && boundaryVelocity(geometry.domain, mesh.dim),
    changingCells: allCells(mesh),
    findsSpeed: true,
    splitsCells: true,
    domain,
    settle,
    observe,
    longestStep: ({ poses }) => cellSize / speedsOf(poses)[1],
    tracked: ({ levels }, step) =>
      levels.map(([{ values }], i) => ({
        values: speedsOfLevel(mesh, bodies[i], values),
        noise: (unnoticedWay * cellSize) / step,
      })),
  };
}

/** `isGraded` makes it warn when a body leaves the fine cells that it started in. */
export const freeBodies = ({ isGraded = false } = {}): Motion<BodiesState> => ({
  name: "a free body",
  needs: ["steps in time", "a velocity and a pressure", "one region"],
  gives: ["a motion in time", "a boundary speed that is known beforehand"],
  prepare: (scene) => prepare(scene, isGraded),
});
