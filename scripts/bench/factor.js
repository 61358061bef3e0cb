// The Oseen system of the moving cylinder: Taylor–Hood elements, with the ghost penalty on a band.
import { factorOnThreads } from "../../dist/io/solver-threads.js";
import { Assembler } from "../../dist/fem/assembler.js";
import { unknownCoordinates } from "../../dist/fem/layout.js";
import { boxMesh, cut, lagrange, weakForm } from "../../dist/index.js";
import { analyze } from "../../dist/linalg/analysis.js";
import { DirectSolver } from "../../dist/linalg/direct-solver.js";
import { multiply, zeroMatrix } from "../../dist/linalg/sparse.js";
import { maxNorm } from "../../dist/linalg/vector.js";

function oseenSystem(cells) {
  const mesh = boxMesh({
    box: [
      [-10, 10],
      [-5, 5],
    ],
    cells: [cells, cells / 2],
  });
  const fluid = cut(mesh, "1 - hypot(x + 5, y - 0.5)");
  const V = lagrange(fluid.activeCells, { order: 2, components: 2 });
  const Q = lagrange(fluid.activeCells, { order: 1 });
  const data = { nu: 0.01, dt: 0.014, wind: "[1, 0]" };
  const form = weakForm({ u: V, p: Q }, { v: V, q: Q })
    .add(
      fluid.inside,
      "dot(u/dt + grad(u)*wind, v) + nu*inner(grad(u), grad(v)) - p*div(v) - q*div(u)",
      data,
    )
    .add(fluid.boundary, "dot(160*nu/h*u - nu*dn(u) + p*n, v) - dot(nu*dn(v) - q*n, u)", data)
    .add(
      fluid.ghostPatches,
      "0.1*(nu + h)/h^2*dot(jump(u), jump(v)) - 0.1/(nu + h)*jump(p)*jump(q)",
      data,
    );
  const assembler = new Assembler(form);
  const matrix = zeroMatrix(assembler.pattern);
  assembler.jacobian(new Float64Array(assembler.layout.size), matrix);
  return { matrix, coordinates: unknownCoordinates(assembler.layout) };
}

/**
 * Seconds for the first factorization, and for the best of three more in the same memory, as a run in
 * time has them. Each includes the scaling and the test for singularity, and the first the solver's
 * set-up. Neither includes the matrix's values, which a run assembles in place. Flops are those of
 * the ordering.
 */
export function factor({ cells, threads }) {
  factorOnThreads(threads);
  const { matrix, coordinates } = oseenSystem(cells);
  const { size } = matrix.pattern;
  const analysis = analyze(matrix.pattern, coordinates);
  const expected = Float64Array.from({ length: size }, (_, i) => Math.sin(i));
  const b = multiply(matrix, expected, new Float64Array(size));
  const start = performance.now();
  const solver = new DirectSolver(analysis);
  const setUp = (performance.now() - start) / 1000;
  solver.matrix.load(matrix);
  const [first, ...later] = Array.from({ length: 4 }, () => {
    const start = performance.now();
    solver.factor();
    const seconds = (performance.now() - start) / 1000;
    const error = maxNorm(solver.solve(b, 0).map((value, i) => value - expected[i]));
    if (!(error < 1e-6)) throw new Error(`The solution is off by ${error}.`);
    return seconds;
  });
  return {
    unknowns: size,
    gigaflops: analysis.flops / 1e9,
    first: setUp + first,
    total: Math.min(...later),
  };
}
