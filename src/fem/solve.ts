import { conditionNumber } from "../linalg/condition.js";
import { SolveError } from "../linalg/errors.js";
import {
  type FirstStep,
  newton,
  type NewtonOptions,
  type NonlinearSystem,
} from "../linalg/newton.js";
import { RecyclingSolver } from "../linalg/recycling-solver.js";
import type { SparseMatrix } from "../linalg/sparse.js";
import { addScaled, norm } from "../linalg/vector.js";
import type { CellSet, FacetSet } from "../mesh/sets.js";
import { Assembler, patternOf } from "./assembler.js";
import {
  anchorOf,
  type FreeConstant,
  holdUnknowns,
  isFree,
  removeMean,
  spreadDefect,
  spreadingExactly,
  withoutUnknowns,
} from "./constraints.js";
import type { Field } from "./field.js";
import type { WeakForm } from "./form.js";
import { fieldsOfVector, layoutOf, unknownCoordinates, unknownsOn } from "./layout.js";

/** Runs some work, and may add its time to a phase. */
export type Timer = <Result>(phase: "assembly" | "solve", work: () => Result) => Result;

export interface FormSolverOptions {
  /** Facets that the facet terms of later forms may lie on. */
  readonly reservedFacets?: FacetSet;
  readonly timer?: Timer;
}

export interface SolveOptions extends NewtonOptions {
  /** The cells on which each unknown field lives this time; it is zero on the rest of its space. */
  readonly activeCells?: (field: string) => CellSet;
  /** The cells in which this form differs strongly from earlier ones, as where a body moves. */
  readonly changingCells?: CellSet;
  /** Each is set so that its mean is zero. */
  readonly freeConstants?: readonly FreeConstant[];
  /** The relative residual to which a linear form is solved; by default to round-off. */
  readonly linearTolerance?: number;
}

/** Data that are not finite somewhere. The caller may know which. */
export class NonFiniteError extends SolveError {}

function positionsOf(mask: Uint8Array, value: number): number[] {
  const positions: number[] = [];
  for (let i = mask.indexOf(value); i >= 0; i = mask.indexOf(value, i + 1)) positions.push(i);
  return positions;
}

/** One correction, and one more that confirms it. */
const quickIterations = 2;
/** About what it costs to refresh a lagged Jacobian. */
const iterationsPerRefresh = 2;

/** Solves a sequence of forms on the same spaces, keeping the pattern and, if it pays, the factors. */
export class FormSolver {
  /** The unknowns that the last solve left out, because no active cell has them. */
  inactive: readonly number[] = [];
  private held: readonly number[] = [];
  /** The form that the assembler has, unless its matrix has been changed in place. */
  private form?: WeakForm;
  private changingCells?: CellSet;
  private lagSlows = true;
  /** Newton iterations beyond the quick ones, since the lagged Jacobian was last refreshed. */
  private extraIterations = 0;
  private isUnchecked = true;
  private firstStep?: FirstStep;
  private readonly assembler: Assembler;
  private readonly linearSolver: RecyclingSolver;
  private readonly timer: Timer;

  constructor(form: WeakForm, { reservedFacets, timer }: FormSolverOptions = {}) {
    this.form = form;
    this.timer = timer ?? ((_, work) => work());
    const layout = layoutOf(form.unknowns);
    const pattern = this.timer("assembly", () => patternOf(form, reservedFacets));
    this.linearSolver = this.timer(
      "solve",
      () => new RecyclingSolver(pattern, unknownCoordinates(layout)),
    );
    const { storage } = this.linearSolver;
    this.assembler = this.timer("assembly", () => new Assembler(form, pattern, storage));
  }

  get nonzeros(): number {
    return this.assembler.pattern.columns.length;
  }

  /** Improves `state` in place until it solves the form. */
  solve(form: WeakForm, state: Float64Array, options: SolveOptions = {}): void {
    const { activeCells, freeConstants = [], linearTolerance = 0 } = options;
    const { assembler } = this;
    this.timer("assembly", () => {
      if (form !== this.form) assembler.use((this.form = form), this.linearSolver.storage);
      this.inactive = activeCells ? positionsOf(unknownsOn(assembler.layout, activeCells), 0) : [];
      this.held = [...this.inactive, ...freeConstants.map(anchorOf)];
      for (const unknown of this.inactive) state[unknown] = 0;
    });
    this.timer("solve", () => {
      this.follow(options.changingCells);
      const system = this.system(
        freeConstants,
        options.reuseJacobian === true && !assembler.isLinear,
      );
      if (assembler.isLinear) {
        const residual = new Float64Array(state.length);
        system.residual(state, residual);
        system.linearize(state);
        addScaled(state, -1, system.solveLinear(residual, linearTolerance));
      } else {
        const expected = options.reuseJacobian ? this.firstStep : undefined;
        const { iterations, firstStep } = newton(system, state, { ...options, expected });
        this.extraIterations =
          (this.lagSlows ? 0 : this.extraIterations) + Math.max(0, iterations - quickIterations);
        this.lagSlows = this.extraIterations >= iterationsPerRefresh;
        this.firstStep = options.reuseJacobian ? firstStep : undefined;
      }
      for (const constant of freeConstants) removeMean(constant, state);
    });
  }

  /** Of the last Jacobian, on the free unknowns and before any scaling. */
  conditionNumber(): number {
    const { dim, points } = unknownCoordinates(this.assembler.layout);
    const held = new Set(this.held);
    const coordinates = { dim, points: points.filter((_, i) => !held.has(Math.floor(i / dim))) };
    return conditionNumber(withoutUnknowns(this.linearSolver.storage, this.held), { coordinates });
  }

  dispose(): void {
    this.linearSolver.dispose();
  }

  private follow(cells: CellSet | undefined): void {
    if (!cells || cells === this.changingCells) return;
    this.changingCells = cells;
    const region = unknownsOn(this.assembler.layout, () => cells);
    this.linearSolver.setRegion(Int32Array.from(positionsOf(region, 1)));
  }

  private system(freeConstants: readonly FreeConstant[], lags: boolean): NonlinearSystem {
    const { assembler, linearSolver, held } = this;
    const delicate = freeConstants.filter(({ defectVaries }) => defectVaries);
    let solveSpreading: ReturnType<typeof spreadingExactly>;
    let isFirst = true;
    const load = (assemble: (jacobian: SparseMatrix) => void): void => {
      const jacobian = linearSolver.storage;
      this.timer("assembly", () => {
        assemble(jacobian);
        if (assembler.isLinear && held.length > 0) this.form = undefined;
        if (this.isUnchecked && !freeConstants.every((constant) => isFree(jacobian, constant))) {
          throw new SolveError(
            "A field is given a mean of zero, but the weak form does not leave it free up to a constant.",
          );
        }
        this.isUnchecked = false;
        solveSpreading = spreadingExactly(jacobian, delicate);
        holdUnknowns(jacobian, held);
      });
      linearSolver.update(jacobian);
    };
    return {
      residual: (state, out) =>
        this.timer("assembly", () => {
          assembler.residual(state, out);
          if (isFirst && !Number.isFinite(norm(out))) {
            throw new NonFiniteError(
              "A term of the weak form is not finite somewhere on its measure.",
            );
          }
          isFirst = false;
          for (const constant of freeConstants) spreadDefect(constant, out);
          for (const unknown of held) out[unknown] = 0;
        }),
      linearize: (state) =>
        load((jacobian) =>
          lags
            ? assembler.laggedJacobian(state, jacobian, true)
            : assembler.jacobian(state, jacobian),
        ),
      ...(lags &&
        !this.lagSlows && {
          approximate: (state) =>
            load((jacobian) => assembler.laggedJacobian(state, jacobian, false)),
        }),
      solveLinear: (residual, tolerance) =>
        solveSpreading((b) => linearSolver.solve(b, tolerance), residual),
    };
  }
}

/** Solves one form, starting from `state`, which becomes the solution. */
export function solve<Unknown extends string>(
  form: WeakForm<Unknown>,
  state: Float64Array = new Float64Array(layoutOf(form.unknowns).size),
  options?: SolveOptions,
): Record<Unknown, Field> {
  const solver = new FormSolver(form);
  try {
    solver.solve(form, state, options);
    return fieldsOfVector(layoutOf(form.unknowns), state) as Record<Unknown, Field>;
  } finally {
    solver.dispose();
  }
}
