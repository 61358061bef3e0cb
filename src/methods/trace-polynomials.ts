// Polynomials along a boundary, on groups of the cells that carry it. They are written in each
// group's tangential coordinates: the cells' own polynomials would be dependent on a flat boundary.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { cellsOf } from "../fem/coverage.js";
import { type Field, zeroField } from "../fem/field.js";
import { integrateByCell } from "../fem/integrate.js";
import { lagrange, type Space } from "../fem/space.js";
import { fieldSymbol } from "../fem/symbols.js";
import { multiply, subtract, sum } from "../formula/algebra.js";
import { coordinates, type Expr } from "../formula/expression.js";
import { entries, type Tensor } from "../formula/tensor.js";
import type { Measure } from "../geometry/measure.js";
import { latticeIndices } from "../mesh/lattice.js";
import type { CellSet } from "../mesh/sets.js";
import { sharesOf } from "./boundary-cells.js";

export type Groups = readonly (readonly number[])[];

export interface TraceShape {
  readonly degree: number;
  readonly components: number;
}

const exponentsOf = (dim: number, degree: number): number[][] =>
  degree === 0 ? [[]] : latticeIndices(dim - 1, degree).map((index) => [...index].slice(1));

/** The coefficients of one polynomial per group; without groups, of one per cell. */
export function traceSpace(cells: CellSet, shape: TraceShape, groups?: Groups): Space {
  const components = shape.components * exponentsOf(cells.mesh.dim, shape.degree).length;
  const space = lagrange(cells, { order: 0, components });
  if (!groups) return space;
  groups.forEach((group, node) => group.forEach((cell) => (space.cellNodes[cell] = node)));
  return { ...space, nodeCount: groups.length, size: groups.length * components };
}

/**
 * For each cell, of its group: the centre, the tangents divided by the spread along them, and a
 * factor that gives a group of any size the mass of a whole cell's piece.
 */
export function traceFrames(boundary: Measure, groups: Groups): Field {
  const { dim } = boundary.mesh;
  const axes = ["x", "y", "z"].slice(0, dim);
  const cells = cellsOf(boundary);
  const totalsOf = (byCell: Float64Array): number[] =>
    groups.map((group) => group.reduce((total, cell) => total + byCell[cell], 0));
  const fieldOf = (components: number, valuesOf: (group: number) => number[]): Field => {
    const field = zeroField(lagrange(cells, { order: 0, components }));
    groups.forEach((group, i) => {
      const values = valuesOf(i);
      for (const cell of group) field.values.set(values, field.space.cellNodes[cell] * components);
    });
    return field;
  };
  const sizes = totalsOf(integrateByCell(boundary, "1"));
  const meansOf = (text: string, bindings = {}): number[] =>
    totalsOf(integrateByCell(boundary, text, bindings)).map((total, i) => total / sizes[i]);

  const centres = axes.map((axis) => meansOf(axis));
  const centreOf = (group: number): number[] => centres.map((means) => means[group]);
  const centre = fieldOf(dim, centreOf);
  const spreads = axes.map((a) =>
    axes.map((b) => meansOf(`(${a} - centre.${a})*(${b} - centre.${b})`, { centre })),
  );
  const shares = totalsOf(sharesOf(boundary));
  return fieldOf(dim * dim + 1, (group) => {
    const covariance = new Matrix(spreads.map((row) => row.map((means) => means[group])));
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(covariance, {
      assumeSymmetric: true,
    });
    // The eigenvalues ascend, and the least belongs to the normal.
    const tangents = realEigenvalues
      .slice(1)
      .flatMap((variance, i) =>
        eigenvectorMatrix
          .getColumn(i + 1)
          .map((entry) => (variance > 0 ? entry / Math.sqrt(variance) : 0)),
      );
    return [...centreOf(group), ...tangents, 1 / Math.sqrt(shares[group])];
  });
}

/** The function that the field `coefficients` of a trace space stands for, given the field `frames`. */
export function tracePolynomial(
  dim: number,
  { degree, components }: TraceShape,
  coefficients: string,
  frames: string,
): Tensor {
  const frame = entries(fieldSymbol(frames, dim * dim + 1));
  const offsets = coordinates.slice(0, dim).map((axis, i) => subtract(axis, frame[i]));
  const along = (tangent: number): Expr =>
    sum(offsets.map((offset, i) => multiply(offset, frame[dim * (tangent + 1) + i])));
  const basis = exponentsOf(dim, degree).map((exponents) =>
    exponents
      .flatMap((exponent, tangent) => Array<Expr>(exponent).fill(along(tangent)))
      .reduce(multiply, frame[dim * dim]),
  );
  const weights = entries(fieldSymbol(coefficients, components * basis.length));
  const component = (c: number): Expr =>
    sum(basis.map((shape, i) => multiply(shape, weights[c * basis.length + i])));
  return components === 1
    ? component(0)
    : Array.from({ length: components }, (_, c) => component(c));
}
