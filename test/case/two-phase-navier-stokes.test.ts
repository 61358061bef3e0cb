import { describe, expect, test } from "vitest";
import { decode, encode } from "../../src/io/checkpoint.js";
import { runCase } from "../../src/study/run.js";
import { metricsOf, refusal, unitSquare } from "./helpers.js";

const problem = "two-phase-navier-stokes";
const box = (...sides) => sides;
const column = ({ history: { columns, rows } }, name) =>
  rows.map((row) => row[columns.indexOf(name)]);

describe("two fluids with inertia", () => {
  test("a heavy drop drifts with a uniform flow across a seam, and goes on from a checkpoint", async () => {
    const drifting = {
      problem,
      mesh: { box: box([0, 1.6], [0, 0.7]), h: 0.1, periodic: ["x"] },
      interface: "hypot(x - 1.3, y - 0.35) - 0.2",
      physics: { inside: { density: 1000 }, outside: { viscosity: 0.1 } },
      initial: { u: [1, 0] },
      boundary: { box: "slip" },
      measure: { place: { integral: "if(x < 0.8, x + 1.6, x)/(0.04*pi)", over: "inside" } },
      time: { step: 0.05, end: 0.45, scheme: "bdf2" },
    };
    const saved = new Map();
    const whole = await runCase(drifting, {
      onProgress(progress, frame) {
        const arrays = [];
        const text = frame.save && JSON.stringify(encode(frame.save(), arrays));
        const state = text && decode(JSON.parse(text), () => arrays.shift().slice());
        saved.set(frame.step, { progress: structuredClone(progress), state });
      },
    });
    expect(whole.metrics["inside.velocity.x"]).toBeCloseTo(1, 7);
    expect(whole.metrics.place).toBeCloseTo(1.75, 1.7);
    expect(whole.metrics.circularity).toBeCloseTo(1, 2);
    expect(Math.abs(whole.metrics["inside.volume.drift"])).toBeLessThan(5e-3);
    for (const cells of ["room", "band"])
      expect(saved.get(9).state.motion[cells]).not.toEqual(saved.get(1).state.motion[cells]);

    const resumed = await runCase(drifting, { resume: saved.get(6) });
    for (const [name, value] of Object.entries(whole.metrics))
      expect(resumed.metrics[name], name).toBeCloseTo(value, 6);
  });

  const layers = (physics, time, a = 0.01) => ({
    problem,
    mesh: { box: box([0, 1], [0, 1]), cells: 5 },
    interface: `y - 0.52 - ${a}*cos(pi*x)`,
    physics,
    boundary: { box: "slip" },
    measure: { amplitude: { integral: `2*cos(pi*x)/${a}`, over: "inside" } },
    time,
  });
  const waterAndAir = {
    inside: { density: 1000, viscosity: 1e-3 },
    outside: { density: 1.2, viscosity: 1.8e-5 },
    gravity: [0, -9.81],
  };

  test("water sloshes at its frequency, to second order in time", async () => {
    const inertia = 1000 / Math.tanh(0.52 * Math.PI) + 1.2 / Math.tanh(0.48 * Math.PI);
    const quarter = Math.PI / 2 / Math.sqrt((9.81 * Math.PI * 998.8) / inertia);
    const after = async (steps, quarters = 1) =>
      (await metricsOf(layers(waterAndAir, { step: quarter / steps, end: quarters * quarter })))
        .amplitude;
    const [coarse, middle, fine] = [await after(5), await after(10), await after(20)];
    expect(Math.abs(fine)).toBeLessThan(0.01);
    expect(Math.abs(Math.log2((coarse - middle) / (middle - fine)) - 2)).toBeLessThan(0.4);
  });

  test.each([
    ["tension", { ...waterAndAir, gravity: 0, surfaceTension: 1000 }],
    ["gravity", waterAndAir],
  ])("steps as long as a wave's period stay stable under %s", async (_, physics) => {
    const run = await runCase(layers(physics, { step: 1, end: 12 }, 0.002));
    expect(Math.max(...column(run, "amplitude").slice(-3).map(Math.abs))).toBeLessThan(0.5);
    // The wave itself has speeds of 0.011.
    expect(Math.max(...column(run, "speed.max"))).toBeLessThan(0.03);
    expect(run.warnings).toEqual([]);
  });

  const time = { step: 0.1, end: 0.1 };
  const drop = {
    problem,
    mesh: unitSquare(4),
    interface: "hypot(x - 0.5, y) - 0.4",
    boundary: { box: "slip" },
    time,
  };
  const angle = { surfaceTension: 1, contactAngle: 1 };
  test.each([
    [{ physics: { ...angle, contactAngle: 60 } }, /^physics.contactAngle: .*radians/],
    [{ physics: { contactAngle: 1 } }, /^physics.contactAngle: .*surfaceTension/],
    [{ physics: angle, boundary: { box: "no-slip" } }, /^physics.contactAngle: .*slip wall/],
    [
      { physics: angle, stabilization: { tensionForm: "curvature" } },
      /^physics.contactAngle: .*laplace/,
    ],
    [{ physics: { inside: { density: -1 } } }, /^physics.inside.density/],
    [{ time: { ...time, scheme: "bdf3" } }, /^time.scheme/],
    [{ stabilization: { ghost: { facets: "none" } } }, /^stabilization.ghost.facets/],
  ])("%j is refused", async (changes, reason) => {
    expect(await refusal({ ...drop, ...changes })).toMatch(reason);
  });
});

describe("an interface at its contact angle is at rest, and at no other", () => {
  const cap = {
    interface: "hypot(x, y + 0.6*cos(1)) - 0.6",
    boundary: { bottom: "slip", box: "no-slip" },
  };
  test.each([
    ["on a plane", { ...cap, mesh: { box: box([-1, 1], [0, 0.7]), h: 0.15 } }, 1e-7],
    [
      "round an axis",
      { ...cap, mesh: { box: box([0, 1], [0, 0.7]), h: 0.15, axisymmetric: true } },
      1e-7,
    ],
    [
      "in a round vessel",
      {
        mesh: { box: box([-1.1, 1.1], [-1.1, 1.1]), cells: 11 },
        domain: "hypot(x, y) - 1",
        interface: "y + cos(1)",
        boundary: { cut: "slip" },
        // Nothing else would keep the fluid from turning.
        terms: { drag: { integral: "dot(u, v)" } },
      },
      0.01,
    ],
  ])("%s", async (_, shape, still) => {
    const speedAt = async (contactAngle) => {
      const physics = { inside: { viscosity: 3 }, surfaceTension: 1, contactAngle };
      return (await metricsOf({ problem: "two-phase-stokes", ...shape, physics }))["speed.max"];
    };
    expect(await speedAt(1)).toBeLessThan(still);
    expect(await speedAt(1.2)).toBeGreaterThan(0.03);
  });
});

describe("creeping flow", () => {
  const problem = "two-phase-stokes";

  test("a small drop keeps its own volume beside a large one, and is warned of", async () => {
    const { metrics, warnings } = await runCase({
      problem,
      mesh: { box: box([0, 1.4], [0, 0.8]), h: 0.1 },
      interface: "min(hypot(x - 0.4, y - 0.4) - 0.25, hypot(x - 1.12, y - 0.21) - 0.08)",
      physics: { inside: { force: [0, "if(x > 0.85, 150, 0)"] } },
      boundary: { box: "no-slip" },
      time: { step: 0.1, end: 0.3, conserveVolume: true },
      measure: { small: { integral: "(x > 0.85)/(pi*0.08^2)", over: "inside" } },
    });
    expect(metrics.small).toBeCloseTo(1, 2);
    expect(warnings.join()).toMatch(/A drop near \(1\.\d+, .* is only 1.6 cells across/);
  });

  test("a step that is too long for buoyancy is divided", async () => {
    const { metrics, warnings } = await runCase({
      problem,
      mesh: { box: box([0, 1], [0, 1.3]), h: 0.25 },
      interface: "y - 1.03 - 0.01*cos(pi*x)",
      physics: { inside: { force: [0, -1] }, outside: { viscosity: 0.001 } },
      boundary: { left: "slip", right: "slip", bottom: "no-slip" },
      time: { step: 15, end: 60 },
      measure: { amplitude: { integral: "2*cos(pi*x)", over: "inside" } },
    });
    expect(Math.abs(metrics.amplitude)).toBeLessThan(1e-4);
    expect(warnings.join()).toContain("buoyancy is stable only");
  });

  test("an ellipse has its circularity and its mean velocity, unless a measure takes the name", async () => {
    const sheared = {
      problem,
      mesh: unitSquare(6),
      interface: "hypot((x - 0.5)/0.4, (y - 0.45)/0.2) - 1",
      boundary: { box: { dirichlet: ["y", 2] } },
    };
    const metrics = await metricsOf(sheared);
    // The perimeter is 1.6 E(3/4), with the complete elliptic integral E.
    expect(metrics.circularity).toBeCloseTo(
      (2 * Math.PI * Math.sqrt(0.08)) / (1.6 * 1.2110560276),
      6,
    );
    expect(metrics["inside.velocity.x"]).toBeCloseTo(0.45, 6);
    expect(metrics["inside.velocity.y"]).toBeCloseTo(2, 6);
    expect(
      (await metricsOf({ ...sheared, measure: { circularity: { integral: 7 } } })).circularity,
    ).toBeCloseTo(7, 9);
  });
});
