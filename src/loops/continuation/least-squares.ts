// The corrector of Glowinski, Keller and Reinhart (INRIA report 141, 1982). With one fixed matrix A and
// A ξ = F(u, λ), it minimizes ½‖ξ‖² + ½ℓ², where ℓ is the distance from the plane, by Polak and Ribière's
// conjugate gradients. If A is positive definite the norm is that of A, as in the paper, and the number of
// iterations depends on neither mesh nor cut. Otherwise it is the sum of each field's mean square over that of the solution.
import {
  addScaled,
  type Arclength,
  combination,
  type Corrector,
  dot,
  isSetback,
  type Linearizer,
  maxNorm,
  norm,
  type Pair,
  productOf,
  type Shifted,
  SolveError,
} from "../../toolkit.js";

/** A is the Jacobian at the branch's start. After so many iterations of one correction, it is taken anew. */
const patience = 30;
const mostIterations = 100;

export class LeastSquares {
  /** Where A is taken. */
  anchor?: Pair;
  private factored?: { anchor: Pair; factors: Shifted };

  constructor(
    private readonly path: Arclength,
    private readonly linearizer: Linearizer,
  ) {}

  readonly correct: Corrector = (guess, normal) => {
    const { path } = this;
    let [pair, iterations] = [guess, 0];
    for (let isDone = false; !isDone;) {
      pair = path.carried(pair, pair.value);
      if (!this.anchor || !path.isAlike(this.anchor.on, pair.on)) this.anchor = pair;
      const { anchor } = this;
      if (this.factored?.anchor !== anchor)
        this.factored = { anchor, factors: path.pencil(anchor, this.linearizer).factor() };
      isDone = true;
      for (pair of this.descend(pair, normal, this.factored.factors)) {
        if (++iterations > mostIterations)
          throw new SolveError(
            `The conjugate gradients did not converge in ${mostIterations} iterations.`,
          );
        // It is also taken anew where the parameter changes the spaces.
        isDone = iterations % patience !== 0 && path.isAlike(anchor.on, pair.value);
        if (isDone) continue;
        this.anchor = undefined;
        break;
      }
    }
    return { ...this.path.carried(pair, pair.value), iterations };
  };

  /** For each degree of freedom, the size of its field. */
  private sizesOf({ vector, on }: Pair): Float64Array {
    const { system, instant } = this.path.family.at(on);
    const sizes = new Float64Array(vector.length);
    const least = 1e-4 * maxNorm(vector) || 1;
    for (const { first, space } of system.layout(instant).blocks) {
      const own = norm(vector.subarray(first, first + space.size)) / Math.sqrt(space.size);
      sizes.fill(Math.max(own, least), first, first + space.size);
    }
    return sizes;
  }

  /** The iterates. A vector's last entry is that of the parameter. */
  private *descend(start: Pair, normal: Pair, A: Shifted): Generator<Pair, void> {
    const { path } = this;
    const size = start.vector.length;
    const isDefinite = A.negatives === 0;
    const extended = (vector: Float64Array, last: number): Float64Array => {
      const all = new Float64Array(size + 1).fill(last, size);
      all.set(vector);
      return all;
    };
    const sizes = this.sizesOf(start);
    const weighted = (x: Float64Array, power: number): Float64Array =>
      x.map((value, i) => value * sizes[i] ** power);
    /** ξ = A⁻¹r, and ‖ξ‖². */
    const lifted = (r: Float64Array): [Float64Array, number] => {
      const ξ = A.solve(r);
      return [ξ, dot(ξ, isDefinite ? r : weighted(ξ, -2))];
    };
    let residual = path.residual(start);
    let slope = path.slope(start, residual);
    // A change of the parameter weighs as much as the change of ξ that it makes.
    const weight = lifted(slope)[1] || 1;
    const gradientOf = (derivative: Float64Array): Float64Array => {
      const own = derivative.subarray(0, size);
      return extended(isDefinite ? A.solve(own) : weighted(own, 2), derivative[size] / weight);
    };
    const across = path.covector(path.carried(normal, start.on));
    const plane = extended(across.vector, across.value);
    const unit = combination([plane], [dot(plane, gradientOf(plane)) ** -0.5]);

    let [pair, ℓ, [ξ, square]] = [start, 0, lifted(residual)];
    let last: Record<"derivative" | "gradient" | "direction", Float64Array> | undefined;
    while (square + ℓ * ℓ > 0) {
      const { jacobian } = path.pencil(pair);
      const adjoint = isDefinite ? ξ : A.solve(weighted(ξ, -2), true);
      const derivative = extended(productOf(jacobian, adjoint, true), dot(slope, adjoint));
      addScaled(derivative, ℓ, unit);
      const gradient = gradientOf(derivative);
      const γ = last
        ? (dot(derivative, gradient) - dot(derivative, last.gradient)) /
          dot(last.derivative, last.gradient)
        : 0;
      const direction = last && γ > 0 ? combination([gradient, last.direction], [1, γ]) : gradient;
      last = { derivative, gradient, direction };

      // The line search starts from the minimum for linear equations.
      const change = productOf(jacobian, direction.subarray(0, size));
      addScaled(change, direction[size], slope);
      const z = { value: direction[size], vector: direction.subarray(0, size), on: pair.on };
      const [from, cost, before, rise] = [pair, square + ℓ * ℓ, ℓ, dot(unit, direction)];
      let ρ = dot(derivative, direction) / (lifted(change)[1] + rise ** 2);
      const isSmall = (): boolean =>
        path.excess(combination([z.vector], [ρ]), ρ * z.value, from) <= 1 &&
        path.excess(ξ, 0, from) <= 1;
      if (isSmall()) return;
      for (let halvings = 0; ; halvings++, ρ /= 2) {
        if (halvings > 8)
          throw new SolveError("The least-squares cost has a minimum that is no solution.");
        [pair, ℓ] = [path.sum([1, from], [-ρ, z]), before - ρ * rise];
        try {
          if (!path.isAlike(start.on, pair.value)) break;
          [ξ, square] = lifted((residual = path.residual(pair)));
          if (square + ℓ * ℓ < cost) break;
        } catch (error) {
          if (!isSetback(error)) throw error;
        }
      }
      yield pair;
      slope = path.slope(pair, residual);
    }
  }
}
