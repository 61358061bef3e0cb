import { describe, expect, test } from "vitest";
import { runCase } from "../../src/study/run.js";
import { metricsOf, ordersInSpace, refusal, unitCube, unitSquare } from "./helpers.js";

const poisson = (domain, cells, more) => ({
  problem: "poisson",
  mesh: unitSquare(cells),
  domain,
  exact: { u: "sin(3*x)*exp(y)" },
  ...more,
});
const wide = {
  mesh: {
    box: [
      [-1, 1],
      [-1, 1],
    ],
  },
};

describe.each(["curved", "linear", "isoparametric"])("with %s geometry", (method) => {
  test.each([
    ["x - 0.5", 2],
    ["x - y", 2],
    ["1 - 2*x - 2*y", 10],
    ["max(abs(x - 0.5), abs(y - 0.5)) - 0.4", 10],
    ["max(abs(x - 0.5), abs(y - 0.5)) - 0.5", 3],
    ["x - 1", 3],
    ["(x - 0.5)*(y - 0.5)", 3],
    ["x + y - 2*z", 2],
  ])("a linear solution is exact on %s", async (domain, cells) => {
    const more = {
      geometry: { method },
      exact: { u: "1 + 2*x - 3*y" },
      ...(domain.includes("z") && { mesh: unitCube(cells) }),
    };
    expect((await metricsOf(poisson(domain, cells, more)))["error.u.H1"]).toBeLessThan(1e-11);
  });
});

test.each([
  ["through vertices and tangent to mesh lines", "hypot(x, y) - 0.5", "curved"],
  ["through vertices and tangent to mesh lines", "hypot(x, y) - 0.5", "isoparametric"],
  ["that meets the box at 45°", "hypot(x, y + 1 - 0.8/sqrt(2)) - 0.8", "curved"],
  ["that meets the box at 45°", "hypot(x, y + 1 - 0.8/sqrt(2)) - 0.8", "isoparametric"],
])("a circle %s keeps the full order (%s, %s)", async (_, domain, method) => {
  const spec = poisson(domain, 0, { ...wide, geometry: { method }, element: { order: 3 } });
  const rates = await ordersInSpace(spec, 20, 40);
  expect(rates["error.u.L2"]).toBeGreaterThan(3.8);
  expect(rates["error.u.H1"]).toBeGreaterThan(2.85);
});

test("the scale of the level set and the units do not change the result", async () => {
  const inUnits = async (L, domain) => {
    const mesh = {
      box: [
        [-L, L],
        [-L, L],
      ],
      cells: 12,
    };
    const metrics = await metricsOf(
      poisson(domain, 0, { let: { L }, mesh, exact: { u: "sin(3*x/L)*exp(y/L)" } }),
    );
    return metrics["error.u.L2"] / L;
  };
  const error = await inUnits(1, "hypot(x, y) - 0.5");
  expect((await inUnits(1, "1000*(x^2 + y^2 - 0.25)")) / error).toBeCloseTo(1, 7);
  for (const L of [1e-3, 1e3])
    expect((await inUnits(L, "hypot(x, y) - L/2")) / error).toBeCloseTo(1, 7);
});

test("a level set that is negative everywhere gives the fitted problem", async () => {
  expect(await metricsOf(poisson("-1 - x^2", 6))).toEqual(await metricsOf(poisson(undefined, 6)));
});

test("a cut of 1e-12 of a cell does not change the error", async () => {
  const errors = [];
  for (const share of [1e-3, 1e-6, 1e-12])
    errors.push((await metricsOf(poisson(`x - 0.5 - ${share}/8`, 8)))["error.u.L2"]);
  expect(errors[2] / errors[1]).toBeCloseTo(1, 4);
  expect(errors[2] / errors[0]).toBeCloseTo(1, 1);
});

test.each([
  ["1 + x", /^domain: the domain is empty.* positive at \(/],
  ["max(x - 0.5, 0.5 - x)", /^domain: the domain is empty/],
  ["sqrt(x - 0.3) - 0.5", /^domain: .*\(NaN\) at \(0(\.[0-2]\d*)?, /],
  ["-1 - sqrt(hypot(x - 0.31, y - 0.4) - 0.01)", /^domain: .*\(NaN\) at \(0\.3/],
  [{ union: ["x - 2", "log(y - 0.5)"] }, /^domain: .*\(NaN\) at \(/],
])("the domain %j is refused with a point", async (domain, message) => {
  expect(await refusal(poisson(domain, 4))).toMatch(message);
});

test.each([0.15, 0.24])(
  "of two discs of radius %f, the one without data is named as floating",
  async (radius) => {
    const union = [
      { name: "held", levelset: `hypot(x - 0.25, y - 0.5) - ${radius}` },
      `hypot(x - 0.75, y - 0.5) - ${radius}`,
    ];
    const spec = {
      problem: "poisson",
      mesh: unitSquare(12),
      domain: { union },
      boundary: { held: { dirichlet: 0 } },
    };
    expect(await refusal(spec)).toMatch(/^boundary: .* round \(0\.7\d*, 0\.[45]\d*\) is floating/);
  },
);

test.each([
  ["0.002 - hypot(x - 0.31, y - 0.4)", /^A hole of thickness 0.004 near \(0.31, 0.4\).* Use h ≤ /],
  [
    "0.001 - abs(hypot(x - 0.5, y - 0.5) - 0.3)",
    /^A wall .* joined by a cell or a ghost patch.* Use h ≤ /,
  ],
  [
    "min(hypot(x - 0.2, y - 0.8), hypot(x - 0.8, y - 0.2)) - 0.35",
    /^A wall of thickness 0.15 .* joined/,
  ],
])("a run on %s with global ghost facets warns", async (domain, message) => {
  const spec = { ...poisson(domain, 8), stabilization: { ghost: { facets: "global" } } };
  expect((await runCase(spec)).warnings).toEqual([expect.stringMatching(message)]);
});

test("named parts have their own conditions and measures", async () => {
  const metrics = await metricsOf({
    problem: "poisson",
    mesh: unitSquare(7),
    domain: {
      intersect: [
        { name: "arc", levelset: "hypot(x - 0.5, y - 0.3) - 0.4" },
        { name: "floor", not: "y - 0.3" },
        { name: "again", levelset: "0.6 - 2*y" },
      ],
    },
    physics: { source: -2 },
    boundary: { arc: { dirichlet: "y^2" }, floor: { neumann: -0.6 }, again: { neumann: 99 } },
    measure: {
      miss: { integral: "abs(u - y^2)" },
      arcLength: { integral: 1, over: "arc" },
      flux: { integral: "dn(u)", over: "floor" },
    },
  });
  expect(metrics.miss).toBeLessThan(1e-9);
  expect(metrics.arcLength).toBeCloseTo(0.4 * Math.PI, 8);
  expect(metrics.flux).toBeCloseTo(-0.48, 7);
});
