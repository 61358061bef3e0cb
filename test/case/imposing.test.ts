import { describe, expect, test } from "vitest";
import { impositionChoices } from "../../src/methods/imposition.js";
import { runCase } from "../../src/study/run.js";
import { metricsOf, ordersInSpace, refusal, shipped, unitCube, unitSquare } from "./helpers.js";

const multipliers = impositionChoices.filter((impose) => !impose.startsWith("nitsche"));
const poisson = (impose, more) => ({
  problem: "poisson",
  mesh: unitSquare(8),
  stabilization: { impose },
  ...more,
});

describe.each(impositionChoices)("%s", (impose) => {
  test.each([1, 2])("has the optimal order %d on a disc", async (order) => {
    const spec = poisson(impose, {
      let: { w: "sin(x + 2*y)" },
      domain: "hypot(x - 0.52, y - 0.48) - 0.45",
      element: { order },
      exact: { u: "w" },
      measure: { square: { integral: "(flux - dn(w))^2", over: "cut" } },
    });
    const rates = await ordersInSpace(spec, 6, 24);
    expect(rates["error.u.H1"]).toBeGreaterThan(order - 0.1);
    expect(rates.square / 2).toBeGreaterThan(order - 0.4);
  });

  test("implies fluxes that balance the source exactly, on whatever parts are measured", async () => {
    const over = (part) => ({ integral: "flux", over: part });
    const { hole, left, top, box, cut, area } = await metricsOf(
      poisson(impose, {
        domain: {
          intersect: [{ not: "hypot(x - 0.4, y - 0.5) - 0.2", name: "hole" }, "x + y - 1.63"],
        },
        physics: { source: 3, diffusion: "2 + x" },
        boundary: { box: { dirichlet: "x*y" }, hole: { dirichlet: 1 }, top: { neumann: 2 } },
        measure: {
          ...Object.fromEntries(
            ["hole", "left", "top", "box", "cut"].map((part) => [part, over(part)]),
          ),
          area: { integral: 1 },
        },
      }),
    );
    expect(top).toBeCloseTo(2 * 0.63, 12);
    expect(cut).toBeCloseTo(hole, 12);
    expect(cut + top + box).toBeCloseTo(-3 * area, 9);
    expect(left).toBeLessThan(-1);
  });
});

describe.each(multipliers)("%s", (impose) => {
  test.each([
    ["along facets", "x - 0.5"],
    ["beside facets", "x - 0.5 - 1e-12"],
    ["through vertices", "1 - 2*x - 2*y"],
    ["with corners", "max(abs(x - 0.5), abs(y - 0.5)) - 0.3"],
    ["that chips a corner", "x + y - 2 + 1e-9"],
  ])("is exact and well conditioned on a cut %s", async (_, domain) => {
    const metrics = await metricsOf(
      poisson(impose, {
        mesh: unitSquare(4),
        domain,
        exact: { u: "x^2 + 3*x*y" },
        report: ["conditionNumber"],
      }),
    );
    expect(metrics["error.u.H1"]).toBeLessThan(1e-10);
    expect(metrics.conditionNumber).toBeLessThan(3e4);
  });

  test.each([
    [4, unitSquare(3), "x + 0.3*y - 0.71", "x^4 + x*y^3"],
    [2, unitCube(2), "x + 0.1*y + 0.1*z - 0.91", "x^2 + y*z"],
  ])("is exact at order %d", async (order, mesh, domain, u) => {
    const metrics = await metricsOf(
      poisson(impose, { mesh, domain, element: { order }, exact: { u } }),
    );
    expect(metrics["error.u.H1"]).toBeLessThan(1e-8);
  });

  test("does not depend on the units", async () => {
    const inUnits = (L, diffusion) =>
      metricsOf(
        poisson(impose, {
          let: { L },
          mesh: {
            box: [
              [0, L],
              [0, L],
            ],
            cells: 8,
          },
          domain: "hypot(x/L - 0.52, y/L - 0.47) - 0.4",
          physics: { diffusion },
          exact: { u: "sin((x + 2*y)/L)" },
          report: ["conditionNumber"],
        }),
      );
    const [metres, millimetres] = [await inUnits(1, 1), await inUnits(1000, 1e-5)];
    expect(millimetres["error.u.H1"] / metres["error.u.H1"]).toBeCloseTo(1, 6);
    expect(millimetres.conditionNumber / metres.conditionNumber).toBeCloseTo(1, 1);
  });

  test("gives the traction on a slip wall and the force on a cut", async () => {
    const metrics = await metricsOf({
      problem: "stokes",
      mesh: unitSquare(4),
      domain: "y - 0.7",
      exact: { u: ["1 - y^2", 0], p: "3 - 2*x" },
      boundary: { bottom: "slip", right: "outflow" },
      stabilization: { impose },
      measure: { load: { integral: "flux.y", over: "bottom" } },
    });
    // The outflow sets the level of the pressure, which is 2 − 2x.
    expect(metrics.load).toBeCloseTo(1, 9);
    expect(metrics["force.x"]).toBeCloseTo(1.4, 9);
    expect(metrics["force.y"]).toBeCloseTo(1, 9);
  });
});

test("on a fitted side, Barbosa–Hughes is nonsymmetric Nitsche with a penalty that fades as 1/γ", async () => {
  const valueWith = async (stabilization) => {
    const spec = { ...shipped("boundary-values"), mesh: unitSquare(6), stabilization };
    return (await metricsOf({ ...spec, measure: { at: { value: "u", at: [0.3, 0.02] } } })).at;
  };
  const limit = await valueWith({ impose: "nitsche-penalty-free" });
  const [near, nearer] = [
    await valueWith({ impose: "barbosa-hughes", multiplier: 10 }),
    await valueWith({ impose: "barbosa-hughes", multiplier: 100 }),
  ];
  expect((near - limit) / (nearer - limit)).toBeCloseTo(10, 0);
});

test.each(["harmonic", "volume", "one-sided"])(
  "with %s weights, flux on an interface is the mean of both sides'",
  async (fluxWeights) => {
    const { through } = await metricsOf({
      problem: "two-phase-poisson",
      mesh: unitSquare(4),
      interface: "x - 0.6",
      physics: { inside: { diffusion: 7 } },
      exact: { inside: { u: "x" }, outside: { u: "3*x" } },
      stabilization: { fluxWeights },
      measure: { through: { integral: "flux", over: "interface" } },
    });
    expect(through).toBeCloseTo((7 + 3) / 2, 10);
  },
);

test("a run with multipliers resumes to a later end, which brings the domain near more sides", async () => {
  const until = (end) => ({
    problem: "transport",
    mesh: unitSquare(12),
    domain: "hypot(x - 0.3 - t, y - 0.48) - 0.2",
    element: { order: 1 },
    exact: { u: "x + 2*y + t" },
    time: { scheme: "bdf1", step: 0.1, end },
    stabilization: { impose: "barbosa-hughes" },
  });
  let resume;
  await runCase(until(0.1), {
    onProgress: (progress, frame) => {
      if (frame.step === 1) resume = structuredClone({ progress, state: frame.save() });
    },
  });
  const { metrics, resumedFrom } = await runCase(until(0.4), { resume });
  expect(resumedFrom).toBe(1);
  expect(metrics["error.u.L2"] / (await metricsOf(until(0.4)))["error.u.L2"]).toBeCloseTo(1, 2);
});

test("the mean traction on a drop at rest is that of the mean pressure", async () => {
  const { excess } = await metricsOf({
    problem: "two-phase-stokes",
    mesh: unitSquare(6),
    interface: "hypot(x - 0.51, y - 0.5) - 0.3",
    physics: { inside: { viscosity: 10 }, surfaceTension: 1 },
    boundary: { box: { dirichlet: 0 } },
    measure: { excess: { integral: "dot(flux, n) + p", over: "interface" } },
  });
  expect(excess).toBeCloseTo(0, 5);
});

test.each([
  [{ measure: { a: { integral: "flux" } } }, /^measure.a.integral: unknown name "flux"/],
  [{ measure: { a: { integral: "dn(flux)", over: "left" } } }, /no derivatives/],
  [
    { stabilization: { impose: "multiplier-jump", multiplier: 0 } },
    /^stabilization.multiplier: .*above 0/,
  ],
])("%j is refused", async (more, message) => {
  expect(await refusal(poisson("nitsche", { exact: { u: "x" }, ...more }))).toMatch(message);
});
