import { shape as shapeSchema } from "../case/shape-key.js";
import { validate } from "../case/validate.js";
import type { Field } from "../fem/field.js";
import { pointMeasure as locatePoint } from "../fem/point-measure.js";
import { suggestion } from "../formula/suggest.js";
import { cutMesh } from "../geometry/cut-mesh.js";
import type { Cut, CutOptions } from "../geometry/cut.js";
import { diagnose } from "../geometry/diagnosis/diagnose.js";
import { GeometryError } from "../geometry/errors.js";
import { gradeMesh as grade } from "../geometry/grading.js";
import type { Measure } from "../geometry/measure.js";
import type { Shape } from "../geometry/shape.js";
import { formatPoint, MeshError } from "../mesh/errors.js";
import type { Mesh } from "../mesh/mesh.js";
import {
  boundaryFacets as wholeBoundary,
  type CellSet,
  type FacetSet,
  facetSetOf,
} from "../mesh/sets.js";
import { cutByField } from "../methods/level-set/discrete-level-set.js";
import { redistance as distanceTo } from "../methods/level-set/redistance.js";
import { Formulas } from "../model/formulas.js";
import { readShape } from "../model/geometry/shapes.js";
import { explaining } from "./faults.js";

/** A formula that is negative inside, or a tree of them. A `name` names that part of the boundary. */
export type Region =
  | string
  | ({ readonly name?: string } & (
      | { readonly levelset: string }
      | { readonly union: readonly Region[] }
      | { readonly intersect: readonly Region[] }
      | { readonly not: Region }
    ));

/** Enough for the mass matrix of the highest order. */
const defaultDegree = 8;
const mostGradedCells = 1e7;

function shapeOf({ dim }: Mesh, region: Region, t = 0): Shape {
  return explaining(() =>
    readShape(validate(shapeSchema, region), [], new Formulas({}, dim)).at(t),
  );
}

/** Cuts a mesh by a region, or by a field that is negative inside. `t` is the time that formulas see. */
export function cut(
  mesh: Mesh,
  region: Region | Field,
  { t, ...given }: CutOptions & { readonly t?: number } = {},
): Cut {
  const options = { ...given, order: given.order ?? defaultDegree };
  const isField = typeof region === "object" && "space" in region;
  if (isField && region.space.mesh.cells !== mesh.cells) {
    throw new GeometryError("The level set lives on another mesh.");
  }
  const result = isField
    ? cutByField(region, options)
    : cutMesh(mesh, shapeOf(mesh, region, t), options);
  const own = result.warnings;
  let all: readonly string[] | undefined;
  return Object.defineProperty(result, "warnings", {
    get: () => (all ??= [...own, ...diagnose(result, result)]),
  });
}

/** Refines a mesh until its cells have size `h` within `width` of a region or of its boundary. */
export function gradeMesh(
  mesh: Mesh,
  options: { readonly h: number; readonly width?: number } & (
    { readonly where: Region } | { readonly along: Region }
  ),
): Mesh {
  const { h, width = 0 } = options;
  if ("where" in options) {
    const where = shapeOf(mesh, options.where);
    return grade(mesh, [{ h, width, where }], undefined, mostGradedCells);
  }
  const shape = shapeOf(mesh, options.along);
  return grade(mesh, [{ h, width }], { shapeAt: () => shape, end: 0 }, mostGradedCells);
}

/** The facets of the named sides of a mesh; with no name, its whole boundary. */
export function boundaryFacets(mesh: Mesh, ...names: string[]): FacetSet {
  if (names.length === 0) return wholeBoundary(mesh);
  const facets = names.flatMap((name) => {
    const named = mesh.boundaries.get(name);
    if (named) return [...named];
    throw new MeshError(`No side is named "${name}": ${suggestion(name, mesh.boundaries.keys())}`);
  });
  return facetSetOf(mesh, facets);
}

/** A measure whose integral is the value at a point in one of the cells. */
export function pointMeasure(cells: CellSet, point: readonly number[]): Measure {
  const { dim } = cells.mesh;
  if (point.length !== dim) throw new RangeError(`A point needs ${dim} coordinates.`);
  const measure = locatePoint(cells, point);
  if (measure) return measure;
  throw new RangeError(`The point ${formatPoint(point)} lies in none of the cells.`);
}

/** The signed distance to a level set's contour, in the same space. The contour stays in place. */
export function redistance(levelSet: Field): Field {
  return distanceTo(levelSet);
}
