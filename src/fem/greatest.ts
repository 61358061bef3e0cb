import type { Measure } from "../geometry/measure.js";
import { latticePoints } from "../mesh/lattice.js";
import { lagrangeElement } from "./element.js";
import type { Field } from "./field.js";
import type { Bindings } from "./integrand.js";
import { forEachIntegral } from "./integrate.js";

/** A piece of weight 1 for each sample: the lattice of whole cells, and the points of cut ones. */
function samplesOf({ kind, mesh, whole, pieces }: Measure): Measure {
  // No sample may lie on the axis, where its weight would be 0.
  const inward = mesh.axisymmetric ? 1e-7 : 0;
  const lattice = latticePoints(mesh.dim, 2).map((xi) => xi + inward * (1 / 3 - xi));
  const size = lattice.length / mesh.dim;
  const count = pieces.weights.length + whole.length * size;
  const [entities, points] = [new Int32Array(count), new Float64Array(count * mesh.dim)];
  points.set(pieces.points);
  pieces.entities.forEach((cell, i) =>
    entities.fill(cell, pieces.offsets[i], pieces.offsets[i + 1]),
  );
  whole.forEach((cell, i) => {
    const first = pieces.weights.length + i * size;
    entities.fill(cell, first, first + size);
    points.set(lattice, first * mesh.dim);
  });
  const offsets = new Int32Array(count + 1).map((_, i) => i);
  const weights = new Float64Array(count).fill(1);
  const samples = { ...pieces, entities, offsets, points, weights };
  return { kind, mesh, whole: new Int32Array(0), pieces: samples };
}

/**
 * The greatest size of each of some scalars in a volume, as seen at the vertices and the midpoints of
 * the edges of whole cells, and at the quadrature points of cut ones. Zero if the volume is empty.
 */
export function greatestSizes(
  volume: Measure,
  texts: readonly string[],
  bindings?: Bindings,
): number[] {
  const greatest = texts.map(() => 0);
  // A curved cell scales the weight, which the first entry tells.
  forEachIntegral(samplesOf(volume), `[1, ${texts}]`, bindings, (values) => {
    for (let i = 0; i < texts.length; i++)
      greatest[i] = Math.max(greatest[i], Math.abs(values[i + 1] / values[0]));
  });
  return greatest;
}

/** The same for the norm of one field, which needs no kernel and is many times faster. */
export function greatestNorm({ mesh, whole, pieces }: Measure, { space, values }: Field): number {
  const { element, components, cellNodes } = space;
  const [{ size }, evaluateBasis] = [element, element.derivatives(0)];
  const basisAt = (points: Float64Array): Float64Array => {
    const count = points.length / mesh.dim;
    const table = new Float64Array(count * size);
    evaluateBasis(count, points, table);
    return table;
  };
  let greatest = 0;
  function sample(cell: number, basis: Float64Array, from: number, to: number): void {
    for (let point = from; point < to; point++) {
      let squared = 0;
      for (let c = 0; c < components; c++) {
        let value = 0;
        for (let i = 0; i < size; i++)
          value += basis[point * size + i] * values[cellNodes[cell * size + i] * components + c];
        squared += value * value;
      }
      greatest = Math.max(greatest, squared);
    }
  }
  const [atLattice, atPoints] = [latticePoints(mesh.dim, 2), pieces.points].map(basisAt);
  // The lattice of a quadratic is its nodes.
  const isNodal = element === lagrangeElement(mesh.dim, 2);
  for (const cell of whole) {
    if (!isNodal) sample(cell, atLattice, 0, atLattice.length / size);
    for (let i = 0; isNodal && i < size; i++) {
      const first = cellNodes[cell * size + i] * components;
      let squared = 0;
      for (let c = 0; c < components; c++) squared += values[first + c] * values[first + c];
      greatest = Math.max(greatest, squared);
    }
  }
  pieces.entities.forEach((cell, i) =>
    sample(cell, atPoints, pieces.offsets[i], pieces.offsets[i + 1]),
  );
  return Math.sqrt(greatest);
}
