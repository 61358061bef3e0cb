import { analyze, type Analysis } from "../linalg/analysis.js";
import { conditionNumber } from "../linalg/condition.js";
import { type Factorization, factorize } from "../linalg/factorization.js";
import { type SparseMatrix, zeroMatrix } from "../linalg/sparse.js";
import { type CellSet, type FacetSet, facetsBetween, growCells, union } from "../mesh/sets.js";
import { Assembler, patternOf } from "./assembler.js";
import { holdUnknowns, withoutUnknowns } from "./constraints.js";
import { cellsOf } from "./coverage.js";
import type { WeakForm } from "./form.js";
import { layoutOf, unknownCoordinates, unknownsOn } from "./layout.js";
import { NonFiniteError, type Timer } from "./solve.js";
import { hasTwoSides } from "./symbols.js";

/** The factors of a linear form A u − b. Unknowns on no active cell are zero in every solution. */
export interface FactoredForm {
  readonly unknowns: number;
  readonly nonzeros: number;
  /** b, from the terms that are free of the unknowns. */
  readonly load: Float64Array;
  solve(load: Float64Array): Float64Array;
  conditionNumber(): number;
}

interface Structure {
  readonly assembler: Assembler;
  readonly analysis: Analysis;
  readonly matrix: SparseMatrix;
  readonly reserved?: FacetSet;
}

/** How many cells the facet terms may move before the pattern must be built anew. */
const reservedLayers = 3;

const facetTerms = (form: WeakForm): WeakForm["terms"] =>
  form.terms.filter(({ measure }) => hasTwoSides(measure.kind));

function fits(form: WeakForm, { assembler, reserved }: Structure): boolean {
  const isReserved = (facet: number): boolean => reserved?.mask[facet] === 1;
  return (
    assembler.layout.blocks.every(({ name, space }) => form.unknowns[name] === space) &&
    facetTerms(form).every(
      ({ measure }) => measure.whole.every(isReserved) && measure.pieces.entities.every(isReserved),
    )
  );
}

/**
 * Factors one linear form after another, for many right-hand sides each, where the path of the cut
 * is not known beforehand. The pattern, its analysis and the matrices of uncut cells are kept for
 * as long as the spaces stay and the facet terms do not move far.
 */
export class FactoredForms {
  private structure?: Structure;
  private factors?: Factorization;

  constructor(private readonly timer: Timer = (_, work) => work()) {}

  /** The result holds until the next call. */
  factor(form: WeakForm, activeCells?: (field: string) => CellSet): FactoredForm {
    const { timer } = this;
    this.dispose();
    const { assembler, analysis, matrix } = timer("assembly", () => this.assemble(form));
    const { layout } = assembler;
    const held: number[] = [];
    const load = new Float64Array(layout.size);
    timer("assembly", () => {
      if (activeCells) unknownsOn(layout, activeCells).forEach((is, i) => is || held.push(i));
      const state = new Float64Array(layout.size);
      assembler.residual(state, load);
      for (let i = 0; i < load.length; i++) load[i] = -load[i];
      if (!load.every(Number.isFinite))
        throw new NonFiniteError("A term of the weak form is not finite somewhere on its measure.");
      assembler.jacobian(state, matrix);
      holdUnknowns(matrix, held);
    });
    const factors = (this.factors = timer("solve", () => factorize(matrix, analysis)));
    return {
      unknowns: layout.size - held.length,
      nonzeros: matrix.values.length,
      load,
      solve(given) {
        const b = given.slice();
        for (const unknown of held) b[unknown] = 0;
        return timer("solve", () => factors.solve(b));
      },
      conditionNumber: () => conditionNumber(withoutUnknowns(matrix, held)),
    };
  }

  dispose(): void {
    this.factors?.dispose();
    this.factors = undefined;
  }

  private assemble(form: WeakForm): Structure {
    if (this.structure && fits(form, this.structure)) {
      this.structure.assembler.use(form);
      return this.structure;
    }
    const reached = facetTerms(form).map(({ measure }) => cellsOf(measure));
    const near = reached.length > 0 ? growCells(reached.reduce(union), reservedLayers) : undefined;
    const reserved = near && facetsBetween(near, near);
    const pattern = patternOf(form, reserved);
    const coordinates = unknownCoordinates(layoutOf(form.unknowns));
    return (this.structure = {
      reserved,
      assembler: new Assembler(form, pattern),
      analysis: this.timer("solve", () => analyze(pattern, coordinates)),
      matrix: zeroMatrix(pattern),
    });
  }
}
