import {
  allCells,
  coverAtRest,
  domainOf,
  lagrange,
  levelSetIn,
  ModelError,
  type Motion,
  partitionOf,
  redistance,
  shapeOfField,
} from "../toolkit.js";

/** The domain is where this is negative: a continuous field on the whole mesh, of the elements' order. */
export interface ShapeState {
  readonly levelSet: Float64Array;
}

/** A domain that a loop may give any shape. It starts as the signed distance to the model's. */
export const freeShape: Motion<ShapeState> = {
  name: "a free shape",
  needs: ["a cost to lower", "one region"],
  gives: ["a shape that is free"],
  prepare({ geometry, method }) {
    const { mesh, domain, options } = geometry;
    if (!domain || domain.moves)
      throw new ModelError("domain", "a free shape starts from a domain that does not depend on t");
    if (options.method === "isoparametric")
      throw new ModelError(
        "geometry",
        "isoparametric does not work with a free shape: use curved or linear",
      );
    const space = lagrange(allCells(mesh), { order: method.order });
    const exact = partitionOf({ ...geometry, options: { order: options.order } }, 0).whole;
    const signs = levelSetIn(space, domain);
    if (!signs.values.some((value) => value > 0))
      throw new ModelError(
        "domain",
        "the hole lies between the nodes of the mesh: enlarge it, or refine the mesh",
      );
    const reserved = { cells: space.cells };
    return {
      // As a distance, so that how the formula is scaled makes no difference.
      start: { levelSet: redistance(signs, exact).values },
      domain({ levelSet: values }) {
        const partition = partitionOf(geometry, 0, { domain: shapeOfField({ space, values }) });
        return domainOf(partition, 0, (cut) => ({
          ...coverAtRest(cut, method.ghostFacets),
          reserved,
        }));
      },
    };
  },
};
