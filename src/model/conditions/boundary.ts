// Divides the boundary into the parts that a model gives conditions for.
import { cellsOf } from "../../fem/coverage.js";
import { suggestion } from "../../formula/suggest.js";
import type { Tensor } from "../../formula/tensor.js";
import { type Cut, oncePerCut } from "../../geometry/cut.js";
import {
  boundaryFacetMeasure,
  isEmptyMeasure,
  type Measure,
  totalWeight,
} from "../../geometry/measure.js";
import { probeOf } from "../../geometry/probe.js";
import { boundaryWhere } from "../../geometry/restrict.js";
import type { Vector } from "../../geometry/simplex.js";
import { outerFacets } from "../../mesh/axis.js";
import { slightBends } from "../../mesh/bends.js";
import { boxSides } from "../../mesh/box.js";
import type { Mesh } from "../../mesh/mesh.js";
import {
  type CellSet,
  difference,
  type FacetSet,
  facetSetOf,
  intersection,
} from "../../mesh/sets.js";
import { cutFaces, type Face, meshFaces } from "../../methods/faces.js";
import { multiplierKinds } from "../../methods/imposition.js";
import { asGiven, CaseError, type KeyPath, ModelError } from "../errors.js";
import { zeroWith } from "../formulas.js";
import { type Poses, rigidNumbers, rigidVelocity } from "../geometry/bodies.js";
import type { Geometry, NamedShape } from "../geometry/partition.js";
import { boundaryVelocity, type PartNames } from "../geometry/shapes.js";
import type { Setup } from "../setup.js";
import { freeBodiesOf, type FreeBody } from "../bodies/speeds.js";
import { type BoundaryRules, type PartCondition, readCondition } from "./boundary-condition.js";
import { wallVelocityOf } from "./no-slip.js";

/** Where a part of the boundary, or of an interface, lies. */
export interface BoundarySubset {
  /** The names that it goes by, the most specific first. */
  readonly names: readonly string[];
  /** Given on the mesh's boundary. */
  readonly facets?: FacetSet;
  on(cut: Cut): Measure;
  /** The same, divided at its corners. */
  faces(first: Cut): Face[];
}

export interface BoundaryPart extends BoundarySubset {
  readonly condition: PartCondition;
  readonly moves: boolean;
  /** Of the wall, if it is not at rest. Only its normal part is known, unless the wall is a body's. */
  readonly velocity?: Tensor;
  /** On a body: the point that it turns about, and what its velocity, and so the condition, must bind. */
  readonly body?: {
    centreAt(t: number, poses?: Poses): Vector;
    numbersAt(t: number, poses?: Poses): Record<string, number>;
    /** If the forces move it. Those numbers are then the speeds that it is expected to have. */
    readonly free?: FreeBody;
  };
}

/** Whether a part prescribes the solution, or at least its normal component. */
export const isEssential = ({ condition }: BoundaryPart): boolean =>
  condition.kind === "dirichlet" || condition.kind === "slip";

/** What lies of a boundary in one of a geometry's `pieces`, or else beyond it. */
export function inPiece(
  boundary: Measure,
  { creases, mesh }: Cut,
  piece: number,
  isWithin = true,
): Measure {
  if (!creases[piece] || isEmptyMeasure(boundary)) return boundary;
  const probe = probeOf(creases[piece], mesh);
  return boundaryWhere(boundary, (point) => probe.evaluate(point) < 0 === isWithin);
}

/** A subset as its share of a piece, which goes by that name first, and the rest. */
function divided(subset: BoundarySubset, name: string, piece: number): BoundarySubset[] {
  return [true, false].map((isWithin) => ({
    ...subset,
    names: isWithin ? [name, ...subset.names] : subset.names,
    on: oncePerCut((cut) => inPiece(subset.on(cut), cut, piece, isWithin)),
    faces: (first) =>
      subset.faces(first).map((face) => ({
        ...face,
        on: (cut) => inPiece(face.on(cut), cut, piece, isWithin),
        isClosed: () => false,
      })),
  }));
}

/** A cut's boundary, divided among its innermost names. The last name of each is `whole`. */
export function subsetsOfCut(
  parts: PartNames,
  whole: string,
  sweptCells?: CellSet,
): BoundarySubset[] {
  const names = [...parts].sort(([, a], [, b]) => b.length - a.length).map(([name]) => name);
  return [...names, undefined].map((name, i) => {
    const isOwn = (given: readonly string[]): boolean =>
      names.find((each) => given.includes(each)) === name;
    return {
      names: name === undefined ? [whole] : [name, ...(parts.get(name) ?? []), whole],
      on: oncePerCut((cut) => cut.boundaryPart(name, names.slice(0, i))),
      faces: (first) => cutFaces(first, isOwn, sweptCells),
    };
  });
}

/** Those of some shapes' names that a cut has. One that a level set has replaced has none. */
const partsOn = (cuts: readonly Cut[], shapes: readonly (NamedShape | undefined)[]): PartNames =>
  new Map(
    shapes
      .flatMap((shape) => [...(shape?.parts ?? [])])
      .filter(([name]) => cuts.some(({ partNames }) => partNames.includes(name))),
  );

/** The named parts of the domain's boundary, and those of the interfaces. */
export const outlineParts = ({ geometry, start }: Setup): PartNames =>
  partsOn([start.whole.cut], [geometry.domain]);
export const interfaceParts = ({ geometry, start }: Setup): PartNames =>
  partsOn(
    start.cuts,
    geometry.regions.map(({ where }) => where),
  );

/** Whether `cut` names a boundary. It does not where regions fill the mesh. */
export const hasOutline = ({ domain, regions }: Geometry): boolean =>
  domain !== undefined || regions.length === 1;

/** The named sides of the mesh, less any whose name a shape has taken over. */
export function meshSides({ mesh, geometry, start }: Setup): Map<string, FacetSet> {
  const sides = new Map(
    [...mesh.boundaries].map(([name, facets]) => [
      name,
      intersection(facetSetOf(mesh, facets), outerFacets(mesh)),
    ]),
  );
  const shapes = [geometry.domain, ...geometry.regions.map(({ where }) => where)];
  shapes.forEach((shape, i) => {
    const { cut } = i === 0 ? start.whole : start.regions[i - 1];
    for (const name of shape?.parts.keys() ?? []) {
      const facets = sides.get(name);
      if (facets && totalWeight(cut.onBoundaryFacets(facets)) > 0) {
        const reason = `"${name}" also names a side of the mesh that the domain reaches`;
        throw new CaseError(shape?.path ?? [], `${reason}: choose another name`);
      }
      sides.delete(name);
    }
  });
  return sides;
}

/** Why a side of the box is no boundary, if it lies on a seam. */
export function seamHint({ seams }: Mesh, name: string): string | undefined {
  const axis = boxSides.findIndex((pair) => pair.some((side) => side === name));
  return seams?.periods[axis]
    ? `the mesh is periodic in ${"xyz"[axis]}, so that side is no boundary`
    : undefined;
}

/** Fewer bends than this are taken for corners that the wall really has. */
const bendsOfCurve = 4;

/** Every part of the boundary once, with its condition. */
export function readBoundary(setup: Setup, rules: BoundaryRules): BoundaryPart[] {
  const { geometry, movement, mesh, schedule, start } = setup;
  const { conditions, components, exact } = rules;
  const { pieces = [], bodies = [] } = geometry;
  const sides = meshSides(setup);
  const onCut = hasOutline(geometry)
    ? subsetsOfCut(outlineParts(setup), "cut", movement.changingCells)
    : [];
  const listed = Object.keys(conditions);
  const valid = [
    ...onCut.map(({ names }) => names[0]),
    ...sides.keys(),
    "box",
    ...pieces.map(({ name }) => name),
  ];
  const refuse = (name: string, reason: string): never => {
    throw new CaseError(asGiven(conditions[name], name).path, reason);
  };
  const unknown = listed.find((name) => !valid.includes(name));
  if (unknown !== undefined)
    refuse(
      unknown,
      `no part of the boundary is named "${unknown}": ${seamHint(mesh, unknown) ?? suggestion(unknown, valid)}`,
    );

  const copies = new Map(
    bodies.flatMap((body) => body.copies.map((copy) => [copy.name, { ...copy, body }])),
  );
  const rigid = rigidVelocity(mesh.dim);
  function withCondition(subset: BoundarySubset): BoundaryPart {
    const innermost = subset.names.find((each) => !pieces.some(({ name }) => name === each));
    const copy = copies.get(innermost as string);
    const velocity = copy
      ? copy.body.moves
        ? rigid
        : undefined
      : subset.facets
        ? undefined
        : movement.wallVelocity;
    const sticks = copy && rules.keywords.includes("no-slip");
    const name = subset.names.find((each) => listed.includes(each) && !(sticks && each === "cut"));
    function wholeVelocity(path: KeyPath): Tensor {
      if (copy || subset.facets || !geometry.domain?.moves) return velocity ?? zeroWith(components);
      const own =
        geometry.domain.formulas?.filter((each) => (each.name ?? "cut") === innermost) ?? [];
      const [cells, rim] = [
        subset.on(start.whole.outline),
        boundaryFacetMeasure(outerFacets(mesh)),
      ].map(cellsOf);
      const [end, isClosed] = [
        schedule?.timeOf(schedule.lastLevel) ?? 1,
        intersection(cells, rim).indices.length === 0,
      ];
      const normal = boundaryVelocity(geometry.domain, mesh.dim);
      const found = wallVelocityOf(
        own.map(({ levelSet }) => levelSet),
        normal,
        mesh.dim,
        end,
        isClosed,
      );
      if (found) return found;
      throw new CaseError(
        path,
        'its formula does not tell how this wall moves along itself: give that velocity as dirichlet, name each wall apart, or make it one of the "bodies"',
      );
    }
    let condition: PartCondition = exact
      ? { kind: "dirichlet", value: exact.value, path: exact.path }
      : { kind: "free", value: zeroWith(components), path: [] };
    if (velocity && movement.sticks) {
      if (name) refuse(name, "on the body u is the body's velocity: give no condition here");
      condition = { kind: "dirichlet", value: velocity, path: [] };
    } else if (name !== undefined) {
      condition = readCondition(rules, name, { velocity, wholeVelocity });
    } else if (sticks) {
      condition = { kind: "dirichlet", value: wholeVelocity([]), path: [] };
    }
    const free = freeBodiesOf(geometry).find((each) => each === copy?.body);
    if (free && name && sticks && condition.value !== velocity)
      refuse(name, "the fluid moves this body, so its wall is no-slip or slip");
    const body = copy && {
      centreAt: copy.centreAt,
      numbersAt: (t: number, poses?: Poses) =>
        rigidNumbers(copy.body.motionAt(t, poses), copy.centreAt(t, poses)),
      free: sticks ? free : undefined,
    };
    const names = subset.names.filter((each) => each !== copy?.name || each === copy.body.name);
    return {
      ...subset,
      names,
      condition,
      velocity,
      body,
      moves: velocity !== undefined && movement.wallVelocity !== undefined,
    };
  }

  const onSide = (names: string[], facets: FacetSet): BoundarySubset => ({
    names,
    facets,
    on: oncePerCut((cut) => cut.onBoundaryFacets(facets)),
    faces: () =>
      meshFaces(facets, (cut, part) => cut.onBoundaryFacets(part), movement.changingCells),
  });
  let unlisted = outerFacets(mesh);
  for (const name of listed.filter((each) => each !== "box" && sides.has(each))) {
    const rest = difference(unlisted, sides.get(name) as FacetSet);
    if (rest.indices.length === unlisted.indices.length)
      refuse(
        name,
        `"${name}" gets no facet, since parts listed before it have them all: list it first`,
      );
    unlisted = rest;
  }
  for (const name of ["cut", "box"].filter((each) => sides.has(each))) {
    if (name === "box" && `${sides.get(name)?.indices}` === `${unlisted.indices}`) continue;
    const reason = `the mesh has a group named "${name}", which has a fixed meaning: rename the group`;
    throw new ModelError("boundary", reason);
  }
  const conditioned = [...pieces.entries()].filter(([, { name }]) => listed.includes(name));
  let [subsets, remaining] = [[...onCut], outerFacets(mesh)];
  for (const name of new Set([...listed, ...conditioned.map(([, { of }]) => of)])) {
    const facets = sides.get(name);
    if (!facets || name === "box") continue;
    subsets.push(
      onSide(listed.includes(name) ? [name] : [name, "box"], intersection(facets, remaining)),
    );
    remaining = difference(remaining, facets);
  }
  subsets.push(onSide(["box"], remaining));
  for (const [i, { name, of, where }] of conditioned) {
    if (where.moves && !movement.changingCells && multiplierKinds[setup.method.impose])
      throw new ModelError(
        "impose",
        `${setup.method.impose} does not work on ${name}, which moves along a boundary at rest: use nitsche`,
      );
    const isFree = ({ names }: BoundarySubset): boolean =>
      !conditioned.some(([, piece]) => piece.name === names[0]);
    subsets = subsets.flatMap((subset) =>
      subset.names.includes(of) && isFree(subset) ? divided(subset, name, i) : [subset],
    );
  }
  const parts = subsets.map(withCondition);
  for (const { condition, facets, names } of parts) {
    if (condition.kind !== "slip" || !facets || slightBends(facets).length < bendsOfCurve) continue;
    setup.warn(
      `boundary.${names[0]}: this slip wall is a curve made of flat facets, whose corners act as friction. Cut the wall from a larger mesh with "domain" if you can, or check the result on a finer mesh file.`,
    );
  }
  return parts;
}
