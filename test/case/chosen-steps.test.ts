import { expect, it } from "vitest";
import { parse } from "yaml";
import { peakOf } from "../../src/study/peaks.js";
import { checkpointOf, refusalOfYaml, runYaml } from "./helpers.js";

/** One ordinary differential equation. */
const ode = (rate, start) => `
  problem: custom
  mesh: { box: [[0, 1], [0, 1]], cells: 1 }
  element: { order: 1 }
  spaces: { u: { test: v } }
  terms: { law: { integral: "(diff(u, t) - (${rate}))*v" } }
  initial: { u: ${start} }
  measure: { m: { integral: u } }`;
const auto = (end, more) => ({ time: { step: "auto", end, ...more } });
const times = ({ history }) => history.rows.map(([t]) => t);

it.each([
  ["bdf1", 1],
  ["bdf2", 2],
  ["bdf3", 3],
])(
  "the error of %s falls with the tolerance as its order says, above a level of 300",
  async (scheme, order) => {
    const errors = [];
    for (const tolerance of [1e-2, 1e-3]) {
      const changes = { ...auto(2, { scheme, tolerance, maxStep: 2 }), output: { interval: 2 } };
      const { metrics } = await runYaml(ode("2*(u - 300)", 301), changes);
      errors.push(Math.abs(Math.log(metrics.m - 300) - 4));
    }
    expect(Math.log10(errors[0] / errors[1]) / (order / (order + 1))).toBeCloseTo(1, 0.3);
    expect(errors[1]).toBeLessThan(0.1);
  },
);

it("the steps meet the output's times and the end, find a switch, and grow again", async () => {
  const run = await runYaml(ode("if(t > 0.337, 50, 0)*(1 - u)", 0), {
    ...auto(10),
    output: { interval: 0.4 },
  });
  expect(times(run)).toEqual(expect.arrayContaining([0.4, 0.8, 1.2, 9.6, 10]));
  expect(run.history.rows.find(([t]) => t === 0.4)[1]).toBeCloseTo(1 - Math.exp(-50 * 0.063), 2);
  expect(times(run).filter((t) => t > 2).length).toBe(40);
  expect(run.steps).toBeLessThan(200);
});

it("a solution that blows up ends the run there", async () => {
  await expect(runYaml(ode("u^2", 1), auto(2, { tolerance: 0.01 }))).rejects.toThrow(
    /At t = 0\.9\d+ the step has shrunk to nothing/,
  );
});

const moving = `
  problem: transport
  mesh: { box: [[-1, 1], [-1, 1]], cells: 6 }
  domain: hypot(x - 0.3*sin(3*t), y) - 0.6
  exact: { u: (1 + x*y)*exp(-4*t) }
  time: { step: auto, end: 0.5, tolerance: 3e-3, maxStep: 0.25 }
  output: { interval: 0.25 }`;

it("a domain that moves is followed, and a run goes on from a checkpoint to a later end", async () => {
  const run = await runYaml(moving);
  expect(run.metrics["error.u.LinfL2"]).toBeLessThan(3e-3);
  const resume = await checkpointOf(parse(moving), 12);
  expect(times(await runYaml(moving, {}, { resume }))).toEqual(times(run));
  const longer = await runYaml(moving, { time: { ...parse(moving).time, end: 0.6 } }, { resume });
  expect(times(longer).at(-1)).toBe(0.6);
  expect(longer.metrics["error.u.L2"]).toBeLessThan(1e-3);
});

it("water at rest takes long steps, though its round-off is all the flow it has", async () => {
  const { steps, metrics } = await runYaml(`
    problem: navier-stokes
    mesh: { box: [[0, 1], [0, 1]], cells: 4 }
    bodies: { float: { shape: "hypot(x, y) - 0.25", position: [0.5, 0.48], free: true } }
    physics: { density: 1000, viscosity: 1e-3, gravity: [0, -9.81] }
    boundary: { top: { pressure: 1e5 }, box: no-slip }
    time: { step: auto, end: 10, maxStep: 5 }
    output: { interval: 5 }`);
  expect(steps).toBeLessThan(15);
  expect(metrics["float.y"]).toBeCloseTo(0.48, 6);
});

it("the steps grow, though a flow on a coarse mesh depends on the step in its weights", async () => {
  const stop = new AbortController();
  const onProgress = ({ step, clock }) => step >= 20 && stop.abort(clock.value);
  const reached = await runYaml(
    `
    problem: two-phase-navier-stokes
    mesh: { box: [[-1, 1], [-1, 1]], cells: 10 }
    interface: hypot(x/0.6, y/0.4) - 1
    physics: { surfaceTension: 1 }
    boundary: { box: no-slip }
    time: { step: auto, end: 20 }`,
    {},
    { signal: stop.signal, onProgress },
  ).catch((t) => t);
  expect(reached).toBeGreaterThan(0.005);
});

it("a peak lies between samples that are unevenly spaced", () => {
  const at = [0, 0.9, 1.6];
  const [value, t] = peakOf(
    at,
    at.map((t) => 2 - (t - 1) ** 2),
  );
  expect([value - 2, t - 1].map((miss) => Math.abs(miss) < 1e-12)).toEqual([true, true]);
});

it.each([
  [auto(1, { scheme: "midpoint" }), /time.scheme: midpoint takes steps of one length/],
  [auto(1, { tolerance: 0 }), /time.tolerance: expected a number above 0/],
  [{ time: { step: 0.1, end: 1, tolerance: 1e-3 } }, /time.tolerance: this goes with step: auto/],
  [{ output: { interval: 0.1, every: 2 } }, /output.interval: give either this or output.every/],
  [{ output: { interval: 1e-9 } }, /output.interval: this makes 5.00e\+8 steps/],
])("%j is refused", async (changes, message) => {
  expect(await refusalOfYaml(moving, changes)).toMatch(message);
});
