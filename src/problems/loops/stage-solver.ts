import { weakForm } from "../../fem/form.js";
import type { Term } from "../../fem/integrand.js";
import { fieldsOfVector, type Layout, layoutOf, unknownsOn } from "../../fem/layout.js";
import { takeSnapshot } from "../../fem/sample.js";
import { FormSolver, NonFiniteError } from "../../fem/solve.js";
import type { Cut } from "../../geometry/cut.js";
import { largestCell } from "../../mesh/cell-map.js";
import type { FacetSet } from "../../mesh/sets.js";
import { withCaseTerms } from "../case-terms.js";
import { checkFinite } from "../checks.js";
import type { Equation, Fields, Stage } from "../equation.js";
import { readMeasures } from "../measures/measures.js";
import type { Frame, Metrics } from "../problem.js";
import type { Setting } from "../setting.js";

/** In a time step, where the guess is already close, a linear solve need not reach round-off. */
const stepTolerance = 1e-10;

/** The keys under `solver`. */
export function readIteration({ spec, formulas }: Setting): {
  tolerance: number;
  maxIterations: number;
} {
  return {
    tolerance: formulas.number(spec.solver.tolerance, ["solver", "tolerance"], {
      above: 0,
      max: 0.1,
    }),
    maxIterations: formulas.number(spec.solver.iterations, ["solver", "iterations"], {
      whole: true,
      min: 1,
    }),
  };
}

/** A scheme may alternate between the two, so each keeps its own matrix and factors. */
type SolveKind = "implicit" | "explicit";

/** The size of the largest cut cell or, if no cell is cut, of the largest in use. */
export function sizeAtCut({ mesh, cutCells, activeCells, exteriorCells }: Cut): number {
  const cells = [cutCells, activeCells].find(({ indices }) => indices.length > 0) ?? exteriorCells;
  return largestCell(mesh, cells.indices);
}

/** Solves an equation stage after stage, and turns each solution into metrics and frames. */
export class StageSolver {
  readonly equation: Equation;
  readonly layout: Layout;
  /** The one that was used last. */
  private solver?: FormSolver;
  private readonly solvers = new Map<SolveKind, FormSolver>();
  /** The facets that the solvers' pattern has room for. */
  private reserved?: FacetSet;
  private readonly userMeasures: (stage: Stage, fields: Fields) => Metrics;
  private readonly newton: { tolerance: number; maxIterations: number };

  constructor(
    readonly setting: Setting,
    equation: Equation,
  ) {
    this.equation = withCaseTerms(setting, equation);
    this.layout = layoutOf(equation.unknowns);
    this.userMeasures = readMeasures(setting, equation);
    this.newton = readIteration(setting);
  }

  /** Improves `state` until it solves the stage's weak form, or else the given terms. */
  solve(
    stage: Stage,
    state: Float64Array,
    given?: readonly Term[],
    kind: SolveKind = "implicit",
  ): void {
    const { equation } = this;
    const { motion, context } = this.setting;
    const timer = context.stopwatch.time.bind(context.stopwatch);
    // Reading the terms is what computes the cut's quadrature.
    const terms = given ?? timer("geometry", () => equation.terms(stage));
    const form = timer("assembly", () => weakForm(equation.unknowns, equation.tests).addAll(terms));
    if (this.reserved !== motion.cover.facets) this.dispose();
    this.reserved = motion.cover.facets;
    this.solver =
      this.solvers.get(kind) ??
      new FormSolver(form, {
        reservedFacets: this.reserved,
        timer,
      });
    this.solvers.set(kind, this.solver);
    const judged = equation.judgedCells?.(stage);
    try {
      this.solver.solve(form, state, {
        ...this.newton,
        changingCells: stage.changingNow ?? motion.changingSoon ?? motion.changingCells,
        judged: judged && unknownsOn(this.layout, () => judged),
        reuseJacobian: stage.rate !== undefined,
        linearTolerance: stage.rate ? stepTolerance : 0,
        activeCells: (unknown) => equation.activeCells(stage, unknown),
        freeConstants: timer("assembly", () => equation.freeConstants?.(stage)),
      });
    } catch (error) {
      if (error instanceof NonFiniteError) this.checkData(stage);
      throw error;
    }
  }

  checkData(stage: Stage): void {
    for (const datum of this.equation.data(stage)) checkFinite(datum, stage.t);
  }

  /** Marks the unknowns that take part in a stage. */
  activeUnknowns(stage: Stage): Uint8Array {
    return unknownsOn(this.layout, (unknown) => this.equation.activeCells(stage, unknown));
  }

  metrics(stage: Stage, state: Float64Array): Metrics {
    const fields = fieldsOfVector(this.layout, state);
    const wanted = this.setting.spec.report.includes("conditionNumber");
    return {
      ...this.equation.metrics(stage, fields),
      ...this.userMeasures(stage, fields),
      ...(wanted && this.solver && { conditionNumber: this.solver.conditionNumber() }),
      h: sizeAtCut(stage.cut),
    };
  }

  frame(
    stage: Stage,
    state: Float64Array,
  ): Pick<Frame, "unknowns" | "nonzeros" | "snapshot" | "solution"> {
    const fields = fieldsOfVector(this.layout, state);
    return {
      solution: { cut: stage.cut, fields },
      unknowns: this.layout.size - (this.solver?.inactive.length ?? 0),
      nonzeros: this.solver?.nonzeros ?? 0,
      snapshot: () => takeSnapshot(stage.cut, this.equation.regions(fields)),
    };
  }

  dispose(): void {
    for (const solver of this.solvers.values()) solver.dispose();
    this.solvers.clear();
  }
}
