import { describe, expect, test } from "vitest";
import { metricsOf, orders, refusal, shipped, withCells } from "./helpers.js";

const paper = withCells(shipped("fictitious-heat"), 20);

describe.each(["multiplier-coarse", "multiplier-projection"])("%s", (impose) => {
  const spec = { ...paper, stabilization: { impose } };

  test("the first multiplier grows as 1/Δt from an interpolant, but not from the Ritz projection", async () => {
    const growth = async (method) => {
      const [long, short] = [1e-5, 1e-7].map((step) => ({
        ...spec,
        initial: { method },
        time: { scheme: "bdf1", step, end: step },
      }));
      return (await orders(short, long, 100))["error.multiplier.L2"];
    };
    expect(await growth("interpolation")).toBeCloseTo(1, 1);
    expect(await growth("ritz")).toBeCloseTo(0, 1);
  });

  test("the multiplier is the kink in a solution that is harmonic on both sides", async () => {
    const metrics = await metricsOf({
      ...withCells(spec, 40),
      time: undefined,
      initial: undefined,
      exact: { u: "if(x^2 + y^2 < 1, 0, log(x^2 + y^2)/2)" },
      measure: { total: { integral: "flux", over: "cut" } },
    });
    expect(metrics.total / (-2 * Math.PI)).toBeCloseTo(1, 1);
    expect(metrics["error.multiplier.L2"]).toBeLessThan(0.2 * Math.sqrt(2 * Math.PI));
  });
});

test("the paper's solution converges at first order", async () => {
  const coarse = { ...paper, time: { ...paper.time, step: 0.25 } };
  const rates = await orders(coarse, withCells(paper, 40));
  expect(rates["error.u.L2H1"]).toBeCloseTo(1, 0.8);
  expect(rates["error.multiplier.L2L2"]).toBeGreaterThan(0.9);
});

test.each([
  [{ domain: "hypot(x - t, y) - 1" }, /^domain: .*stands still/],
  [{ boundary: { cut: { neumann: 0 } } }, /^boundary.cut: .*dirichlet/],
  [{ exact: undefined }, /^boundary: .*dirichlet/],
])("%j is refused", async (more, message) => {
  expect(await refusal({ ...paper, ...more })).toMatch(message);
});
