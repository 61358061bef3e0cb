// The key `report` with every problem, steady and in time.
import { expect, test } from "vitest";
import { problems } from "../../src/case/registry.js";
import { runCase } from "../../src/study/run.js";
import { shipped, unitSquare, withCells } from "./helpers.js";

const disc = "hypot(x - 0.5, y - 0.5) - 0.3";
const time = { scheme: "bdf1", step: 0.01, end: 0.02 };
const scalar = { domain: disc, exact: { u: "sin(x + y + t)" } };
const fluid = { domain: disc, exact: { u: ["y^2 + t", "x"], p: "x" } };
const twoMaterials = { interface: disc, boundary: { box: { dirichlet: 0 } } };
const solid = { young: 1, poisson: 0.3 };
const twoFluids = { ...twoMaterials, physics: { surfaceTension: 1 } };
const custom = {
  spaces: { u: { test: "v" } },
  terms: { all: { integral: "diff(u, t)*v + dot(grad(u), grad(v)) + (u - x)*v" } },
};
const steadyAndInTime = (spec) => [spec, { ...spec, time }];

const cases = {
  poisson: [{ ...scalar, exact: { u: "sin(x + y)" } }],
  transport: steadyAndInTime(scalar),
  stokes: steadyAndInTime(fluid),
  "navier-stokes": steadyAndInTime(fluid),
  elasticity: steadyAndInTime({ domain: disc, physics: solid, exact: { u: ["x*y", "t"] } }),
  "two-phase-poisson": [twoMaterials],
  "two-phase-elasticity": [{ ...twoMaterials, physics: { inside: solid, outside: solid } }],
  // The long step is divided, and only its last part is measured.
  "two-phase-stokes": [...steadyAndInTime(twoFluids), { ...twoFluids, time: { step: 1, end: 1 } }],
  "two-phase-navier-stokes": [{ ...twoFluids, time }],
  "coupled-heat": [{ ...shipped("falling-disc-heat"), mesh: unitSquare(10), time }],
  "fictitious-heat": [{ ...scalar, time }],
  custom: steadyAndInTime(custom),
  bernoulli: [{ ...withCells(shipped("bernoulli-circle"), 16), optimize: { iterations: 1 } }],
};

test.each([...problems.keys()])(
  "%s reports a condition number, and is unchanged",
  async (problem) => {
    for (const keys of cases[problem]) {
      const spec = { problem, mesh: unitSquare(5), ...keys };
      const { metrics, history } = await runCase({ ...spec, report: ["conditionNumber"] });
      const { conditionNumber, ...others } = metrics;
      expect(conditionNumber).toBeGreaterThan(10);
      expect(others).toEqual((await runCase(spec)).metrics);
      if (spec.time) expect(history.columns).toContain("conditionNumber");
    }
  },
);

test("two fluids that barely move have the condition number of the steady case", async () => {
  const spec = {
    ...twoFluids,
    problem: "two-phase-stokes",
    mesh: unitSquare(7),
    report: ["conditionNumber"],
  };
  const steady = (await runCase(spec)).metrics.conditionNumber;
  const { metrics } = await runCase({ ...spec, time: { step: 1e-6, end: 1e-6 } });
  expect(metrics.conditionNumber / steady).toBeCloseTo(1, 1);
});
