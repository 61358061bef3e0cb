// Cuts that derive from another, and share its rules.
import {
  allCells,
  type CellSet,
  difference,
  facetsBetween,
  type FacetSet,
  intersection,
  union,
} from "../mesh/sets.js";
import { lazy } from "./assemble-cut.js";
import type { Patch } from "./cell/cell-cut.js";
import { negation } from "./condition.js";
import type { Cut, Side } from "./cut.js";
import { emptyMeasure, type Measure, patchMeasure } from "./measure.js";
import { joined, reversed } from "./restrict.js";
import { everywhere } from "./shape.js";

type Overrides = { readonly [Key in keyof Cut]?: () => Cut[Key] };

/** The same cut but for some members, each of which is computed when it is first read. */
export function viewOf(cut: Cut, overrides: Overrides): Cut {
  const members = Object.entries(overrides).map(([key, compute]) => [
    key,
    { get: lazy<unknown>(compute) },
  ]);
  return Object.create(cut, Object.fromEntries(members));
}

/** With a boundary that is made from the cut's own, less its parts that are named in `without`. */
export function withBoundary(
  cut: Cut,
  transform: (boundary: Measure) => Measure,
  without: readonly string[] = [],
): Cut {
  const none = emptyMeasure(cut.mesh, "surface");
  const boundaryPart: Cut["boundaryPart"] = (name, except = []) =>
    name === undefined || cut.partNames.includes(name)
      ? transform(cut.boundaryPart(name, [...except, ...without]))
      : none;
  const isLeftOut = (name: string): boolean => without.includes(name);
  return viewOf(cut, {
    boundaryPart: () => boundaryPart,
    boundary: () => boundaryPart(undefined),
    faces: () =>
      cut.faces.map((face) => ({
        ...face,
        measure: lazy(() => (face.names.some(isLeftOut) ? none : transform(face.measure()))),
      })),
  });
}

/** With inside and outside exchanged. */
export function complement(cut: Cut): Cut {
  const other = (side: Side = "inside"): Side => (side === "inside" ? "outside" : "inside");
  const view: Cut = viewOf(withBoundary(cut, reversed), {
    shape: () => ({ kind: "not", shape: cut.shape ?? everywhere }),
    interiorCells: () => cut.exteriorCells,
    exteriorCells: () => cut.interiorCells,
    activeCells: () => union(cut.exteriorCells, cut.cutCells),
    ghostFacets: () => facetsBetween(cut.cutCells, view.activeCells),
    ghostPatches: () => patchMeasure(view.ghostFacets),
    inside: () => cut.outside,
    outside: () => cut.inside,
    onBoundaryFacets: () => (facets, side) => cut.onBoundaryFacets(facets, other(side)),
    onInteriorFacets: () => (facets, side) => cut.onInteriorFacets(facets, other(side)),
    cutCell: () => (cell) => {
      const own = cut.cutCell(cell);
      const negated = (patch: Patch): Patch => ({ ...patch, condition: negation(patch.condition) });
      return own && { ...own, patches: own.patches.map(negated) };
    },
  });
  return view;
}

/** With some exterior cells counted as cut, though nothing of them is inside. */
export function withCutCells(cut: Cut, cells: CellSet): Cut {
  const added = intersection(cells, cut.exteriorCells);
  if (added.indices.length === 0) return cut;
  const view: Cut = viewOf(cut, {
    cutCells: () => union(cut.cutCells, added),
    activeCells: () => union(cut.activeCells, added),
    exteriorCells: () => difference(cut.exteriorCells, added),
    ghostFacets: () => facetsBetween(view.cutCells, view.activeCells),
    ghostPatches: () => patchMeasure(view.ghostFacets),
  });
  return view;
}

/** With both sides counted as inside. Each keeps its own rules, for data that jump at the cut. */
export function withBothSides(cut: Cut): Cut {
  const onBoth =
    (key: "onBoundaryFacets" | "onInteriorFacets") =>
    () =>
    (facets: FacetSet): Measure =>
      joined(cut[key](facets, "inside"), cut[key](facets, "outside"));
  return viewOf(cut, {
    activeCells: () => allCells(cut.mesh),
    inside: () => joined(cut.inside, cut.outside),
    onBoundaryFacets: onBoth("onBoundaryFacets"),
    onInteriorFacets: onBoth("onInteriorFacets"),
  });
}
