// The keys of a band of cells round a body.
import { Cache } from "../formula/cache.js";
import { GeometryError } from "../geometry/errors.js";
import { bandMesh } from "../geometry/stack/band.js";
import { outlineOf } from "../geometry/stack/outline.js";
import { boundsOf, meshBounds } from "../mesh/bounds.js";
import type { Mesh } from "../mesh/mesh.js";
import { alfeldSplit } from "../mesh/refine.js";
import { blaming, CaseError } from "../model/errors.js";
import type { Formulas, FormulaValue } from "../model/formulas.js";
import { readShape } from "../model/geometry/shapes.js";
import { checkSize } from "./background.js";
import type { DiscreteCase } from "./keys.js";
import type { InputFiles } from "./problem.js";
import type { RegionMesh } from "./region-mesh-keys.js";

export interface MeshSource {
  /** The case, with the region's mesh in place of its own. */
  readonly spec: DiscreteCase & { mesh: RegionMesh };
  readonly formulas: Formulas;
  readonly files: InputFiles;
  readonly background: Mesh;
}

/** An optimisation asks for the same ones again and again. */
const [outlines, bands] = [new Cache<string, Float64Array>(100), new Cache<string, Mesh>(20)];

function lengthOf(points: Float64Array): number {
  let length = 0;
  for (let at = 0, before = points.length - 2; at < points.length; before = at, at += 2)
    length += Math.hypot(points[at] - points[before], points[at + 1] - points[before + 1]);
  return length;
}

/** With the middle of the body, which it turns about. */
export function bandOf({ spec, formulas, files, background }: MeshSource): {
  mesh: Mesh;
  centre: number[];
} {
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
  const key = others.length === 0 && `${levelSet.id} ${meshBounds(background)}`;
  const given = others.length + smooth.length === 1 ? others[0]?.outline : undefined;
  const outline = blaming(path, [GeometryError], () =>
    key ? outlines.get(key, found) : (given ?? found()),
  );
  const counts = [lengthOf(outline), size].map((extent, i) =>
    Array.isArray(cells)
      ? formulas.number(cells[i], ["mesh", "cells", i], { whole: true, min: i === 0 ? 3 : 1 })
      : Math.max(i === 0 ? 8 : 1, Math.ceil((extent / positive(h ?? 0, "h")) * (1 - 1e-9))),
  );
  checkSize(spec, 2 * counts[0] * counts[1], 2, ["mesh", cells ? "cells" : "h"]);
  const [along, across] = counts.map((count) => count * 2 ** Number(refine));
  const built = (): Mesh => bandMesh(outline, { width: size, along, across, growth: ratio });
  const mesh = blaming(["mesh", "width"], [GeometryError], () =>
    key ? bands.get(`${[key, size, along, across, ratio]}`, built) : built(),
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
