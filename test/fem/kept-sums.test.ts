import { expect, it } from "vitest";
import { Assembler, patternOf } from "../../src/fem/assembler.js";
import { allCells, boxMesh, cut, interpolate, lagrange, weakForm } from "../../src/index.js";
import { zeroMatrix } from "../../src/linalg/sparse.js";
import { distance } from "../linalg/systems.js";
import { unitSquare } from "../case/helpers.js";

const mesh = boxMesh(unitSquare([8, 8]));
const V = lagrange(allCells(mesh), { order: 2 });
const formAt = (centre, a = 1) =>
  weakForm({ u: V }, { v: V }).add(
    cut(mesh, `0.25 - hypot(x - ${centre}, y - 0.5)`).inside,
    "a*dot(grad(u), grad(v)) + a*u^2*v",
    { a },
  );
const pattern = patternOf(formAt(0.3));

function exactJacobian(form, state) {
  const matrix = zeroMatrix(pattern);
  new Assembler(form, pattern).jacobian(state, matrix);
  return matrix.values;
}

it("follows a moving measure and a changing number, as if assembled anew", () => {
  const { values: state } = interpolate(V, "1 + x*y");
  const assembler = new Assembler(formAt(0.3), pattern);
  const matrix = zeroMatrix(pattern);
  for (const form of [formAt(0.3), formAt(0.5), formAt(0.7), formAt(0.4), formAt(0.4, 2)]) {
    assembler.use(form);
    assembler.laggedJacobian(state, matrix, false);
    expect(distance(matrix.values, exactJacobian(form, state))).toBeLessThan(1e-12);
  }
});

it("keeps the old state's Jacobian until it is refreshed, even if that state is overwritten", () => {
  const form = formAt(9);
  const state = interpolate(V, "1").values;
  const old = exactJacobian(form, state);
  const assembler = new Assembler(form, pattern);
  const matrix = zeroMatrix(pattern);
  assembler.laggedJacobian(state, matrix, false);
  state.fill(5);
  assembler.laggedJacobian(state, matrix, false);
  expect(distance(matrix.values, old)).toBeLessThan(1e-12);
  assembler.laggedJacobian(state, matrix, true);
  expect(distance(matrix.values, exactJacobian(form, state))).toBeLessThan(1e-12);
});
