import { describe, expect, test } from "vitest";
import * as fem from "../../src/index.js";
import { restoreSolution, runCase } from "../../src/study/run.js";
import { checkpointOf, refusal, shipped } from "../case/helpers.js";

const disc = (more) => ({
  problem: "poisson",
  mesh: { box: Array(2).fill([-1.1, 1.1]), cells: 5 },
  domain: "hypot(x, y) - 1",
  boundary: { cut: { dirichlet: 0 } },
  ...more,
});
const bratu = (adapt) =>
  disc({
    terms: { heat: { integral: "-exp(u)*v" } },
    measure: { top: { value: "u", at: [0, 0] } },
    adapt: { goal: "top", ...adapt },
  });
const corner = (adapt) => ({ ...shipped("re-entrant-corner"), adapt: { goal: "J", ...adapt } });
const columnOf = ({ history }, name) =>
  history.rows.map((row) => row[history.columns.indexOf(name)]);

const sphere = {
  problem: "stokes",
  let: {
    r: "hypot(x, y)",
    U: "[0, 1 - 3/(4*r) - 1/(4*r^3)] - 3/4*y*(1/r^3 - 1/r^5)*[x, y]",
  },
  mesh: {
    box: [
      [0, 3],
      [-3, 3],
    ],
    cells: [4, 8],
    axisymmetric: true,
  },
  domain: "1 - r",
  boundary: { box: { dirichlet: "U" }, cut: "no-slip" },
};
const twoMaterials = disc({
  element: { order: 1 },
  regions: { core: { where: "hypot(x, y) - 0.5", physics: { diffusion: 0.1 } }, rest: {} },
  physics: { source: 1 },
  measure: { J: { integral: "u", over: "core" } },
});
const polygon = disc({
  geometry: { method: "linear" },
  physics: { source: 1 },
  measure: { J: { integral: "u" } },
});

describe("the estimate is near the error, and both fall", () => {
  test.each([
    ["at a cut corner", corner(), "J", 3 / 8, 50],
    ["for a nonlinear equation", bratu(), "top", Math.log(8 * (3 - Math.sqrt(8))), 20],
    ["for a force", sphere, "force.y", 6 * Math.PI, 30],
    ["on two regions", twoMaterials, "J", Math.PI / 8, 3],
    ["for the error of a polygon", polygon, "J", Math.PI / 8, 10],
    [
      "for a double eigenvalue",
      disc({ eigenvalues: { count: 2 } }),
      "eigenvalue.2",
      14.68197064,
      15,
    ],
  ])("%s", async (_, spec, goal, exact, gain) => {
    const run = await runCase({ ...spec, adapt: { goal, cycles: 3 } });
    const errors = columnOf(run, goal).map((value) => exact - value);
    const { estimate, correction } = run.metrics;
    expect(Math.abs(errors[3])).toBeLessThan(Math.abs(errors[0]) / gain);
    expect(estimate / Math.abs(errors[3])).toBeGreaterThan(0.9);
    expect(estimate / Math.abs(errors[3])).toBeLessThan(2);
    expect(Math.abs(correction / errors[3] - 1)).toBeLessThan(0.45);
    expect(run.unknowns).toBeLessThan(12 * columnOf(run, "unknowns")[0]);
    expect(run.warnings).toEqual([]);
  });
});

test("a part of the domain that the goal does not depend on stays coarse", async () => {
  const sizes = { left: { max: "h", over: "a" }, right: { max: "-h", over: "b" } };
  const { metrics } = await runCase({
    problem: "poisson",
    mesh: {
      box: [
        [-2.5, 2.5],
        [-1.25, 1.25],
      ],
      cells: [10, 5],
    },
    domain: "hypot(abs(x) - 1.5, y) - 0.8",
    regions: { a: { where: "x" }, b: {} },
    physics: { source: "exp(3*y)" },
    boundary: { cut: { dirichlet: 0 } },
    measure: { J: { integral: "u", over: "a" }, ...sizes },
    adapt: { goal: "J", cycles: 4 },
  });
  expect(metrics.left).toBeLessThan(0.36);
  expect(-metrics.right).toBeCloseTo(0.5, 9);
});

test("a program's own metric, which has no derivative, is refined for as the energy is", () => {
  const own = {
    names: () => ["J"],
    prepare: () => (solution) => ({
      J: fem.integrate(solution.instant.whole.cut.inside, "u", solution.bindings),
    }),
  };
  const model = {
    mesh: fem.boxMesh({ box: Array(2).fill([-1.1, 1.1]), cells: [5, 5] }),
    domain: "hypot(x, y) - 1",
    equation: fem.diffusion(),
    physics: { source: "16*(x^2 + y^2)" },
    boundary: { cut: { dirichlet: 0 } },
    motion: fem.fixed,
    outputs: [own],
  };
  const frames = [...fem.run(model, fem.adapt({ goal: "J", cycles: 2 }, fem.steady()))];
  const errors = frames.map(({ metrics }) => Math.abs(metrics.J - (2 * Math.PI) / 3));
  expect(errors[2]).toBeLessThan(errors[0] / 5);
  expect(frames[2].metrics.estimate / errors[2]).toBeCloseTo(1.4, 0);
});

test("a resumed run is the uninterrupted one, also with more cycles", async () => {
  const whole = await runCase(bratu({ cycles: 2 }));
  for (const cycles of [1, 2]) {
    const resume = await checkpointOf(bratu({ cycles }), 1);
    expect((await runCase(bratu({ cycles: 2 }), { resume })).history).toEqual(whole.history);
  }
  const resume = await checkpointOf(bratu({ cycles: 1 }), 1);
  expect((await runCase(bratu({ cycles: 1 }), { resume })).metrics.cycles).toBe(1);
});

test("a stored solution is rebuilt on its own mesh", async () => {
  let stored;
  const spec = corner({ cycles: 1 });
  await runCase(spec, { onProgress: (_, frame) => (stored = frame.stored()) });
  expect(restoreSolution(spec, {}, stored).vector).toEqual(stored.vector);
});

test.each([
  [corner({ tolerance: 1e-9, cycles: 1 }), "cycles", /1e-9 was not reached.*Raise adapt.cycles/],
  [corner({ tolerance: 1e-9, unknowns: 400 }), "unknowns", /raise adapt.unknowns/],
  [{ ...corner({ tolerance: 1e-9 }), limits: { cells: 140 } }, "cells", /raise limits.cells/],
  [
    disc({
      measure: { A: { integral: 1 } },
      domain: "x - 0.3",
      adapt: { goal: "A", tolerance: 1e-20 },
    }),
    "round-off",
    /no more digits/,
  ],
])("a tolerance that is not reached is a warning: %#", async (spec, reason, message) => {
  const { stopped, warnings } = await runCase(spec);
  expect(stopped).toMatchObject({ reason, converged: false });
  expect(warnings.join()).toMatch(message);
});

test.each([
  [corner({ goal: "j", cycles: 1 }), /^adapt.goal: "j" is not a metric.*"J"/],
  [corner({ goal: "h", cycles: 1 }), /^adapt.goal: h is no property/],
  [corner({ goal: undefined, cycles: 1 }), /^adapt: name the metric/],
  [corner({}), /^adapt: give a tolerance/],
  [corner({ tolerance: 0 }), /^adapt.tolerance/],
  [{ ...corner({ cycles: 1 }), element: { order: 4 } }, /^adapt: .*order 5/],
  [{ ...corner({ cycles: 1 }), measure: { estimate: { integral: 1 } } }, /^measure.estimate/],
  [
    { ...corner({ cycles: 1 }), problem: "transport", time: { step: 1, end: 1 } },
    /^adapt: .*does not work with time/,
  ],
])("refuses by name: %#", async (spec, message) => expect(await refusal(spec)).toMatch(message));
