// The derivative of any weak form when its cut boundary moves and the mesh stays. A volume term gains
// what the boundary sweeps, and a term on the boundary is carried along with it. Ghost penalties
// change only where a cell changes sides, so they have no derivative. It leaves out what an integrand
// jumps by from cell to cell, which is of the size of the discretization's error.
import {
  type Bindings,
  boundaryOf,
  entries,
  type Expr,
  type Field,
  fieldSymbol,
  rateOnSurface,
  readTerm,
  type Side,
  type Solution,
  type System,
  type Tensor,
  type Term,
  termOf,
} from "../../../toolkit.js";

/** The terms of −∂(residual)/∂(shape) along a vector θ. `known` binds θ's fields and those that are not to be tested. */
function residualDerivative(
  { formulation }: System,
  solution: Solution,
  theta: Tensor,
  known: Bindings,
): Term[] {
  const { instant } = solution;
  const { cut } = instant.whole;
  const { unknowns, tests } = formulation.spaces(instant);
  const moving = [
    cut.boundary,
    ...boundaryOf(solution, instant).flatMap(({ facets, measure }) => (facets ? [] : [measure])),
  ];
  return formulation.terms(instant).flatMap((term) => {
    const isVolume = term.measure === cut.inside;
    if (!isVolume && !moving.includes(term.measure)) return [];
    const integrand = readTerm(term, { ...unknowns, ...tests }).integrand as Expr;
    const rate = isVolume ? integrand : rateOnSurface(integrand, entries(theta));
    const [measure, text] = isVolume
      ? [cut.boundary, "-rate*dot(theta, n)"]
      : [term.measure, "-rate"];
    const derivative = solution.materials[0].plain(text, { rate, theta });
    return [termOf(measure, derivative, { ...term.bindings, ...solution.fields, ...known })];
  });
}

/** How a cost that the shape changes only through the state depends on the shape. */
export interface ShapeDerivatives {
  /** The cost's derivative along a vector field, which has a name of its own on each side of the cut. */
  gradient(
    system: System,
    solution: Solution,
    adjoint: Field,
    names: Readonly<Record<Side, string>>,
  ): Term[];
  /** The load of the linearized state, as a form in the level set's growth `w_` and the test function. */
  displacementLoad(system: System, solution: Solution, levelSet: Field): Term[];
}

/** The domain recedes by w/|∇φ|. The slope is bounded where two holes just touch. */
const recession = "-w*grad(f)/max(dot(grad(f), grad(f)), 1/16)";

/** Derived from the weak form. */
export const derivedDerivatives: ShapeDerivatives = {
  gradient(system, solution, adjoint, names) {
    const [{ test }] = system.formulation.unknowns;
    return residualDerivative(system, solution, fieldSymbol(names.inside, adjoint.space.mesh.dim), {
      [test]: adjoint,
    });
  },
  displacementLoad(system, solution, levelSet) {
    const theta = solution.materials[0].plain(recession, {
      w: fieldSymbol("w_", 1),
      f: fieldSymbol("levelSet_", 1),
    });
    return residualDerivative(system, solution, theta, { levelSet_: levelSet });
  },
};
