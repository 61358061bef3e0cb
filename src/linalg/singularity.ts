// Pivots do not tell a singular matrix from a large one, and a consistent right-hand side hides it
// from the residual. These tests solve for a scattered right-hand side, which no null space misses.
import { SingularMatrixError } from "./errors.js";
import type { Factors } from "./multifrontal.js";
import type { ScaledMatrix } from "./scaled-matrix.js";
import { findEntry } from "./sparse.js";
import { addScaled, maxNorm, norm, scaleBy, scatteredVector } from "./vector.js";

/** A scaled matrix with a smaller singular value is within assembly's round-off of a singular one. */
const SMALLEST_SINGULAR_VALUE = 2e-15;
/** Refinement that shrinks its corrections less than this is not converging. */
const SLOWEST_CONTRACTION = 0.25;

/** Solves and residuals in terms of the scaled matrix. */
class Probe {
  constructor(
    private readonly matrix: ScaledMatrix,
    private readonly factors: Factors,
  ) {}

  solve(b: Float64Array, transposed = false): Float64Array {
    const { rowScale, columnScale } = this.matrix;
    const [before, after] = transposed ? [columnScale, rowScale] : [rowScale, columnScale];
    const x = new Float64Array(b.length);
    for (let i = 0; i < x.length; i++) x[i] = b[i] / before[i];
    this.factors.apply(x, x, transposed);
    for (let i = 0; i < x.length; i++) x[i] /= after[i];
    return x;
  }

  subtractProduct(residual: Float64Array, x: Float64Array): void {
    const { columnScale } = this.matrix;
    const product = new Float64Array(x.length);
    for (let i = 0; i < x.length; i++) product[i] = x[i] * columnScale[i];
    this.matrix.multiply(product, product);
    addScaled(residual, -1, product);
  }
}

/**
 * Whether refinement with single-precision factors converges, which proves the matrix regular.
 * A null vector would come back in every correction, about 10⁷ long or longer.
 */
export function refinementConverges(matrix: ScaledMatrix, factors: Factors): boolean {
  const probe = new Probe(matrix, factors);
  const residual = scatteredVector(matrix.pattern.size);
  for (let previous = Infinity; ;) {
    const correction = probe.solve(residual);
    const length = norm(correction);
    if (!(length < SLOWEST_CONTRACTION * previous)) return false;
    if (length < (previous === Infinity ? 300 : 3000)) return true;
    previous = length;
    probe.subtractProduct(residual, correction);
  }
}

/** Throws if double-precision factors show the matrix to be singular. */
export function assertRegular(matrix: ScaledMatrix, factors: Factors): void {
  const probe = new Probe(matrix, factors);
  const residual = scatteredVector(matrix.pattern.size);
  if (norm(probe.solve(residual)) < 1e9) return;

  const slivers = sliverUnknowns(matrix);
  const withoutSlivers = (x: Float64Array): Float64Array =>
    x.map((value, i) => (slivers[i] ? 0 : value));
  const b = withoutSlivers(residual);
  const solution = probe.solve(b);
  const response = withoutSlivers(solution);
  const length = norm(response);
  if (length < 1e9) return;
  probe.subtractProduct(b, solution);
  const contraction = norm(withoutSlivers(probe.solve(b))) / length;
  scaleBy(response, 1 / length);
  const singularValue = 1 / norm(withoutSlivers(probe.solve(response, true)));
  if (contraction < SLOWEST_CONTRACTION && singularValue > SMALLEST_SINGULAR_VALUE) return;
  const largest = maxNorm(response);
  const unknown = response.findIndex((value) => Math.abs(value) === largest);
  throw new SingularMatrixError(unknown < 0 ? undefined : unknown);
}

/**
 * Marks the unknowns whose whole row is faint beside a neighbour's. Without a ghost penalty, the
 * basis functions on a sliver of a cell are linearly dependent to round-off. What they leave open
 * vanishes on the domain, so it does not count as a singularity.
 */
function sliverUnknowns({ pattern, values }: ScaledMatrix): Uint8Array {
  const { size, rowStart, columns } = pattern;
  const diagonal = Float64Array.from({ length: size }, (_, row) =>
    Math.abs(values[findEntry(pattern, row, row)]),
  );
  return Uint8Array.from(diagonal, (own, row) => {
    let largestEntry = 0;
    let largestNeighbour = 0;
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      if (values[entry] === 0) continue;
      largestEntry = Math.max(largestEntry, Math.abs(values[entry]));
      largestNeighbour = Math.max(largestNeighbour, diagonal[columns[entry]]);
    }
    return own > 0 && largestNeighbour > 100 * largestEntry ? 1 : 0;
  });
}
