// A model with a crack: a slit in its domain, a mesh that is graded to the tip, and the tip's metrics.
import { directionOf, slitWidth } from "../../geometry/polytope/slit.js";
import { distanceBetween, type PlanePoint } from "../../geometry/polytope/spline.js";
import { bisectMesh } from "../../mesh/bisect.js";
import { formatPoint, MeshError } from "../../mesh/errors.js";
import { CaseError, type KeyPath } from "../errors.js";
import type { Model } from "../model.js";
import { stressIntensity } from "./intensity.js";
import {
  beyond,
  type CrackPath,
  firstAhead,
  lengthOf,
  nearestAmong,
  partedAtTurn,
  segmentsOf,
  straightened,
  type Surroundings,
  tipOf,
} from "./path.js";

export interface Crack {
  readonly path: CrackPath;
  /** The size of the cells round the tip. */
  readonly h: number;
  /** Divides every size, as uniform refinement would. */
  readonly fineness: number;
  readonly maxCells: number;
}

/** Cells are at most this share of their distance from a tip, for elements of some order. */
const gradingFor = (order = 2): number => (order > 1 ? 0.35 : 0.12);
/** The cells at a tip itself are this many times smaller than h, and than the way to any obstacle. */
const [belowH, belowClearance] = [16, 200];

/** A mouth that misses the boundary by less than this share of the crack's length was meant to lie on it. */
const nearMouth = 0.005;

/** The path, led on from its mouth to just beyond the solid, if that is near. */
function opened(path: CrackPath, { holds }: Surroundings): CrackPath {
  const [length, back] = [lengthOf(path), directionOf(path[1], path[0])];
  for (let share = nearMouth / 2 ** 10; share <= nearMouth; share *= 2) {
    if (!holds(beyond(path[0], back, share * length)))
      return [beyond(path[0], back, 2 * share * length), ...path];
  }
  return path;
}

/** Refuses a path that no crack can have. */
export function checkPath(path: CrackPath, around: Surroundings, key: KeyPath): void {
  const refuse = (reason: string): never => {
    throw new CaseError(key, reason);
  };
  if (path.length < 2) refuse("a path needs two different points: the mouth, and then the tip");
  const [tip, segments] = [tipOf(path), segmentsOf(path)];
  const { distance, name } = nearestAmong(around.obstacles, tip);
  if (!around.holds(tip) || distance < 1e-4 * lengthOf(path))
    refuse(
      `the tip ${formatPoint(tip)} lies ${around.holds(tip) ? `on ${name}` : "outside the solid"}. A path runs from the mouth to the tip, which must lie within one material`,
    );
  segments.slice(1).forEach(({ from, to }, i) => {
    const [heading, before] = [directionOf(from, to), directionOf(path[i], from)];
    const { distance, point } = firstAhead(segments.slice(0, i), from, heading);
    if (distance <= distanceBetween(from, to))
      refuse(`the path crosses itself at ${formatPoint(point)}`);
    if (heading[0] * before[0] + heading[1] * before[1] < -0.99)
      refuse(`the path turns back on itself at ${formatPoint(from)}`);
  });
}

/** The formulas of the model may use `crackLength` and `crackTip`. The faces are the part `crack`, and free by default. */
export function cracked(model: Model, crack: Crack, around: Surroundings): Model {
  const { path: given, h, fineness, maxCells } = crack;
  const path = opened(straightened(given), around);
  // A crack that starts within the solid has a tip at each end.
  const ends = around.holds(path[0]) ? [path, path.toReversed()] : [path];
  const finest = 100 * fineness * slitWidth(model.mesh);
  const tips = ends.map((each) => {
    const point: PlanePoint = tipOf(each);
    const { distance } = nearestAmong([...around.obstacles, ...partedAtTurn(each).far], point);
    const clearance = Math.min(Math.max(distance, 1e-4 * lengthOf(path)), lengthOf(path));
    if (clearance < belowClearance * finest)
      throw new MeshError(
        `the room round the tip ${formatPoint(point)} is lost in the round-off of the coordinates: move the origin near to it`,
      );
    return { point, least: Math.max(finest, Math.min(h / belowH, clearance / belowClearance)) };
  });
  const grading = gradingFor(model.method?.order);
  const isTooLarge = (corners: Float64Array, size: number): boolean => {
    const middle = [0, 1].map(
      (axis) => (corners[axis] + corners[2 + axis] + corners[4 + axis]) / 3,
    );
    const reach = Math.max(
      ...[0, 2, 4].map((at) => distanceBetween(middle, [corners[at], corners[at + 1]])),
    );
    return tips.some(({ point, least }) => {
      const distance = distanceBetween(middle, point);
      return size * fineness > Math.max(least, distance < reach ? 0 : grading * distance);
    });
  };
  return {
    ...model,
    mesh: bisectMesh(model.mesh, isTooLarge, maxCells),
    crack: path,
    let: { crackLength: lengthOf(given), crackTip: [...tipOf(path)], ...model.let },
    boundary: { crack: { neumann: 0 }, ...model.boundary },
    outputs: model.outputs?.map((output) =>
      output === crackOutput ? stressIntensity(path, lengthOf(given)) : output,
    ),
  };
}

/** Stands among a model's outputs for those of its crack, whose path is not yet known. */
export const crackOutput = stressIntensity([], 0);
