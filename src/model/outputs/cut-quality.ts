// What a solution's cut is like.
import { smallestCut } from "../../geometry/diagnosis/diagnose.js";
import { cellsOfDomain } from "../inspection.js";
import type { Output } from "../solution.js";

/** The least share of a cut cell that lies in a region; 1 if no cell is cut. */
export const smallestCutOutput: Output = {
  names: () => ["smallestCut"],
  prepare:
    () =>
    ({ instant }) => ({
      smallestCut: Math.min(
        ...instant.regions.map(({ cut, physical = cut }) => smallestCut(physical)?.fraction ?? 1),
      ),
    }),
};

export const ghostFacetsOutput: Output = {
  names: () => ["ghostFacets"],
  prepare:
    () =>
    ({ instant, materials }) => ({
      ghostFacets: cellsOfDomain(instant, materials).ghostFacets.indices.length,
    }),
};
