// The unknown speeds of a free body, one for each motion that it is free to make.
import type { Field } from "../../fem/field.js";
import { fieldSymbol } from "../../fem/symbols.js";
import { multiply, substitute, sum } from "../../formula/algebra.js";
import { constant, type Expr, zero } from "../../formula/expression.js";
import { entries, mapEntries, type Tensor } from "../../formula/tensor.js";
import { rotation } from "../../geometry/level-sets/placed.js";
import { addScaled, dot, norm, scaled, type Vector } from "../../geometry/simplex.js";
import {
  type FreePose,
  type PlacedBody,
  type Poses,
  screwOf,
  screwSymbols,
} from "../geometry/bodies.js";
import type { Freedom, Screw } from "./freedom.js";
import type { Geometry } from "../geometry/partition.js";

export interface FreeBody extends PlacedBody {
  readonly freedom: Freedom;
}

export const freeBodiesOf = ({ bodies = [] }: Geometry): FreeBody[] =>
  bodies.filter((body): body is FreeBody => body.freedom !== undefined);

/** The names of its unknown and of that one's test function. No formula can spell them. */
export const speedsName = ({ name }: PlacedBody): string => `speeds of ${name}`;
export const speedsTestName = ({ name }: PlacedBody): string => `test speeds of ${name}`;

/** The power of a load in a motion. */
export const power = (a: Screw, b: Screw): number =>
  a.reduce((total, entry, i) => total + entry * b[i], 0);

export const plus = (a: Screw, b: Screw, times = 1): Screw =>
  a.map((entry, i) => entry + times * b[i]);

/** A screw with other speeds in the free modes; by default with none. */
export const withSpeeds = (
  { modes }: Freedom,
  screw: Screw,
  speeds: ArrayLike<number> = [],
): Screw =>
  modes.reduce((all, mode, i) => plus(all, mode, (speeds[i] ?? 0) - power(mode, screw)), screw);

/** A formula of the wall's velocity, with the unknown speeds. For a test function, what is given counts as zero. */
export function freed(value: Tensor, body: FreeBody, isTest = false): Tensor {
  const { modes } = body.freedom;
  const speeds = entries(fieldSymbol((isTest ? speedsTestName : speedsName)(body), modes.length));
  const replaced = new Map<Expr, Expr>(
    screwSymbols.map((symbol, i) => {
      const own = sum(modes.map((mode, j) => multiply(constant(mode[i]), speeds[j])));
      return [symbol, own === zero && !isTest ? symbol : own];
    }),
  );
  return mapEntries(value, (entry) => substitute([entry], (leaf) => replaced.get(leaf) ?? leaf)[0]);
}

/** A body's motion with the speeds that were solved for, and with the place that they lead to. */
export function solvedMotion(
  body: PlacedBody,
  {
    instant,
    fields,
  }: { instant: { t: number; poses?: Poses }; fields: Readonly<Record<string, Field>> },
): FreePose {
  const pose = body.motionAt(instant.t, instant.poses);
  if (!body.freedom) return pose;
  const screw = withSpeeds(body.freedom, screwOf(pose), fields[speedsName(body)].values);
  const further = plus(screw, screwOf(pose), -1).map(
    (change) => change / (pose.past?.weight ?? Infinity),
  );
  return {
    ...pose,
    position: addScaled(pose.position, further.slice(0, 3), 1),
    angle: pose.angle + dot(body.axis, further.slice(3)),
    axes: turned(pose.axes, further.slice(3)),
    velocity: screw.slice(0, 3),
    angularVelocity: screw.slice(3),
    spin: dot(body.axis, screw.slice(3)),
  };
}

/** Some directions, turned about a vector by its length. */
export function turned(axes: readonly Vector[], by: Vector): readonly Vector[] {
  const angle = norm(by);
  if (angle === 0) return axes;
  const rows = rotation(scaled(by, 1 / angle), angle);
  return axes.map((axis) => rows.map((row) => dot(row, axis)));
}
