import { describe, expect, it } from "vitest";
import { runCase } from "../../src/study/run.js";
import { metricsOf, orders, ordersInSpace, refusal, shipped, unitSquare } from "./helpers.js";

const changed = (name, changes) => ({ ...shipped(name), ...changes });

describe("a custom problem", () => {
  it("converges optimally for nonlinear diffusion", async () => {
    const rates = await ordersInSpace(shipped("nonlinear-diffusion"), 14, 28);
    expect(rates["error.u.L2"]).toBeGreaterThan(2.85);
    expect(rates["error.u.H1"]).toBeGreaterThan(1.9);
  });

  it("converges optimally for Brinkman flow, whose pressure is free up to a constant", async () => {
    const rates = await ordersInSpace(shipped("brinkman-flow"), 12, 24);
    expect(rates["error.u.L2"]).toBeGreaterThan(2.85);
    expect(rates["error.p.L2"]).toBeGreaterThan(1.9);
  });

  it("keeps the scheme's order on a moving domain", async () => {
    const at = (h) => {
      const spec = shipped("robin-cooling");
      return { ...spec, mesh: { ...spec.mesh, h }, time: { step: h / 2, end: 0.3 } };
    };
    expect((await orders(at(0.2), at(0.1)))["error.u.LinfL2"]).toBeGreaterThan(1.8);
  });

  it("takes the time derivative of a nonlinear expression", async () => {
    // d(u²)/dt = 2 has the solution √(1 + 2t).
    const at = (step) => ({
      problem: "custom",
      mesh: unitSquare(1),
      spaces: { c: { test: "w", order: 0 } },
      terms: { growth: { integral: "(diff(c^2 + t, t) - 3)*w" } },
      exact: { c: "sqrt(1 + 2*t)" },
      time: { scheme: "bdf3", step, end: 1 },
      solver: { tolerance: 1e-12 },
    });
    expect((await orders(at(0.005), at(0.0025)))["error.c.L2"]).toBeCloseTo(3, 0);
  });

  it("reproduces a quadratic with discontinuous elements", async () => {
    const metrics = await metricsOf({
      problem: "custom",
      let: { g: "x^2 - x*y + 1" },
      mesh: unitSquare(5),
      domain: "x + 0.3*y - 0.77",
      spaces: { u: { test: "v", continuous: false } },
      terms: {
        bulk: { integral: "dot(grad(u), grad(v)) + 2*v" },
        between: {
          integral: "(80/h*jump(v) - avg(dn(v)))*jump(u) - avg(dn(u))*jump(v)",
          over: "domainFacets",
        },
        ...Object.fromEntries(
          ["cut", "box"].map((over) => [
            over,
            { integral: "(80/h*v - dn(v))*(u - g) - dn(u)*v", over },
          ]),
        ),
      },
      stabilization: { ghost: { weight: 1 } },
      exact: { u: "g" },
    });
    expect(metrics["error.u.H1"]).toBeLessThan(1e-10);
  });

  it("starts Newton's method from the initial value", async () => {
    const root = async (c) =>
      (
        await metricsOf({
          problem: "custom",
          mesh: unitSquare(1),
          spaces: { c: { test: "w", order: 0 } },
          terms: { square: { integral: "(c^2 - 4)*w" } },
          initial: { c },
          measure: { root: { integral: "c" } },
        })
      ).root;
    expect([await root(1), await root(-3)]).toEqual([expect.closeTo(2, 8), expect.closeTo(-2, 8)]);
  });

  const term = (integral, over) => ({ terms: { a: { integral, over } } });
  it.each([
    [term("u*u"), /^terms.a.integral: each product in a term needs v/],
    [term("grad(u)*v"), /^terms.a.integral: expected a scalar/],
    [term("u*w"), /^terms.a.integral: unknown name "w"/],
    [term("u*v", "ghostPatches"), /^terms.a.integral: . has two values here/],
    [term("dn(u)*v"), /^terms.a.integral: this needs a normal/],
    [term("u*v", "ghostPatch"), /^terms.a.over: .*did you mean "ghostPatches"/],
    [term("(u - log(x))*v"), /^terms.a.integral: this is not a finite number near/],
    [{ terms: {} }, /^terms: no term has u/],
    [{ spaces: { u: { test: "u" } } }, /^spaces.u.test: "u" already has a meaning/],
    [{ spaces: { u: { test: "v", order: "k + 3" } } }, /^spaces.u.order: .*from 0 to 4/],
    [{ boundary: { cut: { dirichlet: 0 } } }, /^boundary.cut: .*as terms/],
    [{ stabilization: {} }, /^stabilization.ghost.weight: give u a ghost weight/],
    [{ exact: { U: 1 } }, /^exact.U: no unknown is named "U"/],
    [{ time: { step: 1, end: 1 } }, /^time: no term has a time derivative/],
  ])("refuses %j", async (changes, message) => {
    expect(await refusal(changed("nonlinear-diffusion", changes))).toMatch(message);
  });

  it("refuses a zero mean for a field that is not free", async () => {
    const spec = shipped("brinkman-flow");
    const open = { ...spec, domain: "y - 0.3", mesh: { ...spec.mesh, cells: 4 } };
    await expect(runCase(open)).rejects.toThrow(/does not leave it free/);
  });
});

describe("extra terms", () => {
  const direct = (text) => ({ own: { integral: `(${text})/h^2`, over: "ghostPatches" } });

  it.each([
    ["poisson-disc", { weight: 3 }, { weight: 0 }, "3*jump(u)*jump(v)", {}],
    ["kovasznay", { velocity: 2 }, { velocity: 0 }, "2*dot(jump(u), jump(v))", {}],
    ["diffusion-inclusion", { weight: 3 }, { weight: 0 }, "3*jump(u)*jump(v)", {}],
    [
      "kovasznay",
      { velocity: 2, facets: "band" },
      { velocity: 0, facets: "band" },
      "2*dot(jump(u), jump(v))",
      { domain: "0.3 - hypot(x - t, y - 0.5)", time: { step: 0.05, end: 0.1 } },
    ],
  ])("can stand in for the ghost penalty of %s", async (name, builtIn, off, text, more) => {
    const spec = changed(name, more);
    const run = (ghost, terms) =>
      metricsOf({ ...spec, mesh: { ...spec.mesh, cells: 8 }, stabilization: { ghost }, terms });
    const [expected, ours] = [await run(builtIn, {}), await run(off, direct(text))];
    expect(ours["error.u.H1"] / expected["error.u.H1"]).toBeCloseTo(1, 6);
  });

  it("can fix the level of a solution", async () => {
    // −Δu = 4 with ∂u/∂n + 2u = 0 on the unit circle has the solution 2 − r².
    const metrics = await metricsOf({
      ...shipped("poisson-disc"),
      exact: { u: "2 - x^2 - y^2" },
      boundary: { cut: { neumann: 0 } },
      terms: { robin: { integral: "2*u*v", over: "cut" } },
    });
    expect(metrics["error.u.L2"]).toBeLessThan(1e-7);
  });

  it("join the explicit part of a scheme", async () => {
    const spec = {
      problem: "transport",
      mesh: unitSquare(2),
      initial: { u: 1 },
      time: { scheme: "trapezoidal", step: 0.1, end: 1 },
      terms: { decay: { integral: "u*v" } },
      measure: { mass: { integral: "u" } },
    };
    expect((await metricsOf(spec)).mass).toBeCloseTo((0.95 / 1.05) ** 10, 8);
  });
});
