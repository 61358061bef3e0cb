// The solver on the matrices that cut meshes really give.
import { expect, it } from "vitest";
import { boxMesh, cut, lagrange, weakForm } from "../../src/index.js";
import { Assembler } from "../../src/fem/assembler.js";
import { unknownCoordinates } from "../../src/fem/layout.js";
import { SingularMatrixError } from "../../src/linalg/errors.js";
import { zeroMatrix } from "../../src/linalg/sparse.js";
import { unitSquare } from "../case/helpers.js";
import { backwardError, randomVector, solveSparse } from "./systems.js";

const mesh = boxMesh(unitSquare([24, 24]));
const hole = cut(mesh, "0.23 - hypot(x - 0.51, y - 0.48)");

function flow(pressure, wind) {
  const V = lagrange(hole.activeCells, { order: 2, components: 2 });
  const Q = lagrange(hole.activeCells, pressure);
  return weakForm({ u: V, p: Q }, { v: V, q: Q })
    .add(hole.inside, `inner(grad(u), grad(v)) + dot(grad(u)*${wind}, v) - p*div(v) - q*div(u)`)
    .add(hole.boundary, "dot(160/h*u - dn(u) + p*n, v) - dot(dn(v) - q*n, u)")
    .add(hole.ghostPatches, "0.1*(dot(jump(u), jump(v))/h^2 - jump(p)*jump(q))");
}

function diffusion(domain, a, walls = "40/h*u*v - dn(u)*v - dn(v)*u") {
  const V = lagrange(domain.activeCells, { order: 2 });
  return weakForm({ u: V }, { v: V })
    .add(domain.inside, "a*dot(grad(u), grad(v))", { a })
    .add(domain.boundary, `a*(${walls})`, { a })
    .add(domain.ghostPatches, "a*jump(u)*jump(v)/h^2", { a });
}

function multipliers() {
  const V = lagrange(hole.activeCells, { order: 1 });
  const M = lagrange(hole.cutCells, { order: 1 });
  return weakForm({ u: V, lambda: M }, { v: V, mu: M })
    .add(hole.inside, "dot(grad(u), grad(v))")
    .add(hole.boundary, "lambda*v + mu*u - h^3*dot(grad(lambda), grad(mu))")
    .add(hole.ghostPatches, "jump(u)*jump(v)/h^2");
}

function errorOfSolve(form) {
  const assembler = new Assembler(form);
  const matrix = zeroMatrix(assembler.pattern);
  assembler.jacobian(new Float64Array(assembler.layout.size), matrix);
  const b = randomVector(assembler.layout.size);
  const x = solveSparse(matrix, b, { coordinates: unknownCoordinates(assembler.layout) });
  return backwardError(matrix, x, b);
}

it.each([
  ["Stokes flow", () => flow({ order: 1 }, "[0, 0]")],
  ["Oseen flow", () => flow({ order: 1 }, "[100, 30]")],
  ["a piecewise constant pressure", () => flow({ order: 0 }, "[0, 0]")],
  ["multipliers", multipliers],
  ["a cut of 1e-12 of a cell", () => diffusion(cut(mesh, "x - 0.5 - 1e-12/24"), "1")],
  ["a coefficient that jumps by 1e8", () => diffusion(hole, "if(x < 0.5, 1, 1e8)")],
])("leaves a backward error below 1e-13 for %s", (_, formOf) => {
  expect(errorOfSolve(formOf())).toBeLessThan(1e-13);
});

it("reports a domain that nothing holds as singular", () => {
  expect(() => errorOfSolve(diffusion(hole, "1", "0*u*v"))).toThrow(SingularMatrixError);
});
