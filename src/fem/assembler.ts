import { type Expr, zero } from "../formula/expression.js";
import { type Measure, noPieces } from "../geometry/measure.js";
import { multiply, type SparseMatrix, type SparsePattern, zeroMatrix } from "../linalg/sparse.js";
import { addScaled } from "../linalg/vector.js";
import type { CellSet, FacetSet } from "../mesh/sets.js";
import {
  bindKernel,
  fieldsOf,
  matrixKernel,
  type Operands,
  parameterValues,
  vectorKernel,
} from "./compiled.js";
import { checkCoverage } from "./coverage.js";
import type { Field } from "./field.js";
import type { FormTerm, WeakForm } from "./form.js";
import { type Block, fieldsOfVector, type Layout, layoutOf } from "./layout.js";
import { buildPattern, type Coupling } from "./pattern.js";
import { addToMatrix, type MatrixTerm } from "./scatter.js";
import { hasTwoSides } from "./symbols.js";

const none = new Int32Array(0);
const nothing = new Float64Array(0);

/** The block of an unknown, or of the unknown that a test function belongs to. */
function blockFinder(form: WeakForm, { blocks }: Layout): (field: string) => Block {
  const tests = Object.keys(form.tests);
  return (field) => blocks.find(({ name }) => name === field) ?? blocks[tests.indexOf(field)];
}

/** A term's operands, with the unknowns read from `state` and the residual added to `target`. */
function operandsOf(
  form: WeakForm,
  term: FormTerm,
  state: Float64Array,
  target: Float64Array,
): Operands {
  const unknowns = Object.entries(fieldsOfVector(layoutOf(form.unknowns), state));
  const tests = Object.entries(fieldsOfVector(layoutOf(form.tests), target));
  return { ...term, fields: new Map([...term.fields, ...unknowns, ...tests]) };
}

function matrixTerm(
  form: WeakForm,
  term: FormTerm,
  integrand: Expr,
  state: Float64Array = nothing,
): MatrixTerm {
  const operands = operandsOf(form, term, state, nothing);
  const kernel = matrixKernel(
    [integrand],
    operands,
    Object.keys(form.unknowns),
    Object.keys(form.tests),
  );
  return { kernel, operands, uniform: integrand === term.parts.uniform };
}

function restricted(term: MatrixTerm, part: Partial<Measure>): MatrixTerm {
  return {
    ...term,
    operands: { ...term.operands, measure: { ...term.operands.measure, ...part } },
  };
}

/** The pattern of a form's Jacobian. Its facet terms may later move to any of the `reserved` facets. */
export function patternOf(form: WeakForm, reserved?: FacetSet): SparsePattern {
  const layout = layoutOf(form.unknowns);
  const blockOf = blockFinder(form, layout);
  const couplings = new Map<string, Coupling>();
  const couple = (row: Block, column: Block, { kind, mesh, whole, pieces }: Measure): void => {
    const key = JSON.stringify([row.name, column.name]);
    let facets = couplings.get(key)?.facets;
    if (hasTwoSides(kind)) {
      facets ??= reserved?.mask.slice() ?? new Uint8Array(mesh.facetCount);
      for (const list of [whole, pieces.entities]) for (const facet of list) facets[facet] = 1;
    }
    couplings.set(key, { row, column, facets });
  };
  for (const term of form.terms) {
    const { uniform, varying, nonlinear } = term.parts;
    for (const part of [uniform, varying, nonlinear].filter((each) => each !== zero)) {
      for (const [test, trial] of matrixTerm(form, term, part).kernel.couplings) {
        couple(blockOf(test.field), blockOf(trial.field), term.measure);
        couple(blockOf(trial.field), blockOf(test.field), term.measure);
      }
    }
  }
  return buildPattern(layout, [...couplings.values()]);
}

/** The entries of one ascending list that another lacks. */
function missingFrom(list: Int32Array, other: Int32Array): Int32Array {
  if (list === other) return none;
  const missing: number[] = [];
  for (let i = 0, j = 0; i < list.length; i++) {
    while (j < other.length && other[j] < list[i]) j++;
    if (j === other.length || other[j] !== list[i]) missing.push(list[i]);
  }
  return Int32Array.from(missing);
}

/** A measure's whole entities that lie in some cells, or else those that do not. */
function wholeEntitiesIn(
  { mesh, kind, whole }: Measure,
  cells: CellSet | undefined,
  wanted: boolean,
): Int32Array {
  if (!cells) return wanted ? none : whole;
  const chosen = new Int32Array(whole.length);
  let count = 0;
  for (let i = 0; i < whole.length; i++) {
    const cell = kind === "volume" ? whole[i] : mesh.facetCells[2 * whole[i]];
    if ((cells.mask[cell] === 1) === wanted) chosen[count++] = whole[i];
  }
  return chosen.subarray(0, count);
}

function differOnlyInEntities(a: MatrixTerm, b: MatrixTerm): boolean {
  const [before, after] = [a, b].map(({ kernel, operands }) =>
    parameterValues(kernel.points, operands),
  );
  const sameMesh = a.operands.measure.mesh === b.operands.measure.mesh;
  return a.kernel === b.kernel && sameMesh && before.every((value, i) => value === after[i]);
}

/**
 * Evaluates the residual and the Jacobian of a sequence of forms on the same spaces and pattern.
 * Linear terms are assembled once per form, and uniform ones only where their measure has changed.
 */
export class Assembler {
  readonly layout: Layout;
  private form: WeakForm;
  private readonly blockOf: (field: string) => Block;
  /** The uniform terms, on whole entities. */
  private uniformTerms: MatrixTerm[] = [];
  private readonly uniform: SparseMatrix;
  private readonly linear: SparseMatrix;
  private lagged?: SparseMatrix;
  private readonly source: Float64Array;

  constructor(
    form: WeakForm,
    readonly pattern: SparsePattern = patternOf(form),
  ) {
    this.form = form;
    this.layout = layoutOf(form.unknowns);
    this.blockOf = blockFinder(form, this.layout);
    this.uniform = zeroMatrix(pattern);
    this.linear = zeroMatrix(pattern);
    this.source = new Float64Array(this.layout.size);
    this.use(form);
  }

  get isLinear(): boolean {
    return this.form.terms.every(({ parts }) => parts.nonlinear === zero);
  }

  /** Turns to another form. Its known fields are read now, and by its nonlinear terms later too. */
  use(form: WeakForm): void {
    this.form = form;
    for (const term of form.terms) {
      const { fields } = operandsOf(form, term, nothing, nothing);
      for (const name of fieldsOf(term.integrand as Expr)) {
        checkCoverage(name, (fields.get(name) as Field).space, term.measure);
      }
    }
    const uniformTerms = this.matrixTerms("uniform");
    this.updateUniform(uniformTerms.map((term) => restricted(term, { pieces: noPieces })));
    this.linear.values.set(this.uniform.values);
    const onPieces = uniformTerms.map((term) => restricted(term, { whole: none }));
    for (const term of [...onPieces, ...this.matrixTerms("varying")])
      addToMatrix(this.linear, term, this.blockOf);
    this.source.fill(0);
    addToVector(form, "source", nothing, this.source);
  }

  residual(state: Float64Array, out: Float64Array): void {
    multiply(this.linear, state, out);
    addScaled(out, 1, this.source);
    addToVector(this.form, "nonlinear", state, out);
  }

  jacobian(state: Float64Array, out: SparseMatrix): void {
    out.values.set(this.linear.values);
    for (const term of this.matrixTerms("nonlinear", state)) addToMatrix(out, term, this.blockOf);
  }

  /**
   * The Jacobian of a time step, in which the nonlinear terms are small beside the mass term. Beyond
   * the `changing` cells they are those of an earlier call, unless `refresh` is set.
   */
  laggedJacobian(
    state: Float64Array,
    out: SparseMatrix,
    changing: CellSet | undefined,
    refresh: boolean,
  ): void {
    const terms = this.matrixTerms("nonlinear", state);
    if (!this.lagged || refresh) {
      this.lagged ??= zeroMatrix(this.pattern);
      this.lagged.values.fill(0);
      for (const term of terms) {
        const whole = wholeEntitiesIn(term.operands.measure, changing, false);
        addToMatrix(this.lagged, restricted(term, { whole, pieces: noPieces }), this.blockOf);
      }
    }
    const [sum, linear, lagged] = [out.values, this.linear.values, this.lagged.values];
    for (let i = 0; i < sum.length; i++) sum[i] = linear[i] + lagged[i];
    for (const term of terms) {
      const whole = wholeEntitiesIn(term.operands.measure, changing, true);
      addToMatrix(out, restricted(term, { whole }), this.blockOf);
    }
  }

  private matrixTerms(
    part: "uniform" | "varying" | "nonlinear",
    state?: Float64Array,
  ): MatrixTerm[] {
    return this.form.terms
      .filter(({ parts }) => parts[part] !== zero)
      .map((term) => matrixTerm(this.form, term, term.parts[part], state));
  }

  private updateUniform(terms: MatrixTerm[]): void {
    const before = this.uniformTerms;
    const comparable =
      before.length === terms.length &&
      terms.every((term, i) => differOnlyInEntities(before[i], term));
    if (!comparable && before.length > 0) this.uniform.values.fill(0);
    terms.forEach((term, i) => {
      const [was, now] = [
        comparable ? before[i].operands.measure.whole : none,
        term.operands.measure.whole,
      ];
      const [gone, added] = comparable
        ? [missingFrom(was, now), missingFrom(now, was)]
        : [none, now];
      if (gone.length > 0)
        addToMatrix(this.uniform, restricted(term, { whole: gone }), this.blockOf, -1);
      if (added.length > 0)
        addToMatrix(this.uniform, restricted(term, { whole: added }), this.blockOf);
    });
    this.uniformTerms = terms;
  }
}

function addToVector(
  form: WeakForm,
  part: "source" | "nonlinear",
  state: Float64Array,
  out: Float64Array,
): void {
  for (const term of form.terms.filter(({ parts }) => parts[part] !== zero)) {
    const operands = operandsOf(form, term, state, out);
    const { points, traversal } = vectorKernel(
      [term.parts[part]],
      operands,
      Object.keys(form.tests),
    );
    const kernel = bindKernel(points, operands);
    traversal.run(term.measure, (tabulation, cells, origin) =>
      kernel(tabulation, cells, origin, nothing),
    );
  }
}

/** The terms of a form that are free of its unknowns, tested with each basis function. */
export function loadVector(form: WeakForm): Float64Array {
  const out = new Float64Array(layoutOf(form.unknowns).size);
  addToVector(form, "source", nothing, out);
  return out;
}
