// The overlap penalty, which ties the hidden part of a cell to the mesh that hides it, and so does a
// ghost penalty's work (Johansson, Larson and Logg, "Multimesh finite elements with flexible mesh sizes").
import { termOf } from "../../fem/integrand.js";
import { fieldSymbol, sideSizeSymbols } from "../../fem/symbols.js";
import type { Tensor } from "../../formula/tensor.js";
import { isEmptyMeasure, type Measure } from "../../geometry/measure.js";
import { bridgeOver } from "../../geometry/stack/coarse-cells.js";
import { cellPairMeasure } from "../../geometry/stack/measures.js";
import { cellVolume } from "../../mesh/cell-map.js";
import { formatPoint } from "../../mesh/errors.js";
import { unknownsOfAll } from "../../methods/imposition.js";
import type { Domain } from "../geometry/domain.js";
import type { RegionInterface } from "../geometry/partition.js";
import type { Material } from "../material.js";
import type { Conditions } from "./flux.js";

/** The penalty's weight over the field's ghost weight. */
const usualFactor = 5;

type Overlapping = RegionInterface & Required<Pick<RegionInterface, "overlap">>;

/** Where a region lies under another of the same material, so that the penalty applies. */
const tiesOf = ({ index, isContinuedIn, method }: Material, domain: Domain): Overlapping[] =>
  domain.interfaces.filter(
    (each): each is Overlapping =>
      each.overlap?.lower === index &&
      method.overlap !== 0 &&
      isContinuedIn(each.between[0] + each.between[1] - index),
  );

/** Tied to coarse cells, a boundary layer would be lost: a flux that is right to 0.5 % comes out 40 % too large. */
const isPenalized = ({ method }: Material, { overlap }: Overlapping): boolean =>
  method.overlap !== undefined || !overlap.nearsHole;

/** Gives the share of a cell that its own region or the penalty covers. The rest lies beyond the domain, or under another material. */
function coverIn(material: Material, domain: Domain): (cell: number) => number {
  const { mesh, index } = material;
  const { inside, interiorCells } = domain.regions[index].cut;
  const areas = new Map<number, number>();
  function add({ offsets, weights }: Measure["pieces"], cells?: Int32Array): void {
    cells?.forEach((cell, piece) => {
      let area = areas.get(cell) ?? 0;
      for (let q = offsets[piece]; q < offsets[piece + 1]; q++) area += weights[q];
      areas.set(cell, area);
    });
  }
  add(inside.pieces, inside.pieces.entities);
  const ties = tiesOf(material, domain).filter((tie) => isPenalized(material, tie));
  for (const { between, overlap } of ties) {
    const { pieces } = overlap.measure;
    add(pieces, between[0] === index ? pieces.entities : pieces.partners);
  }
  return (cell) => interiorCells.mask[cell] || (areas.get(cell) ?? 0) / cellVolume(mesh, cell);
}

/** The covers below which a cell needs the ghost penalty, and below which it is tied to all of its partner. */
const leastCover = { alone: 0.999, inPart: 0.1 };

/** A ghost penalty's measure, without the facets whose cells the overlap penalty holds. */
export function withoutTied(ghost: Measure, material: Material, domain: Domain): Measure {
  const [{ facetCells }, coverOf] = [material.mesh, coverIn(material, domain)];
  const isNeeded = (facet: number): boolean =>
    Math.min(coverOf(facetCells[2 * facet]), coverOf(facetCells[2 * facet + 1])) < leastCover.alone;
  return { ...ghost, whole: ghost.whole.filter(isNeeded) };
}

/** Warns where a region's cells reach across another material on a mesh above, and so bypass it. */
export function bypassWarnings(
  materials: readonly Material[],
  index: number,
  domain: Domain,
): string[] {
  const { mesh, name, equation, isContinuedIn } = materials[index];
  // Without a flux, nothing tells one material from another.
  if (!equation.flux) return [];
  const above = domain.interfaces.filter(
    (each): each is Overlapping => each.overlap?.lower === index,
  );
  const contacts = above.flatMap(({ overlap }) => overlap.contacts);
  return above.flatMap(({ between, overlap }) => {
    const upper = between[0] + between[1] - index;
    if (isContinuedIn(upper)) return [];
    const { entities, partners } = overlap.measure.pieces;
    const hidden = new Set(between[0] === index ? entities : partners);
    const point = bridgeOver(mesh, contacts, (cell) => hidden.has(cell));
    if (!point) return [];
    return `Near ${formatPoint(point)} the cells of ${name} reach across ${materials[upper].name}, which is of another material, so the solution leaks past it. Refine ${name} there, until the meshes above it are three of its cells wide.`;
  });
}

// The jump of the value holds a cell of which only a speck is visible, whose rims are too short to.
const ofField =
  "(inner(grad(jump_), grad(testJump_)) + dot(jump_, testJump_)/(first_ + second_)^2)";
const ofPressure = "-jump_*testJump_";

/** For the field that has the flux, and for its pressure. */
export function overlapConditions(materials: readonly Material[], first: Domain): Conditions[] {
  const covers = materials.map((material) => coverIn(material, first));
  return materials.flatMap((lower) =>
    tiesOf(lower, first).map((tie): Conditions => {
      const { between, cut, overlap } = tie;
      const { equation, unknowns, method, read } = lower;
      // Between a rim and the domain's boundary a mesh may have only slivers, and no sound cell to lean on.
      const slivers = cellPairMeasure(
        cut.boundary,
        (...cells) => cells.some((cell, side) => covers[between[side]](cell) < leastCover.inPart),
        2 * method.order,
      );
      const measures = [...(isPenalized(lower, tie) ? [overlap.measure] : []), slivers].filter(
        (measure) => !isEmptyMeasure(measure),
      );
      const factor = (method.overlap ?? usualFactor) * (method.ghostForm === "direct" ? 1 : 10);
      const penalties = Object.values(unknowns).flatMap(({ field, declaration, space }) => {
        const { pressure } = declaration;
        if (field !== equation.flux?.field && (!pressure || pressure.against)) return [];
        const jumpOf = (key: "name" | "test"): Tensor => {
          const [a_, b_] = between.map((region) =>
            fieldSymbol(materials[region].unknowns[field][key], space.components),
          );
          return read("a_ - b_", { a_, b_ });
        };
        const [first_, second_] = sideSizeSymbols;
        const names = { first_, second_, jump_: jumpOf("name"), testJump_: jumpOf("test") };
        return [{ field, names, text: `${factor}*weight_*${pressure ? ofPressure : ofField}` }];
      });
      return {
        ...unknownsOfAll([]),
        cutOf: () => cut,
        terms: (_, numbers, start) =>
          penalties.flatMap(({ field, names, text }) => {
            const weight_ = lower.ghostWeight(field, start?.ghostNames?.[field]);
            const integrand = weight_ && read(text, { ...names, weight_ });
            return integrand ? measures.map((each) => termOf(each, integrand, numbers)) : [];
          }),
        fluxes: () => [],
      };
    }),
  );
}
