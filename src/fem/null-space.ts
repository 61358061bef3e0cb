// Fields that are free up to a constant on each connected part of their domain.
import { type Expr, zero } from "../formula/expression.js";
import type { Measure } from "../geometry/measure.js";
import { addScaled, dot, scaleBy } from "../linalg/vector.js";
import { allCells, type CellSet, cellSetOf } from "../mesh/sets.js";
import { loadVector } from "./assembler.js";
import type { FreeConstant } from "./constraints.js";
import { type Field, interpolate, zeroField } from "./field.js";
import { type Spaces, weakForm } from "./form.js";
import type { Term } from "./integrand.js";
import { integrateByCell } from "./integrate.js";
import { fieldsOfVector, layoutOf, unknownsOn, vectorOfFields } from "./layout.js";
import { lagrange } from "./space.js";

export const sumOver = ({ indices }: CellSet, byCell: Float64Array): number =>
  indices.reduce((sum, cell) => sum + byCell[cell], 0);

function marked(mask: Uint8Array): Int32Array {
  const positions = new Int32Array(mask.length);
  let count = 0;
  for (let i = 0; i < mask.length; i++) if (mask[i]) positions[count++] = i;
  return positions.slice(0, count);
}

/** A field such as one fluid's pressure, by the names of its unknown and its test function. */
export interface FreeField {
  readonly unknown: string;
  readonly test: string;
  readonly measure: Measure;
  /** That of its flux, such as a viscosity. It matters only beside another region's. */
  readonly coefficient?: number;
}

/**
 * The constant that a field is free by on each part. Regions that share a part share it. What quadrature
 * leaves of a net source goes to the smaller coefficient: in the other it would raise fluxes by the ratio.
 */
export function nullSpace(
  parts: readonly CellSet[],
  unknowns: Spaces,
  tests: Spaces,
  fields: readonly FreeField[],
): FreeConstant[] {
  if (parts.length === 0) return [];
  const integrals = loadVector(
    weakForm(unknowns, tests).addAll(fields.map(({ measure, test }) => ({ measure, text: test }))),
  );
  const layout = layoutOf(unknowns);
  const shares = integrals.slice();
  const byField = fieldsOfVector(layout, shares);
  for (const { unknown, coefficient = 1 } of fields)
    scaleBy(byField[unknown].values, 1 / coefficient);
  const nowhere = cellSetOf(parts[0].mesh, []);
  return parts.map((part) => {
    const mask = unknownsOn(layout, (name) =>
      fields.some(({ unknown }) => unknown === name) ? part : nowhere,
    );
    const members = marked(mask);
    return {
      unknowns: members,
      weights: new Float64Array(members.length).map((_, i) => integrals[members[i]]),
      shares: new Float64Array(members.length).map((_, i) => shares[members[i]]),
    };
  });
}

/** The same for a field that is free up to any sum of some motions, which are formulas in x, y and z. */
export function freeModes(
  part: CellSet,
  unknowns: Spaces,
  tests: Spaces,
  fields: readonly FreeField[],
  motions: readonly string[],
): FreeConstant[] {
  const [layout, nowhere] = [layoutOf(unknowns), cellSetOf(part.mesh, [])];
  const mask = unknownsOn(layout, (name) =>
    fields.some(({ unknown }) => unknown === name) ? part : nowhere,
  );
  const members = marked(mask);
  const own = (vector: Float64Array): Float64Array =>
    Float64Array.from(members, (unknown) => vector[unknown]);
  const modes: {
    values: Float64Array;
    weights: Float64Array;
    reduced: Float64Array;
    pivot: number;
  }[] = [];
  for (const motion of motions) {
    const nodal = fields.map(({ unknown }) => [unknown, interpolate(unknowns[unknown], motion)]);
    const values = own(vectorOfFields(layout, Object.fromEntries(nodal)));
    const terms = fields.map(({ measure, test }) => ({ measure, text: `dot(${motion}, ${test})` }));
    const weights = own(loadVector(weakForm(unknowns, tests).addAll(terms)));
    for (const earlier of modes) {
      const share = dot(values, earlier.weights) / dot(earlier.values, earlier.weights);
      addScaled(values, -share, earlier.values);
      addScaled(weights, -share, earlier.weights);
    }
    // Elimination finds unknowns that hold all the motions together, and are well within the domain.
    const reduced = values.slice();
    for (const { reduced: other, pivot } of modes)
      addScaled(reduced, -reduced[pivot] / other[pivot], other);
    const merit = (i: number): number => Math.abs(reduced[i] * weights[i]);
    const pivot = reduced.reduce((best, _, i) => (merit(i) > merit(best) ? i : best), 0);
    modes.push({ values, weights, reduced, pivot });
  }
  return modes.map(({ values, weights, pivot }) => ({
    unknowns: members,
    weights,
    mode: { values, pinned: members[pivot] },
  }));
}

/** On each part the mean of a quantity, which has a term for each fluid; zero elsewhere. */
export function meansOn(parts: readonly CellSet[], terms: readonly Term[]): Field | Expr {
  if (parts.length === 0) return zero;
  const means = zeroField(lagrange(allCells(terms[0].measure.mesh), { order: 0 }));
  const totals = terms.map(({ measure, text, bindings }) =>
    integrateByCell(measure, text, bindings),
  );
  const volumes = terms.map(({ measure }) => integrateByCell(measure, "1"));
  for (const part of parts) {
    const [total, volume] = [totals, volumes].map((byFluid) =>
      byFluid.reduce((sum, byCell) => sum + sumOver(part, byCell), 0),
    );
    for (const cell of part.indices) means.values[means.space.cellNodes[cell]] = total / volume;
  }
  return means;
}
