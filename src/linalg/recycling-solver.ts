import { analyze, type Analysis } from "./analysis.js";
import { DirectSolver } from "./direct-solver.js";
import { SingularMatrixError } from "./errors.js";
import type { LinearMap } from "./gmres.js";
import { LocalCorrection } from "./local-correction.js";
import { factorCost } from "./ordering/costs.js";
import { Renewal } from "./renewal.js";
import type { Coordinates, SparseMatrix, SparsePattern } from "./sparse.js";

export interface RecyclingStatistics {
  /** Of the whole matrix. */
  readonly factorizations: number;
  /** Passes through the factors of the whole matrix. */
  readonly iterations: number;
}

type Age = "fresh" | "old" | "due";

/** In the units of `factorCost`. */
function iterationCost({ panelEntries, pattern }: Analysis): number {
  return 2 * panelEntries + 3 * pattern.columns.length + 40 * pattern.size;
}

/** About what fresh factors take for one matrix, when it is not yet known. */
const FRESH_ITERATIONS = 2;
const MOST_ITERATIONS = 60;

/**
 * Solves a sequence of systems on one pattern by GMRES with the factors of an earlier matrix,
 * corrected by newer factors of the region's block. It renews each when that is cheaper over the run.
 */
export class RecyclingSolver {
  private readonly analysis: Analysis;
  private readonly coordinates?: Coordinates;
  private direct?: DirectSolver;
  private local?: LocalCorrection;
  /** The factors of the whole and of the block, beside the present matrix. */
  private whole: Age | "no matrix" = "no matrix";
  private block: Age = "due";
  private factorizations = 0;
  private recycledIterations = 0;
  private readonly wholeRenewal = new Renewal();
  private readonly blockRenewal = new Renewal();

  constructor(pattern: SparsePattern, coordinates?: Coordinates) {
    this.coordinates = coordinates;
    this.analysis = analyze(pattern, coordinates);
    this.direct = new DirectSolver(this.analysis);
  }

  get statistics(): RecyclingStatistics {
    const iterations = this.recycledIterations + (this.direct?.iterations ?? 0);
    return { factorizations: this.factorizations, iterations };
  }

  get roundOff(): number {
    return this.live().roundOff;
  }

  /** Names the unknowns whose rows change strongly from one matrix to the next. */
  setRegion(region?: Int32Array): void {
    const { matrix } = this.live();
    const unknowns = Int32Array.from(new Set(region)).sort();
    const stray = unknowns.find((unknown) => unknown < 0 || unknown >= matrix.pattern.size);
    if (stray !== undefined)
      throw new RangeError(`The region lists ${stray}, which is no unknown.`);
    this.local?.dispose();
    this.local = undefined;
    this.block = "due";
    // What has changed in the old region is mended no longer.
    if (this.whole !== "no matrix") this.whole = "due";
    if (unknowns.length === 0) return;
    const local = new LocalCorrection(matrix, unknowns, this.coordinates);
    // A region that is most of the system costs more than factoring everything.
    const cost = ({ analysis }: LocalCorrection): number =>
      factorCost(analysis) + 2 * FRESH_ITERATIONS * iterationCost(analysis);
    if (cost(local) < factorCost(this.analysis)) this.local = local;
    else local.dispose();
  }

  /** Where the next matrix may be assembled, to spare a copy. `update` must follow before any solve. */
  get storage(): SparseMatrix {
    return this.live().matrix.storage;
  }

  /** Takes the matrix's present values. */
  update(matrix: SparseMatrix): void {
    this.live().matrix.load(matrix);
    const { wholeRenewal, blockRenewal } = this;
    if (this.whole !== "fresh" && this.whole !== "old") {
      this.whole = "due";
      return;
    }
    const hasBlock = this.local !== undefined && this.block !== "due";
    this.block = hasBlock && !blockRenewal.isDue() ? "old" : "due";
    const isDue =
      this.block === "due" && wholeRenewal.isDue(hasBlock ? blockRenewal.meanCost : undefined);
    this.whole = isDue ? "due" : "old";
    wholeRenewal.reuse();
    blockRenewal.reuse();
  }

  /** The scaled residual falls to `relativeTolerance` times the scaled b; 0 means to round-off. */
  solve(b: Float64Array, relativeTolerance: number): Float64Array {
    this.live();
    if (this.whole === "no matrix") throw new Error("Call update(matrix) before the first solve.");
    if (!(relativeTolerance >= 0)) throw new RangeError("The tolerance must be zero or more.");
    if (this.whole === "old") {
      const x = this.solveWithOldFactors(b, relativeTolerance);
      if (x) return x;
      this.wholeRenewal.fail();
    }
    return this.solveWithFreshFactors(b, relativeTolerance, false);
  }

  /** Solves with the transpose, to round-off. */
  solveTransposed(b: Float64Array): Float64Array {
    return this.solveWithFreshFactors(b, 0, true);
  }

  /** Makes the next solve factor its matrix: for many right-hand sides, or where that will differ much. */
  renew(): void {
    if (this.whole !== "no matrix") this.whole = "due";
  }

  private solveWithFreshFactors(
    b: Float64Array,
    tolerance: number,
    transposed: boolean,
  ): Float64Array {
    const direct = this.live();
    const isFresh = this.whole === "fresh";
    // They stay due if this throws.
    this.whole = this.block = "due";
    if (!isFresh) {
      direct.factor();
      this.factorizations++;
      this.wholeRenewal.renew(factorCost(this.analysis));
    }
    const before = direct.iterations;
    const x = direct.solve(b, tolerance, transposed);
    this.whole = "fresh";
    this.wholeRenewal.charge((direct.iterations - before) * iterationCost(this.analysis));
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

  private solveWithOldFactors(b: Float64Array, tolerance: number): Float64Array | undefined {
    const { local } = this;
    if (local && this.block === "old") {
      const x = this.iterate(b, tolerance, factorCost(local.analysis));
      if (x) return x;
      this.blockRenewal.fail();
    }
    if (this.block !== "fresh") {
      const direct = this.live();
      direct.matrix.scale(direct.scaling === "symmetric" ? "balanced" : direct.scaling);
      try {
        local?.factor(direct.precision);
      } catch (error) {
        if (error instanceof SingularMatrixError) return undefined;
        throw error;
      }
      const cost = local ? factorCost(local.analysis) : 0;
      this.blockRenewal.renew(cost);
      this.wholeRenewal.charge(cost);
      this.block = "fresh";
    }
    return this.iterate(b, tolerance, factorCost(this.analysis));
  }

  /** Gives up when it has spent much more than the `renewalCost` that it is meant to save. */
  private iterate(
    b: Float64Array,
    tolerance: number,
    renewalCost: number,
  ): Float64Array | undefined {
    const { local, analysis } = this;
    const { factors, refinement } = this.live();
    const whole: LinearMap = (r, out) => factors.apply(r, out);
    const inverse: LinearMap = local ? (r, out) => local.apply(whole, r, out) : whole;
    const cost = iterationCost(analysis) + (local ? 2 * iterationCost(local.analysis) : 0);
    const budget = Math.min(MOST_ITERATIONS, Math.ceil(renewalCost / cost) + 4);
    const x = new Float64Array(analysis.pattern.size);
    const { converged, iterations, reduction } = refinement.improve(
      x,
      b,
      inverse,
      tolerance,
      budget,
    );
    this.recycledIterations += iterations;
    for (const renewal of [this.wholeRenewal, this.blockRenewal]) renewal.charge(iterations * cost);
    // A singular matrix can make x so large that any residual passes for round-off. Only new factors
    // can tell.
    return converged && reduction <= Math.max(tolerance, 1e-6) ? x : undefined;
  }
}
