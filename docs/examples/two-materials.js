// A circular inclusion that conducts 1000 times as well as what surrounds it.
//
//   −div(κ grad u) = 0, with u and κ ∂u/∂n continuous at r = a, in the uniform far field u = x.
//
// Each material has its own unknown, so cut cells carry two. Nitsche's method joins them, with the
// flux averaged by harmonic weights, which keeps it accurate at any contrast. The field in the
// inclusion is uniform, with the gradient 2 κ₂/(κ₁ + κ₂).
import assert from "node:assert/strict";
import {
  boundaryFacets,
  boxMesh,
  cut,
  facetsBetween,
  integrate,
  lagrange,
  patchMeasure,
  solve,
  union,
  weakForm,
} from "cutfem";

const [k1, k2, a] = [1000, 1, 0.45];
const side = [-1, 1];
const mesh = boxMesh({ box: [side, side], cells: [24, 24] });
const circle = cut(mesh, `hypot(x, y) - ${a}`);
const outerCells = union(circle.exteriorCells, circle.cutCells);
const [V1, V2] = [circle.activeCells, outerCells].map((cells) => lagrange(cells, { order: 2 }));

const data = {
  k1,
  k2,
  mean: (k1 * k2) / (k1 + k2),
  far: `x*(1 - ${(a ** 2 * (k1 - k2)) / (k1 + k2)}/(x^2 + y^2))`,
};
const form = weakForm({ u1: V1, u2: V2 }, { v1: V1, v2: V2 })
  .add(circle.inside, "k1*dot(grad(u1), grad(v1))", data)
  .add(circle.outside, "k2*dot(grad(u2), grad(v2))", data)
  .add(circle.boundary, "-mean*((dn(u1) + dn(u2))*(v1 - v2) + (dn(v1) + dn(v2))*(u1 - u2))", data)
  .add(circle.boundary, "160*mean/h*(u1 - u2)*(v1 - v2)", data)
  .add(circle.ghostPatches, "0.1*k1*jump(u1)*jump(v1)/h^2", data)
  .add(
    patchMeasure(facetsBetween(circle.cutCells, outerCells)),
    "0.1*k2*jump(u2)*jump(v2)/h^2",
    data,
  )
  .add(
    circle.onBoundaryFacets(boundaryFacets(mesh), "outside"),
    "k2*(160/h*(u2 - far)*v2 - dn(u2)*v2 - dn(v2)*(u2 - far))",
    data,
  );
const { u1 } = solve(form);

const gradient = integrate(circle.inside, "diff(u1, x)", { u1 }) / (Math.PI * a ** 2);
const exact = (2 * k2) / (k1 + k2);
console.log(
  `gradient in the inclusion ${gradient.toPrecision(6)}, exactly ${exact.toPrecision(6)}`,
);
assert.ok(Math.abs(gradient / exact - 1) < 1e-4);
