// Nitsche's method with no ghost penalty makes matrices that are singular to round-off on the
// slivers, and there the unknowns act like multipliers.
import { expect, it } from "vitest";
import { runCase } from "../../src/study/run.js";

const onSliver = (width) => ({
  mesh: {
    box: [
      [0, 1],
      [0, 1],
    ],
    cells: [12, 12],
  },
  domain: `x - 0.5 - ${width}/12`,
  stabilization: { ghost: { facets: "none" } },
});

it.each([1e-3, 1e-5, 1e-8, 1e-12])(
  "reproduces polynomials beside a sliver of %d",
  async (width) => {
    const cases = [
      ...[2, 3, 4].map((order) => ({
        problem: "poisson",
        element: { order },
        exact: { u: "x^2 + x*y" },
      })),
      { problem: "stokes", physics: { viscosity: 1 }, exact: { u: ["y^2", "x^2"], p: "x + y" } },
    ];
    for (const spec of cases) {
      const { metrics } = await runCase({ ...spec, ...onSliver(width) });
      expect(metrics["error.u.L2"]).toBeLessThan(1e-8);
    }
  },
);
