// The nodes of a shape that are given by points: polygons, splines and geometry files.
import { entries } from "../../formula/tensor.js";
import { GeometryError } from "../../geometry/errors.js";
import { noOffset, type Offset } from "../../geometry/level-sets/formula-level-set.js";
import { placed, rotation } from "../../geometry/level-sets/placed.js";
import { sliceOf, type Solid, solidWithin } from "../../geometry/polytope/solid.js";
import { splineThrough } from "../../geometry/polytope/spline.js";
import { Polytope } from "../../geometry/polytope/polytope.js";
import { everywhere, levelSetsOf, type Shape } from "../../geometry/shape.js";
import { addScaled, dot, newVector, norm, scaled, type Vector } from "../../geometry/simplex.js";
import { type Bounds, boundsOf } from "../../mesh/bounds.js";
import { blaming, CaseError, type KeyPath } from "../errors.js";
import type { Formulas } from "../formulas.js";
import { type FormulaValue } from "../formulas.js";

export const pointKinds = ["polygon", "spline", "file"] as const;
export const placingKeys = ["scale", "rotate", "axis", "translate", "slice", "box"] as const;

export interface PointsNode {
  polygon?: FormulaValue[];
  spline?: FormulaValue[];
  file?: string;
  /** A number, or one for each axis. */
  scale?: FormulaValue;
  /** In radians: about `axis`, which is z by default, or three angles about x, y and z in turn. */
  rotate?: FormulaValue;
  axis?: FormulaValue;
  translate?: FormulaValue;
  /** The plane that cuts a 3D file for a 2D mesh, in the file's own coordinates. */
  slice?: Partial<Record<"x" | "y" | "z", FormulaValue>>;
  /** What a picture covers: [min, max] for x and y. */
  box?: FormulaValue;
}

/** Reads a geometry file. Undefined stands for one whose content does not matter. */
export type ShapeFiles = (file: string) => Solid | undefined;

export interface PointShape {
  at(offset?: Offset): Shape;
  readonly file?: string;
  /** Round it, once it is placed. Absent if it has no points. */
  readonly bounds?: Bounds;
  /** Its corners in turn, once it is placed, if it is one closed curve. */
  readonly outline?: Float64Array;
  /** What was mended. */
  readonly notes: readonly string[];
}

/** Numbers that depend on neither place nor time. */
export function constantsAt(
  formulas: Formulas,
  value: FormulaValue,
  path: KeyPath,
  counts: readonly number[],
): number[] {
  const all = entries(formulas.read(value, path));
  if (!counts.includes(all.length))
    throw new CaseError(
      path,
      `expected ${[...new Set(counts)].join(" or ")} numbers, not ${all.length}`,
    );
  return all.map((entry) => {
    if (entry.op === "constant") return entry.value;
    throw new CaseError(
      path,
      'this must not depend on the place or the time: what moves goes under "bodies"',
    );
  });
}

/** The unit vector that something turns about. */
export function readAxis(
  formulas: Formulas,
  value: FormulaValue | undefined,
  path: KeyPath,
): Vector {
  if (value === undefined) return [0, 0, 1];
  if (formulas.dim === 2) throw new CaseError(path, "in 2D everything turns about z: remove this");
  const axis = constantsAt(formulas, value, path, [3]);
  if (norm(axis) > 0) return scaled(axis, 1 / norm(axis));
  throw new CaseError(path, "an axis needs a direction");
}

function solidOf(
  node: PointsNode,
  kind: (typeof pointKinds)[number],
  path: KeyPath,
  formulas: Formulas,
  files?: ShapeFiles,
): Solid | undefined {
  const own = [...path, kind];
  if (kind === "file") {
    if (files) return files(node.file as string);
    throw new CaseError(own, `nothing here reads files such as ${node.file}`);
  }
  // Plain numbers need no formula, of which thousands would be slow.
  const points = (node[kind] ?? []).map((point, i) =>
    Array.isArray(point) && point.length === 2 && point.every(Number.isFinite)
      ? (point as number[])
      : constantsAt(formulas, point, [...own, i], [2]),
  );
  return blaming(own, [GeometryError], () =>
    solidWithin([kind === "spline" ? splineThrough(points) : points]),
  );
}

function inDimension(
  solid: Solid,
  { slice, file = "this" }: PointsNode,
  path: KeyPath,
  formulas: Formulas,
): Solid {
  if (solid.dim < formulas.dim)
    throw new CaseError(path, `${file} is a plane figure, but the mesh is in 3D`);
  if (solid.dim === formulas.dim) {
    if (slice)
      throw new CaseError([...path, "slice"], "only a 3D file in a 2D case is sliced: remove this");
    return solid;
  }
  const planes = Object.entries(slice ?? {});
  if (planes.length !== 1) {
    const middle = Number(((solid.bounds[2] + solid.bounds[5]) / 2).toPrecision(3));
    throw new CaseError(
      path,
      `${file} is in 3D, but the mesh in 2D: name one plane, as in "slice: { z: ${middle} }"`,
    );
  }
  const [[axis, value]] = planes;
  const level = formulas.number(value, [...path, "slice", axis]);
  return blaming([...path, "slice"], [GeometryError], () =>
    sliceOf(solid, "xyz".indexOf(axis), level),
  );
}

/** Whether its vertices follow each other round it, and nothing else bounds it. */
function isOneCurve({ dim, shape, vertices }: Solid): boolean {
  const [only, ...others] = levelSetsOf(shape);
  if (dim !== 2 || others.length > 0 || !(only instanceof Polytope)) return false;
  const [{ facets }, count] = [only.surface, vertices.length / 2];
  const followsOn = (vertex: number, at: number): boolean => vertex === ((at + 1) >> 1) % count;
  return (
    only.surface.vertices === vertices && facets.length === 2 * count && facets.every(followsOn)
  );
}

/** Scales, turns and shifts it, in that order. */
export function readPointShape(
  node: PointsNode,
  kind: (typeof pointKinds)[number],
  path: KeyPath,
  formulas: Formulas,
  files?: ShapeFiles,
): PointShape {
  const { dim } = formulas;
  const given = solidOf(node, kind, path, formulas, files);
  if (!given) return { at: () => everywhere, notes: [] };
  const solid = inDimension(given, node, path, formulas);
  const numbers = (
    key: "scale" | "rotate" | "translate" | "box",
    counts: number[],
    standard: number[],
  ): number[] =>
    node[key] === undefined ? standard : constantsAt(formulas, node[key], [...path, key], counts);
  if (Boolean(solid.isPicture) !== (node.box !== undefined)) {
    if (node.box !== undefined)
      throw new CaseError([...path, "box"], "only a picture has a box: use scale and translate");
    throw new CaseError(path, 'say what the picture covers, as in "box: [[0, 2], [0, 1]]"');
  }
  const [left, right, bottom, top] = numbers("box", [4], [0, 1, 0, 1]);
  if (!(left < right && bottom < top))
    throw new CaseError([...path, "box"], "each axis is [min, max], with min < max");
  const factors = numbers("scale", [1, dim], [1]);
  if (factors.includes(0)) throw new CaseError([...path, "scale"], "this must not be 0");
  const scales = [0, 1, 2].map((i) => (i < dim ? (factors[i] ?? factors[0]) : 1));
  const angles = numbers("rotate", dim === 2 || node.axis !== undefined ? [1] : [1, 3], [0]);
  const axis = readAxis(formulas, node.axis, [...path, "axis"]);
  const turns = angles.map((angle, i) =>
    rotation(angles.length > 1 ? newVector().with(i, 1) : axis, angle),
  );
  const turned = (x: Vector): Vector =>
    turns.reduce((each, rows) => rows.map((row) => dot(row, each)), x);
  const sizes = [right - left, top - bottom, 1].map((size, i) => size * scales[i]);
  const directions = sizes.map((_, i) => turned(newVector().with(i, 1)));
  const shift = [...numbers("translate", [dim], [0, 0]), 0].slice(0, 3);
  const origin = addScaled(shift, turned([left * scales[0], bottom * scales[1], 0]), 1);
  const axes = directions.map((direction, i) => scaled(direction, 1 / sizes[i]));

  const { vertices } = solid;
  const points = vertices.map((_, at) => {
    let x = origin[at % dim];
    for (let i = 0; i < dim; i++)
      x += directions[i][at % dim] * sizes[i] * vertices[at - (at % dim) + i];
    return x;
  });
  const isPlain = placingKeys.every((key) => key === "slice" || node[key] === undefined);
  return {
    at: (offset) =>
      isPlain && !offset
        ? solid.shape
        : placed(solid.shape, { origin: addScaled(origin, [...(offset ?? noOffset)], 1), axes }),
    file: node.file,
    bounds: boundsOf(dim, points),
    outline: isOneCurve(solid) ? points : undefined,
    notes: solid.notes.map((note) => `${node.file ?? path.join(".")}: ${note}`),
  };
}
