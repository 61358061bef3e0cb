import { latticeIndices } from "./lattice.js";

/** A lattice point, and how values on lower-dimensional entities extend to it. */
export interface ExtendedPoint {
  /** The local vertices that span the edge, face or cell in whose interior the point lies. */
  readonly support: readonly number[];
  /** The extension is Σ weights[q] · value[q] over the lattice. */
  readonly weights: Float64Array;
}

/**
 * Extends a polynomial from a simplex's vertices to its edges, from its edges to its faces, and
 * from its faces to its interior, without raising the degree of any term. A term of degree j and
 * size hʲ stays so, which curved cells need for optimal order (Lenoir, "Optimal isoparametric finite
 * elements and error estimates for domains involving curved boundaries"). Cells agree on a shared face.
 */
export function latticeExtension(dim: number, order: number): ExtendedPoint[] {
  const indices = latticeIndices(dim, order);
  const supports = indices.map((index) => index.flatMap((entry, i) => (entry > 0 ? [i] : [])));
  // A hierarchical basis in Newton's form: in this sequence, each function vanishes at the points
  // before its own.
  const degreeOf = (point: number): number => order + 1 - indices[point][supports[point][0]];
  const sequence = indices
    .map((_, point) => point)
    .sort((a, b) => supports[a].length - supports[b].length || degreeOf(a) - degreeOf(b));
  const basis = (own: number, point: number): number => {
    const [first, ...others] = supports[own];
    let value = indices[point][first] / indices[own][first];
    for (const i of others) {
      for (let m = 0; m < indices[own][i]; m++) value *= (indices[point][i] - m) / (m + 1);
    }
    return value;
  };

  const points = supports.map((support) => ({
    support,
    weights: new Float64Array(indices.length),
  }));
  for (const source of sequence) {
    const remainder = indices.map((_, point): number => (point === source ? 1 : 0));
    for (const own of sequence) {
      const coefficient = remainder[own];
      if (coefficient === 0) continue;
      points.forEach(({ support, weights }, point) => {
        const term = coefficient * basis(own, point);
        remainder[point] -= term;
        if (support.length > supports[own].length) weights[source] += term;
      });
    }
  }
  return points;
}
