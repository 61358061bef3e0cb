// Where fields live beyond the domain, and which facets' ghost penalty ties them to it.
import type { Cut } from "../geometry/cut.js";
import type { SweptCells } from "../geometry/motion/sweep.js";
import type { Mesh } from "../mesh/mesh.js";
import { wholeMacroCells } from "../mesh/refine.js";
import {
  allCells,
  type CellSet,
  difference,
  type FacetSet,
  facetsBetween,
  facetSetOf,
  growCells,
  intersection,
} from "../mesh/sets.js";
import { patchFacets } from "./aggregation.js";
import { smallestSize } from "./boundary-cells.js";

export const ghostFacetChoices = ["tapered", "band", "patch", "global", "swept", "none"] as const;
export type GhostFacetChoice = (typeof ghostFacetChoices)[number];

export interface Extension {
  readonly cells: CellSet;
  readonly facets: FacetSet;
  /** How far beyond the boundary it reaches for later steps; Infinity if it stays the same in time. */
  readonly strip?: number;
}

/** How far the swept facets reach into the cells that are always inside. */
const sweptLayers = 3;

/**
 * The extension to the `wanted` cells, of which only the `sound` ones need no help from their
 * neighbours. The parts of a split cell go together, since an element is stable only on all of them.
 */
export function extendTo(wanted: CellSet, sound: CellSet, choice: GhostFacetChoice): Extension {
  const { mesh } = wanted;
  const cells = wholeMacroCells(wanted);
  const needy = wholeMacroCells(difference(cells, sound));
  switch (choice) {
    case "none":
      return { cells, facets: facetSetOf(mesh, new Int32Array(0)) };
    // Where nothing moves, no weight needs to fade.
    case "tapered":
    case "band":
      return { cells, facets: facetsBetween(needy, cells) };
    case "patch":
      return { cells, facets: patchFacets(cells, difference(cells, needy)) };
    case "swept": {
      const swept = intersection(growCells(needy, sweptLayers), cells);
      return { cells, facets: facetsBetween(swept, swept) };
    }
    case "global": {
      const everything = allCells(mesh);
      return { cells: everything, facets: facetsBetween(everything, everything) };
    }
  }
}

/** Whether the facets follow a moving boundary. The others are the same at every step. */
export const followsBoundary = (choice: GhostFacetChoice): boolean =>
  choice === "tapered" || choice === "band" || choice === "patch";

/** One extension for every place that a moving domain takes. */
export function extendOverSweep(
  { everActive, alwaysInterior }: SweptCells,
  choice: GhostFacetChoice,
): Extension {
  return { ...extendTo(growCells(everActive, 1), alwaysInterior, choice), strip: Infinity };
}

/** The same cells and facets on a deformation of their mesh, as an isoparametric cut has. */
export function onMesh(extension: Extension, mesh: Mesh): Extension {
  const { cells, facets } = extension;
  return cells.mesh === mesh
    ? extension
    : { ...extension, cells: { ...cells, mesh }, facets: { ...facets, mesh } };
}

/** Keeps a width that is a whole number of cells, but for rounding, from counting as one more. */
const rounding = 1e-6;

/** How many of the smallest cut cells a strip is wide. */
export function layersOf(width: number, { cutCells }: Cut): number {
  return Math.max(1, Math.ceil(width / smallestSize(cutCells) - rounding));
}

/** The domain at one time, with the extensions of its fields. */
export interface Placement {
  /** Of the motion's `changingCells`, those that change about now. By default all. */
  readonly changingNow?: CellSet;
  readonly t: number;
  readonly cut: Cut;
  /** For fields that no later step reads, such as a pressure. */
  readonly present: Extension;
  /** For fields that later steps read, on the domains of their own times. */
  readonly lasting: Extension;
  /** How many cells deep `lasting` reaches beyond the boundary: ⌈δ/h⌉. */
  readonly layers: number;
  /** Given if the cut bounds a free body. */
  readonly bodyVelocity?: readonly number[];
}

/** A placement whose fields all have one extension, with no strip round the boundary. */
export function placementIn(extension: Extension, t: number, cut: Cut): Placement {
  const shared = onMesh(extension, cut.mesh);
  return { t, cut, present: shared, lasting: shared, layers: 1 };
}

/** Where the domain is at each time level of a run. */
export interface Motion {
  /**
   * Holds the cells and facets of every placement, so that one pattern serves the whole run. Where
   * the motion is not known beforehand, its facets grow now and then.
   */
  readonly cover: Extension;
  /** The cells whose terms change as the domain moves; absent if it stands still. */
  readonly changingCells?: CellSet;
  /** Where the motion is not known beforehand: those that change until the cover next grows. */
  readonly changingSoon?: CellSet;
  at(level: number, t: number): Placement;
}

export function standingStill(cut: Cut, choice: GhostFacetChoice): Motion {
  const cover = extendTo(cut.activeCells, cut.interiorCells, choice);
  return { cover, at: (_, t) => placementIn(cover, t, cut) };
}
