import { add, multiply, subtract, sum } from "./algebra.js";
import { differentiate } from "./differentiate.js";
import { OperandError } from "./errors.js";
import { constant, coordinates, type Expr, one, zero } from "./expression.js";

/** A scalar, or a list of tensors of one shape: a vector, or a matrix by rows. */
export type Tensor = Expr | readonly Tensor[];

export function isScalar(tensor: Tensor): tensor is Expr {
  return !Array.isArray(tensor);
}

export function shapeOf(tensor: Tensor): number[] {
  return isScalar(tensor) ? [] : [tensor.length, ...shapeOf(tensor[0])];
}

export function describeShape(shape: readonly number[]): string {
  if (shape.length === 0) return "a scalar";
  if (shape.length === 1) return `a vector of length ${shape[0]}`;
  return `a ${shape.join(" × ")} ${shape.length === 2 ? "matrix" : "tensor"}`;
}

export const describe = (tensor: Tensor): string => describeShape(shapeOf(tensor));

export function sameShape(a: Tensor, b: Tensor): boolean {
  return shapeOf(a).join() === shapeOf(b).join();
}

export function entries(tensor: Tensor): Expr[] {
  return isScalar(tensor) ? [tensor] : tensor.flatMap(entries);
}

export function mapEntries(tensor: Tensor, transform: (entry: Expr) => Tensor): Tensor {
  return isScalar(tensor) ? transform(tensor) : tensor.map((row) => mapEntries(row, transform));
}

export function zipEntries(a: Tensor, b: Tensor, combine: (a: Expr, b: Expr) => Expr): Tensor {
  if (!sameShape(a, b)) throw new OperandError(`${describe(a)} does not match ${describe(b)}`);
  const others = entries(b).values();
  return mapEntries(a, (entry) => combine(entry, others.next().value as Expr));
}

export function scalarOf(tensor: Tensor): Expr {
  if (isScalar(tensor)) return tensor;
  throw new OperandError(`expected a scalar, but this is ${describe(tensor)}`);
}

export function scale(factor: Expr, tensor: Tensor): Tensor {
  return mapEntries(tensor, (entry) => multiply(factor, entry));
}

const identities = [0, 1, 2, 3].map((dim) => {
  const axes = coordinates.slice(0, dim);
  return axes.map((row) => axes.map((column) => (row === column ? one : zero)));
});

export const identity = (dim: number): Tensor => identities[dim];

/** Applies `transform` to each vector along the last index. */
function mapLastIndex(tensor: Tensor, transform: (vector: Expr[]) => Tensor): Tensor {
  if (isScalar(tensor)) throw new OperandError("expected a vector or a matrix, not a scalar");
  if (isScalar(tensor[0])) return transform(entries(tensor));
  return tensor.map((row) => mapLastIndex(row, transform));
}

/** Contracts the last index of `a` with the first of `b`. Two scalars are multiplied. */
export function dot(a: Tensor, b: Tensor): Tensor {
  if (isScalar(a) && isScalar(b)) return multiply(a, b);
  if (isScalar(b) || shapeOf(a).at(-1) !== b.length) {
    throw new OperandError(`${describe(a)} does not match ${describe(b)}`);
  }
  return mapLastIndex(a, (vector) =>
    vector.map((entry, i) => scale(entry, b[i])).reduce((x, y) => zipEntries(x, y, add)),
  );
}

/** The sum of the products of matching entries. */
export function inner(a: Tensor, b: Tensor): Expr {
  return sum(entries(zipEntries(a, b, multiply)));
}

function rowsOf(matrix: Tensor): Expr[][] {
  if (!isScalar(matrix) && shapeOf(matrix).length === 2) return matrix.map(entries);
  throw new OperandError(`expected a matrix, but this is ${describe(matrix)}`);
}

export function transpose(matrix: Tensor): Tensor {
  const rows = rowsOf(matrix);
  return rows[0].map((_, column) => rows.map((row) => row[column]));
}

export function symmetricPart(matrix: Tensor): Tensor {
  return scale(constant(0.5), zipEntries(matrix, transpose(matrix), add));
}

function squareRowsOf(matrix: Tensor): Expr[][] {
  const rows = rowsOf(matrix);
  if (rows.length !== rows[0].length) throw new OperandError(`${describe(matrix)} is not square`);
  return rows;
}

export const trace = (matrix: Tensor): Expr => sum(squareRowsOf(matrix).map((row, i) => row[i]));

export function determinant(matrix: Tensor): Expr {
  const [first, ...rest] = squareRowsOf(matrix);
  if (rest.length === 0) return first[0];
  if (rest.length > 3) throw new OperandError("det takes a matrix of up to four rows");
  return first
    .map((entry, j) => multiply(entry, determinant(rest.map((row) => row.toSpliced(j, 1)))))
    .reduce((total, term, j) => (j % 2 === 0 ? add : subtract)(total, term));
}

/** The entries aᵢbⱼ. */
export const outer = (a: Tensor, b: Tensor): Tensor => mapEntries(a, (entry) => scale(entry, b));

/** Appends an index: the gradient of a vector has the entries ∂uᵢ/∂xⱼ. */
export function gradient(tensor: Tensor, dim: number): Tensor {
  const axes = coordinates.slice(0, dim);
  return mapEntries(tensor, (entry) => axes.map((axis) => differentiate(entry, axis)));
}

/** Contracts the last index with the derivative. */
export function divergence(tensor: Tensor, dim: number): Tensor {
  return mapLastIndex(tensor, (vector) => {
    if (vector.length !== dim) {
      throw new OperandError(`expected ${dim} components, but this is ${describe(tensor)}`);
    }
    return sum(vector.map((entry, axis) => differentiate(entry, coordinates[axis])));
  });
}
