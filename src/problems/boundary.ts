// Divides the boundary into the pieces that a case gives conditions for.
import { geometricSymbols } from "../fem/symbols.js";
import { suggestion } from "../formula/suggest.js";
import type { Tensor } from "../formula/tensor.js";
import { type Cut, oncePerCut, type Side } from "../geometry/cut.js";
import { type Measure, totalWeight } from "../geometry/measure.js";
import { slightBends } from "../mesh/bends.js";
import {
  boundaryFacets,
  difference,
  type FacetSet,
  facetSetOf,
  intersection,
} from "../mesh/sets.js";
import { cutFaces, type Face, meshFaces } from "../methods/faces.js";
import type { Datum } from "./equation.js";
import { CaseError, type KeyPath } from "./errors.js";
import type { Setting } from "./setting.js";
import { type PartNames, partNamesOf, shapeKey } from "./shapes.js";

export type Condition =
  | { readonly kind: "dirichlet" | "neumann"; readonly value: Tensor }
  | { readonly kind: "slip" | "outflow" | "free" };

/** Where a piece of the boundary, or of an interface, lies. */
export interface Stretch {
  /** The parts that it belongs to. `cut` is among them unless it lies on the mesh's boundary. */
  readonly parts: readonly string[];
  on(cut: Cut): Measure;
  /** The same, divided at its corners. */
  faces(): Face[];
}

export interface BoundaryPiece extends Stretch {
  readonly condition: Condition;
  /** The key that the condition's data come from. */
  readonly path: KeyPath;
  readonly moves: boolean;
}

export interface BoundaryRules {
  readonly components: number;
  readonly keywords: readonly ("slip" | "outflow")[];
  /** Given where the cut is an interface, and so no boundary: the side that the pieces bound. */
  readonly side?: Side;
  /** The share of some facets of the mesh's boundary that counts; by default that on `side`. */
  readonly onFacets?: (cut: Cut, facets: FacetSet) => Measure;
  /** The exact solution and its outward flux, if the case has one. */
  readonly exact?: { readonly value: Tensor; readonly flux: Tensor };
}

function readCondition(
  { spec, formulas }: Setting,
  rules: BoundaryRules,
  part: string,
): Pick<BoundaryPiece, "condition" | "path"> {
  const given = spec.boundary[part];
  if (typeof given === "string") {
    if (rules.keywords.includes(given))
      return { condition: { kind: given }, path: ["boundary", part] };
    throw new CaseError(
      ["boundary", part],
      `${given} is a condition for flow: give dirichlet or neumann`,
    );
  }
  const kind = given.dirichlet === undefined ? "neumann" : "dirichlet";
  const [text, path] = [given[kind], ["boundary", part, kind]];
  if (text === undefined || (kind === "dirichlet" && given.neumann !== undefined)) {
    throw new CaseError(["boundary", part], "give either dirichlet or neumann");
  }
  if (text !== "exact" || Object.hasOwn(spec.let, "exact")) {
    const symbols = geometricSymbols(formulas.dim, "surface");
    return {
      condition: {
        kind,
        value: formulas.withComponents(rules.components, text, path, { symbols }),
      },
      path,
    };
  }
  if (!rules.exact)
    throw new CaseError(path, 'the case has no "exact" solution to derive this from');
  return {
    condition: { kind, value: kind === "dirichlet" ? rules.exact.value : rules.exact.flux },
    path: ["exact"],
  };
}

/** The named parts of the cut, inner ones first, since an inner name is the more specific. */
export function cutParts({ spec }: Setting): PartNames {
  const parts = [...partNamesOf(spec[shapeKey(spec)], [shapeKey(spec)])];
  return new Map(parts.sort(([, a], [, b]) => b.length - a.length));
}

/** The named parts of the mesh's boundary, less any whose name the domain has taken over. */
function meshParts(setting: Setting): Map<string, FacetSet> {
  const { mesh, motion } = setting;
  const parts = new Map(
    [...mesh.boundaries].map(([name, facets]) => [name, facetSetOf(mesh, facets)]),
  );
  for (const name of cutParts(setting).keys()) {
    const facets = parts.get(name);
    if (facets && totalWeight(motion.at(0, 0).cut.onBoundaryFacets(facets)) > 0) {
      throw new CaseError(
        [shapeKey(setting.spec)],
        `"${name}" also names a side of the mesh that the domain reaches: choose another name`,
      );
    }
    parts.delete(name);
  }
  return parts;
}

/** The cut, divided among its innermost names. */
export function cutStretches(setting: Setting): Stretch[] {
  const { motion } = setting;
  const onCut = cutParts(setting);
  const names = [...onCut.keys()];
  return [...names, undefined].map((name, i) => {
    const except = names.slice(0, i);
    const isOwn = (given: readonly string[]): boolean =>
      names.find((each) => given.includes(each)) === name;
    return {
      parts: name === undefined ? ["cut"] : [name, ...(onCut.get(name) ?? []), "cut"],
      on: oncePerCut((cut) => cut.boundaryPart(name, except)),
      faces: () => cutFaces(motion.at(0, 0).cut, isOwn, motion.changingCells),
    };
  });
}

/** Fewer bends than this are taken for corners that the wall really has. */
const bendsOfCurve = 4;

function warnOfFacetedSlip({ spec, context }: Setting, part: string, facets: FacetSet): void {
  if (spec.mesh.file === undefined || slightBends(facets).length < bendsOfCurve) return;
  context.warn(
    `boundary.${part}: this slip wall is a curve made of flat facets, whose corners act as friction. Cut the wall from a larger mesh with "domain" if you can, or check the result on a finer mesh file.`,
  );
}

/** Every piece of the boundary once, with its condition. */
export function readBoundary(setting: Setting, rules: BoundaryRules): BoundaryPiece[] {
  const [onCut, onMesh] = [cutParts(setting), meshParts(setting)];
  const listed = Object.keys(setting.spec.boundary);
  const valid = [...(rules.side ? [] : [...onCut.keys(), "cut"]), ...onMesh.keys(), "box"];
  const unknown = listed.find((name) => !valid.includes(name));
  if (unknown !== undefined) {
    throw new CaseError(
      ["boundary", unknown],
      `no part of the boundary is named "${unknown}": ${suggestion(unknown, valid)}`,
    );
  }
  const piece = (stretch: Stretch): BoundaryPiece => {
    const { parts } = stretch;
    const source = parts.find((name) => listed.includes(name));
    const condition: Condition = rules.exact
      ? { kind: "dirichlet", value: rules.exact.value }
      : { kind: "free" };
    const read =
      source === undefined ? { condition, path: ["exact"] } : readCondition(setting, rules, source);
    const moves = isOnCut(stretch) && setting.motion.changingCells !== undefined;
    return { ...read, ...stretch, moves };
  };
  const measureOf = rules.onFacets ?? ((cut, facets) => cut.onBoundaryFacets(facets, rules.side));
  const fitted = (name: string, facets: FacetSet): BoundaryPiece => {
    if (setting.spec.boundary[name] === "slip") warnOfFacetedSlip(setting, name, facets);
    return piece({
      parts: [name],
      on: oncePerCut((cut) => measureOf(cut, facets)),
      faces: () => meshFaces(facets, measureOf, setting.motion.changingCells),
    });
  };

  const pieces = rules.side ? [] : cutStretches(setting).map(piece);
  let remaining = boundaryFacets(setting.mesh);
  for (const name of listed) {
    const facets = onMesh.get(name);
    if (!facets || name === "box") continue;
    const own = intersection(facets, remaining);
    remaining = difference(remaining, own);
    pieces.push(fitted(name, own));
  }
  return [...pieces, fitted("box", remaining)];
}

/** The parts of the mesh's boundary that a measure can be taken over. */
export function meshPlaces(setting: Setting): Map<string, FacetSet> {
  const parts = meshParts(setting);
  const listed = [...parts].filter(([name]) => Object.hasOwn(setting.spec.boundary, name));
  return parts.set(
    "box",
    listed.reduce((rest, [, facets]) => difference(rest, facets), boundaryFacets(setting.mesh)),
  );
}

/** Whether a piece prescribes the solution, or at least its normal component. */
export const isWall = ({ condition }: BoundaryPiece): boolean =>
  condition.kind === "dirichlet" || condition.kind === "slip";

export const isOnCut = ({ parts }: Pick<Stretch, "parts">): boolean => parts.includes("cut");

export function boundaryData(pieces: readonly BoundaryPiece[], cut: Cut): Datum[] {
  return pieces.flatMap(({ condition, path, on }) =>
    "value" in condition ? [{ path, value: condition.value, measure: on(cut) }] : [],
  );
}
