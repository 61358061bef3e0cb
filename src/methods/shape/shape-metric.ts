// Turns a load on a level set's contour into a smooth change of the level set.
import { loadVector } from "../../fem/assembler.js";
import { weakForm } from "../../fem/form.js";
import { FormSolver, type Jacobian, type Timer } from "../../fem/solve.js";
import type { Space } from "../../fem/space.js";
import { cellMeasure } from "../../geometry/measure.js";
import { addScaled } from "../../linalg/vector.js";
import { laplacianOf } from "./smoother.js";

/**
 * The representative in H¹ of the whole mesh has a kink on the contour, which the mesh would turn into
 * wrinkles. So the representative for a length of about a cell, which has the same kink, is taken from it.
 * That leaves a symmetric and positive map, whose factors serve a whole run.
 */
export class ShapeMetric {
  private readonly solvers: FormSolver[];
  private systems?: Jacobian[];

  constructor(
    private readonly space: Space,
    private readonly length: number,
    private readonly held: readonly number[],
    timer?: Timer,
  ) {
    this.solvers = [0, 1].map(() => new FormSolver(timer));
  }

  stepFor(load: Float64Array): Float64Array {
    const [step, kink] = this.factored().map((system) => system.solve(load));
    addScaled(step, -1, kink);
    return step;
  }

  /** What diffusion over about a cell adds to a level set. It fills the ridges of necks and cracks. */
  diffusion(values: Float64Array): Float64Array {
    return this.factored()[1].solve(laplacianOf({ space: this.space, values }));
  }

  /** A step that is like some nodal values, and leaves the held nodes alone. */
  smoothed(values: Float64Array): Float64Array {
    const { space } = this;
    const form = weakForm({ w: space }, { v: space });
    return this.stepFor(
      loadVector(form.add(cellMeasure(space.cells), "f*v", { f: { space, values } })),
    );
  }

  dispose(): void {
    for (const solver of this.solvers) solver.dispose();
  }

  private factored(): Jacobian[] {
    const { space, length, held } = this;
    return (this.systems ??= this.solvers.map((solver, fine) =>
      solver.linearize(
        weakForm({ w: space }, { v: space }).add(
          cellMeasure(space.cells),
          "dot(grad(w), grad(v)) + (1/length^2 + fine/h^2)*w*v",
          { length, fine },
        ),
        undefined,
        { zeros: held },
      ),
    ));
  }
}
