import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { decode, encode } from "../../src/io/checkpoint.js";
import { checkpointOf, quietMetrics, refusalOfYaml, runYaml } from "./helpers.js";

const column = ({ history }, name) => history.rows.map((row) => row[history.columns.indexOf(name)]);

describe("without time, a free body", () => {
  it("turns under a torque as in Couette's flow, in any units and anywhere", async () => {
    const metrics = await quietMetrics(`
      problem: stokes
      mesh: { box: [[0.0989, 0.1011], [-0.0511, -0.0489]], cells: 14 }
      domain: hypot(x - 0.1, y + 0.05) - 1e-3
      bodies: { rotor: { shape: "hypot(x, y) - 5e-4", position: [0.1, -0.05], free: true, torque: 1e-9 } }
      physics: { viscosity: 1e-3, density: 1000, gravity: [0, -9.81] }
      boundary: { cut: no-slip }`);
    expect(metrics["rotor.spin"] / ((1e-9 * (4e6 - 1e6)) / (4 * Math.PI * 1e-3))).toBeCloseTo(1, 2);
    expect(metrics["rotor.torque"] / 1e-9).toBeCloseTo(-1, 6);
  });

  it("of any shape goes with a fluid that moves rigidly, however its wall's value is imposed", async () => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    const impose = fc.constantFrom("nitsche", "nitsche-nonsymmetric", "multiplier-normal");
    const property = async (x, y, angle, impose) => {
      const shape = { polygon: parse("[[-0.3, -0.2], [0.35, -0.1], [0, 0.3]]") };
      const { metrics } = await runYaml(
        `problem: stokes
mesh: { box: [[-1, 1], [-1, 1]], cells: 8 }
physics: { density: 1000, gravity: [3, -10] }
boundary: { box: { dirichlet: [1 - 2*y, 3 + 2*x] } }`,
        {
          bodies: { b: { shape, position: [x, y], angle, free: true } },
          stabilization: { impose },
        },
      );
      const errors = [
        metrics["b.velocity.x"] - (1 - 2 * y),
        metrics["b.velocity.y"] - (3 + 2 * x),
        metrics["b.spin"] - 2,
      ];
      expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-6);
    };
    const near = between(-0.2, 0.2);
    await fc.assert(fc.asyncProperty(near, near, between(0, 6), impose, property), {
      seed: 1,
      numRuns: 5,
    });
  });

  // Happel and Brenner's wall factors, at half the vessel's radius.
  it.each([
    ["no-slip", 6 * ((1 - 1 / 32) / (1 - 9 / 8 + 5 / 16 - 9 / 128 + 1 / 64))],
    ["slip", 4 * ((1 + 3 / 64) / (1 - 3 / 4 + 3 / 64 - 1 / 64))],
  ])("sinks in a sphere with a %s wall at Stokes' speed", async (wall, factor) => {
    const metrics = await quietMetrics(`
      problem: stokes
      mesh: { box: [[0, 2.1], [-2.1, 2.1]], h: 0.2, axisymmetric: true }
      domain: hypot(x, y) - 2
      bodies: { ball: { shape: "hypot(x, y) - 1", free: true, density: 3 } }
      physics: { gravity: [0, -1] }
      boundary: { cut: no-slip, ball: ${wall} }`);
    expect((metrics["ball.velocity.y"] * factor) / (-8 / 3)).toBeCloseTo(1, 2);
  });
});

/** A fluid that does next to nothing, so that the laws of the body alone are left. */
const vacuum = `
  problem: stokes
  mesh: { box: [[-1, 1], [-1, 1]], cells: 6 }
  physics: { density: 0, viscosity: 1e-9, gravity: [0, -2] }
  boundary: { box: no-slip }`;
const bar = "max(abs(x - 0.2) - 0.4, abs(y) - 0.3)";

describe("in time, a free body", () => {
  it("swings on a damped spring under a force, to second order", async () => {
    const spring = { stiffness: 25, damping: 6 };
    const bodies = {
      b: {
        shape: bar,
        free: ["x"],
        density: "1/0.48",
        velocity: [0.8, 0],
        spring,
        force: ["2.5*t", 0],
      },
    };
    const exact = (t) =>
      0.1 * t - 0.024 + Math.exp(-3 * t) * (0.024 * Math.cos(4 * t) + 0.193 * Math.sin(4 * t));
    const errors = [];
    for (const step of [0.025, 0.0125]) {
      const { metrics } = await runYaml(vacuum, { bodies, time: { step, end: 0.4 } });
      errors.push(Math.abs(metrics["b.x"] - exact(0.4)));
    }
    expect(errors[0]).toBeLessThan(1e-3);
    expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(1.8);
  });

  it("has the mass, centroid and inertia of its shape, as a pendulum shows", async () => {
    const bodies = { b: { shape: bar, position: [-0.1, 0.05], free: ["angle"], density: 7 } };
    const { metrics } = await runYaml(vacuum, { bodies, time: { step: 0.02, end: 0.5 } });
    const inertia = (0.8 ** 2 + 0.6 ** 2) / 12 + 0.2 ** 2;
    const energies = [
      (inertia * metrics["b.spin"] ** 2) / 2,
      -2 * 0.2 * Math.sin(metrics["b.angle"]),
    ];
    expect(metrics["b.angle"]).toBeLessThan(-0.35);
    expect(energies[0] / energies[1]).toBeCloseTo(1, 2);
  });

  it("precesses in 3D by Euler's equations, while its centroid flies straight", async () => {
    const { metrics } = await runYaml(`
      problem: stokes
      mesh: { box: [[-1, 1], [-1, 1], [-1, 1]], cells: 2 }
      element: { family: mini }
      bodies:
        bar: { shape: "max(abs(x - 0.1) - 0.5, abs(y) - 0.25, abs(z) - 0.25)", free: true, density: 1, axis: [1, 1, 0], spin: sqrt(2), clearance: 0.01 }
      physics: { density: 0, viscosity: 1e-9 }
      boundary: { box: no-slip }
      time: { step: 0.1, end: 0.5 }`);
    // The moments are as 2 : 5 : 5, so the long axis turns about (2, 5, 0) at the rate √29/5.
    const turn = (0.5 * Math.sqrt(29)) / 5;
    const direction = [
      (4 + 25 * Math.cos(turn)) / 29,
      (10 - 10 * Math.cos(turn)) / 29,
      (-5 * Math.sin(turn)) / Math.sqrt(29),
    ];
    [..."xyz"].forEach((axis, i) => {
      expect(metrics[`bar.direction.${axis}`]).toBeCloseTo(direction[i], 2);
      expect(metrics[`bar.${axis}`] + 0.1 * direction[i]).toBeCloseTo([0.1, 0, -0.05][i], 2.5);
    });
  });

  it.each([
    [0.001, 22],
    [10, 12],
  ])("of density %d starts with the added mass of the vessel", async (density, cells) => {
    const { metrics } = await runYaml(`
      problem: navier-stokes
      mesh: { box: [[-1.05, 1.05], [-1.05, 1.05]], cells: ${cells} }
      domain: hypot(x, y) - 1
      bodies: { disc: { shape: "hypot(x, y) - 0.5", free: [x, y], density: ${density} } }
      physics: { viscosity: 1e-7, gravity: [0, -1] }
      boundary: { cut: slip, disc: slip }
      time: { scheme: bdf1, step: 0.01, end: 0.03 }`);
    expect((metrics["disc.velocity.y"] / 0.03 / (1 - density)) * (density + 5 / 3)).toBeCloseTo(
      1,
      2,
    );
  });

  it("is driven as a piston, with the mass of what lies in the mesh", async () => {
    const metrics = await quietMetrics(`
      problem: navier-stokes
      mesh: { box: [[0, 3], [0, 0.5]], cells: [18, 3] }
      bodies: { piston: { shape: "abs(x) - 0.5", position: [1.43, 0], free: [x], density: 4 } }
      boundary: { left: { pressure: 12 }, right: outflow, box: slip }
      time: { step: 0.1, end: 0.4 }`);
    expect(metrics["piston.velocity.x"]).toBeCloseTo(0.8, 5);
    expect(metrics["piston.x"]).toBeCloseTo(1.43 + 0.16, 3);
  });
});

it.each([
  [{ left: { pressure: 12 }, box: "slip" }, 14],
  [{ box: "slip" }, 2 * (0.93 / 2)],
])(
  "a piston that closes off some fluid stands still on its pressure, with %j",
  async (boundary, pressure) => {
    const metrics = await quietMetrics(
      `
    problem: navier-stokes
    mesh: { box: [[0, 3], [0, 0.5]], cells: [18, 3] }
    bodies: { piston: { shape: "abs(x) - 0.5", position: [1.43, 0], free: [x], force: [1, 0] } }
    time: { scheme: bdf1, step: 0.1, end: 0.2 }
    measure: { ahead: { value: p, at: [2.5, 0.2] } }`,
      { boundary },
    );
    expect(metrics["piston.velocity.x"]).toBeCloseTo(0, 9);
    expect(metrics.ahead).toBeCloseTo(pressure, 6);
  },
);

describe("the repulsion", () => {
  it("lets a tilted box land flat on a cut floor, carries its weight, and says so", async () => {
    const run = await runYaml(vacuum, {
      domain: "-0.7 - y",
      boundary: { box: "no-slip", cut: "no-slip" },
      bodies: {
        b: { shape: bar, position: [0, -0.2], angle: 0.1, free: true, density: 1, clearance: 0.05 },
      },
      time: { step: 0.05, end: 1.5 },
    });
    expect(run.metrics["b.y"]).toBeCloseTo(-0.35, 2.5);
    expect(run.metrics["b.angle"]).toBeCloseTo(0, 2);
    expect(run.metrics["b.repulsion"]).toBeCloseTo(2 * 0.48, 2);
    expect(column(run, "b.repulsion")[0]).toBe(0);
    expect(run.warnings.join()).toMatch(
      /repulsion has begun to keep a gap of 0.05 between b and the domain's wall/,
    );
  });

  it("keeps the momentum of two bodies that meet across a seam, and goes on from a checkpoint", async () => {
    const block = { shape: "max(abs(x), abs(y)) - 0.3", free: ["x"], clearance: 0.1 };
    const changes = {
      mesh: { box: parse("[[0, 2.4], [-1, 1]]"), cells: [8, 4], periodic: ["x"] },
      bodies: {
        a: { ...block, position: [1.95, 0], velocity: [1, 0], density: 3 },
        b: { ...block, position: [0.45, 0.1], density: 1 },
      },
      time: { step: 0.05, end: 0.9 },
    };
    const { metrics } = await runYaml(vacuum, changes);
    expect(metrics["a.velocity.x"]).toBeCloseTo(0.75, 2);
    expect(metrics["b.velocity.x"]).toBeCloseTo(0.75, 2);
    expect(metrics["b.x"] + 2.4 - metrics["a.x"]).toBeCloseTo(0.7, 2);

    const { progress, state } = await checkpointOf({ ...parse(vacuum), ...changes }, 5);
    const arrays = [];
    const stored = decode(JSON.parse(JSON.stringify(encode(state, arrays))), () => arrays.shift());
    const resumed = await runYaml(vacuum, changes, { resume: { progress, state: stored } });
    expect(resumed.metrics["b.x"]).toBeCloseTo(metrics["b.x"], 9);
  });
});

it.each([
  [{ free: ["z"] }, {}, /bodies.b.free.0: "z" is nothing that a body in 2D can change/],
  [{ free: ["x", "x"] }, {}, /free.1: x is listed twice/],
  [{ density: 2 }, {}, /bodies.b.density: this has no effect .* add "free"/],
  [{ free: true, density: -1 }, {}, /bodies.b.density: expected a number of 0 or more/],
  [
    { free: ["y"], position: [0, "t"] },
    {},
    /bodies.b.position: y is free, so this is only its start/,
  ],
  [
    { free: ["x"], spring: { stiffness: [1, 2] } },
    {},
    /spring.stiffness: expected one number, or one for each/,
  ],
  [{ free: true, position: [5, 0] }, {}, /bodies.b: this free body lies nowhere in the domain/],
  [{ free: true }, { boundary: { b: { dirichlet: 0 } } }, /boundary.b: the fluid moves this body/],
  [
    { free: true },
    { problem: "poisson", physics: {}, boundary: { box: { dirichlet: 0 } } },
    /bodies.b.free: only a flow moves a body/,
  ],
  [
    { free: true },
    { regions: { a: { where: "x" }, c: {} }, time: { step: 1, end: 1 } },
    /a free body needs one region/,
  ],
])("a body with %j is refused with %j", async (body, changes, message) => {
  expect(
    await refusalOfYaml(vacuum, { bodies: { b: { shape: bar, ...body } }, ...changes }),
  ).toMatch(message);
});
