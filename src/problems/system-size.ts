import { isLinear, patternOf } from "../fem/assembler.js";
import type { WeakForm } from "../fem/form.js";
import { layoutOf, unknownCoordinates, unknownsOn } from "../fem/layout.js";
import { analyze } from "../linalg/analysis.js";
import type { CellSet, FacetSet } from "../mesh/sets.js";
import type { Inspection } from "./problem.js";

/**
 * Matrices beside the solver's own. A sequence of forms keeps the sum of its uniform terms, and so
 * may a continuation. A nonlinear form also keeps its linear terms, and in time its lagged ones.
 */
function keptMatrices(form: WeakForm, isSequence: boolean): number {
  if (isLinear(form)) return Number(isSequence);
  return isSequence ? 3 : 2;
}

/** What solving a form would take, with nothing assembled. `bytes` are its matrices and factors. */
export function systemSize(
  form: WeakForm,
  activeCells: (unknown: string) => CellSet,
  isSequence: boolean,
  reservedFacets?: FacetSet,
): Pick<Inspection, "unknowns" | "nonzeros" | "bytes"> {
  const layout = layoutOf(form.unknowns);
  const pattern = patternOf(form, reservedFacets);
  const nonzeros = pattern.columns.length;
  const bytesPerEntry = 4 + 8 * keptMatrices(form, isSequence);
  return {
    unknowns: unknownsOn(layout, activeCells).reduce((count, active) => count + active, 0),
    nonzeros,
    bytes: analyze(pattern, unknownCoordinates(layout)).estimatedBytes + bytesPerEntry * nonzeros,
  };
}
