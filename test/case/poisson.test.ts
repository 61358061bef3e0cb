import { describe, expect, test } from "vitest";
import { runCase } from "../../src/study/run.js";
import {
  metricsOf,
  ordersInSpace,
  refusal,
  shipped,
  unitCube,
  unitSquare,
  withCells,
} from "./helpers.js";

const disc = shipped("poisson-disc");
const problem = "poisson";

describe("convergence", () => {
  test.each([1, 2, 3, 4])("order %d on the disc", async (order) => {
    const rates = await ordersInSpace({ ...disc, element: { order } }, 24, 48);
    expect(rates["error.u.L2"]).toBeGreaterThan(order + 0.85);
    expect(rates["error.u.H1"]).toBeGreaterThan(order - 0.1);
  });

  test("the default error on 64 × 64 cells is below 6e-5", async () => {
    expect((await metricsOf(withCells(disc, 64)))["error.u.L2"]).toBeLessThan(6e-5);
  });

  test.each(["curved", "linear"])("order 1 in a ball, %s", async (method) => {
    const rates = await ordersInSpace({ ...shipped("poisson-ball"), geometry: { method } }, 8, 12);
    expect(rates["error.u.L2"]).toBeGreaterThan(1.8);
    expect(rates["error.u.H1"]).toBeGreaterThan(0.9);
  });

  test("given data, varying coefficients and a flux on the cut", async () => {
    // u = r² solves −div((1 + r²)∇u) + 2u = −4 − 6r², with the flux (1 + r²)·2r.
    const spec = {
      ...disc,
      let: { r: "hypot(x, y)" },
      physics: { diffusion: "1 + r^2", reaction: 2, source: "-4 - 6*r^2" },
      boundary: { cut: { neumann: 4 } },
      exact: { u: "r^2" },
    };
    expect((await metricsOf(spec))["error.u.H1"]).toBeLessThan(1e-7);
  });
});

describe("patch tests on straight cuts hold to round-off", () => {
  const polynomial = (order) => `(1 + x - 2*y)^${order}`;

  test.each([1, 2, 3, 4])("order %d in 2D, with each kind of boundary", async (order) => {
    for (const facets of ["band", "global", "swept"]) {
      const metrics = await metricsOf({
        problem,
        mesh: unitSquare(5),
        domain: "x + 0.37*y - 0.81",
        element: { order },
        boundary: { top: { neumann: "exact" } },
        stabilization: { ghost: { facets } },
        exact: { u: polynomial(order) },
        measure: { square: { integral: "dot(grad(u), grad(u))" } },
      });
      expect(metrics["error.u.H1"] / Math.sqrt(metrics.square)).toBeLessThan(10 ** (order - 14));
    }
  });

  test.each([1, 2, 3])("order %d in 3D", async (order) => {
    const spec = {
      problem,
      mesh: unitCube(2),
      domain: "x + 0.37*y - 0.2*z - 0.71",
      element: { order },
    };
    const exact = { u: `${polynomial(order)} + z^${order}` };
    expect((await metricsOf({ ...spec, exact }))["error.u.H1"]).toBeLessThan(1e-11);
  });
});

test("measures integrate over the domain and its boundaries, and take point values", async () => {
  const metrics = await metricsOf({
    problem,
    mesh: unitSquare(4),
    domain: "x - 0.3",
    boundary: { left: { dirichlet: 1 }, cut: { neumann: 2 } },
    measure: {
      mass: { integral: "u" },
      inflow: { integral: "dot(grad(u), n)", over: "left" },
      walls: { integral: 1, over: "box" },
      edge: { integral: "u*n.x", over: "cut" },
      probe: { value: "u", at: [0.3, 0.5] },
    },
  });
  const expected = { mass: 0.39, inflow: -2, walls: 0.6, edge: 1.6, probe: 1.6, h: 0.25 };
  for (const [name, value] of Object.entries(expected))
    expect(metrics[name], name).toBeCloseTo(value, 11);
});

test("a case's own h and n do not reach the solver's", async () => {
  const own = await metricsOf({ ...disc, let: { h: 1e-9, n: 3, layers: 0 } });
  expect(own).toEqual(await metricsOf(disc));
});

test("the condition number grows as h⁻², and the result records the defaults", async () => {
  const spec = { ...disc, element: { order: 1 }, report: ["conditionNumber"] };
  expect(-(await ordersInSpace(spec, 128, 256)).conditionNumber).toBeGreaterThan(1.7);
  const result = await runCase(spec);
  expect(result.case.geometry).toEqual({ method: "curved", order: 4 });
  expect(await metricsOf(result.case)).toEqual(result.metrics);
});

test.each([
  [
    { physics: { diffusion: "x" } },
    /^physics.diffusion: this must be positive, but it is not near \(/,
  ],
  [{ physics: { source: "log(x)" } }, /^physics.source: this is not a finite number near \(-/],
  [{ physics: { source: "1/0" } }, /^physics.source: this comes to Infinity/],
  [{ physics: { source: [1, 2] } }, /^physics.source: expected a scalar/],
  [
    { boundary: { cut: { dirichlet: "sqrt(y)" } } },
    /^boundary.cut.dirichlet: this is not a finite number/,
  ],
  [{ boundary: { cut: { neumann: 1 } } }, /^boundary: .* is floating/],
  [{ boundary: { cut: "slip" } }, /^boundary.cut: slip is a condition for flow/],
  [{ boundary: { lfet: { dirichlet: 0 } } }, /^boundary.lfet: .*did you mean "left"/],
  [{ let: { unused: "a + 1", a: "unused" } }, /^let.\w+: these names form a cycle/],
  [{ let: { unused: "sinn(x)" } }, /^let.unused: unknown function/],
  [{ let: { x: 1 } }, /^let.x: "x" has a fixed meaning/],
  [
    { let: { u: 1 }, measure: { m: { integral: "u" } } },
    /^measure.m.integral: "u" is a field here/,
  ],
  [
    { measure: { m: { value: "u", at: [1.1, 0] } } },
    /^measure.m.at: the point \(1.1, 0\) lies outside/,
  ],
  [{ measure: { m: { integral: "n.x" } } }, /^measure.m.integral: unknown name "n"/],
  [{ measure: { h: { integral: "u" } } }, /^measure.h: "h" names a built-in metric/],
  [{ element: { order: 5 } }, /^element.order: expected a whole number from 1 to 4/],
  [{ mesh: unitSquare([1e5, 1e5]) }, /^mesh.cells: .*raise limits.cells/],
  [{ mesh: { ...unitSquare(4), refine: 60 } }, /^mesh.refine: .*raise limits.cells/],
  [{ mesh: unitSquare("x") }, /^mesh.cells: expected a fixed number/],
  [{ time: { step: 1, end: 2 } }, /^time: .*transport/],
  [{ geometry: { subdivisions: 2 } }, /^geometry.subdivisions: only the linear method/],
])("%j is refused", async (change, message) => {
  expect(await refusal({ ...disc, ...change })).toMatch(message);
});
