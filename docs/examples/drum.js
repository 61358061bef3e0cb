// The lowest note of a round drum, by an algorithm of your own on the assembled matrices.
//
//   −Δu = λ u in the unit disc, u = 0 on the circle.
//
// Inverse iteration solves K u′ = M u again and again, with one factorization of K. The Rayleigh
// quotient tends to the least eigenvalue, the square of the first zero of the Bessel function J₀.
import assert from "node:assert/strict";
import { assemble, boxMesh, cut, lagrange, weakForm } from "cutfem";

const side = [-1.1, 1.1];
const disc = cut(boxMesh({ box: [side, side], cells: [16, 16] }), "hypot(x, y) - 1");
const V = lagrange(disc.activeCells, { order: 3 });
const empty = weakForm({ u: V }, { v: V });
const K = assemble(
  empty
    .add(disc.inside, "dot(grad(u), grad(v))")
    .add(disc.boundary, "200/h*u*v - dn(u)*v - dn(v)*u")
    .add(disc.ghostPatches, "0.1*jump(u)*jump(v)/h^2"),
);
const M = assemble(empty.add(disc.inside, "u*v"));

/** A matrix in compressed rows, times a vector. */
function times({ rowStart, columns, values }, vector) {
  return vector.map((_, row) => {
    let sum = 0;
    for (let i = rowStart[row]; i < rowStart[row + 1]; i++) sum += values[i] * vector[columns[i]];
    return sum;
  });
}
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

let u = new Float64Array(V.size).fill(1);
for (let iteration = 0; iteration < 10; iteration++) u = K.solve(times(M.matrix, u)).u.values;
const lambda = dot(u, times(K.matrix, u)) / dot(u, times(M.matrix, u));

const exact = 2.404825557695773 ** 2;
console.log(`λ = ${lambda.toFixed(7)}, exactly ${exact.toFixed(7)}`);
assert.ok(Math.abs(lambda / exact - 1) < 1e-6);
