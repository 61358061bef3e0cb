// The cost J = ‖u − g_D‖²/(2h) over the box's boundary.
import { Assembler, patternOf } from "../../fem/assembler.js";
import { type FactoredForm, FactoredForms } from "../../fem/factored-forms.js";
import type { Field } from "../../fem/field.js";
import { weakForm } from "../../fem/form.js";
import { pointValues } from "../../fem/point-values.js";
import type { Timer } from "../../fem/solve.js";
import type { Cut } from "../../geometry/cut.js";
import { multiply, type SparsePattern, transpose, zeroMatrix } from "../../linalg/sparse.js";
import { addScaled, dot } from "../../linalg/vector.js";
import type { Design, LeastSquares, Linearization } from "../../methods/shape/cost.js";
import { type DerivativeChoice, displacementLoad, shapeDerivative } from "./derivatives.js";
import { extensionOf, type StateForm, stateTerms } from "./state.js";

/** The potential at points of the box's boundary. J is half the weighted sum of squared misfits. */
export interface Observations {
  readonly points: Float64Array;
  readonly cells: Int32Array;
  /** The length or area that each point stands for, divided by h. */
  readonly weights: Float64Array;
  readonly values: Float64Array;
}

export interface State {
  readonly u: Field;
  readonly system: FactoredForm;
}

/** Solves the state equation. `fluxLoad` is the flux through the box against each basis function. */
export function solveState(
  form: StateForm,
  cut: Cut,
  fluxLoad: Float64Array,
  forms: FactoredForms,
): State {
  const { space } = form;
  const extension = extensionOf(form, cut);
  const equation = weakForm({ u: space }, { v: space }).addAll(stateTerms(form, cut, extension));
  const system = forms.factor(equation, () => extension.cells);
  addScaled(system.load, 1, fluxLoad);
  return { u: { space, values: system.solve(system.load) }, system };
}

export interface Misfit {
  evaluate(design: Design): LeastSquares & State;
  dispose(): void;
}

/** The state, the adjoint and every linearised state of a design share one factorization. */
export function misfitCost(
  form: StateForm,
  fluxLoad: Float64Array,
  { points, cells, weights, values }: Observations,
  derivative: DerivativeChoice,
  timer: Timer = (_, work) => work(),
): Misfit {
  const { space } = form;
  const forms = new FactoredForms(timer);
  const probes = pointValues(space, points, cells);
  const roots = weights.map(Math.sqrt);
  const weighted = (vector: Float64Array): Float64Array => vector.map((x, i) => x * roots[i]);
  let cellPattern: SparsePattern | undefined;

  function evaluate(design: Design): LeastSquares & State {
    const { cut } = design;
    const { u, system } = timer("assembly", () => solveState(form, cut, fluxLoad, forms));
    const residual = weighted(probes.apply(u.values).map((value, i) => value - values[i]));
    const adjointOf = (misfit: Float64Array): Float64Array =>
      system.solve(probes.applyTransposed(weighted(misfit)));

    function linearize(): Linearization {
      const load = weakForm({ w: space }, { v: space }).addAll([displacementLoad(form, design, u)]);
      cellPattern ??= patternOf(load);
      const matrix = zeroMatrix(cellPattern);
      const vector = (): Float64Array => new Float64Array(space.size);
      new Assembler(load, cellPattern).jacobian(vector(), matrix);
      const transposed = transpose(matrix);
      return {
        apply: (w) => weighted(probes.apply(system.solve(multiply(matrix, w, vector())))),
        applyTransposed: (misfit) => multiply(transposed, adjointOf(misfit), vector()),
      };
    }
    return {
      ...design,
      u,
      system,
      residual,
      cost: dot(residual, residual) / 2,
      derivative: (names) =>
        shapeDerivative(
          derivative,
          form,
          cut,
          { u, p: { space, values: adjointOf(residual) } },
          names,
        ),
      linearize: () => timer("assembly", linearize),
    };
  }
  return { evaluate, dispose: () => forms.dispose() };
}
