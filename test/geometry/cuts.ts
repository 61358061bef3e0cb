import { scalarOf } from "../../src/formula/tensor.js";
import { Scope } from "../../src/formula/scope.js";
import type { CutOptions } from "../../src/geometry/cut.js";
import { cutMesh } from "../../src/geometry/cut-mesh.js";
import { formulaShape } from "../../src/geometry/formula-shape.js";
import { totalWeight } from "../../src/geometry/measure.js";
import type { Shape } from "../../src/geometry/shape.js";
import { boxMesh } from "../../src/mesh/box.js";
import type { Mesh } from "../../src/mesh/mesh.js";
import { boundaryFacets } from "../../src/mesh/sets.js";

export const grid = (cells: number[], low = 0, high = 1) =>
  boxMesh({ box: cells.map(() => [low, high]), cells });

export const shapeOf = (text: string, dim = 2, t = 0) =>
  formulaShape(scalarOf(new Scope({ dim }).read(text)), dim)(t);

/** A cut with the sizes of its inside, its boundary and the box's sides within it. */
export function measured(mesh: Mesh, shape: string | Shape, options?: CutOptions) {
  const cut = cutMesh(mesh, typeof shape === "string" ? shapeOf(shape, mesh.dim) : shape, options);
  return {
    cut,
    volume: totalWeight(cut.inside),
    surface: totalWeight(cut.boundary),
    sides: totalWeight(cut.onBoundaryFacets(boundaryFacets(mesh))),
  };
}
