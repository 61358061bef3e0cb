import { describe, expect, test } from "vitest";
import { metricsOf, ordersInSpace, refusal, shipped, unitCube, unitSquare } from "./helpers.js";

const scottVogelius = { family: "scott-vogelius" };
const mixed = { pressurePenalty: "mixed" };

test.each([
  [{ family: "mini" }, {}, 1],
  [{ family: "p2-p0" }, {}, 1],
  [{ family: "equal-order", order: 1 }, {}, 1],
  [{ family: "equal-order", order: 2 }, {}, 2],
  [scottVogelius, {}, 2],
  [scottVogelius, mixed, 2],
])("%j with %j converges at order %d", async (element, stabilization, order) => {
  const rates = await ordersInSpace({ ...shipped("kovasznay"), element, stabilization }, 12, 24);
  expect(rates["error.u.H1"]).toBeGreaterThan(order - 0.25);
  expect(rates["error.u.L2"]).toBeGreaterThan(order + 0.5);
  expect(rates["error.p.L2"]).toBeGreaterThan(order - 0.3);
});

test.each([
  { family: "mini" },
  { family: "p2-p0" },
  { family: "equal-order", order: 1 },
  { ...scottVogelius, order: 3 },
])("%j holds a linear flow in 3D, with grad-div", async (element) => {
  const metrics = await metricsOf({
    problem: "stokes",
    mesh: unitCube(element.order === 3 ? 1 : 2),
    domain: "x + y/3 + z/5 - 0.9",
    element,
    stabilization: { gradDiv: 1 },
    exact: { u: ["x + y", "z", "x - z"], p: 3 },
  });
  expect(metrics["error.u.H1"]).toBeLessThan(1e-8);
  expect(metrics["error.p.L2"]).toBeLessThan(1e-7);
});

test("without its interior penalty, an equal-order pressure is lost", async () => {
  const error = async (stabilization) => {
    const element = { family: "equal-order", order: 1 };
    return (await metricsOf({ ...shipped("kovasznay"), element, stabilization }))["error.p.H1"];
  };
  expect(await error({ interiorPenalty: 1e-8 })).toBeGreaterThan(2 * (await error({})));
});

describe("the divergence", () => {
  const channel = {
    problem: "navier-stokes",
    mesh: unitSquare(8),
    domain: "0.2 - hypot(x - 0.4 - t, y - 0.5)",
    physics: { viscosity: 0.05 },
    boundary: { cut: { dirichlet: [1, 0] }, right: "outflow", box: { dirichlet: 0 } },
    initial: "stokes",
    time: { scheme: "bdf1", step: 0.05, end: 0.15 },
    measure: {
      square: { integral: "div(u)^2" },
      divergence: { value: "sqrt(square)" },
    },
  };
  const divergence = async (change) => (await metricsOf({ ...channel, ...change })).divergence;

  test.each(["tapered", "band", "swept"])(
    "vanishes with the mixed penalty on %s facets",
    async (facets) => {
      const stabilization = { ...mixed, ghost: { facets } };
      expect(await divergence({ element: scottVogelius, stabilization })).toBeLessThan(1e-7);
    },
  );

  test("is constant with the mixed penalty in an enclosure", async () => {
    const { square, total, area } = await metricsOf({
      ...shipped("kovasznay"),
      problem: "stokes",
      physics: {},
      mesh: { ...shipped("kovasznay").mesh, cells: 8 },
      element: scottVogelius,
      stabilization: mixed,
      measure: { ...channel.measure, total: { integral: "div(u)" }, area: { integral: 1 } },
    });
    expect((square * area) / total ** 2).toBeCloseTo(1, 4);
  });

  test("falls with grad-div stabilization", async () => {
    const stabilized = await divergence({ stabilization: { gradDiv: "10/h" } });
    expect(stabilized).toBeLessThan(0.1 * (await divergence({})));
  });
});

test.each([
  [{ element: { family: "mini", order: 2 } }, /^element.order: mini elements need order 1 /],
  [{ stabilization: mixed }, /^stabilization.pressurePenalty: mixed needs scott-vogelius/],
  [{ stabilization: { interiorPenalty: 1 } }, /^stabilization.interiorPenalty: taylor-hood/],
  [{ stabilization: { gradDiv: -1 } }, /^stabilization.gradDiv: .*negative/],
  [{ measure: { a: { value: "p" } } }, /^measure.a: give either/],
  [{ measure: { a: { integral: 1 }, b: { value: "a*x" } } }, /^measure.b.value: .*no place/],
])("%j is refused", async (change, message) => {
  expect(await refusal({ ...shipped("kovasznay"), ...change })).toMatch(message);
});

test("an enclosed flow on a curved domain stays divergence-free under the mixed penalty", async () => {
  const metrics = await metricsOf({
    problem: "stokes",
    mesh: unitSquare(10),
    domain: "hypot(x - 0.52, y - 0.48) - 0.4",
    element: scottVogelius,
    stabilization: mixed,
    exact: { u: ["2*sin(x + 2*y)", "-sin(x + 2*y)"], p: "x*y^2" },
    measure: { leak: { integral: "div(u)^2" } },
  });
  expect(metrics["error.u.L2"]).toBeLessThan(2e-4);
  expect(metrics.leak).toBeLessThan(1e-11);
});
