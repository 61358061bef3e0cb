// The background mesh of a case.
import { GeometryError } from "../geometry/errors.js";
import { gradeMesh } from "../geometry/grading.js";
import type { Shape } from "../geometry/shape.js";
import { isOnAxis } from "../mesh/axis.js";
import { meshBounds } from "../mesh/bounds.js";
import { boxMesh, withBoxSides } from "../mesh/box.js";
import { MeshError } from "../mesh/errors.js";
import type { Mesh } from "../mesh/mesh.js";
import { periodicMesh } from "../mesh/periodic.js";
import { alfeldSplit, refineUniformly } from "../mesh/refine.js";
import { blaming, CaseError, type KeyPath } from "../model/errors.js";
import type { Formulas } from "../model/formulas.js";
import { regionShapeAt } from "../model/geometry/partition.js";
import { readShape } from "../model/geometry/shapes.js";
import { geometryOf } from "../model/geometry/read-geometry.js";
import type { Motion } from "../model/motion.js";
import { caseConstant } from "./constants.js";
import type { DiscreteCase } from "./keys.js";
import type { InputFiles } from "./problem.js";
import { shapesOf } from "./regions.js";

const cellLimit = (spec: DiscreteCase): number =>
  caseConstant(spec, spec.limits.cells, ["limits", "cells"], { min: 1 });

const refinements = (spec: DiscreteCase): number =>
  caseConstant(spec, spec.mesh.refine, ["mesh", "refine"], { whole: true, min: 0 });

/** Refuses a mesh that would be too large once `mesh.refine` has been applied. */
export function checkSize(spec: DiscreteCase, cells: number, dim: number, path: KeyPath): void {
  const [limit, refined] = [cellLimit(spec), cells * 2 ** (dim * refinements(spec))];
  if (refined <= limit) return;
  throw new CaseError(
    cells > limit ? path : ["mesh", "refine"],
    `this makes ${refined.toPrecision(3)} cells, above the limit of ${limit}: coarsen the mesh or raise limits.cells`,
  );
}

export function divisionsOf(spec: DiscreteCase, box: [number, number][]): number[] {
  const { cells, h } = spec.mesh;
  if (h !== undefined && cells === undefined) {
    const size = caseConstant(spec, h, ["mesh", "h"], { above: 0 });
    return box.map(([low, high]) => Math.ceil(((high - low) / size) * (1 - 1e-9)));
  }
  if (cells === undefined || h !== undefined)
    throw new CaseError(["mesh"], "a box needs either cells or h");
  if (Array.isArray(cells) && cells.length !== box.length) {
    throw new CaseError(
      ["mesh", "cells"],
      `expected ${box.length} numbers, one per axis of the box`,
    );
  }
  return box.map((_, axis) => {
    const [value, path] = Array.isArray(cells)
      ? [cells[axis], ["mesh", "cells", axis]]
      : [cells, ["mesh", "cells"]];
    return caseConstant(spec, value, path, { whole: true, min: 1 });
  });
}

/** The dimension of a mesh file is not known until it is read. */
export const possibleDimensions = ({ mesh }: Pick<DiscreteCase, "mesh">): number[] =>
  mesh.box ? [mesh.box.length] : [2, 3];

/** The mesh before grading and refinement. */
export function coarseMesh(
  spec: DiscreteCase,
  files: InputFiles,
  warn?: (message: string) => void,
): Mesh {
  const { box, file, cells, h } = spec.mesh;
  if (file !== undefined) {
    const extra = Object.entries({ box, cells, h }).find(([, value]) => value !== undefined);
    if (extra)
      throw new CaseError(
        ["mesh", extra[0]],
        `a mesh from a file takes no ${extra[0]}: use refine or grade`,
      );
    return withBoxSides(files.mesh(file, warn));
  }
  if (box === undefined) throw new CaseError(["mesh"], "give a box, or a Gmsh file");
  const limits = box.map((axis, i): [number, number] => {
    const low = caseConstant(spec, axis[0], ["mesh", "box", i, 0]);
    return [low, caseConstant(spec, axis[1], ["mesh", "box", i, 1], { above: low })];
  });
  const divisions = divisionsOf(spec, limits);
  const count = divisions.reduce((product, each) => product * each, box.length === 2 ? 2 : 6);
  checkSize(spec, count, box.length, ["mesh", h === undefined ? "cells" : "h"]);
  return blaming(["mesh"], [MeshError], () => boxMesh({ box: limits, cells: divisions }));
}

/** The mesh with its symmetries, which come last, since it cannot be refined once its sides are joined. */
function withSymmetries(spec: DiscreteCase, mesh: Mesh): Mesh {
  const { periodic = [], axisymmetric } = spec.mesh;
  const refuse = (key: string, reason: string): never => {
    throw new CaseError(["mesh", key], reason);
  };
  if (mesh.dim === 2 && periodic.includes("z"))
    refuse("periodic", "the mesh has two dimensions, so it has no z");
  if (axisymmetric) {
    const [least] = meshBounds(mesh);
    if (mesh.dim === 3)
      refuse("axisymmetric", "this is for a mesh in 2D, whose x is the radius and y the axis");
    if (least < 0 && !isOnAxis(mesh, least))
      refuse(
        "axisymmetric",
        `x is the radius, so the mesh must not reach x = ${least}: start it at 0`,
      );
    if (periodic.includes("x"))
      refuse("periodic", "x is the radius of an axisymmetric mesh, so only y can be periodic");
  }
  const joined = blaming(["mesh", "periodic"], [MeshError], () =>
    periodicMesh(mesh, periodicAxes(spec)),
  );
  return axisymmetric ? { ...joined, axisymmetric, cells: joined.cells.slice() } : joined;
}

const periodicAxes = ({ mesh }: DiscreteCase): number[] =>
  [...new Set(mesh.periodic)].map((axis) => "xyz".indexOf(axis));

/** Shapes that hold the domain's boundary and every interface, each with the time until which it moves. */
function coursesOf(
  spec: DiscreteCase,
  mesh: Mesh,
  formulas: Formulas,
  motion: Motion,
  files: InputFiles,
): { shapeAt(t: number): Shape; end: number }[] {
  const { domain: given, regions } = geometryOf(
    { ...shapesOf(spec), mesh, files: files.shape },
    formulas,
    {},
  );
  const domain = given && (motion.course?.(given, formulas) ?? given);
  const shapes = regions.map(({ where }) => where);
  const moves = spec.time && [domain, ...shapes].some((shape) => shape?.moves);
  const end = moves ? formulas.number(spec.time?.end ?? 0, ["time", "end"]) : 0;
  const ofRegions = shapes
    .slice(0, -1)
    .map((_, i) => (t: number) => regionShapeAt({ domain, regions }, i, t));
  return [...(domain ? [domain.at] : []), ...ofRegions].map((shapeAt) => ({ shapeAt, end }));
}

/**
 * Grades the mesh along wherever the boundaries are expected to go, refines it, and splits it if the
 * element needs that.
 */
export function finalMesh(
  spec: DiscreteCase,
  coarse: Mesh,
  formulas: Formulas,
  motion: Motion,
  files: InputFiles,
): Mesh {
  const { grade = [] } = spec.mesh;
  const courses =
    [grade].flat().length > 0
      ? coursesOf(spec, withSymmetries(spec, coarse), formulas, motion, files)
      : [];
  const grades = [grade].flat().map(({ h, width, where }, i) => {
    const path = Array.isArray(grade) ? ["mesh", "grade", i] : ["mesh", "grade"];
    const region =
      where === undefined ? undefined : readShape(where, [...path, "where"], formulas, files.shape);
    if (region?.moves) throw new CaseError([...path, "where"], "the region must not depend on t");
    if (!region && courses.length === 0)
      throw new CaseError(path, 'there is no cut boundary to follow: name a region with "where"');
    return {
      h: formulas.number(h, [...path, "h"], { above: 0 }),
      width: formulas.number(width, [...path, "width"], { min: 0 }),
      where: region?.at(0),
    };
  });
  const graded = blaming(["mesh", "grade"], [MeshError, GeometryError], () =>
    (courses.length > 0 || grades.length === 0 ? courses : [undefined]).reduce(
      (mesh: Mesh, course) =>
        gradeMesh(
          mesh,
          grades,
          course,
          cellLimit(spec),
          periodicAxes(spec).filter((axis) => axis < mesh.dim),
        ),
      coarse,
    ),
  );
  checkSize(spec, graded.cellCount, graded.dim, ["mesh"]);
  const refined = refineUniformly(graded, refinements(spec));
  return withSymmetries(
    spec,
    spec.element.family === "scott-vogelius" ? alfeldSplit(refined) : refined,
  );
}
