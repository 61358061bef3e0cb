// The facets that a matrix's pattern has room for, so that one pattern serves many forms.
import type { Measure } from "../geometry/measure.js";
import { facetsBetween, type FacetSet, growCells, union } from "../mesh/sets.js";
import { cellsOf } from "./coverage.js";
import type { WeakForm } from "./form.js";
import { hasTwoSides } from "./symbols.js";

export interface FacetRoom {
  /** Where any facet term may lie. */
  readonly facets?: FacetSet;
  /** The measures of the facet terms for which the pattern was built. */
  readonly measures: readonly Measure[];
}

/** How many cells the facet terms may move, once they have moved, before the pattern grows again. */
const spareLayers = 3;

/** `earlier` itself if it holds a form's facet terms, or else a room that does. */
export function roomFor(form: WeakForm, reserved?: FacetSet, earlier?: FacetRoom): FacetRoom {
  const measures = form.terms.map(({ measure }) => measure).filter(({ kind }) => hasTwoSides(kind));
  if (reserved) return reserved === earlier?.facets ? earlier : { facets: reserved, measures };
  if (!earlier) return { measures };
  const isReserved = (facet: number): boolean => earlier.facets?.mask[facet] === 1;
  const fits = (measure: Measure, i: number): boolean =>
    measure === earlier.measures[i] ||
    (measure.whole.every(isReserved) && measure.pieces.entities.every(isReserved));
  if (measures.every(fits)) return earlier;
  const near = growCells(measures.map(cellsOf).reduce(union), spareLayers);
  return { facets: facetsBetween(near, near), measures };
}
