// Factors the Oseen system of the moving cylinder on one thread: Taylor–Hood elements on 200 × 100
// cells, with the ghost penalty on a band. The rate counts only the flops that the ordering needs.
import { Assembler } from "../dist/fem/assembler.js";
import { unknownCoordinates } from "../dist/fem/layout.js";
import { boxMesh, cut, lagrange, weakForm } from "../dist/index.js";
import { analyze } from "../dist/linalg/analysis.js";
import { factorize } from "../dist/linalg/factorization.js";
import { multiply, zeroMatrix } from "../dist/linalg/sparse.js";
import { maxNorm } from "../dist/linalg/vector.js";

function oseenSystem() {
  const mesh = boxMesh({
    box: [
      [-10, 10],
      [-5, 5],
    ],
    cells: [200, 100],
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

function timed(work) {
  const start = performance.now();
  return [work(), (performance.now() - start) / 1000];
}

const { matrix, coordinates } = oseenSystem();
const { size } = matrix.pattern;
const [analysis, analysisSeconds] = timed(() => analyze(matrix.pattern, coordinates));
const expected = Float64Array.from({ length: size }, (_, i) => Math.sin(i));
const b = new Float64Array(size);
multiply(matrix, expected, b);
const runs = Array.from({ length: 5 }, () => {
  const [factors, seconds] = timed(() => factorize(matrix, analysis));
  const [x, solveSeconds] = timed(() => factors.solve(b));
  factors.dispose();
  return { seconds, solveSeconds, error: maxNorm(x.map((value, i) => value - expected[i])) };
});
const median = runs.toSorted((a, b) => a.seconds - b.seconds)[2];
const gigaflops = analysis.flops / 1e9;
console.log(`Oseen system: ${size} unknowns, ${gigaflops.toFixed(1)} GFLOP`);
console.log(`  analysis       ${analysisSeconds.toFixed(2)} s`);
console.log(
  `  factorization  ${median.seconds.toFixed(2)} s, ${(gigaflops / median.seconds).toFixed(1)} GFLOP/s (median of 5)`,
);
console.log(
  `  refined solve  ${median.solveSeconds.toFixed(2)} s, error ${median.error.toExponential(1)}`,
);
