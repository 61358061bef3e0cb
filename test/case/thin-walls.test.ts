import { describe, expect, test } from "vitest";
import { runCase } from "../../src/study/run.js";
import { checkpointOf, metricsOf, refusal, unitCube, unitSquare } from "./helpers.js";

/** Another quadratic on each side of the zero set of f. */
const twoSided = (f, changes = {}) => ({
  problem: "poisson",
  mesh: unitSquare(6),
  let: { f },
  domain: "-abs(f)",
  exact: { u: "if(f < 0, x^2 + y, 5 - x*y)" },
  ...changes,
});

async function expectExact(spec) {
  const { metrics, warnings } = await runCase(spec);
  expect(metrics["error.u.H1"]).toBeLessThan(1e-7);
  expect(warnings).toEqual([]);
}

describe("each side has its own quadratic", () => {
  test.each([
    ["on facets", "x - 0.5", {}],
    ["through vertices", "x + y - 1", {}],
    ["that is closed", "hypot(x - 0.5, y - 0.52) - 0.3", {}],
    ["written as a square", "x - 0.5 - 0.1*sin(5*y)", { domain: "-f^2" }],
    ["of one level set", "x - 0.52 - 0.1*y", { domain: "1.0001 - cosh(f)" }],
    ["cut straight", "x - 0.52 - 0.1*y", { geometry: { method: "linear" } }],
    ["that crosses another", "(x - 0.52)*(y - 0.45)", {}],
    [
      "across a seam",
      "y - 0.5 - 0.2*sin(2*pi*x)",
      {
        mesh: { ...unitSquare(6), periodic: ["x"] },
        exact: { u: "if(f < 0, y^2, 5 - y)" },
      },
    ],
    ["in 3D", "x - 0.3*y - 0.2*z - 0.27", { mesh: unitCube(2) }],
  ])("at a wall %s", (_, f, changes) => expectExact(twoSided(f, changes)));

  test("at the neck of two discs that barely overlap", () =>
    expectExact(twoSided("x - 0.53", { domain: "0.7002 - hypot(f, abs(y - 0.52) - 0.7)" })));

  test("at random thin polygons", async () => {
    let seed = 7;
    const random = () => (seed = (seed * 16807) % 2147483647) / 2147483647;
    for (let trial = 0; trial < 6; trial++) {
      const [a, b, half] = [0.4 + 0.2 * random(), 0.4 * random() - 0.2, 10 ** (-1 - 6 * random())];
      const corners = [
        [-1, -1],
        [1, -1],
        [1, 2],
        [-1, 2],
      ];
      const polygon = corners.map(([side, y]) => [a + b * y + side * half, y]);
      await expectExact(twoSided(`x - ${a} - (${b})*y`, { domain: { not: { polygon } } }));
    }
  });

  const moving = twoSided("x - 0.3 - 0.1*y - 0.4*sin(4*t)", {
    problem: "transport",
    exact: { u: "if(f < 0, x^2 + y + t, 5 - x*y - 2*t)" },
    time: { step: 0.15, end: 0.75 },
  });

  test("at a wall that crosses more than a cell in a step, and comes back", async () => {
    await expectExact(moving);
    const { metrics } = await runCase(moving, { resume: await checkpointOf(moving, 3) });
    expect(metrics["error.u.LinfH1"]).toBeLessThan(1e-7);
  });

  test("at a wall that grows thin in the course of a run", () =>
    expectExact({
      ...moving,
      mesh: {
        box: [
          [-1, 2],
          [0, 0.5],
        ],
        h: 0.125,
      },
      let: { f: "x - 0.51" },
      domain: "0.6 - 0.79*t - abs(f)",
      time: { step: 0.075, end: 0.75 },
    }));
});

test.each(["p2-p0", "scott-vogelius"])(
  "a plate's free ends feel no pressure with %s",
  async (family) => {
    const { speed } = await metricsOf({
      problem: "stokes",
      mesh: unitSquare(5),
      domain: "-max(abs(x - 0.41 - 0.3*y^2), abs(y - 0.5) - 0.26)",
      element: { family },
      boundary: {
        left: { pressure: 500 },
        right: { pressure: 500 },
        box: "no-slip",
        cut: "no-slip",
      },
      measure: { speed: { max: "norm(u)" } },
    });
    expect(speed).toBeLessThan(1e-8);
  },
);

test("points and pictures have their own side's values", async () => {
  const spec = twoSided("x - 0.5 - 0.1*y", {
    exact: { u: "if(f < 0, 1, 2)" },
    measure: {
      before: { value: "u", at: [0.539999, 0.4] },
      behind: { value: "u", at: [0.540001, 0.4] },
      faces: { integral: 1, over: "cut" },
    },
  });
  let region;
  const { metrics } = await runCase(spec, {
    onProgress: (_, frame) => ([region] = frame.snapshot().regions),
  });
  expect(metrics.before).toBeCloseTo(1, 10);
  expect(metrics.behind).toBeCloseTo(2, 10);
  expect(metrics.faces).toBeCloseTo(2 * Math.hypot(1, 0.1), 9);
  const { points, cells, fields } = region;
  let integral = 0;
  for (let at = 0; at < cells.length; at += 3) {
    const [a, b, c] = [...cells.subarray(at, at + 3)].map((i) => points.subarray(2 * i));
    const area = Math.abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
    integral += area * fields[0].values[cells[at]];
  }
  expect(integral).toBeCloseTo(0.55 + 2 * 0.45, 8);
});

test("a free plate is pushed along with the fluid that it parts", async () => {
  const metrics = await metricsOf({
    problem: "navier-stokes",
    mesh: {
      box: [
        [0, 2],
        [0, 0.5],
      ],
      h: 0.25,
    },
    bodies: {
      b: {
        shape: "max(abs(x) - 0.005, abs(y) - 2)",
        position: [0.7, 0.25],
        free: ["x"],
        density: 101,
      },
    },
    boundary: { left: { pressure: 5 }, right: { pressure: 2 }, box: "slip" },
    time: { step: 0.2, end: 0.6 },
  });
  expect(metrics["b.velocity.x"]).toBeCloseTo((0.6 * 3) / (1.99 + 1.01), 6);
});

test("a wall of no thickness is refused where its sides cannot be parted", async () => {
  const spec = twoSided("x - 0.52", { stabilization: { ghost: { facets: "global" } } });
  expect(await refusal(spec)).toMatch(/^domain: a wall of no thickness does not work with global/);
});
