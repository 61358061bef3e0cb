// ∫div F − ∮F·n, for an equation's `byParts`. On a curved cut its two rules differ by about 1e-9. In
// ∫p div v that is a force of 1e-9 p, so that the mere level of a pressure would drive a flow.
import { type Bindings, type Term, termOf } from "../../fem/integrand.js";
import { lagrange } from "../../fem/space.js";
import { fieldSymbol } from "../../fem/symbols.js";
import type { Measure } from "../../geometry/measure.js";
import { boundaryIn } from "../../geometry/restrict.js";
import { outerFacets } from "../../mesh/axis.js";
import { cachedPerMesh } from "../../mesh/mesh.js";
import { allCells } from "../../mesh/sets.js";
import type { Supplement } from "../equation.js";
import type { Domain } from "../geometry/domain.js";
import type { Material } from "../material.js";

/** Nothing where no cell can be cut. */
function byPartsOf({ supplement: { byParts }, geometry, mesh }: Material): Supplement["byParts"] {
  const isCut = geometry.domain !== undefined || geometry.regions.some(({ where }) => where);
  // Where meshes meet, the identity of each cut cell would need cells that are not cut.
  return isCut && (!mesh.stack || byParts?.isContinuous) ? byParts : undefined;
}

/** What the residual gains over the whole region. */
export function divergenceIn(material: Material): string | undefined {
  const byParts = byPartsOf(material);
  return byParts?.isContinuous ? `div(${byParts.vector})` : undefined;
}

const constants = cachedPerMesh((mesh) => lagrange(allCells(mesh), { order: 0 }));

/** The other terms. For a vector that jumps between cells, the identity is that of each cut cell. */
export function byPartsTerms(
  material: Material,
  { regions, interfaces }: Domain,
  numbers: Bindings,
): Term[] {
  const byParts = byPartsOf(material);
  if (!byParts) return [];
  const { index, mesh, read } = material;
  const { cut, outline } = regions[index];
  const outflow = `dot(${byParts.vector}, n)`;
  const term = (measure: Measure, text: string, more?: Bindings): Term =>
    termOf(measure, read(text, { isCut_: fieldSymbol("is cut", 1) }), { ...numbers, ...more });
  const onCuts = [
    term(outline.boundary, `-${outflow}`),
    ...interfaces.flatMap(({ between, cut: { boundary } }) =>
      between.includes(index)
        ? [term(boundary, `${between[0] === index ? "-" : ""}${outflow}`)]
        : [],
    ),
  ];
  const sides = outline.onBoundaryFacets(outerFacets(mesh));
  if (byParts.isContinuous) return [...onCuts, term(sides, `-${outflow}`)];
  const [{ mask }, space] = [cut.cutCells, constants(cut.original ? cut.mesh : mesh)];
  const isCut = { "is cut": { space, values: Float64Array.from(mask.subarray(0, space.size)) } };
  return [
    ...onCuts,
    term(
      boundaryIn(sides, (cell) => mask[cell] === 1),
      `-${outflow}`,
    ),
    term(
      { ...boundaryIn({ ...cut.inside, whole: new Int32Array(0) }, (cell) => mask[cell] === 1) },
      `div(${byParts.vector})`,
    ),
    term(cut.onInteriorFacets(cut.ghostFacets), `-jump(isCut_*${outflow})`, isCut),
  ];
}
