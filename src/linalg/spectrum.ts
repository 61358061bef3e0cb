// Eigenvalues λ of J φ = λ M φ by shift and invert: those of (J − σM)⁻¹M are 1/(λ − σ). M may be singular.
// Constraints, and what only the ghost penalty holds, then have λ = ∞, and are the last to be found.
import { CholeskyDecomposition, EigenvalueDecomposition, inverse, Matrix } from "ml-matrix";
import {
  addCombination,
  dominantSubspace,
  type Eigenpair,
  eigenpairsOf,
  type Operator,
  ritzValues,
} from "./arnoldi.js";
import { type Bordered, productOf } from "./bordering.js";
import { SingularMatrixError, SolveError } from "./errors.js";
import { findEntry } from "./sparse.js";
import { addScaled, dot, maxNorm, norm, scaleBy, scatteredVector } from "./vector.js";

export interface Complex {
  readonly real: number;
  readonly imag: number;
}

/** The factors of J − σM. If σ is complex, a vector is its real part followed by its imaginary part. */
export interface Shifted {
  solve(b: Float64Array, transposed?: boolean): Float64Array;
  /** The number of its negative eigenvalues, if it is symmetric. */
  readonly negatives?: number;
}

/** A Jacobian J and a mass matrix M. */
export interface Pencil {
  readonly jacobian: Bordered;
  mass(): Bordered;
  /** The dimension of the mesh. */
  readonly dim: number;
  factor(real?: number, imag?: number): Shifted;
}

/** A real eigenvalue, or of a conjugate pair the one above the axis. */
export interface Mode extends Complex {
  /** The real part and, for a pair, the imaginary part of φ, with |φ*Mφ| = 1. */
  shape(): Float64Array[];
}

interface Scales {
  /** The root of each unknown's mass. In these units the iteration's map is nearly symmetric if J is. */
  readonly weights: Float64Array;
  /** The size of the eigenvalues whose modes vary from node to node. Its sign is that of J's diagonal. */
  readonly finest: number;
  /** A guess at the size of the least ones. */
  readonly coarsest: number;
  /** Whether M is symmetric, with no negative diagonal. */
  readonly isDefinite: boolean;
}

const scalesByPencil = new WeakMap<Pencil, Scales>();

function scalesOf(pencil: Pencil): Scales {
  if (scalesByPencil.has(pencil)) return scalesByPencil.get(pencil) as Scales;
  const mass = pencil.mass();
  const { pattern, values } = mass.matrix;
  const { size, columns } = pattern;
  const sums = new Float64Array(size);
  for (let entry = 0; entry < values.length; entry++)
    sums[columns[entry]] += Math.abs(values[entry]);
  const { unknowns = [], rows = [], columns: down = [] } = mass.border ?? {};
  for (const row of rows) addScaled(sums, 1, row.map(Math.abs));
  unknowns.forEach((unknown, i) => (sums[unknown] = down[i].reduce((a, b) => a + Math.abs(b), 0)));
  if (!(maxNorm(sums) > 0)) throw new SolveError("The mass is zero, so there are no eigenvalues.");

  const diagonals = unknowns.map((at, i) => [
    pencil.jacobian.border?.rows[i][at] ?? 0,
    rows[i][at],
  ]);
  const stride = 2 * Math.floor(size / 4000) + 1;
  for (let row = 0; row < size; row += stride) {
    const entry = findEntry(pattern, row, row);
    diagonals.push([pencil.jacobian.matrix.values[entry], values[entry]]);
  }
  const rates = diagonals.flatMap(([own, inertia]) => (own && inertia ? [own / inertia] : []));
  // Where most cells are cut, as on a surface, the median is that of slivers.
  const finest = rates.sort((a, b) => Math.abs(a) - Math.abs(b))[rates.length >> 2] ?? 1;
  const [x, roundOff] = [scatteredVector(size), 1e-10 * maxNorm(sums)];
  const [image, skew] = [productOf(mass, x), productOf(mass, x, true)];
  addScaled(skew, -1, image);
  const scales = {
    weights: sums.map(Math.sqrt),
    finest,
    coarsest: Math.abs(finest) / (stride * rates.length || 1) ** (2 / pencil.dim),
    isDefinite:
      norm(skew) <= 1e-10 * norm(image) && diagonals.every(([, inertia]) => inertia >= -roundOff),
  };
  scalesByPencil.set(pencil, scales);
  return scales;
}

/** (J − σM)⁻¹M in the units of the weights, and the same without the last change of units. */
function inverted(
  pencil: Pencil,
  factors: Shifted,
): Record<"operator" | "massOf" | "lift", Operator> {
  const { weights } = scalesOf(pencil);
  const size = weights.length;
  const plain = new Float64Array(size);
  function massOf(y: Float64Array): Float64Array {
    if (y.length > size) return joined(halves(y).map(massOf));
    for (let i = 0; i < size; i++) plain[i] = weights[i] > 0 ? y[i] / weights[i] : 0;
    return productOf(pencil.mass(), plain);
  }
  const lift: Operator = (y) => factors.solve(massOf(y));
  function operator(y: Float64Array): Float64Array {
    const x = lift(y);
    for (let first = 0; first < x.length; first += size)
      for (let i = 0; i < size; i++) x[first + i] *= weights[i];
    return x;
  }
  return { operator, massOf, lift };
}

export const halves = (x: Float64Array): Float64Array[] => [
  x.subarray(0, x.length / 2),
  x.subarray(x.length / 2),
];

export function joined([first, second]: readonly Float64Array[]): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** With unit mass, and turned so that its heaviest entry is real and positive. */
function normalized(
  pencil: Pencil,
  parts: readonly Float64Array[],
  isPair: boolean,
): Float64Array[] {
  const { weights } = scalesOf(pencil);
  const [p, q = new Float64Array(p.length)] = parts;
  const sizes = weights.map((weight, i) => weight * Math.hypot(p[i], q[i]));
  // Of entries that are equal by symmetry the first is taken, whatever the round-off.
  const greatest = maxNorm(sizes);
  const at = sizes.findIndex((size) => size >= (1 - 1e-4) * greatest);
  const mass = Math.abs(parts.reduce((sum, x) => sum + dot(x, productOf(pencil.mass(), x)), 0));
  const length = Math.hypot(p[at], q[at]) * (Math.sqrt(mass) || greatest);
  const [c, s] = [p[at] / length, q[at] / length];
  const turned = [p.map((x, i) => c * x + s * q[i]), p.map((x, i) => c * q[i] - s * x)];
  return isPair ? turned : turned.slice(0, 1);
}

/** Those of R, if the map is symmetric in an inner product with this Gram matrix. They are orthogonal in it. */
function orthogonalPairs(projection: Matrix, gram: Matrix): Eigenpair[] | undefined {
  const symmetric = (matrix: Matrix): Matrix => Matrix.add(matrix, matrix.transpose()).mul(0.5);
  const cholesky = new CholeskyDecomposition(symmetric(gram));
  if (!cholesky.isPositiveDefinite()) return undefined;
  const upper = cholesky.lowerTriangularMatrix.transpose();
  const back = inverse(upper);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    symmetric(upper.mmul(projection).mmul(back)),
  );
  const vectors = back.mmul(eigenvectorMatrix);
  return realEigenvalues
    .map((real, j) => ({ real, imag: 0, parts: [Float64Array.from(vectors.getColumn(j))] }))
    .sort((a, b) => Math.abs(b.real) - Math.abs(a.real));
}

/** How many eigenvalues a mode stands for. */
export const multiplicityOf = ({ imag }: Complex): number => (imag === 0 ? 1 : 2);

function firstOf(modes: readonly Mode[], count: number): Mode[] {
  let sum = 0;
  return modes.filter((mode) => (sum += multiplicityOf(mode)) - multiplicityOf(mode) < count);
}

/** σ + 1/μ. An imaginary part within the error of the iteration is none: that is a double eigenvalue. */
function shiftedBack(σ: Complex, { real, imag }: Complex): Complex {
  const square = real ** 2 + imag ** 2;
  const own = σ.imag - imag / square;
  return { real: σ.real + real / square, imag: Math.abs(own) * Math.sqrt(square) < 1e-6 ? 0 : own };
}

function nearReal(
  pencil: Pencil,
  count: number,
  shift: number,
  factors = pencil.factor(shift),
): Mode[] {
  const { weights, isDefinite } = scalesOf(pencil);
  const { operator, massOf, lift } = inverted(pencil, factors);
  const { basis, projection } = dominantSubspace(operator, weights.length, count);
  if (basis.length === 0) return [];
  const gram = (): Matrix =>
    new Matrix(
      basis.map((y) => {
        const image = massOf(y).map((value, i) => (weights[i] > 0 ? value / weights[i] : 0));
        return basis.map((other) => dot(image, other));
      }),
    );
  const isSymmetric = isDefinite && factors.negatives !== undefined;
  const pairs = (isSymmetric && orthogonalPairs(projection, gram())) || eigenpairsOf(projection);
  const modes = pairs.flatMap((pair) => {
    const { real, imag } = shiftedBack({ real: shift, imag: 0 }, pair);
    // One more solve gives the unknowns that have no mass. The eigenvalue of μ's vector lies below the axis.
    const shapeOf = (parts: readonly Float64Array[]) => () => {
      const lifted = parts.map((y) =>
        lift(addCombination(new Float64Array(weights.length), basis, y)),
      );
      if (lifted[1]) scaleBy(lifted[1], -1);
      return normalized(pencil, lifted, parts.length > 1);
    };
    const each = imag === 0 ? pair.parts.map((part) => [part]) : [pair.parts];
    return each.map((parts) => ({ real, imag: Math.abs(imag), shape: shapeOf(parts) }));
  });
  return firstOf(modes, count);
}

/** On real and imaginary parts the map is real. It has each μ with the vector (x, −ix), and its conjugate. */
function nearComplex(pencil: Pencil, count: number, σ: Complex): Mode[] {
  const size = 2 * scalesOf(pencil).weights.length;
  const { operator, lift } = inverted(pencil, pencil.factor(σ.real, σ.imag));
  const { basis, projection } = dominantSubspace(operator, size, 2 * count);
  const modes = (basis.length > 0 ? eigenpairsOf(projection) : []).flatMap((pair) => {
    const [z, other] = pair.parts.map((y) => addCombination(new Float64Array(size), basis, y));
    const sign =
      other && dot(halves(z)[1], halves(other)[0]) < dot(halves(z)[0], halves(other)[1]) ? -1 : 1;
    const { real, imag } = shiftedBack(σ, { real: pair.real, imag: sign * pair.imag });
    const shape = (): Float64Array[] => normalized(pencil, halves(lift(z)), imag !== 0);
    return imag < 0 ? [] : [{ real, imag, shape }];
  });
  return modes.slice(0, count);
}

const byRealPart = (modes: readonly Mode[]): Mode[] => modes.toSorted((a, b) => a.real - b.real);

/** A shift lies this far beside its aim, relative to the least eigenvalues, since 0 often is one. */
const offset = 1e-4;

/** The eigenvalues nearest to a number, by rising real part. Of a complex number's, a pair counts as one. */
export function nearest(pencil: Pencil, count: number, { real, imag }: Complex): Mode[] {
  const shift = real - offset * scalesOf(pencil).coarsest;
  return byRealPart(
    imag === 0
      ? nearReal(pencil, count, shift)
      : nearComplex(pencil, count, { real: shift, imag: Math.abs(imag) }),
  );
}

/**
 * How many negative eigenvalues a symmetric J − σM has from its constraints alone, for then it has one more
 * for each λ < σ. Nothing if that does not hold, since the pencil is not symmetric and definite.
 */
export function constraintCount(pencil: Pencil): number | undefined {
  const { finest, isDefinite } = scalesOf(pencil);
  return isDefinite ? pencil.factor(-finest).negatives : undefined;
}

/** The factors of J or, where that is singular, those of a matrix with slightly greater eigenvalues. */
export function regularFactors(pencil: Pencil): Shifted {
  try {
    return pencil.factor();
  } catch (error) {
    if (!(error instanceof SingularMatrixError)) throw error;
    return pencil.factor(-1e-9 * scalesOf(pencil).finest);
  }
}

/** Whether the eigenvalues go to −∞, as they do if the terms have the other sign. */
export const isReversed = (pencil: Pencil): boolean => scalesOf(pencil).finest < 0;

/** A finer mesh has more modes that crowd the one that is sought. */
const searchSteps = (size: number): number => Math.max(60, Math.min(120, Math.sqrt(size)));
const mostCandidates = 3;

/**
 * Adds eigenvalues that lie further left than some known ones, though far from 0: an oscillation that grows.
 * From a shift well to the left, their 1/(λ − σ) lie outside the disc that holds all others.
 */
function withLeftOf(pencil: Pencil, known: readonly Mode[], count: number): Mode[] {
  const { weights, finest, coarsest } = scalesOf(pencil);
  const radius = Math.max(...known.map(({ real, imag }) => Math.hypot(real, imag)));
  const σ = { real: -Math.sqrt(Math.max(radius, coarsest) * Math.abs(finest)), imag: 0 };
  const { operator } = inverted(pencil, pencil.factor(σ.real));
  const candidates = ritzValues(operator, weights.length, searchSteps(weights.length))
    .map((μ) => {
      const { real, imag } = shiftedBack(σ, μ);
      return { real, imag: Math.abs(imag), doubt: μ.residual / (μ.real ** 2 + μ.imag ** 2) };
    })
    .filter(({ real, imag, doubt }) => {
      const size = Math.hypot(real, imag);
      return size > 1.02 * radius + doubt && size < 10 * Math.abs(finest) && doubt < 0.1 * size;
    })
    .sort((a, b) => a.real + a.doubt - b.real - b.doubt);
  let [modes, misses] = [byRealPart(known), 0];
  for (const candidate of candidates) {
    const edge = firstOf(modes, count).at(-1)?.real ?? 0;
    const distanceTo = (a: Complex, b: Complex): number =>
      Math.hypot(a.real - b.real, a.imag - b.imag);
    if (misses >= mostCandidates || candidate.real > edge) continue;
    const more = nearest(pencil, 2, candidate).filter(
      (mode) =>
        !modes.some((old) => distanceTo(mode, old) < 1e-6 * Math.hypot(old.real, old.imag, radius)),
    );
    if (!more.some(({ real }) => real < edge)) misses++;
    modes = byRealPart([...modes, ...more]);
  }
  return firstOf(modes, count);
}

/**
 * The eigenvalues of least real part, in rising order. If the pencil is symmetric, the inertia of the factors
 * proves that none lies below them. `guess` is about the first, and `constraints` as from `constraintCount`.
 */
export function leftmost(
  pencil: Pencil,
  count: number,
  { guess = 0, constraints }: { guess?: number; constraints?: number } = {},
): Mode[] {
  const { coarsest, finest, isDefinite } = scalesOf(pencil);
  let shift = -offset * coarsest;
  if (isReversed(pencil)) return byRealPart(nearReal(pencil, count, shift));
  if (constraints !== undefined) shift = Math.min(shift, 2 * guess);
  let factors = pencil.factor(shift);
  if (!isDefinite || factors.negatives === undefined)
    return withLeftOf(pencil, nearReal(pencil, count, shift, factors), count);
  const least = factors.negatives > 0 ? (constraints ?? constraintCount(pencil) ?? 0) : 0;
  while ((factors.negatives ?? 0) > least && shift > -finest)
    factors = pencil.factor((shift *= shift > -0.1 * coarsest ? 30 : 4));
  return byRealPart(nearReal(pencil, count, shift, factors));
}
