import { loadVector } from "../../fem/assembler.js";
import type { Field } from "../../fem/field.js";
import { weakForm } from "../../fem/form.js";
import { FormSolver, type Jacobian } from "../../fem/solve.js";
import { boundaryFacetMeasure, cellMeasure } from "../../geometry/measure.js";
import { boundaryFacets } from "../../mesh/sets.js";
import { fixedBoundary, type ShapeSpace, sobolevProduct } from "./metric.js";

/** A field's Laplacian, tested with each function of its space on the whole mesh. */
export function laplacianOf(levelSet: Field): Float64Array {
  const { space } = levelSet;
  return loadVector(
    weakForm({ w: space }, { v: space })
      .add(cellMeasure(space.cells), "-dot(grad(levelSet), grad(v))", { levelSet })
      .add(boundaryFacetMeasure(boundaryFacets(space.mesh)), "dn(levelSet)*v", { levelSet }),
  );
}

/** Solves (w, v)/length² + (∇w, ∇v) = load with w = 0 on the mesh's boundary, factoring only once. */
export class Smoother {
  private readonly solver: FormSolver;
  private system?: Jacobian;

  constructor(
    private readonly designs: ShapeSpace,
    private readonly length: number,
  ) {
    this.solver = new FormSolver(designs.timer);
  }

  solve(load: Float64Array): Float64Array {
    const { space } = this.designs;
    this.system ??= this.solver.linearize(
      weakForm({ w: space }, { v: space }).addAll([
        sobolevProduct(cellMeasure(space.cells), "w", "v", this.length),
        fixedBoundary(space.mesh, "w", "v", space.element.degree),
      ]),
    );
    return this.system.solve(load);
  }

  /**
   * What one implicit step of the heat equation, of duration length², adds to a level set. A signed
   * distance moves by its curvature, and its kinks in cracks and narrow gaps fill up.
   */
  diffusion(levelSet: Field): Float64Array {
    return this.solve(this.designs.timer("assembly", () => laplacianOf(levelSet)));
  }

  dispose(): void {
    this.solver.dispose();
  }
}
