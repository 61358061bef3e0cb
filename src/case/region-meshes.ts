// The meshes of those regions that have their own.
import { Cache } from "../formula/cache.js";
import { GeometryError } from "../geometry/errors.js";
import { bandMesh } from "../geometry/stack/band.js";
import { outlineOf } from "../geometry/stack/outline.js";
import { boundsOf, meshBounds } from "../mesh/bounds.js";
import type { Mesh } from "../mesh/mesh.js";
import { alfeldSplit } from "../mesh/refine.js";
import { placedMesh } from "../mesh/stack.js";
import { blaming, CaseError, type Given, type KeyPath } from "../model/errors.js";
import type { Formulas, FormulaValue } from "../model/formulas.js";
import { constantsAt } from "../model/geometry/point-shapes.js";
import { readShape } from "../model/geometry/shapes.js";
import { fixed } from "../motions/fixed.js";
import { checkSize, coarseMesh, finalMesh } from "./background.js";
import { formulasAt } from "./constants.js";
import { valueAt } from "./data.js";
import type { DiscreteCase } from "./keys.js";
import type { InputFiles } from "./problem.js";
import type { RegionMesh } from "./region-mesh-keys.js";

interface Source {
  /** The case, with the region's mesh in place of its own. */
  readonly spec: DiscreteCase & { mesh: RegionMesh };
  readonly formulas: Formulas;
  readonly files: InputFiles;
  readonly background: Mesh;
}

/** An optimisation asks for the same outlines again and again. */
const outlines = new Cache<string, Float64Array>(100);

function band({ spec, formulas, files, background }: Source): { mesh: Mesh; centre: number[] } {
  const { around = 0, width, growth = 1, cells, h, refine } = spec.mesh;
  const stray = (["box", "file", "grade"] as const).find((key) => spec.mesh[key] !== undefined);
  if (stray) throw new CaseError(["mesh", stray], `a band round a body takes no ${stray}`);
  if (width === undefined) throw new CaseError(["mesh"], 'a band round a body needs a "width"');
  if ((h === undefined) === (cells === undefined) || (cells && [cells].flat().length !== 2))
    throw new CaseError(["mesh"], "a band needs either h, or cells: [along, across]");
  const path = ["mesh", "around"];
  const shape = readShape(around, path, formulas, files.shape);
  if (shape.moves) throw new CaseError(path, "the body must not depend on t");
  const positive = (value: FormulaValue, key: string): number =>
    formulas.number(value, ["mesh", key], { above: 0 });
  const [size, ratio] = [positive(width, "width"), positive(growth, "growth")];
  const { others = [], formulas: smooth = [], levelSet } = shape;
  const found = (): Float64Array => outlineOf(shape.at(0), meshBounds(background));
  const outline = blaming(path, [GeometryError], () =>
    others.length === 0
      ? outlines.get(`${levelSet.id} ${meshBounds(background)}`, found)
      : ((others.length + smooth.length === 1 ? others[0].outline : undefined) ?? found()),
  );
  const length = outline.reduce(
    (sum, x, at) =>
      at % 2
        ? sum
        : sum +
          Math.hypot(
            x - (outline.at(at - 2) as number),
            outline[at + 1] - (outline.at(at - 1) as number),
          ),
    0,
  );
  const counts = [length, size].map((extent, i) =>
    Array.isArray(cells)
      ? formulas.number(cells[i], ["mesh", "cells", i], { whole: true, min: i === 0 ? 3 : 1 })
      : Math.max(i === 0 ? 8 : 1, Math.ceil((extent / positive(h ?? 0, "h")) * (1 - 1e-9))),
  );
  checkSize(spec, 2 * counts[0] * counts[1], 2, ["mesh", cells ? "cells" : "h"]);
  const [along, across] = counts.map((count) => count * 2 ** Number(refine));
  const mesh = blaming(["mesh", "width"], [GeometryError], () =>
    bandMesh(outline, { width: size, along, across, growth: ratio }),
  );
  const name = typeof around === "object" ? around.name : undefined;
  const named = name
    ? new Map([[name, mesh.boundaries.get("wall") as Int32Array]])
    : mesh.boundaries;
  const [left, bottom, right, top] = boundsOf(2, outline);
  const own = { ...mesh, boundaries: named };
  return {
    mesh: spec.element.family === "scott-vogelius" ? alfeldSplit(own) : own,
    centre: [(left + right) / 2, (bottom + top) / 2],
  };
}

function unplaced(
  source: Source,
  warn?: (message: string) => void,
): { mesh: Mesh; centre?: number[] } {
  const { spec, formulas, files } = source;
  if (spec.mesh.around !== undefined) return band(source);
  const stray = (["width", "growth"] as const).find((key) => spec.mesh[key] !== undefined);
  if (stray) throw new CaseError(["mesh", stray], 'this goes with "around"');
  if ([spec.mesh.grade ?? []].flat().some(({ where }) => where === undefined))
    throw new CaseError(
      ["mesh", "grade"],
      'a region\'s mesh is graded before it is placed: say "where"',
    );
  const coarse = coarseMesh(spec, files, warn);
  if (coarse.dim === 3) throw new CaseError(["mesh"], "meshes overlap in 2D alone");
  return { mesh: finalMesh(spec, coarse, formulas, fixed, files) };
}

/** By region, each in its place. The case's `mesh.refine` halves their cells too. */
export function regionMeshes(
  spec: DiscreteCase,
  background: Mesh,
  common: Formulas,
  files: InputFiles,
  warn?: (message: string) => void,
): Record<string, Given<Mesh>> {
  const meshes = Object.entries(spec.regions ?? {}).flatMap(([name, region]) => {
    const here = ["regions", name];
    const [rotate, translate] = ["rotate", "translate"].map((key) => {
      const [beside, within] = [here, [...here, "mesh"]].map((at) => formulasAt(spec, ...at)[key]);
      if (beside && !region.mesh)
        throw new CaseError(beside.path, 'this places a "mesh", and the region has none');
      if (beside && within)
        throw new CaseError(beside.path, `${key} is under "mesh" too: give it once`);
      return beside ?? within;
    });
    if (!region.mesh) return [];
    const path: KeyPath = [...here, "mesh"];
    if (background.dim === 3) throw new CaseError(path, "meshes overlap in 2D alone");
    const [given, formulas] = [
      region.mesh as RegionMesh,
      common.with(formulasAt(spec, ...here, "let")),
    ];
    const refine = [path, ["mesh"]]
      .map((at) => [...at, "refine"])
      .map((at) => formulas.number(valueAt(spec, at) as FormulaValue, at, { whole: true, min: 0 }))
      .reduce((a, b) => a + b);
    const bare = { ...spec, domain: undefined, regions: undefined, bodies: undefined };
    const own = {
      ...bare,
      parts: undefined,
      let: { ...spec.let, ...region.let },
      mesh: { ...given, refine },
    };
    let built: ReturnType<typeof unplaced>;
    try {
      built = unplaced({ spec: own, formulas, files, background }, warn);
    } catch (error) {
      if (!(error instanceof CaseError) || error.path[0] !== "mesh") throw error;
      throw new CaseError([...here, ...error.path], error.message, error.excerpt);
    }
    const [angle] = rotate ? constantsAt(formulas, rotate.value, rotate.path, [1]) : [0];
    const shift = translate ? constantsAt(formulas, translate.value, translate.path, [2]) : [0, 0];
    const value = placedMesh(built.mesh, angle, shift, built.centre);
    if (background.axisymmetric && meshBounds(value)[0] < -1e-12 * meshBounds(background)[2])
      throw new CaseError(path, "x is the radius, so this mesh must not reach across the axis");
    return [[name, { value, path }] as const];
  });
  const cells = meshes.reduce((sum, [, { value }]) => sum + value.cellCount, background.cellCount);
  if (meshes.length > 0)
    checkSize({ ...spec, mesh: { ...spec.mesh, refine: 0 } }, cells, 2, ["regions"]);
  if (meshes.length === 0 && valueAt(spec, ["stabilization", "overlap"]) !== undefined)
    throw new CaseError(["stabilization", "overlap"], 'no meshes overlap: see "regions.NAME.mesh"');
  return Object.fromEntries(meshes);
}
