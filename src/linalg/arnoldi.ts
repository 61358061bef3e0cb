// The largest eigenvalues of a linear map, by Arnoldi's method with thick restarts (Morgan, 1996; Stewart's
// Krylov–Schur method, 2001). One Krylov space holds one vector of each eigenspace, so what has converged is
// locked, and the search begins anew until it shows that no copy of an eigenvalue is missing.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { SolveError } from "./errors.js";
import { addScaled, dot, norm, scaleBy, scatteredVector } from "./vector.js";

export type Operator = (x: Float64Array) => Float64Array;

/** A real eigenvalue, or of a conjugate pair the one above the axis. */
export interface Eigenpair {
  readonly real: number;
  readonly imag: number;
  /** The eigenvector's real part, and for a pair its imaginary part. */
  readonly parts: readonly Float64Array[];
}

interface RitzPair extends Eigenpair {
  /** ‖Ax − θx‖ for ‖x‖ = 1. */
  readonly residual: number;
}

/** Of the residual, relative to the eigenvalue. */
const tolerance = 1e-8;
/** Beside the largest eigenvalue, one this small is zero. */
const negligible = 1e-13;
/** The chance that a copy of a multiple eigenvalue goes unnoticed. */
const risk = 1e-4;
const mostRestarts = 100;

const modulus = ({ real, imag }: Eigenpair): number => Math.hypot(real, imag);

/** Of a small dense matrix, by falling modulus. */
export function eigenpairsOf(matrix: Matrix): Eigenpair[] {
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    matrix,
  );
  const column = (j: number): Float64Array => Float64Array.from(eigenvectorMatrix.getColumn(j));
  return imaginaryEigenvalues
    .flatMap((imag, j) => {
      const parts = imag > 0 ? [column(j), column(j + 1)] : [column(j)];
      const length = Math.hypot(...parts.map(norm));
      for (const part of parts) scaleBy(part, 1 / length);
      return imag < 0 ? [] : [{ real: realEigenvalues[j], imag, parts }];
    })
    .sort((a, b) => modulus(b) - modulus(a));
}

/** y += Σ weights[i] vectors[i]. Four at a time, y passes through memory a quarter as often. */
export function addCombination(
  y: Float64Array,
  vectors: readonly Float64Array[],
  weights: ArrayLike<number>,
): Float64Array {
  let j = 0;
  for (; j + 3 < weights.length; j += 4) {
    const [a, b, c, d] = vectors.slice(j, j + 4);
    const [p, q, r, s] = [weights[j], weights[j + 1], weights[j + 2], weights[j + 3]];
    for (let i = 0; i < y.length; i++) y[i] += p * a[i] + q * b[i] + r * c[i] + s * d[i];
  }
  for (; j < weights.length; j++) addScaled(y, weights[j], vectors[j]);
  return y;
}

function dots(vectors: readonly Float64Array[], x: Float64Array): Float64Array {
  const out = new Float64Array(vectors.length);
  let j = 0;
  for (; j + 3 < vectors.length; j += 4) {
    const [a, b, c, d] = vectors.slice(j, j + 4);
    let [p, q, r, s] = [0, 0, 0, 0];
    for (let i = 0; i < x.length; i++) {
      const value = x[i];
      p += a[i] * value;
      q += b[i] * value;
      r += c[i] * value;
      s += d[i] * value;
    }
    out.set([p, q, r, s], j);
  }
  for (; j < vectors.length; j++) out[j] = dot(vectors[j], x);
  return out;
}

/**
 * Makes x a unit vector orthogonal to a basis, and returns its coordinates, the new one last. A nearly
 * symmetric map leaves little beyond the last two vectors, so those go first, and then one pass is enough.
 */
function orthonormalize(x: Float64Array, basis: readonly Float64Array[]): Float64Array {
  const coordinates = new Float64Array(basis.length + 1);
  const remove = (first: number): number => {
    const some = basis.slice(first);
    const shares = dots(some, x);
    addScaled(coordinates.subarray(first, basis.length), 1, shares);
    scaleBy(shares, -1);
    return norm(addCombination(x, some, shares));
  };
  const before = remove(Math.max(0, basis.length - 2));
  let length = remove(0);
  if (length < 0.5 * before) length = remove(0);
  if (!Number.isFinite(length)) throw new SolveError("The eigenvalue iteration is not finite.");
  if (length <= negligible * norm(coordinates)) return coordinates;
  scaleBy(x, 1 / (coordinates[basis.length] = length));
  return coordinates;
}

/** A basis V with A V = V H + (the next vector) × (H's last row). The first `locked` span an invariant subspace. */
class KrylovSpace {
  basis: Float64Array[] = [];
  locked = 0;
  /** Of H, each as far down as it has entries. */
  private columns: Float64Array[] = [];
  private starts = 0;

  constructor(
    private readonly operator: Operator,
    private readonly size: number,
  ) {}

  get active(): number {
    return this.columns.length - this.locked;
  }

  /** The entries below H's diagonal. If the last is 0, the space cannot grow. */
  get lengths(): number[] {
    return this.columns.slice(this.locked).map((column) => column[column.length - 1]);
  }

  /** From a new scattered vector. False if the locked ones span everything. */
  begin(): boolean {
    const start = scatteredVector(this.size, undefined, this.starts++);
    this.basis = this.basis.slice(0, this.locked);
    this.columns = this.columns.slice(0, this.locked);
    if (orthonormalize(start, this.basis).at(-1) === 0) return false;
    this.basis.push(start);
    return true;
  }

  grow(): void {
    const next = this.operator(this.basis[this.columns.length]);
    this.columns.push(orthonormalize(next, this.basis));
    this.basis.push(next);
  }

  block(from: number, to: number): Matrix {
    const columns = this.columns.slice(from, to);
    return new Matrix(columns.map((_, i) => columns.map((column) => column[from + i] ?? 0)));
  }

  ritzPairs(): RitzPair[] {
    const { columns, locked } = this;
    const lastRow = Float64Array.from(columns.slice(locked), (each) => each[columns.length] ?? 0);
    return eigenpairsOf(this.block(locked, columns.length)).map((pair) => ({
      ...pair,
      residual: Math.hypot(...pair.parts.map((part) => dot(lastRow, part))),
    }));
  }

  /** Shrinks the active part to the span of some Ritz vectors. */
  keep(pairs: readonly Eigenpair[], locks: boolean): void {
    const { basis, columns, locked } = this;
    const kept: Float64Array[] = [];
    for (const part of pairs.flatMap(({ parts }) => parts))
      if (orthonormalize(part, kept).at(-1) !== 0) kept.push(part);
    const images = kept.map((y) => {
      const image = new Float64Array(basis.length);
      y.forEach((weight, j) => columns[locked + j].forEach((h, i) => (image[i] += weight * h)));
      const within = dots(kept, image.subarray(locked, -1));
      return Float64Array.of(
        ...image.subarray(0, locked),
        ...within,
        ...(locks ? [] : image.subarray(-1)),
      );
    });
    const active = basis.slice(locked);
    const vectors = kept.map((y) => addCombination(new Float64Array(this.size), active, y));
    this.basis = [...basis.slice(0, locked), ...vectors, ...(locks ? [] : basis.slice(-1))];
    this.columns = [...columns.slice(0, locked), ...images];
    if (locks) this.locked = this.columns.length;
  }
}

/** The Ritz values after some steps, converged or not. */
export function ritzValues(
  operator: Operator,
  size: number,
  steps: number,
): Omit<RitzPair, "parts">[] {
  const space = new KrylovSpace(operator, size);
  space.begin();
  while (space.active < steps && space.lengths.at(-1) !== 0) space.grow();
  return space.ritzPairs();
}

/** The first pairs that make up `count` eigenvalues. */
function leading<Pair extends Eigenpair>(pairs: readonly Pair[], count: number): Pair[] {
  let sum = 0;
  return pairs.filter(({ parts }) => (sum += parts.length) - parts.length < count);
}

/**
 * A bound on the start vector's component along an eigenvector for μ: with p the characteristic
 * polynomial of H, ‖p(A) v‖ is the product of the lengths, and that component grows by p(μ).
 */
function hiddenShare(μ: Eigenpair, ritz: readonly Eigenpair[], lengths: readonly number[]): number {
  const distances = ritz.flatMap(({ real, imag }) =>
    (imag ? [imag, -imag] : [0]).map((each) => Math.hypot(μ.real - real, μ.imag - each)),
  );
  return distances.reduce((share, distance, i) => (share * lengths[i]) / distance, 1);
}

/**
 * An orthonormal basis Q and a matrix R with A Q = Q R, whose eigenvalues include the `count` largest of
 * A, each as often as it occurs. There are fewer if A has no more that are not zero.
 */
export function dominantSubspace(
  operator: Operator,
  size: number,
  count: number,
): { basis: Float64Array[]; projection: Matrix } {
  const space = new KrylovSpace(operator, size);
  const room = Math.max(40, 2 * count + 30);
  let found: Eigenpair[] = [];

  /** Locks more eigenvalues, or returns false if there are none to add. */
  function search(): boolean {
    const isFull = found.flatMap(({ parts }) => parts).length >= count;
    const least = isFull ? modulus(found[found.length - 1]) * (1 + 100 * tolerance) : 0;
    // A further copy of the least would not be among those that are wanted.
    const suspects = found.filter((pair) => modulus(pair) > least);
    if ((isFull && suspects.length === 0) || !space.begin()) return false;
    for (let restarts = 0; restarts <= mostRestarts;) {
      space.grow();
      const { active, lengths } = space;
      const isExhausted = lengths.at(-1) === 0;
      const isDue = active % (isFull ? 2 : 4) === 0 && (isFull || active > count + 4);
      if (!isDue && !isExhausted && active < room) continue;
      const ritz = space.ritzPairs();
      const all = [...found, ...ritz].sort((a, b) => modulus(b) - modulus(a));
      const zero = negligible * modulus(all[0]);
      const best = leading(all, count).filter((pair) => modulus(pair) > zero);
      const wanted = ritz.filter((pair) => best.includes(pair) && modulus(pair) > least);
      const hasConverged = (pair: RitzPair): boolean =>
        pair.residual <= tolerance * modulus(pair) + zero / 100;
      if (wanted.length === 0) {
        const isRuledOut = (μ: Eigenpair): boolean =>
          restarts === 0 && hiddenShare(μ, ritz, lengths) < risk / Math.sqrt(size);
        if (hasConverged(ritz[0]) || (isFull && suspects.every(isRuledOut))) return false;
      } else if (wanted.every(hasConverged)) {
        space.keep(wanted, true);
        found = leading(eigenpairsOf(space.block(0, space.locked)), count);
        return true;
      }
      if (active < room) continue;
      space.keep(leading(ritz, (room + Math.min(count, wanted.length)) / 2 - 2), false);
      restarts++;
    }
    throw new SolveError(
      `The eigenvalues did not converge in ${mostRestarts} restarts of Arnoldi's method: many lie about as far from the shift. Give "near" closer to those that you want.`,
    );
  }

  while (search());
  if (space.locked === 0) return { basis: [], projection: new Matrix(0, 0) };
  return { basis: space.basis.slice(0, space.locked), projection: space.block(0, space.locked) };
}
