// A continuous Lagrange field on the whole mesh as a level set, negative inside.
import type { Field } from "../../fem/field.js";
import { integrateByCell } from "../../fem/integrate.js";
import { cutMesh } from "../../geometry/cut-mesh.js";
import type { Cut, CutOptions } from "../../geometry/cut.js";
import { nodalLevelSet } from "../../geometry/level-sets/nodal-level-set.js";
import type { Shape } from "../../geometry/shape.js";

export function shapeOfField({ space, values }: Field): Shape {
  const { mesh, element, cellNodes, cells, components, continuous } = space;
  if (components > 1 || !continuous || cells.indices.length < mesh.cellCount) {
    throw new RangeError("A level set must be a continuous scalar field on the whole mesh.");
  }
  const cellValues = new Float64Array(cellNodes.length);
  for (let i = 0; i < cellNodes.length; i++) cellValues[i] = values[cellNodes[i]];
  return { kind: "levelset", levelSet: nodalLevelSet(mesh, element.degree, cellValues) };
}

export const cutByField = (levelSet: Field, options?: CutOptions): Cut =>
  cutMesh(levelSet.space.mesh, shapeOfField(levelSet), options);

/**
 * How far a level set is from a distance: the greatest factor by which its mean slope, on one
 * cell's part of the contour, is above or below 1.
 */
export function distortion(levelSet: Field, { boundary }: Pick<Cut, "boundary">): number {
  const slopes = integrateByCell(boundary, "norm(grad(levelSet))", { levelSet });
  return integrateByCell(boundary, "1").reduce(
    (worst, size, cell) =>
      size > 0 ? Math.max(worst, slopes[cell] / size, size / slopes[cell]) : worst,
    1,
  );
}
