import { analyze, type Analysis } from "./analysis.js";
import { DirectSolver } from "./direct-solver.js";
import { SingularMatrixError } from "./errors.js";
import type { LinearMap } from "./gmres.js";
import { LocalCorrection } from "./local-correction.js";
import { factorCost } from "./ordering/costs.js";
import type { Coordinates, SparseMatrix, SparsePattern } from "./sparse.js";

export interface RecyclingOptions {
  readonly coordinates?: Coordinates;
  /** The unknowns whose rows change strongly from one matrix to the next. */
  readonly region?: Int32Array;
}

export interface RecyclingStatistics {
  /** Of the whole matrix. */
  readonly factorizations: number;
  /** Passes through the factors of the whole matrix. */
  readonly iterations: number;
}

/** In the units of `factorCost`. */
function iterationCost({ panelEntries, pattern }: Analysis): number {
  return 2 * panelEntries + 3 * pattern.columns.length + 40 * pattern.size;
}

/** About what fresh factors take for one matrix, when it is not yet known. */
const FRESH_ITERATIONS = 2;
const MOST_ITERATIONS = 60;

/**
 * Solves a sequence of systems on one pattern by GMRES with the factors of an earlier matrix,
 * corrected by fresh factors of the region's block. It refactors when that is cheaper over the run.
 */
export class RecyclingSolver {
  private readonly analysis: Analysis;
  private readonly coordinates?: Coordinates;
  private direct?: DirectSolver;
  private local?: LocalCorrection;
  private state: "empty" | "unfactored" | "fresh" | "changed" | "corrected" = "empty";
  private factorizations = 0;
  private recycledIterations = 0;
  /** What the present factors have cost, for how many matrices, and what the last of them added. */
  private cycle = { cost: 0, matrices: 0, latest: 0 };
  /** Matrices to factor without trying old factors, and how many it will be if those fail again. */
  private pause = { remaining: 0, next: 0 };

  constructor(pattern: SparsePattern, { coordinates, region }: RecyclingOptions = {}) {
    this.coordinates = coordinates;
    this.analysis = analyze(pattern, coordinates);
    this.direct = new DirectSolver(this.analysis);
    this.setRegion(region);
  }

  get statistics(): RecyclingStatistics {
    const iterations = this.recycledIterations + (this.direct?.iterations ?? 0);
    return { factorizations: this.factorizations, iterations };
  }

  setRegion(region?: Int32Array): void {
    const { matrix } = this.live();
    const unknowns = Int32Array.from(new Set(region)).sort();
    const stray = unknowns.find((unknown) => unknown < 0 || unknown >= matrix.pattern.size);
    if (stray !== undefined)
      throw new RangeError(`The region lists ${stray}, which is no unknown.`);
    this.local?.dispose();
    this.local = undefined;
    if (this.state === "corrected") this.state = "changed";
    if (unknowns.length === 0) return;
    const local = new LocalCorrection(matrix, unknowns, this.coordinates);
    // A region that is most of the system costs more than factoring everything.
    const cost = ({ analysis }: LocalCorrection): number =>
      factorCost(analysis) + 2 * FRESH_ITERATIONS * iterationCost(analysis);
    if (cost(local) < factorCost(this.analysis)) this.local = local;
    else local.dispose();
  }

  /** Copies the matrix's present values. */
  update(matrix: SparseMatrix): void {
    this.live().matrix.load(matrix);
    if (this.state === "changed") return;
    const isRecyclable = this.state === "fresh" || this.state === "corrected";
    this.state = isRecyclable && !this.isRefactoringDue() ? "changed" : "unfactored";
  }

  /** The scaled residual falls to `relativeTolerance` times the scaled b; 0 means to round-off. */
  solve(b: Float64Array, relativeTolerance: number): Float64Array {
    const direct = this.live();
    if (this.state === "empty") throw new Error("Call update(matrix) before the first solve.");
    if (!(relativeTolerance >= 0)) throw new RangeError("The tolerance must be zero or more.");
    if (this.state === "changed" || this.state === "corrected") {
      const x = this.solveWithOldFactors(direct, b, relativeTolerance);
      if (x) return x;
    }
    if (this.state !== "fresh") {
      this.state = "unfactored";
      direct.factor();
      this.factorizations++;
      this.cycle = { cost: factorCost(this.analysis), matrices: 1, latest: 0 };
      this.state = "fresh";
    }
    const before = direct.iterations;
    this.state = "unfactored";
    const x = direct.solve(b, relativeTolerance);
    this.state = "fresh";
    this.charge((direct.iterations - before) * iterationCost(this.analysis));
    return x;
  }

  dispose(): void {
    this.recycledIterations = this.statistics.iterations;
    this.local?.dispose();
    this.direct?.dispose();
    this.local = this.direct = undefined;
  }

  private live(): DirectSolver {
    if (!this.direct) throw new Error("This solver has been disposed of.");
    return this.direct;
  }

  private charge(cost: number): void {
    this.cycle.cost += cost;
    this.cycle.latest += cost;
  }

  /** The mean cost per matrix is least if factors go as soon as a matrix costs more than the mean. */
  private isRefactoringDue(): boolean {
    const { cycle, pause } = this;
    const isDear = cycle.latest > cycle.cost / cycle.matrices;
    if (cycle.matrices > 2) pause.next = 0;
    else if (isDear) this.pauseRecycling();
    if (pause.remaining === 0) return isDear;
    pause.remaining--;
    return true;
  }

  /** Where factors do not outlive one matrix, they are tried ever more rarely. */
  private pauseRecycling(): void {
    this.pause = { remaining: this.pause.next, next: Math.min(2 * this.pause.next + 1, 31) };
  }

  private solveWithOldFactors(
    direct: DirectSolver,
    b: Float64Array,
    tolerance: number,
  ): Float64Array | undefined {
    const { local, analysis } = this;
    if (this.state === "changed") {
      direct.matrix.scale(direct.scaling === "symmetric" ? "balanced" : direct.scaling);
      try {
        local?.factor(direct.precision);
      } catch (error) {
        if (error instanceof SingularMatrixError) return undefined;
        throw error;
      }
      this.cycle.matrices++;
      this.cycle.latest = 0;
      this.charge(local ? factorCost(local.analysis) : 0);
      this.state = "corrected";
    }
    const whole: LinearMap = (r, out) => direct.factors.apply(r, out);
    const inverse: LinearMap = local ? (r, out) => local.apply(whole, r, out) : whole;
    const cost = iterationCost(analysis) + (local ? 2 * iterationCost(local.analysis) : 0);
    // No solve may spend much more on old factors than new ones would cost.
    const budget = Math.min(MOST_ITERATIONS, Math.ceil(factorCost(analysis) / cost) + 4);
    const x = new Float64Array(analysis.pattern.size);
    const { converged, iterations, reduction } = direct.refinement.improve(
      x,
      b,
      inverse,
      tolerance,
      budget,
    );
    this.recycledIterations += iterations;
    this.charge(iterations * cost);
    // A singular matrix can make x so large that any residual passes for round-off. Only new factors
    // can tell.
    if (converged && reduction <= Math.max(tolerance, 1e-6)) return x;
    if (this.cycle.matrices <= 2) this.pauseRecycling();
    return undefined;
  }
}
