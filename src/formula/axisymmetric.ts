// Vector calculus on a solid of revolution without swirl. A vector has a radial and an axial
// component. A matrix has a third row and column, whose one entry is that along the hoop.
import { add, divide, multiply, subtract } from "./algebra.js";
import { constant, coordinates, zero } from "./expression.js";
import {
  divergence,
  entries,
  gradient,
  isScalar,
  scalarOf,
  shapeOf,
  type Tensor,
} from "./tensor.js";

const [radius] = coordinates;

/** A vector or a matrix of the plane as one of space. */
function padded(value: Tensor): Tensor {
  const shape = shapeOf(value).join();
  if (isScalar(value) || (shape !== "2" && shape !== "2,2")) return value;
  return [...value.map(padded), shape === "2" ? zero : [zero, zero, zero]];
}

/** Applies an operation of space to operands of which some have only the plane's components. */
export function inSpace(operands: Tensor[], operation: (operands: Tensor[]) => Tensor): Tensor {
  if (!operands.some((operand) => shapeOf(operand).includes(3))) return operation(operands);
  const all = operands.map(padded);
  const result = operation(all);
  const isPadded = all.some((operand, i) => operand !== operands[i]);
  return isPadded && !isScalar(result) && result[2] === zero ? result.slice(0, 2) : result;
}

export function hoopGradient(value: Tensor): Tensor {
  const planar = gradient(value, 2);
  if (shapeOf(value).join() !== "2") return planar;
  const [radial, axial] = padded(planar) as Tensor[];
  return [radial, axial, [zero, zero, divide(entries(value)[0], radius)]];
}

export function hoopDivergence(value: Tensor): Tensor {
  if (isScalar(value)) return divergence(value, 2);
  if (isScalar(value[0])) return add(scalarOf(divergence(value, 2)), divide(value[0], radius));
  if (shapeOf(value).join() !== "3,3") return value.map(hoopDivergence);
  const [radial, axial, hoop] = value.map(entries);
  const [first, second] = [radial, axial].map((row) => scalarOf(hoopDivergence(row.slice(0, 2))));
  return [subtract(first, divide(hoop[2], radius)), second];
}

/** The length of the circle that a point stands for. */
export const circumference = multiply(constant(2 * Math.PI), radius);
