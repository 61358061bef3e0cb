// The admissible shapes: a domain that is all joined to the mesh's boundary, round one or more holes.
import {
  allCells,
  type Cut,
  cutByField,
  type Field,
  holesIn,
  lagrange,
  longestSide,
  meshBounds,
  redistance,
  type ShapeSpace,
  startLevel,
  type System,
} from "../../../toolkit.js";
import type { Design } from "./cost.js";

export interface Designs extends ShapeSpace {
  /** The admissible design nearest to a level set; nothing if it has no hole. */
  from(levelSet: Field): Design | undefined;
  /** The signed distance to the contour of a level set, or to that of the given cut. */
  redistance(levelSet: Field, cut?: Cut): Field;
  /** A point of the mesh's boundary against which a hole is pressed, if there is one. */
  contact(design: Design): Float64Array | undefined;
}

/** Whether no cell lies wholly in a hole. */
export const isVanishing = ({ cut }: Design): boolean => cut.exteriorCells.indices.length === 0;

export function holeDesigns({ setup, kinematics }: System): Designs {
  const { timer, method, mesh } = setup;
  const space = lagrange(allCells(mesh), { order: method.order });
  const shapes = holesIn(space);

  function admit(given: Field): Design | undefined {
    const { levelSet, holes } = shapes.nearest(given);
    if (holes === 0) return undefined;
    const domain = kinematics.domain({ levelSet: levelSet.values }, startLevel);
    const { cut } = domain.whole;
    // Reading the measures computes their rules, which is this phase's work.
    void cut.inside;
    return cut.boundary.pieces.weights.length > 0 ? { levelSet, domain, cut, holes } : undefined;
  }
  return {
    space,
    size: longestSide(meshBounds(space.mesh)),
    timer,
    contact: ({ levelSet }) => shapes.contact(levelSet),
    from: (levelSet) => timer("geometry", () => admit(levelSet)),
    redistance: (levelSet, cut) =>
      timer("geometry", () => redistance(levelSet, cut ?? cutByField(levelSet, method.geometry))),
  };
}
