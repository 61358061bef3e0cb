// Poisson's equation on a disc that the mesh does not fit, and its orders of convergence.
//
//   −Δu = f in the unit disc, u = g on the circle, with u = sin(x) exp(y) + x⁴ as the solution.
//
// Nitsche's method imposes g, and a ghost penalty controls u on the parts of cut cells that lie
// outside. With elements of order k the error in L² falls as h^(k+1), as on a fitted mesh.
import assert from "node:assert/strict";
import { boxMesh, cut, integrate, lagrange, solve, weakForm } from "cutfem";

const exact = "sin(x)*exp(y) + x^4";
const side = [-1.21, 1.21];

function errorOf(order, cells) {
  const disc = cut(boxMesh({ box: [side, side], cells: [cells, cells] }), "hypot(x, y) - 1");
  const V = lagrange(disc.activeCells, { order });
  const poisson = weakForm({ u: V }, { v: V })
    .add(disc.inside, "dot(grad(u), grad(v)) + 12*x^2*v")
    .add(disc.boundary, "-dn(u)*v - dn(v)*(u - g) + 20*k^2/h*(u - g)*v", { g: exact, k: order })
    .add(disc.ghostPatches, "0.1*jump(u)*jump(v)/h^2");
  const { u } = solve(poisson);
  return Math.sqrt(integrate(disc.inside, "(u - exact)^2", { u, exact }));
}

for (const order of [1, 2, 3]) {
  const [coarse, fine] = [errorOf(order, 16), errorOf(order, 32)];
  const rate = Math.log2(coarse / fine);
  console.log(`order ${order}: error ${fine.toExponential(2)}, rate ${rate.toFixed(2)}`);
  assert.ok(Math.abs(rate - (order + 1)) < 0.4);
}
