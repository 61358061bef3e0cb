// Where fields live beyond the domain, and which facets' ghost penalty ties them to it.
import type { Cut } from "../../geometry/cut.js";
import type { SweptCells } from "../../geometry/motion/sweep.js";
import type { Mesh } from "../../mesh/mesh.js";
import { wholeMacroCells } from "../../mesh/refine.js";
import {
  allCells,
  type CellSet,
  difference,
  facetsBetween,
  type FacetSet,
  facetSetOf,
  growCells,
  intersection,
} from "../../mesh/sets.js";
import { smallestSize } from "../boundary-cells.js";
import { patchFacets } from "./aggregation.js";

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

/** The cells and facets that the fields of one region have at one time. */
export interface Cover {
  /** For fields that no later step reads, such as a pressure. */
  readonly current: Extension;
  /** For fields that later steps read, on the domains of their own times. */
  readonly extended: Extension;
  /** How many cells deep `extended` reaches beyond the boundary: ⌈δ/h⌉. */
  readonly layers: number;
  /**
   * What the spaces and the matrix's pattern are built on. Both are kept for as long as these are
   * the very same sets. Without facets, the pattern grows as it must.
   */
  readonly reserved: { readonly cells: CellSet; readonly facets?: FacetSet };
  /** The cells whose terms change strongly about now. The solver factors their block often. */
  readonly changing?: CellSet;
}

/** A cover whose fields all have one extension, with no strip round the boundary. */
export function coverBy(
  extension: Extension,
  cut: Cut,
  reserved: Cover["reserved"] = extension,
): Cover {
  const shared = onMesh(extension, cut.mesh);
  return { current: shared, extended: shared, layers: 1, reserved };
}

/** A cover that extends fields to the `wanted` cells, and ties all those of a strip round the boundary of `posed`. */
export function stripCover(
  cut: Cut,
  width: number,
  strip: CellSet,
  wanted: CellSet,
  choice: GhostFacetChoice,
  posed = cut,
): Omit<Cover, "reserved"> {
  const extended = extendTo(wanted, difference(posed.interiorCells, strip), choice);
  return {
    current: extendTo(cut.activeCells, cut.interiorCells, choice),
    extended: onMesh({ ...extended, strip: width }, cut.mesh),
    layers: layersOf(width, cut),
  };
}

/** The cover of a region whose fields no later step reads elsewhere. */
export function coverAtRest(cut: Cut, choice: GhostFacetChoice): Cover {
  // A region that is absent has nothing to extend.
  const isAbsent = cut.activeCells.indices.length === 0;
  return coverBy(extendTo(cut.activeCells, cut.interiorCells, isAbsent ? "none" : choice), cut);
}
