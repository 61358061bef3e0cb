// ∂φ/∂t + velocity·∇φ = 0 on the cells of a space, with a penalty on the jumps of the normal derivative
// (Burman and Fernández, "Finite element methods with symmetric stabilization for the transient
// convection–diffusion–reaction equation").
import { operatorOf } from "../../fem/assembler.js";
import { combineFields, type Field } from "../../fem/field.js";
import { weakForm, type WeakForm } from "../../fem/form.js";
import { FormSolver, type Timer } from "../../fem/solve.js";
import type { Space } from "../../fem/space.js";
import type { Tensor } from "../../formula/tensor.js";
import { cellMeasure, facetMeasure, type Measure } from "../../geometry/measure.js";
import { rimOf } from "../../geometry/restrict.js";
import { addScaled } from "../../linalg/vector.js";
import { facetsBetween } from "../../mesh/sets.js";
import { inflowRate } from "../nitsche.js";

export interface TransportOptions {
  /**
   * The whole coefficient γ of γh²[∂ₙφ][∂ₙw] on the interior facets. It is a speed: by default a
   * small share of the local one, so that a level set at rest stays as it is.
   */
  readonly penalty?: number;
  readonly timer?: Timer;
}

export interface Carrier {
  /** A vector field on the whole mesh, or a formula in x, y and z. */
  readonly velocity: Field | Tensor | string;
  /** The level set that enters where the velocity points into the space's cells. */
  readonly inflow: Field;
  /** About the velocity's size. In place of the local one, it spares the sum over the facets while it stays. */
  readonly speed?: number;
}

/** Far below the error of a step, and a few iterations with the factors of an earlier one. */
const linearTolerance = 1e-12;

/** Carries level sets of one space. It keeps the pattern and the factors from step to step. */
export class LevelSetTransport {
  private mass?: (values: Float64Array) => Float64Array;
  private readonly solver: FormSolver;
  private readonly interior: Measure;
  private readonly boundary: Measure;

  constructor(
    private readonly space: Space,
    private readonly options: TransportOptions = {},
  ) {
    const { element, cells } = space;
    this.solver = new FormSolver(options.timer);
    this.interior = facetMeasure(facetsBetween(cells, cells));
    this.boundary = rimOf(cells, 3 * element.degree);
  }

  /** The level set after `duration`, by equal Crank–Nicolson steps. What enters is what was there. */
  advance(levelSet: Field, velocity: Carrier["velocity"], duration: number, steps = 1): Field {
    const { space } = this;
    const rate = (2 * steps) / duration;
    // As a field, the rate changes from call to call without a new sum over the facets.
    const rates = { space, values: new Float64Array(space.size).fill(rate) };
    // Every step has the same matrix, so only the history's part of the load is formed anew.
    const system = this.solver.linearize(this.stepForm(rates, 0, { velocity, inflow: levelSet }));
    this.mass ??= operatorOf(
      weakForm({ f: space }, { w: space }).add(cellMeasure(space.cells), "f*w"),
    ).apply;
    let present = levelSet;
    for (let step = 0; step < steps; step++) {
      const load = system.residual.map((entry) => -entry);
      addScaled(load, rate, this.mass(present.values));
      // The mean of the old and the new level set is a backward Euler step of half the length.
      present = combineFields([{ space, values: system.solve(load) }, present], [2, -1]);
    }
    return present;
  }

  /** The new level set φ whose time derivative is weight·φ + rest. */
  backwardStep(
    { weight, rest }: { weight: number; rest: Float64Array },
    guess: Float64Array,
    carrier: Carrier,
  ): Field {
    const { space } = this;
    const rate =
      carrier.speed === undefined
        ? weight
        : { space, values: new Float64Array(space.size).fill(weight) };
    const form = this.stepForm(rate, { space, values: rest }, carrier);
    const values = guess.slice();
    this.solver.solve(form, values, { linearTolerance });
    return { space, values };
  }

  dispose(): void {
    this.solver.dispose();
  }

  private stepForm(rate: Field | number, history: Field | 0, carrier: Carrier): WeakForm {
    const { space, options } = this;
    const { speed = "norm(avg(velocity))" } = carrier;
    const bindings = {
      ...carrier,
      speed,
      rate,
      history,
      penalty: options.penalty ?? `${0.05 / space.element.degree ** 2}*speed`,
    };
    return weakForm({ f: space }, { w: space })
      .add(cellMeasure(space.cells), "(rate*f + history + dot(velocity, grad(f)))*w", bindings)
      .add(this.interior, "penalty*h^2*jump(dn(f))*jump(dn(w))", bindings)
      .add(this.boundary, `${inflowRate("velocity")}*(f - inflow)*w`, bindings);
  }
}
