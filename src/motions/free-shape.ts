import {
  allCells,
  asGiven,
  CaseError,
  coverAtRest,
  cutMesh,
  domainAtRest,
  freeBodiesOf,
  type FreeKinematics,
  type Input,
  isEmptyMeasure,
  isVanishing,
  movablePart,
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

function refuseIsoparametric(): never {
  const reason = "isoparametric does not work with a free shape: use curved or linear";
  throw new ModelError("geometry", reason);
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
    if (options.method === "isoparametric") refuseIsoparametric();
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

/**
 * A model's shapes, of which a loop may change one part: `cut`, `interface`, a region, a name in a
 * shape, a body, or a piece of one of those. That part starts as its signed distance.
 */
export const freePart = (of?: Input<string | undefined>): Motion<ShapeState> => ({
  name: "a free shape",
  needs: ["a cost to lower"],
  gives: ["a shape that is free", "a boundary speed that is known beforehand"],
  prepare({ geometry, method }): FreeKinematics {
    const { mesh, options, pieces = [], isFictitious } = geometry;
    const given = asGiven(of, "shape");
    if (options.method === "isoparametric") refuseIsoparametric();
    if (isFictitious || freeBodiesOf(geometry).length > 0) {
      const other = isFictitious ? "a fictitious domain" : "a free body";
      const reason = `a free shape does not work with ${other}: optimise "parameters" of the shape instead`;
      throw new CaseError(given.path, reason);
    }
    const piece = pieces.findIndex(({ name }) => name === given.value);
    const part = movablePart(geometry, { ...given, value: pieces[piece]?.of ?? given.value }, true);
    const exact = cutMesh(mesh, part.shape, { order: 4 });
    const space = lagrange(allCells(mesh), { order: Math.max(2, method.order) });
    const distance = redistance(part.signsIn(space), exact);
    if (isEmptyMeasure(exact.boundary) || isVanishing(distance))
      throw new CaseError(
        given.path,
        `one side of "${part.name}" is nowhere as thick as a cell: start from a larger shape within the mesh, or refine that`,
      );
    return {
      space,
      speed: 0,
      movesDomain: part.isOfDomain,
      piece: piece < 0 ? undefined : piece,
      start: { levelSet: distance.values },
      domain: ({ levelSet: values }) =>
        domainAtRest(partitionOf(part.geometryWith({ space, values }), 0), 0, method.ghostFacets),
    };
  },
});
