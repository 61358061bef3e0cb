// Unknowns that are one number, and terms that are energies.
import { expect, test } from "vitest";
import { runCase } from "../../src/study/run.js";
import { checkpointOf, metricsOf, refusal, unitSquare } from "./helpers.js";

const disc = { mesh: unitSquare(9), domain: "hypot(x - 0.5, y - 0.5) - 0.4" };
const multiplier = { lambda: { test: "mu", on: "global" } };

test("a multiplier gives a Neumann problem its mean, and takes up its net source", async () => {
  const metrics = await metricsOf({
    problem: "poisson",
    ...disc,
    physics: { source: 3 },
    boundary: { cut: { neumann: "n.x" } },
    spaces: multiplier,
    terms: { mean: { energy: "lambda*(u - 2)" } },
    measure: { edge: { value: "u", at: [0.8, 0.5] }, twice: { value: "2*lambda" } },
  });
  expect(metrics.lambda).toBeCloseTo(3, 7);
  expect(metrics.twice).toBeCloseTo(6, 7);
  expect(metrics.edge).toBeCloseTo(2.3, 7);
});

test("three multipliers hold a free disc, which an even pressure shrinks about its centre", async () => {
  const metrics = await metricsOf({
    problem: "elasticity",
    ...disc,
    physics: { young: 2e11, poisson: 0.25, plane: "stress" },
    boundary: { cut: { neumann: "-1e6*n" } },
    spaces: {
      shift: { test: "s", on: "global", components: "dim" },
      turn: { test: "r", on: "global" },
    },
    terms: { held: { energy: "dot(shift, u) + turn*dot([0.5 - y, x - 0.5], u)" } },
    measure: { edge: { value: "u.x", at: [0.9, 0.5] } },
  });
  expect(metrics.edge / ((-1e6 * 0.75 * 0.4) / 2e11)).toBeCloseTo(1, 6);
  expect(Math.abs(metrics["shift.y"])).toBeLessThan(1);
});

test("the force that drives a given flow rate is Poiseuille's, in time too", async () => {
  const channel = {
    problem: "stokes",
    mesh: unitSquare(4),
    domain: "y - 0.6",
    boundary: { left: "outflow", right: "outflow", bottom: "slip", cut: { dirichlet: 0 } },
    spaces: { G: { test: "q0", on: "global" } },
    terms: {
      drive: { integral: "-G*v.x + u.x*q0" },
      rate: { integral: "-0.144*q0", over: "global" },
    },
  };
  expect((await metricsOf(channel)).G).toBeCloseTo(2, 8);
  const inTime = { ...channel, initial: { u: ["0.36 - y^2", 0] }, time: { step: 0.1, end: 0.3 } };
  expect((await metricsOf(inTime)).G).toBeCloseTo(2, 6);
  expect((await metricsOf({ ...inTime, initial: "stokes" })).G).toBeCloseTo(2, 6);
});

test("a multiplier may set the mean pressure of an enclosed flow", async () => {
  const { centre } = await metricsOf({
    problem: "stokes",
    ...disc,
    physics: { force: [0, -1] },
    boundary: { cut: { dirichlet: 0 } },
    spaces: multiplier,
    terms: { mean: { energy: "lambda*(p - 5)" } },
    measure: { centre: { value: "p", at: [0.5, 0.5] } },
  });
  expect(centre).toBeCloseTo(5, 7);
});

test("a tank exchanges heat with a moving disc, and resumes", async () => {
  // The disc stays uniform, so the difference of the two temperatures decays at the rate 1 + its area.
  const spec = {
    problem: "transport",
    mesh: unitSquare(10),
    domain: "hypot(x - 0.4 - t/4, y - 0.5) - 0.3",
    spaces: { T: { test: "S", on: "global" } },
    terms: {
      exchange: { integral: "(u - T)*(v - S)" },
      tank: { integral: "diff(T, t)*S", over: "global" },
    },
    initial: { u: 0, T: 1 },
    time: { step: 0.02, end: 0.4 },
  };
  const { metrics } = await runCase(spec);
  const area = Math.PI * 0.09;
  expect(metrics.T).toBeCloseTo((1 + area * Math.exp(-0.4 * (1 + area))) / (1 + area), 4);
  expect((await runCase(spec, { resume: await checkpointOf(spec, 7) })).metrics.T).toBeCloseTo(
    metrics.T,
    9,
  );
});

test("a soap film over a given volume is a spherical cap, with its pressure", async () => {
  const [radius, height] = [1 / 2, 0.2];
  const metrics = await metricsOf({
    problem: "custom",
    ...disc,
    let: { stretch: "sqrt(1 + dot(grad(u), grad(u)))" },
    spaces: { u: { test: "v" }, ...multiplier },
    terms: {
      film: { energy: "stretch - lambda*u" },
      volume: {
        energy: `lambda*${(Math.PI * height ** 2 * (3 * radius - height)) / 3}`,
        over: "global",
      },
    },
    flux: { of: "u", text: "dn(u)/stretch", coefficient: 1 },
    boundary: { cut: { dirichlet: 0 } },
    stabilization: { ghost: { weight: 0.1 } },
  });
  expect(metrics.lambda / (2 / radius)).toBeCloseTo(1, 2);
});

test("norm(grad(u)) has a Jacobian at the guess zero", async () => {
  // With the flux (1 + |u′|)u′ = 2 the slope is 1.
  const { end } = await metricsOf({
    problem: "poisson",
    mesh: unitSquare(3),
    boundary: { left: { dirichlet: 0 }, right: { neumann: 2 } },
    terms: {
      stiffening: { integral: "norm(grad(u))*dot(grad(u), grad(v))" },
      wall: { integral: "-norm(grad(u))*dn(u)*v", over: "left" },
    },
    measure: { end: { value: "u", at: [1, 0.5] } },
  });
  expect(end).toBeCloseTo(1, 7);
});

test("a border that leaves the solution free is found singular", async () => {
  const spec = {
    problem: "poisson",
    ...disc,
    spaces: multiplier,
    terms: { slope: { energy: "lambda*(diff(u, x) - 1)" } },
  };
  await expect(runCase(spec)).rejects.toThrow(/singular/);
});

test.each([
  [{ terms: { a: { energy: "u*v" } } }, /^terms.a.energy: .*no test function/],
  [{ terms: { a: { energy: "x" } } }, /^terms.a.energy: .*no unknown/],
  [{ terms: { a: { energy: "u^2", integral: "v" } } }, /^terms.a: give either/],
  [{ terms: { a: { integral: "u*v", over: "global" } } }, /^terms.a.integral: u has no values/],
  [
    { spaces: multiplier, terms: { a: { energy: "lambda*x", over: "global" } } },
    /^terms.a.energy: .*no place/,
  ],
  [{ spaces: { steps: multiplier.lambda } }, /^spaces.steps: results already/],
  [
    { spaces: { conditionNumber: multiplier.lambda }, report: ["conditionNumber"] },
    /^spaces.conditionNumber: .*built-in/,
  ],
  [{ spaces: multiplier }, /^terms: no term has lambda/],
  [{ spaces: { w: { test: "q" } } }, /^spaces.w: .*on: global/],
  [
    { spaces: multiplier, terms: { a: { energy: "lambda*u" } }, report: ["conditionNumber"] },
    /^report: .*global/,
  ],
])("%j is refused", async (keys, reason) => {
  expect(
    await refusal({ problem: "poisson", ...disc, boundary: { cut: { dirichlet: 0 } }, ...keys }),
  ).toMatch(reason);
});
