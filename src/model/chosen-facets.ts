// Ghost facets that a formula chooses.
import { cellSizeSymbol } from "../fem/symbols.js";
import { compileScalar } from "../formula/compile.js";
import { constant, coordinates, dependsOn, time, variable } from "../formula/expression.js";
import { cellSize } from "../mesh/cell-map.js";
import { facetVertices } from "../mesh/mesh.js";
import { wholeMacroCells } from "../mesh/refine.js";
import {
  cellSetOf,
  facetsBetween,
  facetSetOf,
  difference,
  intersection,
  union,
} from "../mesh/sets.js";
import type { Cover, Extension } from "../methods/extension/extension.js";
import { strayCells } from "../methods/extension/topology.js";
import { cutDistances, cutFractions } from "./cut-names.js";
import { asGiven, atTime, CaseError } from "./errors.js";
import { type Domain, type Subdomain, withCovers } from "./geometry/domain.js";
import type { Kinematics } from "./motion.js";
import type { Scene } from "./setup.js";

const [distance, cutFraction] = ["distance", "cutFraction"].map(variable);

/**
 * Narrows a motion's global facets to those at whose midpoints `method.ghostWhere` is negative. The
 * fields live on the domain's cells, and on those that chosen facets tie to them.
 */
export function choosingFacets(
  kinematics: Kinematics,
  { method, formulas, schedule }: Scene,
): Kinematics {
  if (method.ghostWhere === undefined) return kinematics;
  const { value, path } = asGiven(method.ghostWhere, "ghostWhere");
  const symbols = new Map(
    Object.entries({ h: cellSizeSymbol, distance, cutFraction, k: constant(method.order) }),
  );
  // Facets that came and went with the step would shake the solution.
  if (schedule && !schedule.choice) symbols.set("dt", constant(schedule.step));
  const expr = formulas.scalar(value, path, { symbols });
  const evaluate = compileScalar(expr, [
    time,
    cellSizeSymbol,
    distance,
    cutFraction,
    ...coordinates,
  ]);

  function coverOf({ cut, extended }: Subdomain, t: number): Partial<Cover> {
    const { mesh, indices } = extended.facets;
    const { dim, vertices, facetCells } = mesh;
    const middles = new Float64Array(indices.length * dim);
    indices.forEach((facet, i) => {
      for (const vertex of facetVertices(mesh, facet))
        for (let axis = 0; axis < dim; axis++)
          middles[i * dim + axis] += vertices[vertex * dim + axis] / dim;
    });
    const [distances, fractions] = [cutDistances(cut, middles), cutFractions(cut)];
    const cellsOf = (facet: number): number[] => [facetCells[2 * facet], facetCells[2 * facet + 1]];
    const chosen = indices.filter((facet, i) => {
      const [a, b] = cellsOf(facet);
      const h = Math.max(cellSize(mesh, a), cellSize(mesh, b));
      const point = middles.subarray(i * dim, (i + 1) * dim);
      const own = evaluate(t, h, distances[i], Math.min(fractions[a], fractions[b]), ...point);
      if (Number.isNaN(own))
        throw new CaseError(path, `this is not a number on every facet${atTime(t)}`);
      return own < 0;
    });
    const wanted = wholeMacroCells(
      union(cut.activeCells, cellSetOf(mesh, [...chosen].flatMap(cellsOf))),
    );
    const cells = difference(wanted, strayCells(wanted, cut.activeCells));
    const facets = intersection(facetSetOf(mesh, chosen), facetsBetween(cells, cells));
    const extension: Extension = { cells, facets };
    return { current: extension, extended: extension };
  }

  const domainOf = kinematics.domain.bind(kinematics);
  const usesTime = dependsOn([expr], time);
  let last: { given: Domain; own: Domain } | undefined;
  kinematics.domain = (state, level) => {
    const given = domainOf(state, level);
    if (last?.given.regions !== given.regions || (usesTime && last.given.t !== given.t))
      last = { given, own: withCovers(given, (subdomain) => coverOf(subdomain, given.t)) };
    return { ...given, whole: last.own.whole, regions: last.own.regions };
  };
  return kinematics;
}
