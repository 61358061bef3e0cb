import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { drawReport } from "../../src/io/report/report.js";
import { runIntoFolder } from "../../src/io/stored-run.js";
import { resolveCase } from "../../src/study/resolve.js";
import { runCase } from "../../src/study/run.js";
import { checkpointOf, metricsOf, refusal, unitSquare } from "../case/helpers.js";
import { scratchFolder } from "../io/scratch.js";

/** On a thin insulated strip, where constant solutions are exact and the mode cos kπx adds k² to an eigenvalue. */
const reacting = (reaction, start, continuation, more = {}) => ({
  problem: "custom",
  let: { a: start },
  mesh: {
    box: [
      [0, 1],
      [0, 0.05],
    ],
    cells: [12, 1],
  },
  spaces: { u: { test: "v" } },
  terms: { bulk: { integral: `dot(grad(u), grad(v))/pi^2 + (${reaction})*v` } },
  measure: { left: { value: "u", at: [0, 0] } },
  continuation: { parameter: "a", ...continuation },
  ...more,
});

const column = ({ history }, name) => history.rows.map((row) => row[history.columns.indexOf(name)]);

const secondary = (more) =>
  reacting("u - a*exp(u)", 0.3, { step: 0.03, until: { a: 0.25 }, branches: 1, ...more });

describe.each(["newton", "least-squares"])("with the corrector %s", (method) => {
  test("a fold and a pitchfork are located, and the new branches followed", async () => {
    const run = await runCase(secondary({ method }));
    const { metrics } = run;
    expect(metrics["fold.1.a"]).toBeCloseTo(Math.exp(-1), 10);
    expect(metrics["fold.1.left"]).toBeCloseTo(1, 5);
    expect(metrics["bifurcation.1.a"]).toBeCloseTo(2 * Math.exp(-2), 5);
    const ends = [2, 3].map((branch) => metrics[`branch.${branch}.left`]).sort();
    expect(ends[0]).toBeCloseTo(1.545787, 3);
    expect(ends[1]).toBeCloseTo(2.589723, 3);
    expect([1, 2, 3].map((branch) => metrics[`branch.${branch}.index`])).toEqual([2, 1, 1]);
    expect([metrics.a, run.stopped.converged, run.warnings]).toEqual([0.25, true, []]);
  });

  test("a resumed run is the uninterrupted one", async () => {
    const whole = await runCase(secondary({ method }));
    const step = whole.metrics["bifurcation.1.point"] + 4;
    const resume = await checkpointOf(secondary({ method }), step);
    const { history, metrics } = await runCase(secondary({ method }), { resume });
    expect([history.rows, metrics]).toEqual([whole.history.rows, whole.metrics]);
  });

  test("the radius of a disc has Bratu's fold", async () => {
    const metrics = await metricsOf({
      problem: "poisson",
      let: { R: 1.3 },
      mesh: { box: Array(2).fill([-1.6, 1.6]), cells: 7 },
      domain: "hypot(x, y) - R",
      boundary: { cut: { dirichlet: 0 } },
      terms: { heating: { integral: "-exp(u)*v" } },
      solver: { tolerance: 1e-5 },
      continuation: {
        parameter: "R",
        step: 0.1,
        until: method === "newton" ? { folds: 1 } : { R: 1.35 },
        method,
      },
      measure: { top: { value: "u", at: [0, 0] } },
    });
    const b = Math.exp(metrics.top / 2) - 1;
    expect(metrics.R).toBeCloseTo(method === "newton" ? Math.SQRT2 : Math.sqrt(8 * b) / (1 + b), 2);
  });
});

test("an S has two folds, with the unstable part between them, in any units", async () => {
  for (const unit of [1, 1e-4, 1e5]) {
    const w = `(u/${unit})`;
    const spec = reacting(
      `${unit}*(${w}^3 - 0.75*${w} - a)`,
      -1,
      { step: 0.2, until: { a: 1 } },
      { initial: { u: -unit } },
    );
    const run = await runCase(spec);
    expect(run.metrics["fold.1.a"]).toBeCloseTo(0.25, 9);
    expect(run.metrics["fold.2.a"]).toBeCloseTo(-0.25, 9);
    const unstable = column(run, "left").map((u) => Number(Math.abs(u / unit) < 0.4999));
    expect(column(run, "index")).toEqual(unstable);
  }
});

test("several bifurcations within one step are each found", async () => {
  const metrics = await metricsOf(reacting("u^3 - a*u", -0.5, { step: 5, until: { a: 4.5 } }));
  [0, 1, 4].forEach((k, i) => expect(metrics[`bifurcation.${i + 1}.a`]).toBeCloseTo(k, 2));
  expect(metrics.index).toBe(3);
});

test("a double bifurcation is one, and raises the index by two", async () => {
  const metrics = await metricsOf(
    reacting("u^3 - a*u", 0.5, { step: 0.4, until: { a: 1.5 } }, { mesh: unitSquare(5) }),
  );
  expect(metrics["bifurcation.1.a"]).toBeCloseTo(1, 2);
  expect([metrics["bifurcation.2.a"], metrics["bifurcation.1.index"], metrics.index]).toEqual([
    undefined,
    1,
    3,
  ]);
});

test("the Brusselator starts to oscillate at a = 1 + 2², with the frequency 2", async () => {
  const terms = {
    u: { integral: "(diff(u, t) - 2 + (a + 1)*u - u^2*w)*v + dot(grad(u), grad(v))" },
    w: { integral: "(diff(w, t) - a*u + u^2*w)*s + dot(grad(w), grad(s))" },
  };
  const more = { terms, spaces: { u: { test: "v" }, w: { test: "s" } }, initial: { u: 2, w: 2 } };
  const metrics = await metricsOf(reacting("", 4, { step: 0.7, until: { a: 5.5 } }, more));
  expect(metrics["bifurcation.1.a"]).toBeCloseTo(5, 5);
  expect(metrics["bifurcation.1.imag"]).toBeCloseTo(2, 5);
  expect(metrics.index).toBe(2);
});

test("a flow's last point is what a solve of its own gives, stabilization and all", async () => {
  const cavity = {
    problem: "navier-stokes",
    let: { U: 0 },
    mesh: unitSquare(4),
    physics: { viscosity: 0.005 },
    boundary: { top: { dirichlet: ["16*U*x^2*(1 - x)^2", 0] }, box: "no-slip" },
    measure: { speed: { value: "u.x", at: [0.4, 0.4] } },
  };
  const followed = await metricsOf({
    ...cavity,
    continuation: { parameter: "U", step: 1, until: { U: 1 } },
  });
  expect(followed.speed).toBeCloseTo((await metricsOf({ ...cavity, let: { U: 1 } })).speed, 6);
});

test("the jumps of a coarse cut do not shorten the steps in an interface's radius", async () => {
  const run = await runCase({
    problem: "two-phase-poisson",
    let: { R: 0.3 },
    mesh: { box: Array(2).fill([-1, 1]), cells: 9 },
    interface: "hypot(x, y) - R",
    boundary: { box: { dirichlet: 0 } },
    physics: { source: 1, inside: { diffusion: 10 } },
    continuation: { parameter: "R", step: 0.1, until: { R: 0.4 } },
  });
  expect([run.metrics.R, run.steps < 5]).toEqual([0.4, true]);
});

test("a jump in the data may move with the parameter", async () => {
  const measure = { mean: { integral: "20*u" } };
  const { mean } = await metricsOf(
    reacting("u - if(x < a, 1, 0)", 0.1, { step: 0.2, until: { a: 0.43 } }, { measure }),
  );
  expect(mean).toBeCloseTo(0.43, 8);
});

describe("a branch that does not get there says why, and keeps its points:", () => {
  test.each([
    [
      "it ends",
      reacting("u - sqrt(1 - a)", 0, { step: 0.3, until: { a: 2 } }),
      "collapsed",
      /beyond the point at a = (1|0\.9999)/,
    ],
    [
      "it goes the other way",
      reacting("u - a", 0, { step: -1, until: { a: 2 }, points: 5 }),
      "points",
      /not reached a = 2/,
    ],
    [
      "it is a loop",
      reacting("(u^2 + a^2 - 1)/10", 0, { step: 0.3, until: { a: 2 } }, { initial: { u: 1 } }),
      "closed",
      /closes on itself/,
    ],
  ])("%s", async (_, spec, reason, message) => {
    const { stopped, warnings, history } = await runCase(spec);
    expect(stopped).toMatchObject({ reason, converged: false });
    expect(warnings.join()).toMatch(message);
    expect(history.rows.length).toBeGreaterThan(4);
  });
});

test("a steady solve that Newton's method misses is reached round two folds", async () => {
  // With the share s of the nonlinear term, u = 0.1 + 9s u²/(1 + u²) turns back at s = 0.2894.
  const spec = reacting(
    "u - 0.1 - 9*u^2/(1 + u^2)",
    0,
    {},
    { continuation: null, mesh: unitSquare(1) },
  );
  const {
    metrics: { left },
    warnings,
  } = await runCase(spec);
  expect(left - 0.1 - (9 * left ** 2) / (1 + left ** 2)).toBeCloseTo(0, 7);
  expect(warnings.join()).toMatch(/turns back at 28.9 %/);
});

test("the report draws the diagram, the marked solutions and the modes", async () => {
  const dir = scratchFolder({});
  const { spec } = resolveCase({
    ...secondary({ branches: 0 }),
    eigenvalues: { count: 1 },
    output: { every: 100 },
  });
  await runIntoFolder({ spec, files: new Map() }, dir);
  await drawReport(dir, (message) => expect.fail(message));
  const plot = (name) => readFileSync(join(dir, "plots", `${name}.svg`), "utf8");
  for (const word of [">stable<", ">unstable<", ">fold<", ">bifurcation<"])
    expect(plot("branch-left")).toContain(word);
  expect(plot("marked-points")).toMatch(/fold 1.*bifurcation 1/s);
  expect(plot("modes")).toContain("mode 1");
});

test.each([
  [{ parameter: "b" }, /^continuation.parameter: "b" is no let name/],
  [{ step: 0 }, /^continuation.step: /],
  [{ until: { lefft: 1 } }, /^continuation.until.lefft: .*"left"/],
  [{ until: { folds: 0.5 } }, /^continuation.until.folds: /],
])("%j is refused", async (more, message) =>
  expect(await refusal(secondary(more))).toMatch(message),
);

test("a parameter that nothing uses is refused", async () =>
  expect(await refusal(reacting("u", 0, { step: 1 }))).toMatch(
    /nothing in the case depends on "a"/,
  ));
