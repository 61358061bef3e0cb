import { describe, expect, test } from "vitest";
import { runCase } from "../../src/study/run.js";
import { checkpointOf, metricsOf, orders, shipped, unitSquare } from "./helpers.js";

// Elements and scheme both hold this solution exactly, so any value read where it is undefined shows.
const polynomial = {
  problem: "transport",
  mesh: unitSquare(10),
  exact: { u: "(1 + t)*(x^2 - x*y) + t*y" },
  time: { scheme: "bdf1", step: 0.2, end: 1 },
};
const fast = "hypot(x - 0.5 - 0.3*sin(8*t), y - 0.5) - 0.15";

describe.each(["tapered", "band", "swept"])("with %s facets", (facets) => {
  const moving = (domain) => ({ ...polynomial, domain, stabilization: { ghost: { facets } } });

  test.each([
    ["crosses three cells a step", fast],
    ["jumps", "0.15 - hypot(x - if(t < 0.45, 0.25, 0.75), y - 0.5)"],
    ["leaves the box", "0.2 - hypot(x - 0.5 - t, y - 0.5)"],
    [
      "merges with another",
      "min(hypot(x - 0.2 - 0.3*t, y - 0.5), hypot(x - 0.8, y - 0.52)) - 0.17",
    ],
    ["vanishes", "min(hypot(x - 0.2, y - 0.2) - 0.15, hypot(x - 0.8, y - 0.8) - 0.15 + 0.22*t)"],
  ])("a disc that %s is still right", async (_, domain) => {
    expect((await metricsOf(moving(domain)))["error.u.LinfH1"]).toBeLessThan(1e-7);
  });

  test("a checkpoint is continued to where a longer run goes", async () => {
    const spec = moving("hypot(x - 0.2 - 0.6*t^4, y - 0.5) - 0.15");
    const resume = await checkpointOf({ ...spec, time: { ...spec.time, end: 0.8 } }, 4);
    expect((await runCase(spec, { resume })).metrics["error.u.L2"]).toBeLessThan(1e-8);
  });
});

test("a part that appears from nowhere stops the run", async () => {
  const domain = "min(hypot(x - 0.2, y - 0.2) - 0.15, hypot(x - 0.8, y - 0.8) + 0.15 - 0.32*t)";
  await expect(runCase({ ...polynomial, mesh: unitSquare(20), domain })).rejects.toThrow(
    /t = 0.6: A part of the domain has appeared/,
  );
});

test("a pocket that opens in a corner is continued from the rest, with a warning", async () => {
  const { metrics, warnings } = await runCase({
    ...polynomial,
    domain: "0.25 - hypot(x - t/2, y - t/2)",
  });
  expect(metrics["error.u.LinfH1"]).toBeLessThan(1e-7);
  expect(warnings).toContainEqual(
    expect.stringMatching(/t = 0.4 a part of the domain has appeared/),
  );
});

const circle = { ...shipped("traveling-circle"), time: { step: 1 / 16, end: 0.25 } };

test("a level set that is no distance gives the same strip and the same result", async () => {
  const spec = { ...circle, time: { step: 1 / 16, end: 0.5 } };
  const [distance, other] = [
    await runCase(spec),
    await runCase({ ...spec, domain: "1000*(r^2 - 0.25)" }),
  ];
  expect(other.unknowns).toBe(distance.unknowns);
  // Distances are taken to chords of the boundary, so a cell at the strip's very edge may differ.
  expect(other.metrics["error.u.L2L2"] / distance.metrics["error.u.L2L2"]).toBeCloseTo(1, 3);
});

test("an initial value is read in the domain alone, and keeps its amount", async () => {
  const initial = { u: "sqrt(0.25 - r^2)" };
  const spec = {
    ...circle,
    exact: undefined,
    initial,
    geometry: { order: 12 },
    time: { step: 1e-3, end: 2e-3 },
  };
  // A half ball of radius 1/2.
  expect((await metricsOf(spec)).amount / (Math.PI / 12)).toBeCloseTo(1, 3);
});

test("a boundary that advances into a still medium is stable without diffusion", async () => {
  const still = { ...circle, physics: { diffusion: 1e-6 }, boundary: {}, stabilization: {} };
  const spec = { ...still, element: { order: 3 }, exact: { u: "sin(3*x + t)*cos(2*y)" } };
  expect(
    (await metricsOf({ ...spec, time: { scheme: "bdf3", step: 1 / 16, end: 1 } }))["error.u.L2"],
  ).toBeLessThan(0.1);
});

test("isoparametric geometry keeps order 3 as it moves", async () => {
  const [coarse, fine] = [0.2, 0.1].map((h) => ({
    ...circle,
    mesh: { ...circle.mesh, h },
    element: { order: 2 },
    geometry: { method: "isoparametric" },
    exact: { u: "sin(2*x)*cos(y)" },
    boundary: {},
    time: { scheme: "bdf1", step: h / 16, end: 0.05 },
    stabilization: {},
  }));
  expect((await orders(coarse, fine))["error.u.L2L2"]).toBeGreaterThan(2.8);
});
