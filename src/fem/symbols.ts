// The names and functions that integrands have beyond those of any formula.
import { add, multiply, substitute, subtract } from "../formula/algebra.js";
import { differentiate, differentiateBy, raiseJet } from "../formula/differentiate.js";
import { OperandError } from "../formula/errors.js";
import {
  constant,
  coordinates,
  type Expr,
  jet,
  time,
  variable,
  zero,
} from "../formula/expression.js";
import { bounded, fixedArity, type FormulaFunction } from "../formula/functions.js";
import { normalSymbols } from "../formula/normal.js";
import { curvatureIn, surfaceDivergence, surfaceGradient } from "../formula/surface-calculus.js";
import { entries, identity, mapEntries, type Tensor } from "../formula/tensor.js";
import type { Measure } from "../geometry/measure.js";

/** The cell size; on a facet or patch, that of the larger cell. */
export const cellSizeSymbol = variable("h");
/** The sizes of a piece's cell and of its partner. Without a partner both are that of the cell. */
export const sideSizeSymbols = ["first", "second"].map((side) => variable(`h of the ${side} cell`));
export { normalSymbols };

/** Stands for a number that a term binds to the name. */
export const parameterSymbol = (name: string): Expr =>
  name === "t" ? time : variable(`the number ${name}`);

export function fieldSymbol(field: string, components: number): Tensor {
  const component = (index: number): Expr => jet({ field, component: index, derivative: "" });
  return components === 1
    ? component(0)
    : Array.from({ length: components }, (_, i) => component(i));
}

const hasNormal = (kind: Measure["kind"]): boolean => kind !== "volume";
export const hasTwoSides = (kind: Measure["kind"]): boolean => kind === "facet" || kind === "patch";

/** `h`, the identity matrix `I`, `n` where the measure has a normal, and `curvature` on a surface. */
export function geometricSymbols(dim: number, kind: Measure["kind"]): Map<string, Tensor> {
  const symbols = new Map<string, Tensor>([
    ["h", cellSizeSymbol],
    ["I", identity(dim)],
  ]);
  if (kind === "surface") symbols.set("curvature", curvatureIn(dim));
  return hasNormal(kind) ? symbols.set("n", normalSymbols.slice(0, dim)) : symbols;
}

/** The derivative along the normal, which is held fixed, so that `dn(dn(u))` is nᵀ(∇²u)n. */
function normalDerivative(expr: Expr): Expr {
  return differentiateBy([expr], (leaf) => {
    if (leaf.op === "jet") return raiseJet(leaf, "n");
    return coordinates.includes(leaf) ? normalSymbols[coordinates.indexOf(leaf)] : zero;
  })[0];
}

export function onSide(expr: Expr, side: 0 | 1): Expr {
  return substitute([expr], (leaf) =>
    leaf.op === "jet" && leaf.jet.side === undefined ? jet({ ...leaf.jet, side }) : leaf,
  )[0];
}

/** A tensor with some of its fields replaced by formulas, whose derivatives are taken as needed. */
export function replaceFields(tensor: Tensor, by: ReadonlyMap<string, Tensor>): Tensor {
  const replace = (leaf: Expr): Expr => {
    const value = leaf.op === "jet" && by.get(leaf.jet.field);
    if (!value) return leaf;
    const { component, derivative, side } = leaf.jet;
    const along = (expr: Expr, axis: string): Expr =>
      axis === "n" ? normalDerivative(expr) : differentiate(expr, coordinates["xyz".indexOf(axis)]);
    // In a jet the normal is held fixed, so it comes last.
    const replaced = [...derivative].reduceRight(along, entries(value)[component]);
    return side === undefined ? replaced : onSide(replaced, side);
  };
  return mapEntries(tensor, (entry) => substitute([entry], replace)[0]);
}

const jump = (expr: Expr): Expr => subtract(onSide(expr, 0), onSide(expr, 1));
const average = (expr: Expr): Expr =>
  multiply(constant(0.5), add(onSide(expr, 0), onSide(expr, 1)));

/** `dn`, `sgrad` and `sdiv`, and `jump` (first cell minus second) and `avg` across a facet or on its patch. */
export function geometricFunctions(kind: Measure["kind"]): Map<string, FormulaFunction> {
  const entrywise = (
    transform: (expr: Expr) => Expr,
    allowed: boolean,
    needs: string,
  ): FormulaFunction =>
    fixedArity(1, ([value]) => {
      if (!allowed) throw new OperandError(`this needs ${needs}, but the measure is a ${kind}`);
      return mapEntries(value, transform);
    });
  const tangential = (operator: typeof surfaceGradient): FormulaFunction =>
    fixedArity(1, ([value], dim, axisymmetric) => {
      if (hasNormal(kind)) return bounded(operator(value, dim, axisymmetric));
      throw new OperandError('this needs a surface, but the measure is a volume: see "over"');
    });
  return new Map([
    ["sgrad", tangential(surfaceGradient)],
    ["sdiv", tangential(surfaceDivergence)],
    ["dn", entrywise(normalDerivative, hasNormal(kind), "a normal")],
    ["jump", entrywise(jump, hasTwoSides(kind), "facets or patches")],
    ["avg", entrywise(average, hasTwoSides(kind), "facets or patches")],
  ]);
}
