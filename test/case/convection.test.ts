// Convection that the mesh does not resolve, backflow, and boundary layers, with default settings.
import { describe, expect, test } from "vitest";
import { runCase } from "../../src/study/run.js";
import { metricsOf, ordersInSpace, refusal, shipped, unitSquare, withCells } from "./helpers.js";

const box = (x, y) => [x, y];
const none = { stabilization: { convection: "none" } };
const layer = expect.stringMatching(/does not resolve the boundary layer on "cut"/);

describe("convection towards a hot wall", () => {
  const towardsWall = (diffusion, order = 2) => ({
    problem: "transport",
    mesh: { box: box([0, 1.1], [0, 1]), h: 0.05 },
    element: { order },
    domain: "x - 0.98",
    physics: { diffusion, velocity: [1, 0] },
    boundary: { left: { dirichlet: 0 }, cut: { dirichlet: 1 } },
    measure: { mid: { value: "u", at: [0.5, 0.5] }, heat: { integral: "flux", over: "cut" } },
  });

  test.each([1, 2, 3])(
    "leaves no wiggles at order %d, and its flux is warned of",
    async (order) => {
      const { metrics, warnings } = await runCase(towardsWall(1e-4, order));
      expect(Math.abs(metrics.mid)).toBeLessThan(1e-4);
      expect(metrics.heat).toBeCloseTo(1, 3);
      expect(warnings).toEqual([layer]);
    },
  );

  test("wiggles without stabilization", async () => {
    expect((await metricsOf({ ...towardsWall(1e-4), ...none })).mid).toBeGreaterThan(0.01);
  });

  test("is not warned of if its flux is not asked for", async () => {
    expect((await runCase({ ...towardsWall(1e-4), measure: {} })).warnings).toEqual([]);
  });

  test("is left alone, and not warned of, where the mesh resolves it", async () => {
    const { metrics, warnings } = await runCase(towardsWall(0.05));
    expect(metrics).toEqual(await metricsOf({ ...towardsWall(0.05), ...none }));
    expect(warnings).toEqual([]);
  });
});

test.each([1, 2, 3])("transport without diffusion keeps the orders of degree %d", async (order) => {
  const spec = {
    problem: "transport",
    mesh: unitSquare(1),
    domain: "hypot(x - 0.51, y - 0.5) - 0.45",
    element: { order },
    physics: { diffusion: 1e-9, velocity: [1, 0.5] },
    exact: { u: "sin(5*x)*exp(y)" },
  };
  const observed = await ordersInSpace(spec, 12, 24);
  expect(observed["error.u.L2"]).toBeGreaterThan(order + 0.7);
  expect(observed["error.u.H1"]).toBeGreaterThan(order - 0.2);
});

test("a substance that turns out of an open box and back in stays bounded", async () => {
  const spec = {
    problem: "transport",
    mesh: { box: box([-1, 1], [-1, 1]), h: 0.125 },
    physics: { diffusion: 1e-7, velocity: ["-y", "x"] },
    boundary: { box: "outflow" },
    initial: { u: "1 + exp(-20*((x - 0.7)^2 + (y - 0.5)^2))" },
    time: { step: 0.2, end: 20 },
    measure: { excess: { integral: "(u - 1)^2" } },
  };
  expect((await metricsOf(spec)).excess).toBeLessThan(Math.PI / 40);
});

test("a flow keeps its orders, and gains in accuracy, at cell Péclet numbers of 100 to 200", async () => {
  const spec = {
    problem: "navier-stokes",
    mesh: unitSquare(1),
    domain: "hypot(x - 0.51, y - 0.5) - 0.45",
    physics: { viscosity: 1e-3 },
    exact: { u: ["1 + sin(3*x)*cos(3*y)", "-cos(3*x)*sin(3*y)"], p: "sin(2*x + y)" },
    time: { scheme: "bdf1", step: 0.1, end: 0.5 },
  };
  const observed = await ordersInSpace(spec, 10, 20);
  const [auto, plain] = [{}, none].map((changes) =>
    metricsOf({ ...withCells(spec, 10), ...changes }),
  );
  expect((await auto)["error.u.L2L2"]).toBeLessThan((await plain)["error.u.L2L2"]);
  expect(observed["error.u.L2L2"]).toBeGreaterThan(2.8);
  expect(observed["error.p.L2L2"]).toBeGreaterThan(1.8);
});

describe("a vortex", () => {
  const vortex = (drift, centre, viscosity, boundary) => ({
    problem: "navier-stokes",
    let: { psi: `0.6*exp(-((x - ${centre})^2 + (y - 0.5)^2)/0.05)` },
    mesh: { box: box([0.5, 2], [0, 1]), h: 0.1 },
    physics: { viscosity },
    boundary: { left: { dirichlet: [drift, 0] }, box: "slip", ...boundary },
    initial: { u: [`${drift} + diff(psi, y)`, "-diff(psi, x)"] },
    time: { step: 0.04, end: 4 },
    measure: { energy: { integral: `norm(u - [${drift}, 0])^2/2` } },
    peaks: ["energy"],
  });
  // That of the whole vortex: π/2 times the square of its stream function's height.
  const energy = (Math.PI / 2) * 0.36;

  test.each(["outflow", { neumann: 0 }])("leaves through %j", async (right) => {
    const metrics = await metricsOf(vortex(0.5, 1.3, 1e-5, { right }));
    expect(metrics["peak.energy"]).toBeLessThan(energy);
    expect(metrics.energy).toBeLessThan(0.01 * energy);
  });

  test.each(["outflow", "slip"])("gains no energy beside %s, with no stream", async (right) => {
    expect((await metricsOf(vortex(0, 1.8, 1e-6, { right })))["peak.energy"]).toBeLessThan(energy);
  });
});

describe("inflow through an open boundary stays exact", () => {
  const channel = {
    problem: "navier-stokes",
    let: { nu: 1e-4, flow: ["4*y*(1 - y)", 0] },
    mesh: { box: box([0, 2], [-0.1, 1.1]), h: 0.2 },
    domain: "abs(y - 0.5) - 0.5",
    initial: { u: "flow" },
    time: { step: 0.25, end: 20 },
    measure: { miss: { integral: "norm(u - flow)" } },
  };
  const walls = { cut: { dirichlet: 0 }, box: "outflow" };

  test.each([
    ["a force", { viscosity: "nu", force: ["8*nu", 0] }, walls],
    [
      "a pressure",
      { viscosity: "nu" },
      { ...walls, left: { neumann: ["16*nu", "-4*nu*(1 - 2*y)"] } },
    ],
  ])("in a channel that %s drives, at Reynolds number 10000", async (_, physics, boundary) => {
    expect((await metricsOf({ ...channel, physics, boundary })).miss).toBeLessThan(1e-8);
  });

  test("where it comes back through an outlet whose true traction is given", async () => {
    const { miss } = await metricsOf({
      problem: "navier-stokes",
      let: { nu: 0.01, flow: ["x + 2*y - 1.7", "2*x - y"] },
      mesh: unitSquare(5),
      element: { order: 3 },
      physics: { viscosity: "nu" },
      boundary: {
        right: { neumann: "2*nu*grad(flow)*n + dot(flow, flow)/2*n" },
        box: { dirichlet: "flow" },
      },
      initial: { u: "flow" },
      time: { step: 0.1, end: 1 },
      measure: { miss: { integral: "norm(u - flow)" } },
    });
    // Damping would leave 0.04. The rest is quadrature, where inflow begins within a facet.
    expect(miss).toBeLessThan(1e-4);
  });

  test("where it speeds up towards a stagnation point", async () => {
    const { miss } = await metricsOf({
      problem: "navier-stokes",
      let: { nu: 1e-3, flow: ["x", "-y"], traction: "2*nu*grad(flow)*n + dot(flow, flow)/2*n" },
      mesh: unitSquare(5),
      element: { order: 3 },
      physics: { viscosity: "nu" },
      boundary: { top: { neumann: "traction" }, right: { neumann: "traction" }, box: "slip" },
      initial: { u: "flow" },
      time: { step: 0.1, end: 1 },
      measure: { miss: { integral: "norm(u - flow)" } },
    });
    expect(miss).toBeLessThan(1e-8);
  });
});

describe("at a high Reynolds number", () => {
  test("potential flow past a slip cylinder persists", async () => {
    const { miss } = await metricsOf({
      problem: "navier-stokes",
      let: { flow: "grad(x*(1 + 0.15^2/(x^2 + y^2)))" },
      mesh: { box: box([-0.8, 1.2], [-0.52, 0.48]), h: 0.0625 },
      domain: "0.15 - hypot(x, y)",
      physics: { viscosity: 1e-6 },
      boundary: { box: { dirichlet: "flow" }, cut: "slip" },
      initial: { u: "flow" },
      time: { step: 0.025, end: 1 },
      measure: { miss: { integral: "norm(u - flow)/1.93" } },
    });
    expect(miss).toBeLessThan(0.05);
  });

  test("a flow that a pressure starts from rest is stabilized at the speed that it reaches", async () => {
    const metrics = await metricsOf({
      problem: "navier-stokes",
      mesh: { box: box([0, 2], [0, 1]), h: 0.125 },
      domain: "0.25 - hypot(x - 0.8, y - 0.4)",
      physics: { viscosity: 1e-6 },
      boundary: {
        left: { neumann: [0.1, 0] },
        right: "outflow",
        cut: { dirichlet: 0 },
        box: "slip",
      },
      time: { step: 0.25, end: 30 },
      measure: { rate: { integral: "u.x", over: "right" } },
      peaks: ["rate"],
    });
    // With nothing in its way, the fluid would gain the speed 0.1/2 in each unit of time.
    expect(metrics["peak.rate"]).toBeLessThan(1.5);
    expect(metrics.rate).toBeGreaterThan(0.1);
  });

  test("a drifting cylinder that spins up from rest sets the speed of the weights", async () => {
    const spinning = (velocity) =>
      metricsOf({
        problem: "navier-stokes",
        mesh: { box: box([-1, 1], [-1, 1]), h: 0.2 },
        domain: "0.5 - hypot(x - 0.001*t, y)",
        physics: { viscosity: 1e-3 },
        boundary: { cut: { dirichlet: ["0.001 - 4*t*y", "4*t*(x - 0.001*t)"] }, box: "slip" },
        time: { step: 0.25, end: 1 },
        stabilization: { ghost: { velocity } },
      });
    const [implied, given] = [await spinning("0.05*flowSpeed*h"), await spinning("0.05*2*h")];
    expect(implied.torque / given.torque).toBeCloseTo(1, 2);
  });

  test("a coarse wake stays bounded, and its force is warned of", async () => {
    const { metrics, warnings } = await runCase({
      problem: "navier-stokes",
      mesh: { box: box([-3, 7], [-3, 3]), h: 0.5, grade: { h: 0.125, width: 0.3 } },
      domain: "0.5 - hypot(x, y - 0.03)",
      physics: { viscosity: 1e-4 },
      boundary: {
        cut: { dirichlet: 0 },
        left: { dirichlet: [1, 0] },
        right: "outflow",
        box: "slip",
      },
      initial: "stokes",
      time: { step: 0.2, end: 20 },
      measure: { energy: { integral: "dot(u, u)/60" } },
      peaks: ["energy"],
    });
    expect(metrics["peak.energy"]).toBeLessThan(1.5);
    expect(warnings).toEqual([layer]);
  });
});

test("a problem that cannot taper its facets refuses them", async () => {
  for (const name of ["relaxing-drop", "bernoulli-circle"]) {
    const spec = { ...shipped(name), stabilization: { ghost: { facets: "tapered" } } };
    expect(await refusal(spec)).toMatch(/^stabilization.ghost.facets: .*no tapered facets/);
  }
});
