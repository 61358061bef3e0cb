// Bratu's problem, -Δu = λ exp(u) with u = 0 on the boundary, has solutions only up to a fold.
import { expect, test } from "vitest";
import { runCase } from "../../src/study/run.js";
import { metricsOf, unitSquare } from "./helpers.js";

const failureOf = (spec) =>
  runCase(spec).then(
    () => "solved",
    ({ message }) => message,
  );
const shareIn = (message) => Number(/by degrees reached (\S+) %/.exec(message)?.[1]) / 100;

/** On the unit disc the fold is at λ = 2, and u(0) = log(8b/λ) where λ(1 + b)² = 8b. */
const bratu = (lambda, more = {}) => ({
  problem: "poisson",
  mesh: { box: Array(2).fill([-1.1, 1.1]), cells: 8 },
  domain: "hypot(x, y) - 1",
  boundary: { cut: { dirichlet: 0 } },
  terms: { heating: { integral: `-${lambda}*exp(u)*v` } },
  measure: { centre: { value: "u", at: [0, 0] } },
  ...more,
});

test("Bratu's problem is solved below its fold", async () => {
  expect((await metricsOf(bratu(16 / 9))).centre).toBeCloseTo(Math.log(9 / 4), 2);
});

test.each([2.5, 3, 10])("from λ = %d the continuation ends just below the fold", async (lambda) => {
  const reached = lambda * shareIn(await failureOf(bratu(lambda)));
  expect(reached).toBeGreaterThan(1.96);
  expect(reached).toBeLessThan(2.002);
});

test("only the nonlinear part of a term is brought in by degrees", async () => {
  // The linear part doubles the diffusion in the cells, and so moves the fold to λ = 4.
  const terms = { both: { integral: "dot(grad(u), grad(v)) - 5*exp(u)*v" } };
  const stabilization = { nitsche: 1000 };
  const reached = 5 * shareIn(await failureOf(bratu(5, { terms, stabilization })));
  expect(reached).toBeGreaterThan(3.9);
  expect(reached).toBeLessThan(4.004);
});

test("a case's own term that Newton's method misses from zero is reached by degrees", async () => {
  const spec = (iterations) =>
    bratu(0, {
      physics: { source: 100 },
      terms: { cubic: { integral: "u^3*v" } },
      solver: { iterations },
    });
  expect((await metricsOf(spec(4))).centre).toBeCloseTo((await metricsOf(spec(30))).centre, 6);
});

const custom = {
  problem: "custom",
  mesh: unitSquare(4),
  spaces: { u: { test: "v" } },
  terms: {
    bulk: { integral: "dot(grad(u), grad(v)) - 8*exp(u)*v" },
    wall: { integral: "1e4*u*v", over: "box" },
  },
};
const twoFluids = {
  problem: "two-phase-stokes",
  mesh: unitSquare(4),
  interface: "hypot(x - 0.5, y - 0.5) - 0.3",
  boundary: { box: { dirichlet: 0 } },
  terms: { push: { integral: "-1e4*exp(u.x)*y*v.x" } },
  solver: { iterations: 1 },
  time: { step: 0.1, end: 0.1 },
};
const transport = bratu(10, { problem: "transport" });

test.each([
  ["poisson", bratu(10), ["by degrees"]],
  ["steady transport", transport, ["by degrees", '"time"']],
  ["transport in time", { ...transport, time: { step: 1, end: 1 } }, ["smaller time step"]],
  ["a custom problem", custom, ["by degrees", '"initial"']],
  ["two fluids, whose every step is a steady solve", twoFluids, ["by degrees"]],
])("a failure of %s names only what was tried and what can help", async (_, spec, named) => {
  const message = await failureOf(spec);
  const phrases = ["by degrees", '"time"', "smaller time step", '"initial"'];
  expect(phrases.filter((phrase) => message.includes(phrase))).toEqual(named);
});

test("too few iterations are named as a cause, and no share is claimed", async () => {
  const message = await failureOf(bratu(1, { solver: { iterations: 1, tolerance: 1e-14 } }));
  expect(message).toMatch(/failed at every size.*More iterations/);
});
