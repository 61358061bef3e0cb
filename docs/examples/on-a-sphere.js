// An equation on a surface that has no mesh of its own: trace finite elements.
//
//   −Δ_Γ u + u = 7 x y on the unit sphere, whose solution is u = x y.
//
// The unknown lives on the tetrahedra that the sphere cuts, and the form is integrated over the
// sphere alone. That leaves u free along the normal, so a penalty on its normal derivative in those
// tetrahedra takes the place of the ghost penalty.
import assert from "node:assert/strict";
import { boxMesh, cellMeasure, cut, integrate, lagrange, solve, weakForm } from "cutfem";

const side = [-1.3, 1.3];

function errorOf(cells) {
  const mesh = boxMesh({ box: [side, side, side], cells: [cells, cells, cells] });
  const sphere = cut(mesh, "hypot(x, y, z) - 1", { method: "linear" });
  const V = lagrange(sphere.cutCells, { order: 1 });
  const normal = "[x, y, z]/hypot(x, y, z)";
  const form = weakForm({ u: V }, { v: V })
    .add(sphere.boundary, "dot(sgrad(u), sgrad(v)) + u*v - 7*x*y*v")
    .add(cellMeasure(sphere.cutCells), "dot(grad(u), normal)*dot(grad(v), normal)/h", { normal });
  const { u } = solve(form);
  return Math.sqrt(integrate(sphere.boundary, "(u - x*y)^2", { u }));
}

const [coarse, fine] = [10, 20].map(errorOf);
const rate = Math.log2(coarse / fine);
console.log(
  `errors ${coarse.toExponential(2)} and ${fine.toExponential(2)}, rate ${rate.toFixed(2)}`,
);
assert.ok(Math.abs(rate - 2) < 0.3);
