import { describe, expect, test } from "vitest";
import { runCase } from "../../src/study/run.js";
import { metricsOf, orders, shipped } from "./helpers.js";

const box = (x, y) => [
  [-x, x],
  [-y, y],
];

describe("a disc in a channel", () => {
  const channel = {
    problem: "navier-stokes",
    let: { s: "0.1*(1 - cos(4*t))", speed: "diff(s, t)" },
    mesh: { box: box(2, 0.5), h: 0.25, grade: { h: 0.07, width: 0.05 } },
    physics: { viscosity: 0.05 },
    time: { step: 0.05, end: 0.3 },
  };
  const walls = { top: "slip", bottom: "slip", right: "outflow" };
  const loads = ["force.x", "force.y"];

  test("feels the same force in a frame that moves with it", async () => {
    const moving = await metricsOf({
      ...channel,
      domain: "0.25 - hypot(x - s, y - 0.06)",
      boundary: { ...walls, left: { dirichlet: 0 }, cut: { dirichlet: ["speed", 0] } },
    });
    const carried = await metricsOf({
      ...channel,
      domain: "0.25 - hypot(x, y - 0.06)",
      physics: { ...channel.physics, force: ["-diff(speed, t)", 0] },
      boundary: { ...walls, left: { dirichlet: ["-speed", 0] }, cut: { dirichlet: 0 } },
    });
    for (const load of loads)
      expect(Math.abs(moving[load] - carried[load])).toBeLessThan(0.01 * -carried["force.x"]);
  });

  // Swept facets reach one cell further into a body that may move.
  test.each([
    ["band", 1e-7],
    ["global", 1e-7],
    ["swept", 0.01],
    ["tapered", 0.01],
  ])("that waits to move gives the fixed result, with %s facets", async (facets, tolerance) => {
    const run = (centre) =>
      metricsOf({
        ...channel,
        mesh: { box: box(1, 0.5), h: 0.125 },
        domain: `0.25 - hypot(x - ${centre}, y - 0.06)`,
        boundary: { ...walls, left: { dirichlet: ["speed", 0] }, cut: { dirichlet: 0 } },
        time: { step: 0.1, end: 0.3 },
        stabilization: { ghost: { facets } },
      });
    const [waiting, fixed] = [await run("max(0, t - 1)"), await run(0)];
    for (const load of [...loads, "torque"])
      expect(Math.abs(waiting[load] - fixed[load])).toBeLessThan(tolerance * fixed["force.x"]);
  });
});

describe("a flow that the elements hold in space", () => {
  const disc = (change, scheme, step) => ({
    problem: "navier-stokes",
    mesh: { box: box(1.2, 0.8), h: 0.4 },
    domain: "(x - t + 0.2)^2 + y^2 - 0.45",
    physics: { viscosity: 0.1 },
    exact: { u: ["sin(3*t + 1)*y", "cos(2*t)*x"], p: "sin(t)*x" },
    time: { scheme, step, end: 0.25 },
    ...change,
  });

  test.each([
    ["bdf3", 3, {}],
    ["bdf2", 2, { stabilization: { ghost: { facets: "patch" } } }],
    ["bdf2", 2, { geometry: { method: "linear", subdivisions: 1 } }],
    ["bdf2", 2, { element: { family: "equal-order", order: 1 } }],
    ["bdf2", 2, { element: { family: "scott-vogelius" }, stabilization: { gradDiv: 1 } }],
  ])("has with %s the order %d in time, for %j", async (scheme, order, change) => {
    const rates = await orders(disc(change, scheme, 1 / 64), disc(change, scheme, 1 / 128));
    expect(Math.abs(rates["error.u.L2L2"] - order)).toBeLessThan(0.2);
  });
});

test("isoparametric geometry gives the moving disc about the error that curved geometry does", async () => {
  const spec = {
    ...shipped("moving-disc-flow"),
    mesh: { box: box(0.9, 0.9), h: 0.1 },
    time: { scheme: "bdf1", step: 0.002, end: 0.02 },
  };
  const error = async (method) =>
    (await metricsOf({ ...spec, geometry: { method } }))["error.u.H1"];
  expect(await error("isoparametric")).toBeLessThan(1.3 * (await error("curved")));
});

test.each([1 / 64000, 1e-7])(
  "a step of %d is solved, though its pressure hardly shows in the residual",
  async (step) => {
    const metrics = await metricsOf({
      ...shipped("moving-disc-flow"),
      time: { step, end: step },
      mesh: { box: box(1, 1), h: 0.4 },
      stabilization: { ghost: { facets: "global" } },
    });
    expect(metrics["error.p.L2"]).toBeLessThan(0.5);
  },
);

test("the default weights keep the flow calm behind a body that moves a cell per step", async () => {
  const cylinder = shipped("oscillating-cylinder");
  const spec = {
    ...cylinder,
    mesh: {
      box: [
        [-7.4, -2.6],
        [-2.4, 2.4],
      ],
      h: 0.8,
      grade: { h: 0.1 },
    },
    time: { step: 0.14, end: 1.96 },
    oscillation: null,
    stabilization: {},
  };
  const { rows, columns } = (await runCase(spec)).history;
  const drag = rows.slice(-3).map((row) => row[columns.indexOf("force.x")]);
  expect(Math.abs(drag[0] - 2 * drag[1] + drag[2])).toBeLessThan(0.1);
});
