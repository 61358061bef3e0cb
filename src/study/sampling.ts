// Formulas in a solution's fields, evaluated on its own elements: for pictures, profiles and errors.
import { atPoints, atQuadraturePoints } from "../fem/pointwise.js";
import { entries, type Tensor } from "../formula/tensor.js";
import { probeOf } from "../geometry/probe.js";
import { orthogonalPart } from "../mesh/vectors.js";
import { CaseError, type Given } from "../model/errors.js";
import { sizeAtCut } from "../model/geometry/domain.js";
import { type Integrand, readIntegrands } from "../model/integrands.js";
import { domainsNamed, overRegion } from "../model/integration-domains.js";
import { axesOf } from "../model/records.js";
import type { Solution } from "../model/solution.js";
import { surfaceOf } from "../model/surfaces.js";
import { unknownsIn } from "../model/unknowns.js";

/** Whether a text is one of some fields, or a component of one, as a run's VTK files have it. */
export const isStoredField = (text: string, fields: readonly string[]): boolean =>
  fields.includes(text.replace(/\.[xyz]$/, ""));

/** A scalar formula. The bare name of a vector field stands for its length. */
function scalarText({ materials }: Solution, { value, path }: Given<string>): Given<string> {
  const isVector = materials.some(({ unknowns }) => (unknowns[value]?.space.components ?? 1) > 1);
  return { value: isVector ? `norm(${value})` : value, path };
}

/** Reads a formula for each region that has its fields. Throws `CaseError`. */
export function inRegions(solution: Solution, formula: Given<string>): Integrand[] {
  const everywhere = solution.materials.map(({ index }) => overRegion(index));
  const options = { isPointValue: true };
  const all = readIntegrands(
    solution.materials,
    scalarText(solution, formula),
    everywhere,
    options,
  );
  const trace = unknownsIn(all[0].expr, Object.values(solution.materials[0].unknowns)).find(
    ({ surface }) => surface,
  );
  if (!trace) return all;
  throw new CaseError(
    formula.path,
    `${trace.field} lies on "${trace.surface}" alone: plot it by its name, or as a profile along that boundary`,
  );
}

/** Reads a formula for a part of the boundary. Throws `CaseError`. */
export function onBoundary(
  solution: Solution,
  formula: Given<string>,
  part: Given<string>,
): Integrand[] {
  const { materials } = solution;
  const domains = domainsNamed(materials, part, false);
  if (domains[0].kind !== "surface" || materials[0].mesh.dim !== 2)
    throw new CaseError(part.path, 'expected a boundary in 2D: elsewhere use "line"');
  return readIntegrands(materials, scalarText(solution, formula), domains);
}

/** One region's values at some points, continued over its active cells and NaN beyond. */
export function valuesAt(
  { instant, bindings }: Solution,
  { expr, over }: Integrand,
  points: Float64Array,
): Float64Array {
  const cells = instant.regions[over.regions[0]].cut.activeCells;
  const values = new Float64Array(points.length / cells.mesh.dim).fill(NaN);
  atPoints(cells, points, "value_", { ...bindings, value_: expr }, ([value], i) => {
    values[i] = value;
  });
  return values;
}

/** In cell sizes: a point this far outside a region is on its boundary. */
const onTheBoundary = 1e-6;

/** A formula at some points, each in the region that holds it. NaN outside the domain. */
export function valuesInDomain(
  solution: Solution,
  formula: Given<string>,
  points: Float64Array,
): Float64Array {
  const { dim } = solution.materials[0].mesh;
  const result = new Float64Array(points.length / dim).fill(NaN);
  const tolerance = onTheBoundary * sizeAtCut(solution.instant);
  for (const integrand of inRegions(solution, formula)) {
    const { cut, physical = cut } = solution.instant.regions[integrand.over.regions[0]];
    const probe = probeOf(physical.shape, physical.mesh);
    valuesAt(solution, integrand, points).forEach((value, i) => {
      if (Number.isNaN(value) || !Number.isNaN(result[i])) return;
      if (probe.evaluate(points.subarray(i * dim, (i + 1) * dim)) <= tolerance) result[i] = value;
    });
  }
  return result;
}

export interface BoundaryValue {
  readonly x: number;
  readonly y: number;
  /** The size of the cell. */
  readonly h: number;
  readonly value: number;
}

/** A formula at the quadrature points of a part of the boundary, in no order. */
export function valuesOnBoundary(
  { instant, bindings, materials }: Solution,
  { expr, over }: Integrand,
): BoundaryValue[] {
  const found: BoundaryValue[] = [];
  const degree = 2 * materials[0].method.order + 2;
  const named = { ...bindings, value_: expr };
  atQuadraturePoints(over.on(instant), degree, "x, y, h, value_", named, ([x, y, h, value]) =>
    found.push({ x, y, h, value }),
  );
  return found;
}

/**
 * The L² norm and the H¹ seminorm of a field less that of another solution, which may have another
 * mesh and order, over the first one's domain. NaN if the other does not cover that.
 */
export function fieldDistance(ours: Solution, theirs: Solution, field: string): [number, number] {
  const squares = [0, 0];
  ours.materials.forEach(({ unknowns, mesh: { dim }, name }, region) => {
    if (!unknowns[field]) return;
    const other = theirs.materials.findIndex((material) => material.name === name);
    if (other < 0) return void squares.fill(NaN);
    const { components, order } = unknowns[field].space;
    const [surface, theirSurface] = [ours, theirs].map(({ materials, instant }) =>
      unknowns[field].surface
        ? surfaceOf(materials, materials[0].unknowns[field], instant)
        : undefined,
    );
    if (surface && region > 0) return;
    const bound = ({ materials, bindings }: Solution, index: number): Solution["bindings"] => {
      const parts = [field, `grad(${field})`].flatMap((text) =>
        entries(materials[index].read(text)),
      );
      return { ...bindings, ...Object.fromEntries<Tensor>(parts.map((p, i) => [`part${i}_`, p])) };
    };
    const texts = Array.from({ length: components * (dim + 1) }, (_, i) => `part${i}_`).join();
    const [points, weights, own, normals]: number[][] = [[], [], [], []];
    const { cut, physical = cut } = ours.instant.regions[region];
    const all = `${axesOf(dim)}, ${axesOf(dim).map((axis) => (surface ? `n.${axis}` : 0))}, ${texts}`;
    atQuadraturePoints(
      surface?.measure ?? physical.inside,
      2 * order + 2,
      all,
      bound(ours, region),
      (values, weight) => {
        values.forEach((value, i) => (i < dim ? points : i < 2 * dim ? normals : own).push(value));
        weights.push(weight);
      },
    );
    let count = 0;
    const cells = theirSurface?.space.cells ?? theirs.instant.regions[other].cut.activeCells;
    atPoints(cells, Float64Array.from(points), texts, bound(theirs, other), (values, point) => {
      const differences = values.map((value, i) => own[point * values.length + i] - value);
      // On a surface, only the gradient's tangential part counts.
      for (let at = components; at < values.length; at += dim) {
        const gradient = differences.subarray(at, at + dim);
        gradient.set(
          orthogonalPart(gradient, [
            Float64Array.from(normals.slice(point * dim, (point + 1) * dim)),
          ]),
        );
      }
      differences.forEach(
        (each, i) => (squares[Number(i >= components)] += weights[point] * each ** 2),
      );
      count++;
    });
    if (count < weights.length) squares.fill(NaN);
  });
  return [Math.sqrt(squares[0]), Math.sqrt(squares[1])];
}
