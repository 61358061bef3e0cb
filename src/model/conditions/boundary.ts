// Divides the boundary into the parts that a model gives conditions for.
import { geometricSymbols } from "../../fem/symbols.js";
import { suggestion } from "../../formula/suggest.js";
import type { Tensor } from "../../formula/tensor.js";
import { type Cut, oncePerCut } from "../../geometry/cut.js";
import { type Measure, totalWeight } from "../../geometry/measure.js";
import { slightBends } from "../../mesh/bends.js";
import {
  boundaryFacets,
  type CellSet,
  difference,
  type FacetSet,
  facetSetOf,
  intersection,
} from "../../mesh/sets.js";
import { cutFaces, type Face, meshFaces } from "../../methods/faces.js";
import { asGiven, CaseError, type Given, type Input } from "../errors.js";
import { type Formulas, type FormulaValue, zeroWith } from "../formulas.js";
import type { Geometry, NamedShape } from "../geometry/partition.js";
import type { PartNames } from "../geometry/shapes.js";
import type { Setup } from "../setup.js";

/** A value may be `exact`, which takes it from the exact solution. */
export type BoundaryCondition =
  "slip" | "outflow" | { readonly dirichlet?: FormulaValue; readonly neumann?: FormulaValue };

/** `free` is a flux of zero, where nothing is given. */
export interface PartCondition extends Given {
  readonly kind: "dirichlet" | "neumann" | "slip" | "outflow" | "free";
}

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
}

export interface BoundaryRules {
  readonly conditions: Readonly<Record<string, Input<BoundaryCondition>>>;
  readonly formulas: Formulas;
  readonly components: number;
  /** Whether the field is a velocity, which then follows a slip wall that moves. */
  readonly isVelocity?: boolean;
  readonly keywords: readonly ("slip" | "outflow")[];
  /** The exact solution and its outward flux, if the model has one. */
  readonly exact?: Given & { readonly flux: Tensor };
}

/** Whether a part prescribes the solution, or at least its normal component. */
export const isEssential = ({ condition }: BoundaryPart): boolean =>
  condition.kind === "dirichlet" || condition.kind === "slip";

function readCondition(rules: BoundaryRules, name: string, wallVelocity?: Tensor): PartCondition {
  const { formulas, components, exact } = rules;
  const { value: given, path: own } = asGiven(rules.conditions[name], name);
  if (typeof given === "string") {
    const value = (given === "slip" && rules.isVelocity && wallVelocity) || zeroWith(components);
    if (rules.keywords.includes(given)) return { kind: given, value, path: own };
    throw new CaseError(own, `${given} is a condition for flow: give dirichlet or neumann`);
  }
  const kind = given.dirichlet === undefined ? "neumann" : "dirichlet";
  const [text, path] = [given[kind], [...own, kind]];
  if (text === undefined || (kind === "dirichlet" && given.neumann !== undefined))
    throw new CaseError(own, "give either dirichlet or neumann");
  if (text !== "exact" || formulas.defines("exact")) {
    const symbols = geometricSymbols(formulas.dim, "surface");
    return { kind, path, value: formulas.withComponents(components, text, path, { symbols }) };
  }
  if (!exact) throw new CaseError(path, 'the case has no "exact" solution to derive this from');
  return { kind, path: exact.path, value: kind === "dirichlet" ? exact.value : exact.flux };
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
    [...mesh.boundaries].map(([name, facets]) => [name, facetSetOf(mesh, facets)]),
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

/** Fewer bends than this are taken for corners that the wall really has. */
const bendsOfCurve = 4;

/** Every part of the boundary once, with its condition. */
export function readBoundary(setup: Setup, rules: BoundaryRules): BoundaryPart[] {
  const { geometry, movement } = setup;
  const { conditions, components, exact } = rules;
  const sides = meshSides(setup);
  const onCut = hasOutline(geometry)
    ? subsetsOfCut(outlineParts(setup), "cut", movement.changingCells)
    : [];
  const listed = Object.keys(conditions);
  const valid = [...onCut.map(({ names }) => names[0]), ...sides.keys(), "box"];
  const refuse = (name: string, reason: string): never => {
    throw new CaseError(asGiven(conditions[name], name).path, reason);
  };
  const unknown = listed.find((name) => !valid.includes(name));
  if (unknown !== undefined)
    refuse(unknown, `no part of the boundary is named "${unknown}": ${suggestion(unknown, valid)}`);

  function withCondition(subset: BoundarySubset): BoundaryPart {
    const name = subset.names.find((each) => listed.includes(each));
    const wallVelocity = subset.facets ? undefined : movement.wallVelocity;
    let condition: PartCondition = exact
      ? { kind: "dirichlet", value: exact.value, path: exact.path }
      : { kind: "free", value: zeroWith(components), path: [] };
    if (wallVelocity && movement.sticks) {
      if (name) refuse(name, "on the body u is the body's velocity: give no condition here");
      condition = { kind: "dirichlet", value: wallVelocity, path: [] };
    } else if (name !== undefined) {
      condition = readCondition(rules, name, wallVelocity);
    }
    return { ...subset, condition, moves: wallVelocity !== undefined };
  }

  const onSide = (name: string, facets: FacetSet): BoundarySubset => ({
    names: [name],
    facets,
    on: oncePerCut((cut) => cut.onBoundaryFacets(facets)),
    faces: () =>
      meshFaces(facets, (cut, part) => cut.onBoundaryFacets(part), movement.changingCells),
  });
  const subsets = [...onCut];
  let remaining = boundaryFacets(setup.mesh);
  for (const name of listed) {
    const facets = sides.get(name);
    if (!facets || name === "box") continue;
    subsets.push(onSide(name, intersection(facets, remaining)));
    remaining = difference(remaining, facets);
  }
  const parts = [...subsets, onSide("box", remaining)].map(withCondition);
  for (const { condition, facets, names } of parts) {
    if (condition.kind !== "slip" || !facets || slightBends(facets).length < bendsOfCurve) continue;
    setup.warn(
      `boundary.${names[0]}: this slip wall is a curve made of flat facets, whose corners act as friction. Cut the wall from a larger mesh with "domain" if you can, or check the result on a finer mesh file.`,
    );
  }
  return parts;
}
