// Rigid bodies, which are taken out of the domain.
import { add, multiply } from "../../formula/algebra.js";
import { parameterSymbol } from "../../fem/symbols.js";
import { compileVector } from "../../formula/compile.js";
import { differentiate } from "../../formula/differentiate.js";
import { constant, dependsOn, type Expr, time, zero } from "../../formula/expression.js";
import { entries, type Tensor } from "../../formula/tensor.js";
import { noOffset, type Offset } from "../../geometry/level-sets/formula-level-set.js";
import { variesInSpace } from "../../geometry/level-sets/formula-rewrites.js";
import { placed, rotation, transposed } from "../../geometry/level-sets/placed.js";
import { probeOf } from "../../geometry/probe.js";
import type { Shape } from "../../geometry/shape.js";
import { addScaled, scaled, type Vector } from "../../geometry/simplex.js";
import { meshBounds } from "../../mesh/bounds.js";
import type { Mesh } from "../../mesh/mesh.js";
import { nearestImages, withinPeriods } from "../../mesh/periodic.js";
import { asGiven, CaseError, type Input, type KeyPath } from "../errors.js";
import type { Formulas } from "../formulas.js";
import { derive, type FormulaValue } from "../formulas.js";
import { axesOf } from "../records.js";
import { type Freedom, type FreedomData, readFreedom, type Screw } from "../bodies/freedom.js";
import { constantsAt, readAxis, type ShapeFiles } from "./point-shapes.js";
import {
  hasLiveParameter,
  partNamesOf,
  readShape,
  type ShapeFormula,
  type ShapeTree,
} from "./shapes.js";

export interface BodyData extends FreedomData {
  /** Negative inside, in the body's own frame. */
  readonly shape: ShapeTree;
  /** Of that frame's origin: a formula in t. */
  readonly position?: FormulaValue;
  /** In radians, anticlockwise about `axis`: a formula in t. */
  readonly angle?: FormulaValue;
  readonly axis?: FormulaValue;
  /** Constant rates, for a position or an angle that is only the start. */
  readonly velocity?: FormulaValue;
  readonly spin?: FormulaValue;
}

export interface BodyMotion {
  readonly position: Vector;
  readonly velocity: Vector;
  /** About the body's `axis`. */
  readonly angle: number;
  readonly spin: number;
  readonly angularVelocity: Vector;
  /** The directions of its own frame. */
  readonly axes: readonly Vector[];
}

/** Where a free body is expected at some level, and how fast. */
export interface FreePose extends BodyMotion {
  /** In a time step, each rate is `weight` times the value, plus what is given here. */
  readonly past?: {
    readonly weight: number;
    /** Of its way since the start. */
    readonly travel: Screw;
    /** Of its momentum and its angular momentum about its centroid, for a density of 1. */
    readonly momentum: Screw;
  };
}

/** By name. A free body without one is where it starts. */
export type Poses = ReadonlyMap<string, FreePose>;

export const screwOf = ({ velocity, angularVelocity }: BodyMotion): Screw => [
  ...velocity,
  ...angularVelocity,
];

export interface PlacedBody {
  readonly name: string;
  readonly axis: Vector;
  readonly moves: boolean;
  readonly freedom?: Freedom;
  motionAt(t: number, poses?: Poses): FreePose;
  /** The body, and on a periodic mesh its images beyond the nearest seams. Each is a part of the boundary. */
  readonly copies: readonly {
    readonly name: string;
    centreAt(t: number, poses?: Poses): Vector;
    shapeAt(t: number, poses?: Poses, offset?: Offset): Shape;
  }[];
  shapeAt(t: number, poses?: Poses, offset?: Offset): Shape;
  /** All but the body, which stays at its start as far as it is free. */
  readonly around: ShapeFormula;
}

const wallNumbers = (what: string): string[] =>
  axesOf(3).map((axis) => `the wall's ${what} along ${axis}`);
const [centreNames, velocityNames, spinNames] = ["centre", "velocity", "spin"].map(wallNumbers);

/** The velocity of every body's wall. With one formula for all, they share their kernels. */
export function rigidVelocity(dim: number): Tensor {
  const [c, v, w] = [centreNames, velocityNames, spinNames].map((names) =>
    names.map(parameterSymbol),
  );
  const planar = ["v.x - w.z*(y - c.y)", "v.y + w.z*(x - c.x)"];
  const spatial = [
    `${planar[0]} + w.y*(z - c.z)`,
    `${planar[1]} - w.x*(z - c.z)`,
    "v.z + w.x*(y - c.y) - w.y*(x - c.x)",
  ];
  return derive(dim, `[${dim === 2 ? planar : spatial}]`, { c, v, w });
}

/** The parameters in `rigidVelocity` that stand for the entries of a screw. */
export const screwSymbols = [...velocityNames, ...spinNames].map(parameterSymbol);

/** What `rigidVelocity` must bind, for a body or its image with the given centre. */
export function rigidNumbers(motion: BodyMotion, centre: Vector): Record<string, number> {
  const values = [...centre, ...screwOf(motion)];
  return Object.fromEntries(
    [...centreNames, ...velocityNames, ...spinNames].map((name, i) => [name, values[i]]),
  );
}

/** The position's components, and then the angle. */
export function readPath(body: BodyData, path: KeyPath, formulas: Formulas): Expr[] {
  const read = (key: "position" | "angle", rate: "velocity" | "spin", count: number): Expr[] => {
    const own = entries(formulas.withComponents(count, body[key] ?? 0, [...path, key]));
    if (own.some((entry) => variesInSpace(entry) || hasLiveParameter(entry)))
      throw new CaseError([...path, key], "this may depend on t alone");
    if (body[rate] === undefined) return own;
    if (dependsOn(own, time))
      throw new CaseError(
        [...path, rate],
        `${key} depends on t, so this follows from it: keep one`,
      );
    const rates =
      body[rate] === 0 ? [] : constantsAt(formulas, body[rate], [...path, rate], [count]);
    return own.map((start, i) => add(start, multiply(constant(rates[i] ?? 0), time)));
  };
  const all = [...read("position", "velocity", formulas.dim), ...read("angle", "spin", 1)];
  if (formulas.axisymmetric && dependsOn([all[0], all[2]], time))
    throw new CaseError(
      path,
      "on an axisymmetric mesh a body can only move along the axis, which is y",
    );
  return all;
}

export function readBody(
  name: string,
  input: Input<BodyData>,
  mesh: Mesh,
  formulas: Formulas,
  files?: ShapeFiles,
): PlacedBody {
  const { value: body, path } = asGiven(input, name);
  const { dim } = mesh;
  const own = readShape(body.shape, [...path, "shape"], formulas, files, -1);
  if (own.moves)
    throw new CaseError(
      [...path, "shape"],
      "a body is rigid, so this must not use t: give position and angle",
    );
  if (partNamesOf(body.shape, path).size > 0)
    throw new CaseError(
      [...path, "shape"],
      'a body is one part of the boundary: name pieces of it under "parts"',
    );
  const axis = readAxis(formulas, body.axis, [...path, "axis"]);
  const course = readPath(body, path, formulas);
  const places = readPath({ ...body, velocity: undefined, spin: undefined }, path, formulas);
  const freedom = readFreedom(body, path, formulas, { course: places, axis });
  const given = course.map((each, i) => (freedom?.isFree[i] ? places[i] : each));
  const evaluate = compileVector(
    [...given, ...course.map((each) => differentiate(each, time))],
    [time],
  );
  const values = new Float64Array(2 * course.length);
  const vectorAt = (first: number): Vector => [
    values[first],
    values[first + 1],
    dim > 2 ? values[first + 2] : 0,
  ];
  function motionAt(t: number, poses?: Poses): FreePose {
    const pose = poses?.get(name);
    if (pose) return pose;
    evaluate(values, t);
    if (!values.every(Number.isFinite))
      throw new CaseError(
        path,
        `its position, its angle or their rates are not finite at t = ${t}`,
      );
    return {
      position: vectorAt(0),
      angle: values[dim],
      velocity: vectorAt(dim + 1),
      spin: values[2 * dim + 1],
      angularVelocity: scaled(axis, values[2 * dim + 1]),
      axes: transposed(rotation(axis, values[dim])),
    };
  }

  const bounds = meshBounds(mesh);
  const centresAt = (t: number, poses?: Poses): Vector[] =>
    nearestImages(mesh, Float64Array.from(withinPeriods(mesh, motionAt(t, poses).position))).map(
      (image) => [...image],
    );
  const shape = own.at(0);
  const moves = freedom !== undefined || dependsOn(given, time);
  const copies = centresAt(0)
    .map((_, i): PlacedBody["copies"][number] => {
      const own = i > 0 ? `image ${i} of ${name}` : name;
      const centreAt = (t: number, poses?: Poses): Vector => centresAt(t, poses)[i];
      function shapeAt(t: number, poses?: Poses, offset = noOffset): Shape {
        const origin = addScaled(centreAt(t, poses), [...offset], 1);
        return {
          kind: "union",
          name: own,
          shapes: [placed(shape, { origin, axes: [...motionAt(t, poses).axes] })],
        };
      }
      return { name: own, centreAt, shapeAt };
    })
    .filter((copy, i) => i === 0 || moves || probeOf(copy.shapeAt(0), mesh).sideOf(bounds) <= 0);
  const shapeAt: PlacedBody["shapeAt"] = (...given) => ({
    kind: "union",
    shapes: copies.map((copy) => copy.shapeAt(...given)),
    name,
  });
  const at: ShapeFormula["at"] = (t, offset) => ({
    kind: "not",
    shape: shapeAt(t, undefined, offset),
  });
  const others = own.others?.length ? own.others : [{ at: () => shape, notes: [] }];
  return {
    name,
    axis,
    moves,
    freedom,
    motionAt,
    copies,
    shapeAt,
    around: { at, levelSet: zero, moves: dependsOn(given, time), formulas: [], others },
  };
}
