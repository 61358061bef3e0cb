// What a body is free to do, and what acts on it beside the fluid.
import { dependsOn, type Expr, time, zero } from "../../formula/expression.js";
import { suggestion } from "../../formula/suggest.js";
import { entries } from "../../formula/tensor.js";
import type { Vector } from "../../geometry/simplex.js";
import { CaseError, type KeyPath } from "../errors.js";
import type { Formulas, FormulaValue } from "../formulas.js";
import { axesOf } from "../records.js";

export interface FreedomData {
  /** What the forces move: some of x, y, z and angle, or with `true` everything. */
  readonly free?: boolean | readonly string[];
  /** By default the fluid's. */
  readonly density?: FormulaValue;
  /** At the body's position. Formulas in t, and in x, y and z of that position. */
  readonly force?: FormulaValue;
  readonly torque?: FormulaValue;
  /** Towards the start: a number, or one for each entry of `free`. */
  readonly spring?: { readonly stiffness?: FormulaValue; readonly damping?: FormulaValue };
  /** The least gap to a wall or another body. */
  readonly clearance?: FormulaValue;
}

/** Six numbers: a velocity and an angular velocity, or a force and a torque, or the like. */
export type Screw = readonly number[];

export interface Freedom {
  /** The motions that the forces decide. They are orthonormal. */
  readonly modes: readonly Screw[];
  /** For each entry of the position and for the angle, whether it is among them. */
  readonly isFree: readonly boolean[];
  readonly density?: number;
  /** The further force and torque. */
  readonly load: readonly Expr[];
  /** By mode. */
  readonly stiffness: readonly number[];
  readonly damping: readonly number[];
  readonly clearance?: number;
  readonly path: KeyPath;
}

const freeKeys = ["density", "force", "torque", "spring", "clearance"] as const;

export const isFreeBody = ({ free = false }: FreedomData): boolean =>
  free === true || (free !== false && free.length > 0);

const unit = (i: number): Screw => [0, 0, 0, 0, 0, 0].with(i, 1);

function freeNames({ free }: FreedomData, path: KeyPath, formulas: Formulas): readonly string[] {
  const valid = formulas.axisymmetric ? ["y"] : [...axesOf(formulas.dim), "angle"];
  if (typeof free !== "object") return valid;
  free.forEach((name, i) => {
    const fault = !valid.includes(name)
      ? formulas.axisymmetric
        ? "on an axisymmetric mesh a body can only move along the axis, which is y"
        : `"${name}" is nothing that a body in ${formulas.dim}D can change: ${suggestion(name, valid)}`
      : free.indexOf(name) < i && `${name} is listed twice`;
    if (fault) throw new CaseError([...path, "free", i], fault);
  });
  return free;
}

/** Nothing for a body whose motion is given. `course` has the formulas of its position and angle. */
export function readFreedom(
  body: FreedomData,
  path: KeyPath,
  formulas: Formulas,
  { course, axis }: { readonly course: readonly Expr[]; readonly axis: Vector },
): Freedom | undefined {
  if (!isFreeBody(body)) {
    const idle = freeKeys.find((key) => body[key] !== undefined);
    if (!idle) return undefined;
    throw new CaseError(
      [...path, idle],
      'this has no effect on a body whose motion is given: add "free"',
    );
  }
  const { dim } = formulas;
  const names = freeNames(body, path, formulas);
  const isFree = [...axesOf(dim), "angle"].map((name, i) => {
    if (!names.includes(name)) return false;
    if (!dependsOn([course[i]], time)) return true;
    const [key, rate] = i < dim ? ["position", "velocity"] : ["angle", "spin"];
    throw new CaseError(
      [...path, key],
      `${name} is free, so this is only its start and must not use t: give "${rate}"`,
    );
  });
  const tumbles = dim === 3 && body.free === true;
  const modes = tumbles
    ? [0, 1, 2, 3, 4, 5].map(unit)
    : names.map((name) => (name === "angle" ? [0, 0, 0, ...axis] : unit("xyz".indexOf(name))));
  const shifts = modes.map((mode) => mode.slice(3).every((entry) => entry === 0));

  /** One number is for the translations, whose unit is not that of an angle, unless none is free. */
  function byMode(key: "stiffness" | "damping"): number[] {
    const [given = 0, own] = [body.spring?.[key], [...path, "spring", key]];
    if (!Array.isArray(given)) {
      const value = formulas.number(given, own, { min: 0 });
      return shifts.map((isShift) => (isShift || !shifts.includes(true) ? value : 0));
    }
    if (given.length !== modes.length)
      throw new CaseError(
        own,
        `expected one number, or one for each of the ${modes.length} free motions`,
      );
    return given.map((value, i) => formulas.number(value, [...own, i], { min: 0 }));
  }
  const vector = (key: "force" | "torque", count: number): Expr[] =>
    entries(formulas.withComponents(count, body[key] ?? 0, [...path, key]));
  const number = (key: "density" | "clearance", range: object): number | undefined =>
    body[key] === undefined ? undefined : formulas.number(body[key], [...path, key], range);
  const load =
    dim === 2
      ? [...vector("force", 2), zero, zero, zero, ...vector("torque", 1)]
      : [...vector("force", 3), ...vector("torque", 3)];
  return {
    modes,
    isFree,
    density: number("density", { min: 0 }),
    load,
    stiffness: byMode("stiffness"),
    damping: byMode("damping"),
    clearance: number("clearance", { above: 0 }),
    path,
  };
}
