// Fronts that the solution moves, and the terms that read earlier steps.
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { runCase } from "../../src/study/run.js";
import { checkpointOf, metricsOf, orders, refusal, shipped } from "./helpers.js";

const square = (cells, side = 1.3) => ({
  box: parse(`[[${-side}, ${side}], [${-side}, ${side}]]`),
  cells,
});

const circle = {
  ...parse(`
    problem: custom
    domain: hypot(x, y) - 1
    spaces: { u: { test: v, on: cut } }
    terms: { unit: { integral: (u - 1)*v, over: cut } }
    motion: { speed: -curvature }
    time: { step: 0.05, end: 0.3 }
    measure: { area: { integral: 1 } }
  `),
  mesh: square(12),
};

const caseWith = (changes) => ({ ...circle, ...parse(changes) });

describe("a front", () => {
  it("moves by its curvature, with steps far above the explicit limit", async () => {
    const { metrics, warnings } = await runCase(circle);
    expect(Math.abs(metrics.area - Math.PI * 0.4)).toBeLessThan(2e-3);
    expect(warnings).toEqual([]);
  });

  it("is of second order in time, with a steady equation that is solved anew", async () => {
    // u = 1 − x/b, so b′ = 1/b.
    const strip = (step) =>
      parse(`
        problem: poisson
        mesh: { box: [[0, 2], [0, 0.25]], h: 0.25 }
        domain: x - 0.9
        boundary: { left: { dirichlet: 1 }, cut: { dirichlet: 0 } }
        motion: { speed: -dn(u) }
        time: { step: ${step}, end: 0.8 }
        measure: { b: { integral: 4 }, miss: { value: abs(b - sqrt(0.81 + 2*t)) } }
      `);
    expect((await orders(strip(0.2), strip(0.1))).miss).toBeGreaterThan(1.9);
  });

  it("is an interface that the jump of a flux moves", async () => {
    const { b } = await metricsOf(
      parse(`
        problem: custom
        mesh: { box: [[0, 1], [0, 0.125]], h: 0.125 }
        interface: x - 0.3
        spaces: { u: { test: v } }
        terms:
          bulk: { integral: "dot(grad(u), grad(v))" }
          front: { integral: 400*(uInside*vInside + uOutside*vOutside) - jump(dn(u)*v + dn(v)*u), over: interface }
          hot: { integral: 1e9*(u - 3)*v, over: left }
          cold: { integral: 1e9*(u + 2)*v, over: right }
        stabilization: { ghost: { weight: 0.1 } }
        motion: { speed: -jump(dn(u)) }
        time: { step: 0.02, end: 0.3 }
        measure: { b: { integral: 8, over: inside } }
      `),
    );
    // It comes to rest where 3/b = 2/(1 − b).
    expect(b).toBeCloseTo(0.6, 2);
  });

  it("keeps the volume, and moves one named part alone", async () => {
    const { area, wall, roundness } = await metricsOf(
      caseWith(`
        domain: { intersect: [{ name: wall, levelset: "hypot(x, y) - 1.2" }, { not: { name: hole, levelset: "hypot(x/0.7, y/0.5) - 1" } }] }
        spaces: { u: { test: v, on: hole } }
        terms: { unit: { integral: (u - 1)*v, over: hole } }
        motion: { speed: -curvature, of: hole, keep: volume }
        time: { step: 0.04, end: 0.4 }
        measure:
          area: { integral: 1 }
          wall: { integral: 1, over: wall }
          roundness: { max: "abs(hypot(x, y) - sqrt(0.35))", over: hole }
      `),
    );
    expect(area).toBeCloseTo(Math.PI * (1.44 - 0.35), 3);
    expect(wall).toBeCloseTo(2.4 * Math.PI, 6);
    expect(roundness).toBeLessThan(0.01);
  });

  it.each([
    ["merges", "min(hypot(x - 0.5, y), hypot(x + 0.5, y)) - 0.4", 1],
    ["splits", "0.4 - min(hypot(x - 0.5, y), hypot(x + 0.5, y))", -1],
  ])("%s", async (_, domain, speed) => {
    const { area } = await metricsOf({ ...circle, mesh: square(16), domain, motion: { speed } });
    const discs = 0.98 * (Math.PI - Math.acos(5 / 7)) + Math.sqrt(0.24);
    expect(Math.abs((speed > 0 ? area : 6.76 - area) - discs)).toBeLessThan(0.015);
  });

  it("ends the run with a message once its domain has vanished", async () => {
    let last;
    const spec = caseWith("{ domain: 'hypot(x, y) - 0.5', motion: { speed: -2 } }");
    await expect(runCase(spec, { onProgress: ({ step }) => (last = step) })).rejects.toThrow(
      /has vanished/,
    );
    expect(last).toBeGreaterThanOrEqual(4);
  });

  it("goes on once a hole has closed, and from a checkpoint", async () => {
    const spec = parse(`
      problem: transport
      mesh: { box: [[-1, 1], [-1, 1]], cells: 8 }
      domain: 0.5 - hypot(x, y)
      exact: { u: t + x }
      motion: { speed: 2 }
      time: { step: 0.1, end: 0.4 }
    `);
    const { metrics, warnings } = await runCase(spec, { resume: await checkpointOf(spec, 2) });
    expect(metrics["error.u.LinfL2"]).toBeLessThan(1e-8);
    expect(warnings.join()).toMatch(/has vanished.*goes on/);
  });

  it.each([
    ["{ motion: { speed: 1, velocity: [1, 0] } }", /^motion: give either/],
    ["{ motion: { velocity: 1 } }", /^motion.velocity: /],
    ["{ motion: { speed: w } }", /^motion.speed: unknown name "w"/],
    ["{ motion: { speed: 1, of: rim } }", /^motion.of: no part that can move/],
    ["{ time: null }", /^motion: .*add "time"/],
    ["{ time: { scheme: bdf3, step: 1, end: 1 } }", /at most second order/],
    ["{ domain: { intersect: [{ name: a, levelset: x }, y] } }", /"a" would lose its name/],
    ["{ terms: { a: { rate: u*v, over: cut } } }", /^terms.a.rate: .*on a surface that moves/],
    ["{ measure: { a: { integral: previous(u), over: cut } } }", /keeps none/],
  ])("refuses %s", async (changes, message) => {
    expect(await refusal(caseWith(changes))).toMatch(message);
  });
});

describe("a term", () => {
  it("that is a rate keeps an amount to round-off on a domain that moves", async () => {
    const { mass } = await metricsOf({
      ...parse(`
        problem: custom
        domain: hypot(x - t, y/(1 + t)) - 0.7
        spaces: { u: { test: v } }
        terms:
          amount: { rate: u*v }
          transport: { integral: "dot(grad(u) - u*[1, y/(1 + t)], grad(v))" }
        stabilization: { ghost: { weight: 0.1 } }
        initial: { u: 1 + x }
        time: { step: 0.1, end: 0.3 }
        measure: { mass: { integral: u } }
      `),
      mesh: square(10),
    });
    expect(mass).toBeCloseTo(0.49 * Math.PI, 7);
  });

  it("reads the last step's values, time and length", async () => {
    const { mean, change } = await metricsOf(
      caseWith(`
        motion: null
        terms: { euler: { integral: (u - previous(u) - dt - t^2 + previous(t^2))*v, over: cut } }
        measure: { mean: { value: u, at: [1, 0] }, change: { max: u - previous(u), over: cut } }
      `),
    );
    expect([mean, change]).toEqual([expect.closeTo(0.39, 9), expect.closeTo(0.0775, 9)]);
  });

  it("with a frozen metric converges to what Newton's method finds", async () => {
    const scherk = shipped("scherk");
    const newton = { ...scherk, mesh: { ...scherk.mesh, cells: 8 }, report: ["iterates"] };
    const frozen = { ...newton, let: { ...scherk.let, A: "previous(metric)" } };
    const [a, b] = [
      await metricsOf(newton),
      await metricsOf({ ...frozen, solver: { iterations: 99 } }),
    ];
    expect(b.height).toBeCloseTo(a.height, 7);
    expect(b.iterates).toBeGreaterThan(10);
    await expect(runCase({ ...frozen, solver: { iterations: 3 } })).rejects.toThrow(
      /has not converged in 3/,
    );
  });

  it("finds no catenoid between rings that are too small", async () => {
    const catenoid = shipped("catenoid");
    const spec = { ...catenoid, let: { ...catenoid.let, R: 1.5 }, element: { order: 2 } };
    await expect(runCase(spec)).rejects.toThrow(/no steady solution/);
  });
});
