// Pseudo-arclength continuation (Keller, 1977): a step along the tangent of a branch of solutions F(u, λ) = 0,
// and a correction within the plane across it. Unlike a step in λ, that passes a fold.
import { fieldsOfVector, type Layout, unknownsOn, vectorOfFields } from "../fem/layout.js";
import { Linearizer } from "../fem/pencil.js";
import { extrapolatedTo, sameNumbers } from "../fem/transfer.js";
import { GeometryError } from "../geometry/errors.js";
import { SolveError } from "../linalg/errors.js";
import { NewtonError } from "../linalg/newton.js";
import { type Pencil, regularFactors, type Shifted } from "../linalg/spectrum.js";
import { addScaled, combination, dot, maxNorm, norm, scaleBy } from "../linalg/vector.js";
import { cellSetOf } from "../mesh/sets.js";
import { type EigenvalueOptions, pencilOf } from "./eigenproblem.js";
import { CaseError } from "./errors.js";
import { type Instant, subdomainOf } from "./geometry/domain.js";
import type { System } from "./system.js";

export interface Member {
  readonly system: System;
  readonly instant: Instant;
}

/** The equations for each value of a parameter. A member holds until the next is asked for. */
export interface Family {
  at(value: number): Member;
  /** Whether the members have spaces of their own, as they do if the parameter moves a boundary. */
  readonly hasOwnSpaces?: boolean;
}

/** (u, λ), or a change of them. */
export interface Pair {
  readonly value: number;
  readonly vector: Float64Array;
  /** The parameter's value whose spaces the vector belongs to. */
  readonly on: number;
}

/** A solution, with the direction of its branch. */
export interface Point extends Pair {
  readonly tangent: Pair;
}

/** Finds the solution in the plane through a guess that is orthogonal to a direction. */
export type Corrector = (guess: Pair, normal: Pair) => Pair & { readonly iterations: number };

/** What the steps have taught, as plain data. */
export interface Pace {
  /** The share of a full step that the next may take. */
  share: number;
  /** The root mean square by which a full step may change the fields; 0 while they have not changed. */
  stride: number;
  /** By how much they have changed along the branch. */
  travelled: number;
}

/** Whether an error says that there is no solution to be had at some value. */
export const isSetback = (error: unknown): error is Error =>
  [SolveError, CaseError, GeometryError].some((kind) => error instanceof kind);

/** Of the parameter, relative to its size, in a difference quotient. */
const increment = 1e-6;
/** The turn of the tangent in one step, in radians: what is aimed at, and what is accepted. */
const [aimedTurn, greatestTurn] = [0.25, 0.5];
/** A step this short may turn a corner. Below the second share, the step has collapsed. */
const [cornerShare, leastShare] = [1e-3, 1e-6];
/** A Jacobian is kept while each correction is at most this fraction of the one before. */
const slowContraction = 0.15;
const mostJacobians = 8;

const weightsBySystem = new WeakMap<System, Float64Array>();

/** Of the degrees of freedom in a mean. Pressures and global unknowns follow the others, and cut cells reach outside. */
function meanWeightsOf({ system, instant }: Member): Float64Array {
  const layout = system.layout(instant);
  const counted = unknownsOn(layout, (name) => {
    const unknown = system.formulation.unknowns.find((each) => each.name === name);
    if (!unknown || unknown.isGlobal || unknown.declaration.pressure)
      return cellSetOf(system.setup.mesh, []);
    const { interiorCells } = subdomainOf(instant, unknown.region).cut;
    const isThin = unknown.surface !== undefined || interiorCells.indices.length === 0;
    return isThin ? system.formulation.activeCells(instant, name) : interiorCells;
  });
  if (!counted.includes(1)) counted.fill(1);
  const count = counted.reduce((sum, each) => sum + each, 0);
  return Float64Array.from(counted, (each) => each / count);
}

export class Arclength {
  pace: Pace = { share: 1, stride: 0, travelled: 0 };
  private readonly linearizer: Linearizer;
  private readonly linearized = new WeakMap<Pair, { pencil: Pencil; factors: Shifted }>();

  /**
   * @param step The most that one step changes the parameter. Lengths are in such steps and in strides.
   * @param mass For the stability of points.
   */
  constructor(
    readonly family: Family,
    readonly system: System,
    readonly step: number,
    private readonly mass?: EigenvalueOptions,
  ) {
    this.linearizer = new Linearizer(system.setup.timer);
  }

  private layoutAt(value: number): Layout {
    const { system, instant } = this.family.at(value);
    return system.layout(instant);
  }

  /** Whether the degrees of freedom at two values are numbered alike. */
  isAlike(a: number, b: number): boolean {
    if (a === b || !this.family.hasOwnSpaces) return true;
    const [first, second] = [a, b].map((value) => this.layoutAt(value));
    return (
      first.size === second.size &&
      first.blocks.every(({ space }, i) =>
        sameNumbers(space.cellNodes, second.blocks[i].space.cellNodes),
      )
    );
  }

  /** The same functions in the spaces of another value. The multipliers of conditions do not follow. */
  carried(pair: Pair, on: number): Pair {
    if (this.isAlike(pair.on, on)) return { value: pair.value, vector: pair.vector, on };
    const [fields, layout] = [
      fieldsOfVector(this.layoutAt(pair.on), pair.vector),
      this.layoutAt(on),
    ];
    const moved = layout.blocks
      .slice(0, this.system.formulation.unknowns.length)
      .map(({ name, space }) => [
        name,
        space.isGlobal ? fields[name] : extrapolatedTo(fields[name], space),
      ]);
    return { value: pair.value, vector: vectorOfFields(layout, Object.fromEntries(moved)), on };
  }

  /** In the spaces of the first. */
  sum(...terms: (readonly [weight: number, pair: Pair])[]): Pair {
    const [[, { on, vector: like }]] = terms;
    const vector = new Float64Array(like.length);
    for (const [weight, pair] of terms) addScaled(vector, weight, this.carried(pair, on).vector);
    return {
      value: terms.reduce((sum, [weight, { value }]) => sum + weight * value, 0),
      vector,
      on,
    };
  }

  /** The vector whose product with another is the mean product of their fields. */
  private meanWeights({ vector, on }: Pair): Float64Array {
    const { system, instant } = this.family.at(on);
    const weights = weightsBySystem.get(system) ?? meanWeightsOf({ system, instant });
    weightsBySystem.set(system, weights);
    return vector.map((value, i) => value * weights[i]);
  }

  rootMeanSquare(pair: Pair): number {
    return Math.sqrt(dot(this.meanWeights(pair), pair.vector));
  }

  /** The root mean square about the mean. */
  private spreadOf(pair: Pair): number {
    const mean = this.meanWeights(pair).reduce((sum, each) => sum + each, 0);
    return this.rootMeanSquare({ ...pair, vector: pair.vector.map((value) => value - mean) });
  }

  /** The pair whose plain product with another is their inner product. */
  covector(pair: Pair): Pair {
    const vector = this.meanWeights(pair);
    scaleBy(vector, this.pace.stride && this.pace.stride ** -2);
    return { value: pair.value / this.step ** 2, vector, on: pair.on };
  }

  inner(a: Pair, b: Pair): number {
    const { value, vector } = this.covector(a);
    return value * b.value + dot(vector, this.carried(b, a.on).vector);
  }

  length(pair: Pair): number {
    return Math.sqrt(this.inner(pair, pair));
  }

  distance(a: Pair, b: Pair): number {
    return this.length(this.sum([1, a], [-1, b]));
  }

  /** F, in the spaces of the pair's own value. */
  residual(pair: Pair): Float64Array {
    const { vector } = this.carried(pair, pair.value);
    const { system, instant } = this.family.at(pair.value);
    const residual = this.linearizer.residual(system.form(instant), vector);
    if (Number.isFinite(norm(residual))) return residual;
    throw new SolveError("A term of the weak form is not finite.");
  }

  /** ∂F/∂λ by a difference of two values that cut the same cells, since F jumps where those change. */
  slope(pair: Pair, residual = this.residual(pair)): Float64Array {
    const { value } = pair;
    const δ = increment * Math.max(Math.abs(value), this.step);
    const cutCells = (at: number): string =>
      String(this.family.at(at).instant.cuts.map((cut) => cut.cutCells.indices.length));
    let failure: unknown = new SolveError(
      "The cut cells change with every change of the parameter.",
    );
    for (const [from, to] of [
      [value, value + δ],
      [value, value - δ],
      [value + δ, value + 2 * δ],
    ]) {
      try {
        if (!this.isAlike(from, to) || cutCells(from) !== cutCells(to)) continue;
        const base = this.carried(pair, from);
        const vector = this.residual({ ...base, value: to });
        addScaled(vector, -1, from === value ? residual : this.residual({ ...base, value: from }));
        scaleBy(vector, 1 / (to - from));
        return this.carried({ value, vector, on: from }, value).vector;
      } catch (error) {
        if (!isSetback(error)) throw error;
        failure = error;
      }
    }
    throw failure;
  }

  /** A linearizer of the caller's own keeps its factors while the branch goes on. */
  pencil(pair: Pair, linearizer = this.linearizer): Pencil {
    const { vector } = this.carried(pair, pair.value);
    const { system, instant } = this.family.at(pair.value);
    return pencilOf(linearizer, system, instant, vector, this.mass);
  }

  /** The Jacobian of a pair with its factors, which are kept with the pair. At a fold it is singular, and they are nearly its own. */
  linearizedAt(pair: Pair, factor = regularFactors): { pencil: Pencil; factors: Shifted } {
    if (!this.linearized.has(pair)) {
      const pencil = this.pencil(pair);
      this.linearized.set(pair, { pencil, factors: factor(pencil) });
    }
    return this.linearized.get(pair) as { pencil: Pencil; factors: Shifted };
  }

  /** The size of a correction over what the tolerance allows. */
  excess(change: Float64Array, shift: number, { vector, value }: Pair): number {
    const size = Math.max(maxNorm(vector), this.pace.stride);
    const shares = [
      maxNorm(change) / size || 0,
      Math.abs(shift) / Math.max(Math.abs(value), this.step),
    ];
    return Math.max(...shares) / this.system.setup.method.tolerance;
  }

  /**
   * A pair less its correction, but for the part along the softest mode, which has no bound at a fold. Where the
   * boundary moves, its penalties would swamp ∂F/∂λ with whatever a guess lacks of the boundary conditions.
   */
  private settled(pair: Pair, change: Float64Array, along: Pair, factors: Shifted): Pair {
    const soft = factors.solve(this.meanWeights(along));
    const weights = this.meanWeights({ ...pair, vector: soft });
    const share = dot(weights, change) / dot(weights, soft) || 0;
    return { ...pair, vector: combination([pair.vector, change, soft], [1, -1, share]) };
  }

  /** Newton's method on F and the plane, by block elimination. A Jacobian serves while it contracts well. */
  readonly newton: Corrector = (guess, normal) => {
    const { maxIterations } = this.system.setup.method;
    const residuals: number[] = [];
    let jacobian: { on: number; factors: Shifted; response: Float64Array } | undefined;
    let [pair, previous, jacobians] = [guess, Infinity, 0];
    for (let iterations = 1; iterations <= maxIterations; iterations++) {
      pair = this.carried(pair, pair.value);
      const residual = this.residual(pair);
      residuals.push(norm(residual));
      if (residuals.at(-1) === 0) return { ...pair, iterations: iterations - 1 };
      if (jacobian && !this.isAlike(jacobian.on, pair.on))
        [jacobian, previous] = [undefined, Infinity];
      // The Jacobian of a cut changes wholly as the cut moves by a cell.
      const hasMoved =
        this.family.hasOwnSpaces && Math.abs(pair.on - (jacobian?.on ?? 0)) > 1e-4 * this.step;
      const isFresh = !jacobian || hasMoved;
      if (isFresh && ++jacobians > mostJacobians)
        throw new NewtonError("it converges too slowly", residuals);
      const factors: Shifted = jacobian && !isFresh ? jacobian.factors : this.pencil(pair).factor();
      const change = factors.solve(residual);
      const along = this.carried(normal, pair.on);
      const across = this.covector(along);
      if (!jacobian || isFresh) {
        const slope = this.family.hasOwnSpaces
          ? this.slope(this.settled(pair, change, along, factors))
          : this.slope(pair, residual);
        jacobian = { on: pair.on, factors, response: factors.solve(slope) };
      }
      const shift =
        dot(across.vector, change) / (across.value - dot(across.vector, jacobian.response));
      addScaled(change, shift, jacobian.response);
      const next = this.sum(
        [1, pair],
        [1, { value: shift, vector: change.map((x) => -x), on: pair.on }],
      );
      const excess = this.excess(change, shift, next);
      const rate = excess / previous;
      // A correction that no longer shrinks, though it is tiny, is round-off.
      const isDone = excess <= 1 || (previous < Infinity && excess * rate <= 0.3 && rate < 0.5);
      if (isDone || (rate > 0.5 && isFresh && excess < 100))
        return { ...this.carried(next, next.value), iterations };
      if (!(rate < (isFresh ? 1.5 : 1)) && excess >= 100)
        throw new NewtonError("its corrections do not shrink", residuals);
      if (rate > slowContraction && !isFresh) jacobian = undefined;
      [pair, previous] = [next, excess];
    }
    throw new NewtonError(`it did not converge in ${maxIterations} iterations`, residuals, true);
  };

  /** A solution with its tangent, which points to the same side as a direction. */
  pointAt({ value, vector }: Pair, direction: Pair): Point {
    const point = { value, vector, on: value, tangent: direction };
    const { factors } = this.linearizedAt(point, (pencil) => pencil.factor());
    const rate = factors.solve(this.slope(point));
    const rising = { value: -1, vector: rate, on: value };
    point.tangent = this.sum([this.inner(rising, direction) < 0 ? -1 : 1, rising]);
    return point;
  }

  /** One step. Throws if the corrector fails, or ends so far from the prediction that it may have left the branch. */
  private attempt(from: Point, correct: Corrector): Point & { iterations: number } {
    const { pace } = this;
    const { tangent } = from;
    const speed = Math.max(
      Math.abs(tangent.value) / this.step,
      pace.stride && this.rootMeanSquare(tangent) / pace.stride,
    );
    const guess = this.sum([1, from], [pace.share / speed, tangent]);
    const corrected = correct(guess, tangent);
    const moved = this.rootMeanSquare(this.sum([1, from], [-1, corrected]));
    const least = Math.max(0.02 * this.rootMeanSquare(corrected), 1e-6 * maxNorm(corrected.vector));
    pace.stride ||= Math.max(moved / pace.share, least);
    // Where the cut cells change, a branch jumps by the discretization error, and no short step smooths that.
    const isRough = this.family.hasOwnSpaces === true;
    if (isRough) pace.stride = Math.max(pace.stride, 0.3 * this.spreadOf(corrected));
    const isShort = pace.share < cornerShare;
    const allowed = Math.max(isShort || isRough ? 0.1 : 0, 0.4 * this.distance(from, guess));
    if (this.distance(guess, corrected) > (isShort && isRough ? 1 : allowed))
      throw new SolveError("The corrector finds only solutions that lie far from the branch.");
    const point = this.pointAt(corrected, tangent);
    const cosine =
      this.inner(tangent, point.tangent) / this.length(tangent) / this.length(point.tangent);
    const turn = Math.acos(Math.min(1, cosine));
    const slack = isRough && pace.share < 0.2 ? 2.5 : 1;
    if (turn > slack * greatestTurn && !isShort)
      throw new SolveError("The branch turns too sharply.");
    pace.share = Math.min(1, pace.share * Math.max(0.5, Math.min(2, (slack * aimedTurn) / turn)));
    pace.travelled += moved;
    pace.stride = Math.max(pace.stride, 0.2 * pace.travelled);
    return Object.assign(point, { iterations: corrected.iterations });
  }

  /** The next point, by as long a step as works. If the step collapses, it throws what the last attempt met. */
  advance(from: Point, correct: Corrector = this.newton): Point & { iterations: number } {
    for (;;) {
      const before = { ...this.pace };
      try {
        return this.attempt(from, correct);
      } catch (error) {
        this.pace = { ...before, share: before.share / 3 };
        if (!isSetback(error) || this.pace.share < leastShare) throw error;
      }
    }
  }

  /** The cubic through two points and their tangents, at a share of the way. */
  between(a: Point, b: Point, θ: number): Pair {
    const chord = this.distance(a, b);
    const [first, second] = [a, b].map(({ tangent }) => chord / this.length(tangent));
    const blend = θ * θ * (3 - 2 * θ);
    return this.sum(
      [1 - blend, a],
      [blend, b],
      [first * θ * (1 - θ) ** 2, a.tangent],
      [-second * θ * θ * (1 - θ), b.tangent],
    );
  }

  dispose(): void {
    this.linearizer.dispose();
  }
}
