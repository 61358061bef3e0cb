// A form's Jacobian J and a mass matrix M, with the factors of J − σM for any σ.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { lazy } from "../formula/cache.js";
import { analyze } from "../linalg/analysis.js";
import {
  type Border,
  type Bordered,
  borderedSolve,
  pivotsOf,
  productOf,
  widened,
} from "../linalg/bordering.js";
import { DirectSolver } from "../linalg/direct-solver.js";
import { type Coordinates, type SparsePattern, zeroMatrix } from "../linalg/sparse.js";
import { halves, joined, type Pencil, type Shifted } from "../linalg/spectrum.js";
import { maxNorm } from "../linalg/vector.js";
import { Assembler, patternOf, residualOf } from "./assembler.js";
import {
  type FreeConstant,
  holdUnknowns,
  pinnedIn,
  removeMean,
  spreadDefect,
} from "./constraints.js";
import type { WeakForm } from "./form.js";
import { type Layout, layoutOf, unknownCoordinates } from "./layout.js";
import type { Timer } from "./solve.js";

/** What a form leaves to its solver. */
export interface Constraints {
  /** The unknowns that are zero. */
  readonly held: readonly number[];
  /** Their means are zero, in every mode too. */
  readonly constants: readonly FreeConstant[];
  /** Their means are zero in a steady solution, but they are modes. */
  readonly floating: readonly FreeConstant[];
}

/** Makes a right-hand side one that the constrained equations can have. */
export function constrain(
  b: Float64Array,
  { held, constants, floating }: Constraints,
): Float64Array {
  const free = [...constants, ...floating];
  for (const constant of free) spreadDefect(constant, b);
  for (const list of [held, free.map(pinnedIn)]) for (const unknown of list) b[unknown] = 0;
  return b;
}

/** a J + b M */
function combined(a: number, J: Bordered, b: number, M: Bordered, values: Float64Array): Bordered {
  const mix = (
    x: Float64Array,
    y: Float64Array,
    out: Float64Array = new Float64Array(x.length),
  ): Float64Array => {
    for (let i = 0; i < x.length; i++) out[i] = a * x[i] + b * y[i];
    return out;
  };
  const lines = (kind: "rows" | "columns"): Float64Array[] =>
    (J.border as Border)[kind].map((line, i) => mix(line, (M.border as Border)[kind][i]));
  return {
    matrix: { ...J.matrix, values: mix(J.matrix.values, M.matrix.values, values) },
    border: J.border && { ...J.border, rows: lines("rows"), columns: lines("columns") },
  };
}

function doubledPattern({ size, rowStart, columns }: SparsePattern): SparsePattern {
  const entries = rowStart[size];
  const both = new Int32Array(4 * entries);
  for (let row = 0; row < size; row++) {
    const own = columns.subarray(rowStart[row], rowStart[row + 1]);
    both.set(own, 2 * rowStart[row]);
    both.set(
      own.map((column) => column + size),
      2 * rowStart[row] + own.length,
    );
  }
  both.copyWithin(2 * entries, 0, 2 * entries);
  const starts = new Int32Array(2 * size + 1).map((_, row) =>
    row < size ? 2 * rowStart[row] : 2 * (entries + rowStart[row - size]),
  );
  return { size: 2 * size, rowStart: starts, columns: both };
}

/** A + iB as the real matrix [A −B; B A], whose entries go to `values`. */
function doubled(A: Bordered, B: Bordered, values: Float64Array): Border | undefined {
  const { size, rowStart } = A.matrix.pattern;
  const lower = 2 * rowStart[size];
  for (let row = 0; row < size; row++) {
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      const [left, right] = [entry + rowStart[row], entry + rowStart[row + 1]];
      values[left] = values[lower + right] = A.matrix.values[entry];
      values[right] = -(values[lower + left] = B.matrix.values[entry]);
    }
  }
  const [a, b] = [A.border, B.border];
  if (!a || !b) return undefined;
  const lines = (kind: "rows" | "columns", sign: number): Float64Array[] => [
    ...a[kind].map((line, i) => joined([line, b[kind][i].map((x) => sign * x)])),
    ...a[kind].map((line, i) => joined([b[kind][i].map((x) => -sign * x), line])),
  ];
  const unknowns = [...a.unknowns, ...a.unknowns.map((unknown) => unknown + size)];
  return { unknowns, rows: lines("rows", -1), columns: lines("columns", 1) };
}

/** Factors in double precision, for many solves with one matrix after another. */
class Factorizer {
  private direct?: DirectSolver;
  /** Whose matrix the factors belong to. */
  private owner?: object;

  constructor(
    private readonly pattern: () => SparsePattern,
    private readonly coordinates: () => Coordinates,
  ) {}

  /** `load` writes the matrix's entries, and returns its border. It is called again if another has come between. */
  factor(load: (values: Float64Array) => Border | undefined, held: readonly number[]): Shifted {
    const compute = (): Shifted => {
      const direct = (this.direct ??= new DirectSolver(
        analyze(this.pattern(), this.coordinates()),
      ));
      this.owner = undefined;
      const { storage } = direct.matrix;
      let border = load(storage.values);
      holdUnknowns(storage, held);
      if (border) {
        border = widened(border, storage, pivotsOf(border));
        holdUnknowns(storage, border.unknowns);
      }
      direct.precision = "double";
      direct.factor();
      const factors = solving(direct, border);
      this.owner = factors;
      return factors;
    };
    let factors = compute();
    return {
      negatives: factors.negatives,
      solve: (b, transposed) =>
        (this.owner === factors ? factors : (factors = compute())).solve(b, transposed),
    };
  }

  dispose(): void {
    this.direct?.dispose();
    this.direct = this.owner = undefined;
  }
}

const differ = (a: Float64Array, b: Float64Array, share: number): boolean =>
  !(maxNorm(a.map((value, i) => value - b[i])) <= share * maxNorm(a));

function solving(direct: DirectSolver, border?: Border): Shifted {
  const inside = direct.factors.negativeEigenvalues();
  // Refinement would double the cost of a solve, so the first one shows whether it is needed.
  let refines: boolean | undefined;
  const inner = (transposed: boolean) => (b: Float64Array) => {
    if (refines) return direct.solve(b, 0, transposed);
    const x = new Float64Array(b.length);
    direct.factors.apply(b, x, transposed);
    if (refines === false || maxNorm(b) === 0) return x;
    const refined = direct.solve(b, 1e-11, transposed);
    refines = differ(refined, x, 1e-9);
    return refined;
  };
  if (!border) return { negatives: inside, solve: (b, transposed = false) => inner(transposed)(b) };
  const { rows, columns } = border;
  const forward = borderedSolve(border, inner(false));
  const backward = lazy(() =>
    borderedSolve({ ...border, rows: columns, columns: rows }, inner(true)),
  );
  const { realEigenvalues } = new EigenvalueDecomposition(
    Matrix.add(forward.schur, forward.schur.transpose()),
  );
  const isSymmetric = inside !== undefined && !rows.some((row, i) => differ(row, columns[i], 1e-7));
  return {
    negatives: isSymmetric
      ? inside + realEigenvalues.filter((value) => value < 0).length
      : undefined,
    solve: (b, transposed) => (transposed ? backward() : forward)(b),
  };
}

interface Structure {
  readonly layout: Layout;
  readonly pattern: SparsePattern;
  readonly real: Factorizer;
  readonly complex: Factorizer;
  assembler?: Assembler;
}

/** Linearizes a sequence of forms whose terms lie in the same places, and keeps the pattern while the spaces stay. */
export class Linearizer {
  private structure?: Structure;

  constructor(private readonly timer: Timer = (_, work) => work()) {}

  /** The mass is the Jacobian of a second form at the same state. */
  pencil(form: WeakForm, mass: WeakForm, state: Float64Array, constraints: Constraints): Pencil {
    const { timer } = this;
    const structure = timer("assembly", () => this.structureFor(form, mass));
    const { pattern } = structure;
    const at = state.slice();
    const J = timer("assembly", (): Bordered => {
      const assembler = (structure.assembler ??= new Assembler(form, pattern));
      return {
        matrix: assembler.linearize(form, at),
        border: assembler.border(at, constraints.held),
      };
    });
    const M = lazy(() =>
      timer("assembly", (): Bordered => {
        const matrix = zeroMatrix(pattern);
        const assembler = new Assembler(mass, pattern, matrix);
        assembler.jacobian(at, matrix);
        return { matrix, border: assembler.border(at, constraints.held) };
      }),
    );
    const hasMass = ({ unknowns }: FreeConstant): boolean => {
      const one = new Float64Array(pattern.size);
      for (const unknown of unknowns) one[unknown] = 1;
      return maxNorm(productOf(M(), one)) > 0;
    };

    function factor(real = 0, imag = 0): Shifted {
      const isShifted = real !== 0 || imag !== 0;
      const { held, constants, floating } = constraints;
      // A shift holds whatever has mass.
      const own = isShifted
        ? { held, constants: constants.filter((each) => !hasMass(each)), floating: [] }
        : constraints;
      const partsOf = (x: Float64Array): Float64Array[] => (imag ? halves(x) : [x]);
      const zeros = [...held, ...[...own.constants, ...own.floating].map(pinnedIn)];
      function load(values: Float64Array): Border | undefined {
        const room = (): Float64Array => (imag ? new Float64Array(J.matrix.values.length) : values);
        const A = combined(1, J, -real, isShifted ? M() : J, room());
        const border = imag ? doubled(A, combined(0, J, -imag, M(), room()), values) : A.border;
        for (const line of [...(border?.rows ?? []), ...(border?.columns ?? [])])
          for (const part of partsOf(line)) constrain(part, own);
        return border;
      }
      const factors = timer("solve", () =>
        imag
          ? structure.complex.factor(load, [...zeros, ...zeros.map((i) => i + pattern.size)])
          : structure.real.factor(load, zeros),
      );
      const solve: Shifted["solve"] = (given, transposed) => {
        const b = given.slice();
        for (const part of partsOf(b)) constrain(part, own);
        const x = factors.solve(b, transposed);
        for (const part of partsOf(x))
          for (const constant of isShifted ? constants : [...constants, ...floating])
            removeMean(constant, part);
        return x;
      };
      return {
        negatives: factors.negatives,
        solve: (b, transposed) => timer("solve", () => solve(b, transposed)),
      };
    }
    return { jacobian: J, mass: M, dim: structure.layout.blocks[0].space.mesh.dim, factor };
  }

  residual(form: WeakForm, state: Float64Array): Float64Array {
    const assembler = this.kept(form)?.assembler;
    return this.timer(
      "assembly",
      () => assembler?.residualOf(form, state) ?? residualOf(form, state),
    );
  }

  dispose(): void {
    this.structure?.real.dispose();
    this.structure?.complex.dispose();
    this.structure = undefined;
  }

  private kept(form: WeakForm): Structure | undefined {
    const spaces = Object.values(form.unknowns);
    const fits = this.structure?.layout.blocks.every(({ space }, i) => spaces[i] === space);
    return fits ? this.structure : undefined;
  }

  private structureFor(form: WeakForm, mass: WeakForm): Structure {
    const [layout, old] = [layoutOf(form.unknowns), this.kept(form)];
    if (old) return old;
    this.dispose();
    const pattern = patternOf({ ...form, terms: [...form.terms, ...mass.terms] });
    const once = (): Coordinates => unknownCoordinates(layout);
    const twice = ({ dim, points } = once()): Coordinates => ({
      dim,
      points: joined([points, points]),
    });
    return (this.structure = {
      layout,
      pattern,
      real: new Factorizer(() => pattern, once),
      complex: new Factorizer(() => doubledPattern(pattern), twice),
    });
  }
}
