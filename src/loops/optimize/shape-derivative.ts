// The derivative of any weak form when its cut boundary moves and the mesh stays. A volume term gains
// what the boundary sweeps, and a term on the boundary is carried along with it. Ghost penalties
// change only where a cell changes sides, so they have no derivative. It leaves out what an integrand
// jumps by from cell to cell, which is of the size of the discretization's error.
import {
  add,
  type Bindings,
  boundaryOf,
  constant,
  coordinates,
  differentiate,
  differentiateBy,
  entries,
  type Expr,
  type Field,
  fieldSymbol,
  jet,
  multiply,
  normalSymbols,
  readTerm,
  type Side,
  type Solution,
  substitute,
  subtract,
  sum,
  type System,
  type Tensor,
  type Term,
  termOf,
} from "../../toolkit.js";

/** The rate of an integrand on a surface, and of the surface's area, when each point moves along θ. */
function carried(integrand: Expr, theta: readonly Expr[]): Expr {
  const axes = coordinates.slice(0, theta.length);
  const normal = normalSymbols.slice(0, theta.length);
  const gradient = theta.map((component) => axes.map((axis) => differentiate(component, axis)));
  const dotted = (a: readonly Expr[], b: readonly Expr[]): Expr =>
    sum(a.map((entry, i) => multiply(entry, b[i])));
  const normalStrain = dotted(
    normal,
    gradient.map((row) => dotted(row, normal)),
  );
  // ∂ₙu holds the normal too, which turns.
  const [cartesian] = substitute([integrand], (leaf) => {
    if (leaf.op !== "jet" || leaf.jet.derivative !== "n") return leaf;
    return dotted(
      normal,
      axes.map((axis) => differentiate(jet({ ...leaf.jet, derivative: "" }), axis)),
    );
  });
  const [rate] = differentiateBy([cartesian], (leaf) => {
    const i = normal.indexOf(leaf);
    if (i >= 0)
      return subtract(
        multiply(leaf, normalStrain),
        dotted(
          normal,
          gradient.map((row) => row[i]),
        ),
      );
    return dotted(
      theta,
      axes.map((axis) => differentiate(leaf, axis)),
    );
  });
  const stretch = subtract(sum(gradient.map((row, i) => row[i])), normalStrain);
  return add(rate, multiply(cartesian, stretch));
}

/** The terms of ∂(residual)/∂(shape) along a vector θ. `known` binds θ's fields and those that are not to be tested. */
export function residualDerivative(
  { formulation }: System,
  solution: Solution,
  theta: Tensor,
  known: Bindings,
  sign = 1,
): Term[] {
  const { instant } = solution;
  const { cut } = instant.whole;
  const { unknowns, tests } = formulation.spaces(instant);
  const moving = [
    cut.boundary,
    ...boundaryOf(solution, instant).flatMap(({ facets, measure }) => (facets ? [] : [measure])),
  ];
  const speed = sum(entries(theta).map((component, i) => multiply(component, normalSymbols[i])));
  return formulation.terms(instant).flatMap((term) => {
    const isVolume = term.measure === cut.inside;
    if (!isVolume && !moving.includes(term.measure)) return [];
    const integrand = readTerm(term, { ...unknowns, ...tests }).integrand as Expr;
    const derivative = isVolume ? multiply(integrand, speed) : carried(integrand, entries(theta));
    const measure = isVolume ? cut.boundary : term.measure;
    return [
      termOf(measure, multiply(constant(sign), derivative), {
        ...term.bindings,
        ...solution.fields,
        ...known,
      }),
    ];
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
    return residualDerivative(
      system,
      solution,
      fieldSymbol(names.inside, adjoint.space.mesh.dim),
      { [test]: adjoint },
      -1,
    );
  },
  displacementLoad(system, solution, levelSet) {
    const theta = solution.materials[0].plain(recession, {
      w: fieldSymbol("w_", 1),
      f: fieldSymbol("levelSet_", 1),
    });
    return residualDerivative(system, solution, theta, { levelSet_: levelSet }, -1);
  },
};
