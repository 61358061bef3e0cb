// Flows that acceleration, a gradient force or a thin body make hard, with default settings.
import { describe, expect, test } from "vitest";
import { runCase } from "../../src/study/run.js";
import { metricsOf, shipped } from "./helpers.js";

const box = (x, y) => [x, y];
const tank = { box: box([-1.1, 1.1], [-1.1, 1.1]), h: 0.1 };

describe("the added mass of a cylinder in a concentric tank", () => {
  const accelerating = {
    problem: "navier-stokes",
    mesh: tank,
    domain: {
      intersect: ["hypot(x, y) - 1", { name: "body", not: "hypot(x - 0.05*t^2, y) - 0.4" }],
    },
    physics: { viscosity: 1e-6 },
    boundary: { body: { dirichlet: ["0.1*t", 0] }, cut: { dirichlet: 0 } },
    time: { scheme: "bdf1", step: 0.01, end: 0.02 },
  };
  // Potential flow: the acceleration times πR²(1 + R²)/(1 − R²).
  const force = (-0.1 * Math.PI * 0.16 * 1.16) / 0.84;

  test.each([
    ["taylor-hood", {}],
    ["a tiny step", { time: { scheme: "bdf1", step: 1e-6, end: 2e-6 } }],
    ["stokes", { problem: "stokes" }],
    ["equal-order", { element: { family: "equal-order", order: 1 } }],
    ["mini", { element: { family: "mini" } }],
    ["p2-p0", { element: { family: "p2-p0" } }],
    ["scott-vogelius", { element: { family: "scott-vogelius" }, mesh: { ...tank, h: 0.2 } }],
  ])("is right with %s", async (_, changes) => {
    const metrics = await metricsOf({ ...accelerating, ...changes });
    expect(Math.abs(metrics["body.force.x"] / force - 1)).toBeLessThan(0.02);
    expect(Math.abs(metrics["body.force.y"] / force)).toBeLessThan(0.02);
  });
});

test("an initial velocity is kept, however small the viscosity", async () => {
  const { miss } = await metricsOf({
    problem: "navier-stokes",
    let: { r: "hypot(x, y)", flow: "2*[-y, x]/r^2" },
    mesh: tank,
    domain: "max(r - 1, 0.4 - r)",
    physics: { viscosity: 1e-6 },
    boundary: { cut: { dirichlet: "flow" } },
    initial: { u: "flow" },
    time: { step: 1e-4, end: 1e-4, scheme: "bdf1" },
    measure: { miss: { integral: "norm(u - flow)/(4*pi*0.6)" } },
  });
  expect(miss).toBeLessThan(1e-3);
});

test("the first steps' pressure stays bounded as the step and the viscosity fall", async () => {
  const error = async (step) =>
    (
      await metricsOf({
        ...shipped("moving-disc-flow"),
        let: { ...shipped("moving-disc-flow").let, nu: 1e-5 },
        time: { scheme: "bdf1", step, end: 3 * step },
        stabilization: {},
      })
    )["error.p.LinfL2"];
  expect(await error(1e-8)).toBeLessThan(3 * (await error(1e-3)));
});

test("stratified water stays still over a hill", async () => {
  const { metrics, warnings } = await runCase({
    problem: "navier-stokes",
    mesh: { box: box([0, 2], [0, 1]), h: 0.1 },
    domain: "0.4*exp(-10*(x - 1)^2) - 0.01 - y",
    physics: { viscosity: 1e-6, force: [0, "-9.81*(1 - 0.03*y)"] },
    boundary: { cut: { dirichlet: 0 }, box: { dirichlet: 0 } },
    time: { step: 0.1, end: 2 },
    measure: { speed: { integral: "norm(u)/1.79" } },
  });
  expect(metrics.speed).toBeLessThan(5e-4);
  expect(warnings).toEqual([]);
});

describe("a cylinder that swings in a stream", () => {
  const forceIn = async (L, T, gravity = 0, level = 0) => {
    const metrics = await metricsOf({
      problem: "navier-stokes",
      let: { L, T, X: "x/L - 100", Y: "y/L + 40", yc: "0.2*sin(3*t/T)" },
      mesh: { box: box([98 * L, 102 * L], [-41 * L, -39 * L]), h: 0.25 * L },
      domain: "0.45 - hypot(X, Y - yc)",
      physics: { viscosity: "1e-3*L^2/T", force: [0, -gravity] },
      boundary: {
        cut: { dirichlet: [0, "L*diff(yc, t)"] },
        left: { dirichlet: ["L/T", 0] },
        right: { neumann: [`${gravity}*Y - ${level}`, 0] },
        box: "slip",
      },
      initial: { u: ["L/T", 0] },
      time: { step: 0.05 * T, end: 0.2 * T },
    });
    return (metrics["force.y"] * T ** 2) / L ** 3;
  };

  test("feels the same force in any units", async () => {
    const inMetres = await forceIn(1, 1);
    expect((await forceIn(1000, 1)) / inMetres).toBeCloseTo(1, 6);
    expect((await forceIn(1e-3, 60)) / inMetres).toBeCloseTo(1, 6);
  });

  test("feels only its buoyancy from gravity and a pressure that balances it", async () => {
    const gained = (await forceIn(1, 1, 9.81, 100)) - (await forceIn(1, 1));
    expect(gained / (9.81 * Math.PI * 0.45 ** 2)).toBeCloseTo(1, 3);
  });
});

describe("a pressure that drives little flow stiffens no weight", () => {
  const dragBeside = async (P, changes) =>
    (
      await metricsOf({
        problem: "navier-stokes",
        mesh: { box: box([0, 2], [0, 1.8]), h: 0.1 },
        domain: {
          intersect: [
            { name: "body", levelset: "0.25 - hypot(x - 1, y - 0.52)" },
            "0.25 - abs(y - 1.27)",
          ],
        },
        physics: { viscosity: 1e-3 },
        boundary: {
          left: { dirichlet: ["if(y < 1.2, 1e-3, 0)", 0] },
          right: { neumann: [`if(y > 1.2, -${P}, 0)`, 0] },
          body: { dirichlet: 0 },
          cut: "slip",
          box: "slip",
        },
        ...changes,
      })
    )["body.force.x"];

  test.each([{}, { time: { scheme: "bdf1", step: 100, end: 300 } }])(
    "in a sealed chamber beside a channel, with %j",
    async (changes) => {
      const [pressed, plain] = [await dragBeside(100, changes), await dragBeside(0, changes)];
      expect(pressed / plain).toBeCloseTo(1, 2);
    },
  );

  test("and Stokes flow is linear in it", async () => {
    const flowPer = async (P) =>
      (
        await metricsOf({
          problem: "stokes",
          mesh: { box: box([0, 2], [0, 1]), h: 0.2 },
          domain: "0.25 - hypot(x - 1, y - 0.52)",
          boundary: {
            left: { neumann: [P, 0] },
            right: "outflow",
            cut: "slip",
            box: { dirichlet: 0 },
          },
          time: { scheme: "bdf1", step: 0.1, end: 0.2 },
          measure: { rate: { integral: "u.x", over: "right" } },
        })
      ).rate / P;
    expect((await flowPer(1e8)) / (await flowPer(1))).toBeCloseTo(1, 7);
  });
});

describe("a moving wall", () => {
  test.each([12, 4])("that is a piston %d cells thick is tight", async (cells) => {
    const { metrics, warnings } = await runCase({
      problem: "navier-stokes",
      mesh: { box: box([0, 3], [0, 0.4]), h: 0.1 },
      domain: `${cells / 20} - abs(x - 1.013 - 0.1*t)`,
      physics: { viscosity: 0.01 },
      boundary: {
        cut: { dirichlet: [0.1, 0] },
        left: { neumann: [30, 0] },
        right: "outflow",
        box: "slip",
      },
      initial: { u: [0.1, 0] },
      time: { step: 0.5, end: 8 },
      measure: { through: { integral: "u.x/0.4", over: "right" } },
    });
    expect(metrics.through).toBeCloseTo(0.1, 6);
    expect(metrics["force.x"]).toBeCloseTo(12, 4);
    expect(warnings).toEqual([]);
  });

  const insulating = (thickness, step, h = 0.1, stabilization = {}) =>
    runCase({
      problem: "transport",
      let: { s: "x - 1.013 - 0.1*t + 0.3*y" },
      mesh: { box: box([0, 2.4], [0, 0.6]), h },
      domain: `${thickness / 2} - abs(s)`,
      physics: { diffusion: 0.05, velocity: [0.1, 0] },
      initial: { u: "if(s < 0, 1, 0)" },
      time: { step, end: 4 },
      stabilization,
      measure: { leak: { integral: "if(s > 0, abs(u), 0)" } },
    });

  test.each([
    [0.45, 0.1],
    [0.25, 0.1],
    [0.45, 0.8],
  ])("of thickness %d lets no heat through at the step %d", async (thickness, step) => {
    const { metrics, warnings } = await insulating(thickness, step);
    expect(metrics.leak).toBeLessThan(1e-12);
    expect(warnings).toEqual([]);
  });

  test("leaks with swept facets, and the run says so", async () => {
    const { metrics, warnings } = await insulating(0.45, 0.1, 0.1, { ghost: { facets: "swept" } });
    expect(metrics.leak).toBeGreaterThan(1e-4);
    expect(warnings).toEqual([expect.stringMatching(/leaks through it. Use .*tapered/)]);
  });
});

test("tapered facets keep the force smooth where a band's spikes", async () => {
  const noise = async (facets) =>
    (
      await metricsOf({
        problem: "navier-stokes",
        mesh: { box: box([-1, 1], [-1, 1]), h: 0.2 },
        domain: "0.5 - hypot(x - 0.02 - t, y - 0.03)",
        physics: { viscosity: 0.05 },
        boundary: { cut: { dirichlet: [1, 0] }, box: { dirichlet: 0 } },
        initial: "stokes",
        time: { step: 0.001, end: 0.1 },
        stabilization: { ghost: { facets } },
        oscillation: { of: "force.x", cutoff: 20, window: [0.03, 0.1] },
      })
    )["oscillation.secondDifference"];
  const [tapered, global, band] = [
    await noise("tapered"),
    await noise("global"),
    await noise("band"),
  ];
  expect(tapered).toBeLessThan(2 * global);
  expect(band).toBeGreaterThan(5 * tapered);
});
