// A free body from level to level: where it is expected, and what later levels read of it.
import { cellsOf } from "../../fem/coverage.js";
import { sweep, sweepThrough } from "../../geometry/motion/sweep.js";
import type { Shape } from "../../geometry/shape.js";
import { addScaled, dot, scaled } from "../../geometry/simplex.js";
import { largestCell } from "../../mesh/cell-map.js";
import type { Mesh } from "../../mesh/mesh.js";
import { type CellSet, difference } from "../../mesh/sets.js";
import type { Cut } from "../../geometry/cut.js";
import { type FreePose, type PlacedBody, type Poses, screwOf } from "../geometry/bodies.js";
import type { Geometry } from "../geometry/partition.js";
import { backwardDifference, extrapolated, type History } from "../history.js";
import type { Solution } from "../solution.js";
import type { Screw } from "./freedom.js";
import { inertiaOf, momentumOf } from "./inertia.js";
import { outlineOf } from "./outline.js";
import { type FreeBody, plus, power, solvedMotion, turned, withSpeeds } from "./speeds.js";

/** A level's values: these three screws, and then the body's axes. */
function partsOf(
  values: Float64Array,
): Record<"travel" | "screw" | "momentum", Screw> & Pick<FreePose, "axes"> {
  const [travel, screw, momentum] = [0, 6, 12].map((at) => [...values.subarray(at, at + 6)]);
  return {
    travel,
    screw,
    momentum,
    axes: [18, 21, 24].map((at) => [...values.subarray(at, at + 3)]),
  };
}

const travelAt = (screw: Screw, past: FreePose["past"]): Screw =>
  past ? plus(screw, past.travel, -1).map((each) => each / past.weight) : [0, 0, 0, 0, 0, 0];

/** The values of a solution's level. */
export function levelOfBody(body: FreeBody, solution: Solution): Float64Array {
  const motion = solvedMotion(body, solution);
  const screw = screwOf(motion);
  const momentum = momentumOf(inertiaOf(solution.materials[0].geometry, body), motion, screw);
  return Float64Array.from([travelAt(screw, motion.past), screw, momentum, ...motion.axes].flat());
}

/** A level's velocity, and the speed that its spin gives the wall. */
export function speedsOfLevel(mesh: Mesh, body: FreeBody, values: Float64Array): Float64Array {
  const { radius } = outlineOf(mesh, body);
  return Float64Array.from(partsOf(values).screw, (each, i) => (i < 3 ? each : radius * each));
}

/**
 * Where the extrapolated speeds take a body by the time t, which is a position among the `earlier`
 * levels. That is right to one order more than the scheme, so the mesh is cut only once in a step.
 */
export function expectedPose(
  body: FreeBody,
  earlier: History,
  position: number,
  unit: number,
  t: number,
): FreePose {
  const { freedom, axis } = body;
  const given = body.motionAt(t);
  const { weight, rest } = backwardDifference(earlier, position, unit);
  const { travel: pastTravel, momentum } = partsOf(rest);
  const past = { weight, travel: pastTravel, momentum };
  const guess = partsOf(extrapolated(earlier, position)).screw;
  const screw = withSpeeds(
    freedom,
    screwOf(given),
    freedom.modes.map((mode) => power(mode, guess)),
  );
  const [travel, last] = [travelAt(screw, past), partsOf(earlier[0].values)];
  const isFree = (i: number): boolean => i < freedom.isFree.length - 1 && freedom.isFree[i];
  return {
    ...given,
    position: given.position.map((start, i) => (isFree(i) ? start + travel[i] : start)),
    velocity: screw.slice(0, 3),
    ...(freedom.isFree.at(-1) && {
      angle: given.angle + dot(axis, travel.slice(3)),
      spin: dot(axis, screw.slice(3)),
      angularVelocity: screw.slice(3),
      axes: turned(last.axes, plus(travel, last.travel, -1).slice(3)),
    }),
    past,
  };
}

/** The domain's shape round bodies in some poses. */
export const shapeRound = (
  { bodies = [], container }: Geometry,
  t: number,
  poses?: Poses,
): Shape => ({
  kind: "intersect",
  shapes: [
    ...bodies.map((body): Shape => ({ kind: "not", shape: body.shapeAt(t, poses) })),
    ...(container ? [container.at(t)] : []),
  ],
});

/** The size of the largest cell that a body's wall cuts. */
export const sizeAtBody = (cut: Cut, { name }: PlacedBody): number =>
  largestCell(cut.mesh, cellsOf(cut.boundaryPart(name)).indices);

/** The cells that the boundary crosses within some time, if the free bodies keep their speeds. */
export function cellsAhead(
  geometry: Geometry,
  t: number,
  poses: Poses,
  time: number,
  count: number,
  margin: number,
): CellSet {
  const shapes = Array.from({ length: count + 1 }, (_, i) => {
    const later = (i * time) / count;
    const moved = [...poses].map(([name, pose]): [string, FreePose] => [
      name,
      {
        ...pose,
        position: addScaled(pose.position, pose.velocity, later),
        axes: turned(pose.axes, scaled(pose.angularVelocity, later)),
      },
    ]);
    return shapeRound(geometry, t + later, new Map(moved));
  });
  const { everActive, alwaysInterior } = sweepThrough(geometry.mesh, shapes, margin);
  return difference(everActive, alwaysInterior);
}

/** The greatest normal speed of the boundary until some time, while the free bodies rest. */
export const givenSpeed = ({ mesh, domain }: Geometry, end: number): number =>
  domain?.moves ? sweep(mesh, domain.at, [0, end]).speed : 0;
