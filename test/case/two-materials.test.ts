import { describe, expect, test } from "vitest";
import { metricsOf, ordersInSpace, refusal, shipped, unitCube, unitSquare } from "./helpers.js";

describe.each(["diffusion-inclusion", "elastic-inclusion"])("%s", (name) => {
  const inclusion = shipped(name);
  const withContrast = (contrast) => ({ ...inclusion, let: { ...inclusion.let, contrast } });

  test.each([1, 2])("converges optimally to its closed form at order %d", async (order) => {
    const rates = await ordersInSpace({ ...inclusion, element: { order } }, 25, 51);
    expect(rates["error.u.L2"]).toBeGreaterThan(order + 0.8);
    expect(rates["error.u.H1"]).toBeGreaterThan(order - 0.15);
    expect(rates["error.flux.L2"]).toBeGreaterThan(order - 0.15);
  });

  test.each([1, -1])(
    "the flux error stays within a tenth for a contrast of (1e2 … 1e8)^%d",
    async (sign) => {
      const [mild, extreme] = [
        await metricsOf(withContrast(1e2 ** sign)),
        await metricsOf(withContrast(1e8 ** sign)),
      ];
      expect(Math.abs(extreme["error.flux.L2"] / mild["error.flux.L2"] - 1)).toBeLessThan(0.1);
    },
  );
});

const layered = {
  problem: "two-phase-poisson",
  mesh: unitSquare(4),
  interface: "x + y/3 - 0.6",
  physics: { inside: { diffusion: 7 }, outside: { diffusion: "1 + y" } },
  exact: { inside: { u: "x^2 - y" }, outside: { u: "3 + x*y" } },
};

describe("piecewise polynomials with jumps are exact", () => {
  test.each(["harmonic", "volume", "one-sided", "arithmetic"])(
    "with %s weights",
    async (fluxWeights) => {
      const metrics = await metricsOf({ ...layered, stabilization: { fluxWeights } });
      expect(metrics["error.u.energy"]).toBeLessThan(1e-10);
    },
  );

  test.each([
    ["on facets", "x - 0.5"],
    ["along diagonals", "y - x"],
    ["with corners", "max(abs(x - 0.5), abs(y - 0.5)) - 0.3"],
    ["with no inside", "1"],
    ["with no outside", "-1"],
  ])("for an interface %s", async (_, shape) => {
    expect((await metricsOf({ ...layered, interface: shape }))["error.u.energy"]).toBeLessThan(
      1e-10,
    );
  });

  test("for two solids in 3D, with a traction on one side", async () => {
    const metrics = await metricsOf({
      problem: "two-phase-elasticity",
      mesh: unitCube(2),
      interface: "x + y/3 + z/7 - 0.6",
      physics: { inside: { young: 5, poisson: 0.2 }, outside: { young: 1, poisson: 0.4 } },
      boundary: { top: { neumann: "exact" } },
      exact: { inside: { u: ["x*z", "y", "x^2"] }, outside: { u: ["y^2", 1, "z - x"] } },
    });
    expect(metrics["error.u.energy"]).toBeLessThan(1e-10);
  });
});

test("given jumps are outside minus inside, and measures see each side's own field", async () => {
  // u = x inside and 2x + 1/2 outside, where the diffusion is 3.
  const metrics = await metricsOf({
    problem: "two-phase-poisson",
    mesh: unitSquare(3),
    interface: "x - 0.5",
    physics: { outside: { diffusion: 3 }, jump: { value: 1, flux: 5 } },
    boundary: { left: { dirichlet: 0 }, right: { neumann: 6 } },
    measure: {
      within: { integral: "u", over: "inside" },
      whole: { integral: "u" },
      top: { integral: "u", over: "top" },
      mean: { integral: "u*n.x", over: "interface" },
      step: { integral: "uOutside - uInside", over: "interface" },
      before: { value: "u", at: [0.49, 0.3] },
      after: { value: "u", at: [0.51, 0.3] },
    },
  });
  const expected = {
    within: 0.125,
    whole: 1.125,
    top: 1.125,
    mean: 1,
    step: 1,
    before: 0.49,
    after: 1.52,
  };
  for (const [name, value] of Object.entries(expected))
    expect(metrics[name], name).toBeCloseTo(value, 11);
});

test("a bar on rollers stretches as plane strain says", async () => {
  const solid = { young: 2, poisson: 0.25 };
  const { tip } = await metricsOf({
    problem: "two-phase-elasticity",
    mesh: unitSquare(3),
    interface: "x - 0.4",
    physics: { inside: solid, outside: solid },
    boundary: { left: "slip", bottom: "slip", right: { neumann: [1, 0] } },
    measure: { tip: { value: "u.x", at: [1, 1] } },
  });
  expect(tip).toBeCloseTo((1 - 0.25 ** 2) / 2, 11);
});

test.each([
  [{ interface: "x - 1" }, /^interface: .*runs along the mesh's boundary/],
  [{ physics: { inside: { diffusion: -1 } } }, /^physics.inside.diffusion: this must be positive/],
  [{ boundary: { box: { neumann: 1 } } }, /^boundary: .*floating/],
  [{ boundary: { cut: { dirichlet: 0 } } }, /^boundary.cut: no part/],
])("%j is refused", async (change, message) => {
  expect(await refusal({ ...layered, ...change })).toMatch(message);
});
