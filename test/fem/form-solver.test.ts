import { expect, it } from "vitest";
import { FormSolver } from "../../src/fem/solve.js";
import { allCells, boxMesh, cut, lagrange, weakForm } from "../../src/index.js";
import { distance } from "../linalg/systems.js";
import { unitSquare } from "../case/helpers.js";

const mesh = boxMesh(unitSquare([8, 8]));
const V = lagrange(allCells(mesh), { order: 2 });
const formOf = (text) => weakForm({ u: V }, { v: V }).add(cut(mesh, "-1").inside, text);
const linear = formOf("dot(grad(u), grad(v)) + (u - x)*v");
const nonlinear = formOf("dot(grad(u), grad(v)) + (u + u^3 - 3*y)*v");
const half = { activeCells: () => cut(mesh, "x - 0.45").activeCells };

function solved(solver, form, options) {
  const state = new Float64Array(V.size).fill(0.5);
  solver.solve(form, state, options);
  return state;
}

it("solves each form of a sequence as a new solver would, though they share one matrix", () => {
  const solver = new FormSolver();
  for (const [form, options] of [
    [linear, half],
    [linear, {}],
    [linear, {}],
    [nonlinear, half],
    [nonlinear, {}],
    [linear, {}],
    [linear, half],
    [linear, half],
  ]) {
    const expected = solved(new FormSolver(), form, options);
    expect(distance(solved(solver, form, options), expected)).toBeLessThan(1e-9);
  }
});
