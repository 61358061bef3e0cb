// The cost J = ½ Σ weight (u − observed)² over some points that no shape covers.
import { dot, type Observations, operatorOf, pointValues, weakForm } from "../../../toolkit.js";
import type { Cost, Linearization } from "./cost.js";
import { derivedDerivatives, type ShapeDerivatives } from "./shape-derivative.js";

/** The state, the adjoint and every linearized state of a design share one factorization. */
export function misfit(
  { points, cells, weights, values }: Observations,
  derivatives: ShapeDerivatives = derivedDerivatives,
): Cost {
  return (system) => {
    const { formulation, setup } = system;
    const [{ name, test }] = formulation.unknowns;
    const space = formulation.spaces(setup.start).unknowns[name];
    const probes = pointValues(space, points, cells);
    const roots = weights.map(Math.sqrt);
    const weighted = (vector: Float64Array): Float64Array => vector.map((x, i) => x * roots[i]);

    return (design, solution, jacobian) => {
      const residual = weighted(probes.apply(solution.vector).map((value, i) => value - values[i]));
      const adjointOf = (misfit: Float64Array): Float64Array =>
        jacobian.solveTransposed(probes.applyTransposed(weighted(misfit)));
      function linearize(): Linearization {
        const load = weakForm({ w_: space }, { [test]: space }).addAll(
          derivatives.displacementLoad(system, solution, design.levelSet),
        );
        const { apply, applyTransposed } = operatorOf(load);
        return {
          apply: (w) => weighted(probes.apply(jacobian.solve(apply(w)))),
          applyTransposed: (misfit) => applyTransposed(adjointOf(misfit)),
        };
      }
      return {
        ...design,
        residual,
        cost: dot(residual, residual) / 2,
        derivative: (names) =>
          derivatives.gradient(system, solution, { space, values: adjointOf(residual) }, names),
        linearize: () => setup.timer("assembly", linearize),
      };
    };
  };
}
