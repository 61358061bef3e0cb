import { patternOf } from "../fem/assembler.js";
import type { WeakForm } from "../fem/form.js";
import { layoutOf, unknownCoordinates, unknownsOn } from "../fem/layout.js";
import { analyze } from "../linalg/analysis.js";
import type { CellSet, FacetSet } from "../mesh/sets.js";
import type { Inspection } from "./problem.js";

/** Numbers held per matrix entry during a run: three assembled copies and the pattern. */
const bytesPerEntry = 3 * 8 + 4;

/** What solving a form would take, with nothing assembled. `bytes` are its matrices and factors. */
export function systemSize(
  form: WeakForm,
  activeCells: (unknown: string) => CellSet,
  reservedFacets?: FacetSet,
): Pick<Inspection, "unknowns" | "nonzeros" | "bytes"> {
  const layout = layoutOf(form.unknowns);
  const pattern = patternOf(form, reservedFacets);
  const nonzeros = pattern.columns.length;
  return {
    unknowns: unknownsOn(layout, activeCells).reduce((count, active) => count + active, 0),
    nonzeros,
    bytes: analyze(pattern, unknownCoordinates(layout)).estimatedBytes + bytesPerEntry * nonzeros,
  };
}
