// What a free shape must respect: the nodes at which its level set stays, and those that its parts must reach.
import { cellsOf } from "../../fem/coverage.js";
import { integrate } from "../../fem/integrate.js";
import { forEachNode, nodePoints } from "../../fem/space.js";
import { zero } from "../../formula/expression.js";
import { isEmptyMeasure, type Measure } from "../../geometry/measure.js";
import { probeOf } from "../../geometry/probe.js";
import type { Shape } from "../../geometry/shape.js";
import { outerFacets } from "../../mesh/axis.js";
import { cellSize } from "../../mesh/cell-map.js";
import { type CellSet, facetSetOf, type FacetSet, intersection, union } from "../../mesh/sets.js";
import { nodesOn } from "../../methods/shape/holes.js";
import { pressureOf } from "../equation.js";
import { asGiven, type Input } from "../errors.js";
import { insidePartsWithout } from "../geometry/connected-parts.js";
import type { Domain } from "../geometry/domain.js";
import { readShape, type ShapeTree } from "../geometry/shapes.js";
import type { System } from "../system.js";
import type { FreeKinematics } from "./designs.js";

/** A domain that left its load, or its inflow, behind would have the least cost of all. */
function loadedCells(system: System): CellSet[] {
  const { start } = system.setup;
  if (!(system.kinematics as FreeKinematics).movesDomain) return [];
  const isFlow = pressureOf(system.model.equation) !== undefined;
  return system.form({ ...start, mayFloat: true }).terms.flatMap(({ measure, parts }) => {
    const isOnSide = measure.kind === "surface" && !measure.levelSets;
    const isLoad = isFlow || [parts.uniform, parts.varying].every((part) => part === zero);
    return isOnSide && isLoad && parts.source !== zero ? [cellsOf(measure)] : [];
  });
}

/** The sides that the domain does not reach, unless they would be like its cut: without any condition. */
function fenceOf({ formulation, setup, model }: System): FacetSet[] {
  const { mesh, start } = setup;
  const isFree = formulation.materials.every(({ boundary }) =>
    boundary.every(({ facets, condition }) => facets || condition.kind === "free"),
  );
  if (isFree && !model.terms?.length) return [];
  const outer = outerFacets(mesh);
  const sides = [...mesh.boundaries].flatMap(([name, facets]) =>
    name in (model.boundary ?? {}) ? [] : [intersection(facetSetOf(mesh, facets), outer)],
  );
  return (mesh.boundaries.size > 0 ? sides : [outer]).filter(
    (side) =>
      !("box" in (model.boundary ?? {})) && isEmptyMeasure(start.whole.cut.onBoundaryFacets(side)),
  );
}

/** The `fence` is those of them on the sides of the mesh that the shape must not reach. */
export function heldNodes(
  system: System,
  hold?: Input<ShapeTree>,
): Record<"held" | "fence", number[]> {
  const { geometry, formulas, mesh } = system.setup;
  const { space, piece } = system.kinematics as FreeKinematics;
  const points = nodePoints(space);
  const within = (shape: Shape): number[] => {
    const probe = probeOf(shape, mesh);
    return Array.from({ length: space.size }, (_, node) => node).filter(
      (node) => probe.evaluate(points.subarray(node * mesh.dim, (node + 1) * mesh.dim)) <= 0,
    );
  };
  const { value, path } = asGiven(hold, "hold");
  const fence = fenceOf(system).flatMap((side) => [...nodesOn(space, side).keys()]);
  const loaded: number[] = [];
  for (const cells of value === undefined ? loadedCells(system) : [])
    forEachNode(space, (node) => loaded.push(node), cells);
  const where = piece === undefined ? undefined : geometry.pieces?.[piece].where.at(0);
  const held = [
    ...fence,
    ...(where ? within({ kind: "not", shape: where }) : []),
    ...(value === undefined
      ? loaded
      : within(readShape(value, path, formulas, geometry.files).at(0))),
  ];
  return { held: [...new Set(held)], fence };
}

/**
 * Where the free boundary has no condition, a part of the domain that breaks off may have no solution.
 * The function that comes back removes those that meet no boundary with one, if there are any.
 */
export function looseParts(
  system: System,
  isOnContour: string,
): (design: Float64Array, domain: Domain) => Float64Array | undefined {
  const { space, start: state, movesDomain } = system.kinematics as FreeKinematics;
  const { start } = system.setup;
  const levelSet_ = { space, values: state.levelSet };
  const onContour = (measure: Measure, text = "1"): number =>
    integrate(measure, `${isOnContour}*${text}`, { levelSet_ });
  const surfaces = system.formulation
    .terms({ ...start, mayFloat: true })
    .flatMap(({ measure }) => (measure.kind === "surface" ? [measure] : []));
  const anchors = surfaces.map(cellsOf);
  const mayBeLoose =
    movesDomain &&
    !surfaces.some((each) => each.levelSets && onContour(each) > 0) &&
    insidePartsWithout(start.whole.cut, anchors).length === 0;
  const outwards = Math.sign(onContour(start.whole.cut.boundary, "dn(levelSet_)"));
  return (design, { whole }) => {
    const parts = mayBeLoose ? insidePartsWithout(whole.cut, anchors) : [];
    if (parts.length === 0) return undefined;
    const values = design.slice();
    forEachNode(
      space,
      (node, cell) =>
        (values[node] =
          outwards * Math.max(Math.abs(design[node]), cellSize(space.mesh, cell) / 2)),
      parts.reduce(union),
    );
    return values;
  };
}
