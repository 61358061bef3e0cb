import { expect, test } from "vitest";
import { runCase } from "../../src/study/run.js";
import { checkpointOf, refusal } from "../case/helpers.js";

const columnOf = ({ history }, name) =>
  history.rows.map((row) => row[history.columns.indexOf(name)]);

/** At the area 1 the disc has the greatest torsion, 1/8π. */
const torsion = (iterations, adapt = {}) => ({
  problem: "poisson",
  mesh: { box: Array(2).fill([-1, 1]), cells: 8 },
  domain: "hypot(x/0.7, (y - 0.03)*0.7*pi) - 1",
  physics: { source: 1 },
  boundary: { cut: { dirichlet: 0 } },
  measure: { T: { integral: "u" }, area: { integral: 1 } },
  optimize: { cost: "-T", shape: "cut", constraints: { area: { value: 1 } }, iterations },
  adapt,
});

test("a descent refines only when its gains are small, and resumes on that mesh", async () => {
  let resume;
  const run = await runCase(torsion(5), {
    onProgress(progress, frame) {
      if (frame.step === 4) resume = structuredClone({ progress, state: frame.save() });
    },
  });
  const [estimates, allowed, cycles] = ["estimate", "tolerance", "cycles"].map((name) =>
    columnOf(run, name),
  );
  estimates.forEach((estimate, i) => expect(estimate).toBeLessThanOrEqual(allowed[i]));
  expect(cycles[1]).toBe(0);
  expect(cycles[4]).toBeGreaterThan(0);
  expect(run.metrics.T * 8 * Math.PI).toBeCloseTo(1, 3);
  const { metrics, unknowns } = await runCase(torsion(5), { resume });
  expect(unknowns).toBe(run.unknowns);
  expect(metrics.T).toBeCloseTo(run.metrics.T, 9);
});

/** ∫u = πR⁴/8, so the cost has the slope πR³/2 − 1.5, and its least at R = (3/π)^(1/3). */
const radius = (adapt, iterations) => ({
  problem: "poisson",
  let: { R: 0.99 },
  mesh: { box: Array(2).fill([-1.5, 1.5]), cells: 7 },
  element: { order: 1 },
  domain: "hypot(x, y) - R",
  physics: { source: 1 },
  boundary: { cut: { dirichlet: 0 } },
  measure: { T: { integral: "u" } },
  optimize: { cost: "T - 1.5*R", parameters: ["R"], iterations },
  adapt: { certify: true, ...adapt },
});

test("a slope is certified by refinement, or the run says that it is not", async () => {
  const exact = (Math.PI * 0.99 ** 3) / 2 - 1.5;
  const coarse = await runCase(radius({ cycles: 0 }));
  const { correction, slope, "gradient.R": gradient } = coarse.metrics;
  expect(correction / slope / (exact / gradient - 1)).toBeCloseTo(1, 1);
  expect(gradient / exact).toBeLessThan(0);
  expect(coarse.stopped).toMatchObject({ reason: "uncertified", converged: false });

  const resume = await checkpointOf(radius({ cycles: 0 }), 0);
  const { metrics } = await runCase(radius({}, 1), { resume });
  expect(metrics.cycles).toBeGreaterThan(0);
  expect(metrics.estimate).toBeLessThan(-metrics.slope);
  expect(metrics["gradient.R"] / exact).toBeGreaterThan(0.5);
});

test.each([
  [{ ...radius({}), optimize: undefined }, /^adapt.certify: there is no descent/],
  [{ ...radius({}), optimize: { ...radius({}).optimize, check: true } }, /^adapt: a Taylor test/],
  [torsion(1, { goal: "t" }), /^adapt.goal: "t" is not a metric/],
])("refuses by name: %#", async (spec, message) => expect(await refusal(spec)).toMatch(message));
