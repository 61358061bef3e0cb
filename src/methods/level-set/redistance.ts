// Turns a level set into a signed distance with the same contour.
import type { Field } from "../../fem/field.js";
import { weakForm } from "../../fem/form.js";
import { solve } from "../../fem/solve.js";
import { forEachNode, lagrange, nodePoints } from "../../fem/space.js";
import { boundaryDistance } from "../../geometry/boundary/closest-point.js";
import type { Cut } from "../../geometry/cut.js";
import { cellMeasure } from "../../geometry/measure.js";
import type { CellSet } from "../../mesh/sets.js";
import { cutByField } from "./discrete-level-set.js";

/** What a change of the distance in the cut cells costs, beside the same change of the contour. */
const stiffness = 1e-2;

/**
 * Interpolating a distance moves a bent contour, always to the same side. This takes the move back
 * by the least change in the cut cells: a least-squares fit of zero on the old contour.
 */
function pinContour(distance: Field, { cutCells, boundary }: Cut): void {
  const { element, cellNodes } = distance.space;
  const band = lagrange(cutCells, { order: element.degree });
  const { change } = solve(
    weakForm({ change: band }, { w: band })
      .add(boundary, "(distance + change)*w", { distance })
      .add(cellMeasure(cutCells), "stiffness/h*change*w", { stiffness }),
  );
  forEachNode(band, (node, cell, local) => {
    distance.values[cellNodes[cell * element.size + local]] += change.values[node];
  });
}

/**
 * The signed distance to a level set's contour, in the same space. If the level set interpolates
 * a formula, pass that formula's curved cut: the distance is then to the exact contour. A level set
 * with no contour is returned as it is, and so are the values beyond some given `cells`.
 */
export function redistance(
  levelSet: Field,
  cut: Cut = cutByField(levelSet),
  cells: CellSet = levelSet.space.cells,
): Field {
  if (cut.boundary.pieces.weights.length === 0) return levelSet;
  const { space } = levelSet;
  const { dim } = space.mesh;
  const points = nodePoints(space);
  const distanceTo = boundaryDistance(cut);
  const values = levelSet.values.slice();
  const measure = (node: number): void => {
    values[node] =
      Math.sign(values[node]) * distanceTo(points.subarray(node * dim, (node + 1) * dim));
  };
  forEachNode(space, measure, cells);
  const distance = { space, values };
  pinContour(distance, cut);
  return distance;
}
