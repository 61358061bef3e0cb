import { expect, test } from "vitest";
import { runCase } from "../../src/study/run.js";
import { checkpointOf, metricsOf, orders, refusal, shipped, unitSquare } from "./helpers.js";

const circle = shipped("traveling-circle");
const stepped = (spec, scheme, step, end) => ({ ...spec, time: { scheme, step, end } });

const trapezoid = (z) => (1 - z / 2) / (1 + z / 2);
test.each([
  ["explicit-euler", (z) => 1 - z],
  ["trapezoidal", trapezoid],
  ["trapezoidal-averaged", (z) => (1 - z + 1 / (1 + z)) / 2],
  ["trapezoidal-naive", trapezoid],
  ["midpoint", trapezoid],
])("%s has its own growth factor on u' = −u", async (scheme, factor) => {
  const decay = {
    problem: "transport",
    mesh: unitSquare(1),
    element: { order: 1 },
    physics: { diffusion: 0.01, reaction: 1 },
    initial: { u: 1 },
    measure: { u: { integral: "u" } },
  };
  expect((await metricsOf(stepped(decay, scheme, 0.5, 1.5))).u).toBeCloseTo(factor(0.5) ** 3, 9);
});

// Held exactly in space, so that the error is the scheme's.
const linearInSpace = {
  ...circle,
  physics: { ...circle.physics, diffusion: 0.01 },
  exact: { u: "sin(5*t + 1)*x + cos(3*t)*y + exp(t)" },
  boundary: {},
};

test.each([
  ["bdf3", 3],
  ["explicit-euler", 1],
  ["trapezoidal", 2],
  ["trapezoidal-averaged", 2],
  ["trapezoidal-naive", 1],
  ["midpoint", 2],
])("%s has order %d on a moving domain", async (scheme, order) => {
  for (const stabilization of [circle.stabilization, {}]) {
    const [coarse, fine] = [1 / 64, 1 / 128].map((step) =>
      stepped({ ...linearInSpace, stabilization }, scheme, step, 0.125),
    );
    expect(Math.abs((await orders(coarse, fine))["error.u.L2L2"] - order)).toBeLessThan(0.15);
  }
});

test("explicit Euler runs just below its limit, and stops at once just above it", async () => {
  // For linear elements on one square the largest eigenvalue is 36, so the limit is 1/18.
  const heat = { problem: "transport", mesh: unitSquare(1), element: { order: 1 } };
  expect((await runCase(stepped(heat, "explicit-euler", 0.055, 1.1))).warnings).toEqual([]);
  await expect(runCase(stepped(heat, "explicit-euler", 0.06, 0.06))).rejects.toThrow(
    /step 1 of 1.*above the stability limit of explicit-euler.*about 0.056/,
  );
});

test("growth by a reaction is not taken for instability", async () => {
  const physics = { diffusion: 0.01, reaction: -20 };
  const growth = {
    problem: "transport",
    mesh: unitSquare(2),
    element: { order: 1 },
    physics,
    initial: { u: 1 },
  };
  expect((await runCase(stepped(growth, "explicit-euler", 0.02, 0.6))).warnings).toEqual([]);
});

test("a midpoint rule that blows up at a moving wall says so", async () => {
  const walled = { ...circle, element: { order: 2 }, boundary: {}, stabilization: {} };
  const warnings = [];
  await runCase(stepped(walled, "midpoint", 1 / 16, 2), {
    onWarning: (text) => warnings.push(text),
  });
  expect(warnings).toEqual([expect.stringMatching(/midpoint has amplified errors/)]);
});

test("a run goes on from a checkpoint on an isoparametric mesh", async () => {
  const curved = { ...circle, element: { order: 2 }, geometry: { method: "isoparametric" } };
  const spec = stepped(curved, "midpoint", 1 / 32, 3 / 32);
  const [whole, resumed] = [
    await runCase(spec),
    await runCase(spec, { resume: await checkpointOf(spec, 2) }),
  ];
  expect(resumed.metrics["error.u.L2"] / whole.metrics["error.u.L2"]).toBeCloseTo(1, 6);
});

test.each([
  [{ problem: "stokes", mesh: unitSquare(2) }, /^time.scheme: only transport .*"midpoint"/],
  [
    { ...linearInSpace, stabilization: { impose: "multiplier-normal" } },
    /^time.scheme: midpoint .*multiplier-normal/,
  ],
])("a scheme that a problem cannot take is refused by name", async (spec, message) => {
  expect(await refusal(stepped(spec, "midpoint", 0.1, 0.1))).toMatch(message);
});
