import { expect, test } from "vitest";
import { aitkenFactor } from "../../src/motions/rigid-body/aitken.js";
import { runCase } from "../../src/study/run.js";
import { checkpointOf, metricsOf, refusal, shipped, unitSquare } from "./helpers.js";

const disc = { ...shipped("falling-disc-heat"), mesh: unitSquare(10), stabilization: {} };

test("Aitken's method solves a linear iteration that diverges by itself, in two steps", () => {
  const residualAt = (x) => 12 - 5 * x - x;
  const second = residualAt(0);
  const factor = aitkenFactor(1, [residualAt(0)], [residualAt(second)]);
  expect(second + factor * residualAt(second)).toBeCloseTo(2, 12);
});

test("the disc falls as in the authors' reference", async () => {
  const impose = "multiplier-normal";
  const time = { step: 1 / 40, end: 0.5 };
  const metrics = await metricsOf({
    ...disc,
    mesh: unitSquare(16),
    stabilization: { impose },
    time,
  });
  expect(Math.abs(metrics["body.y"] - 0.737845122)).toBeLessThan(2e-4);
  expect(Math.abs(metrics["body.velocity.y"] + 0.190361917)).toBeLessThan(4e-4);
});

test("between insulated walls, a square and its medium gain the momentum that gravity gives", async () => {
  const metrics = await metricsOf({
    ...disc,
    domain: "0.13 - max(abs(x - 0.3), abs(y - 0.6))",
    physics: { gravity: [2, -1] },
    boundary: {},
    time: { step: 0.025, end: 0.25 },
    measure: { alongX: { integral: "u.x" }, alongY: { integral: "u.y" } },
  });
  expect(metrics["body.velocity.x"] + metrics.alongX).toBeCloseTo(0.5, 3);
  expect(metrics["body.velocity.y"] + metrics.alongY).toBeCloseTo(-0.25, 3);
});

// The walls drag the body along the channel, in a direction that gravity does not foretell.
const channel = {
  ...disc,
  mesh: {
    box: [
      [0, 4],
      [0, 1],
    ],
    h: 0.125,
  },
  element: { order: 1 },
  domain: "0.25 - hypot(x - 0.5, y - 0.5)",
  physics: { gravity: [0, -0.1] },
  boundary: { box: { dirichlet: [2, 0] } },
  time: { step: 0.1, end: 1.5 },
};

test("the swept set grows ahead of the body, rarely, and a resumed run has the same one", async () => {
  const resume = await checkpointOf(channel, 8);
  const sizes = new Set();
  const whole = await runCase(channel, {
    onProgress: ({ step, nonzeros }) => step && sizes.add(nonzeros),
  });
  expect([2, 3, 4]).toContain(sizes.size);
  const global = await metricsOf({ ...channel, stabilization: { ghost: { facets: "global" } } });
  expect(whole.metrics["body.x"]).toBeGreaterThan(3);
  expect(whole.metrics["body.x"]).toBeCloseTo(global["body.x"], 2);
  const resumed = await runCase(channel, { resume });
  expect(resumed.nonzeros).toBe(whole.nonzeros);
  expect(resumed.metrics["body.x"]).toBeCloseTo(whole.metrics["body.x"], 7);
});

test("a body that reaches a wall stops the run, after every step that it completed", async () => {
  const heights = [];
  const falling = { ...disc, physics: { gravity: [0, -10] }, time: { step: 0.05, end: 5 } };
  const onProgress = ({ step, metrics }) => step && heights.push(metrics["body.y"]);
  const error = await runCase(falling, { onProgress }).catch((error) => error);
  expect(error.name).toBe("SolveError");
  expect(error.message).toMatch(`In step ${heights.length + 1} of 100`);
  expect(error.message).toMatch(/reached the wall near \(0.[45]\d*, 0.0\d*\)/);
  expect(heights.at(-1)).toBeGreaterThan(0.1);
  expect(heights.at(-1)).toBeLessThan(0.2);
});

test.each([
  [{ domain: "hypot(x - 0.5, y - 0.8) - 0.1" }, /^domain: the body is where this is positive/],
  [{ domain: "0.1 - hypot(x - 0.5, y - 0.8 + t)" }, /^domain: .*must not depend on t/],
  [{ boundary: { cut: { dirichlet: 0 } } }, /^boundary.cut: on the body/],
  [{ physics: { gravity: [0, "t"] } }, /^physics.gravity: /],
  [{ time: { scheme: "trapezoidal", step: 0.1, end: 1 } }, /^time.scheme: .*"trapezoidal"/],
  [{ stabilization: { ghost: { facets: "none" } } }, /^stabilization.ghost.facets: /],
])("%j is refused", async (change, message) => {
  expect(await refusal({ ...disc, ...change })).toMatch(message);
});
