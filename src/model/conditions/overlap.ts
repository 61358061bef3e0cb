// The overlap penalty, which ties the hidden part of a cell to the mesh that hides it, and so does a
// ghost penalty's work (Johansson, Larson and Logg, "Multimesh finite elements with flexible mesh sizes").
import { termOf } from "../../fem/integrand.js";
import { fieldSymbol, sideSizeSymbols } from "../../fem/symbols.js";
import { type Measure } from "../../geometry/measure.js";
import { cellVolume } from "../../mesh/cell-map.js";
import { unknownsOfAll } from "../../methods/imposition.js";
import type { Domain } from "../geometry/domain.js";
import type { Material } from "../material.js";
import type { Conditions } from "./flux.js";

/** β in β·w·(∇[u], ∇[v]), where w is the field's ghost weight. */
const usualFactor = 5;

/** The overlaps that hide some of a region's cells, and that the penalty lies on. */
const tiedOverlaps = (
  { index, isContinuedIn, method }: Material,
  { interfaces }: Domain,
): { at: number; upper: number; measure: Measure }[] =>
  interfaces.flatMap(({ between, overlap }, at) => {
    const upper = between[0] + between[1] - index;
    const isTied = overlap?.lower === index && method.overlap !== 0 && isContinuedIn(upper);
    return isTied ? [{ at, upper, measure: overlap.measure }] : [];
  });

/** Of a cell: the share that its own region and the penalty must cover, for it to need no ghost penalty. */
const leastCover = 0.999;

/** A ghost penalty's measure, without the facets whose cells the overlap penalty holds. */
export function withoutTied(ghost: Measure, material: Material, domain: Domain): Measure {
  const { mesh, index } = material;
  const { inside, cutCells } = domain.regions[index].cut;
  const areas = new Map<number, number>();
  function cover({ offsets, weights }: Measure["pieces"], cells?: Int32Array): void {
    cells?.forEach((cell, piece) => {
      let area = areas.get(cell) ?? 0;
      for (let q = offsets[piece]; q < offsets[piece + 1]; q++) area += weights[q];
      areas.set(cell, area);
    });
  }
  const overlaps = tiedOverlaps(material, domain);
  if (overlaps.length === 0) return ghost;
  cover(inside.pieces, inside.pieces.entities);
  for (const { upper, measure } of overlaps)
    cover(measure.pieces, upper < index ? measure.pieces.partners : measure.pieces.entities);
  const isLoose = (cell: number): boolean =>
    cutCells.mask[cell] === 1 && (areas.get(cell) ?? 0) < leastCover * cellVolume(mesh, cell);
  const isNeeded = (facet: number): boolean =>
    isLoose(mesh.facetCells[2 * facet]) || isLoose(mesh.facetCells[2 * facet + 1]);
  return { ...ghost, whole: ghost.whole.filter(isNeeded) };
}

// The jump of the value holds a cell of which only a speck is visible, where the rims are too short to.
const ofField = `(inner(grad(jump_), grad(testJump_)) + dot(jump_, testJump_)/(first_ + second_)^2)`;
const ofPressure = "-jump_*testJump_";

/** For the field that has the flux, and for its pressure. */
export function overlapConditions(lower: Material, first: Domain, all: readonly Material[]): Conditions[] {
  const { equation, unknowns, method, read } = lower;
  const [first_, second_] = sideSizeSymbols;
  return tiedOverlaps(lower, first).flatMap(({ at, upper }) =>
    Object.values(unknowns).flatMap((own): Conditions[] => {
      const { field, declaration, space } = own;
      const [other, { pressure }] = [all[upper].unknowns[field], declaration];
      if (!other || !(field === equation.flux?.field || (pressure && !pressure.against))) return [];
      const jumpOf = (key: "name" | "test") => {
        const [a, b] = [own, other].map((each) => fieldSymbol(each[key], space.components));
        return read("a_ - b_", { a_: a, b_: b });
      };
      const names = { first_, second_, jump_: jumpOf("name"), testJump_: jumpOf("test") };
      const factor = (method.overlap ?? usualFactor) * (method.ghostForm === "direct" ? 1 : 10);
      const text = `${factor}*weight_*${pressure ? ofPressure : ofField}`;
      return [
        {
          ...unknownsOfAll([]),
          cutOf: ({ interfaces }) => interfaces[at].cut,
          terms({ interfaces }, numbers, start) {
            const weight_ = lower.ghostWeight(field, start?.ghostNames?.[field]);
            const { measure } = interfaces[at].overlap as { measure: Measure };
            return weight_ ? [termOf(measure, read(text, { ...names, weight_ }), numbers)] : [];
          },
          fluxes: () => [],
        },
      ];
    }),
  );
}
