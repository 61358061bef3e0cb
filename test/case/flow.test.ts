import { describe, expect, test } from "vitest";
import { runCase } from "../../src/study/run.js";
import {
  metricsOf,
  orders,
  ordersInSpace,
  refusal,
  shipped,
  unitCube,
  unitSquare,
} from "./helpers.js";

test("Kovasznay flow in a cut domain has orders 3, 2 and 2", async () => {
  const rates = await ordersInSpace(shipped("kovasznay"), 32, 64);
  expect(rates["error.u.L2"]).toBeGreaterThan(2.85);
  expect(rates["error.u.H1"]).toBeGreaterThan(1.9);
  expect(rates["error.p.L2"]).toBeGreaterThan(1.9);
});

describe("flows that the elements hold are exact", () => {
  const expectExact = async (spec) => {
    const metrics = await metricsOf(spec);
    expect(metrics["error.u.H1"]).toBeLessThan(1e-9);
    expect(metrics["error.p.L2"]).toBeLessThan(1e-9);
    return metrics;
  };

  test("Poiseuille flow leaves through an outflow undisturbed, past a plane of symmetry", async () => {
    const metrics = await expectExact({
      problem: "navier-stokes",
      mesh: unitSquare(4),
      domain: "y - 0.6",
      physics: { viscosity: 0.1, force: 0 },
      boundary: { right: "outflow", bottom: "slip", cut: { dirichlet: 0 } },
      exact: { u: ["0.36 - y^2", 0], p: "0.2*(1 - x)" },
      solver: { tolerance: 1e-12 },
    });
    // Shear 0.12 along the wall, pressure 0.2(1 − x) across it.
    expect(metrics["force.x"]).toBeCloseTo(0.12, 9);
    expect(metrics["force.y"]).toBeCloseTo(0.1, 9);
    expect(metrics.torque).toBeCloseTo(0.2 / 6 - 0.6 * 0.12, 9);
  });

  test.each([2, 3, 4])("order %d, with a traction on the cut and a varying viscosity", (order) =>
    expectExact({
      problem: "stokes",
      mesh: unitSquare(3),
      domain: "x + y/3 - 0.8",
      element: { order },
      physics: { viscosity: "1 + x" },
      boundary: { cut: { neumann: "exact" } },
      exact: { u: [`(x + y)^${order}`, `-(x + y)^${order}`], p: `(x - y)^${order - 1}` },
    }),
  );

  test("in 3D, enclosed", () =>
    expectExact({
      problem: "stokes",
      mesh: unitCube(2),
      domain: "x + y/3 + z/5 - 0.9",
      exact: { u: ["y*z", "x^2", "x*y"], p: "x - z + 7" },
    }));

  test("two separate enclosures each have their own pressure level", () =>
    expectExact({
      problem: "stokes",
      mesh: unitSquare(10),
      domain: "0.22 - abs(x - 0.5)",
      exact: { u: ["y^2", "x"], p: "y + 5*sign(x - 0.5)" },
    }));
});

test("a cylinder turning inside another feels Couette's torque, on each named part", async () => {
  const metrics = await metricsOf({
    problem: "stokes",
    mesh: {
      box: [
        [-1.1, 1.1],
        [-1.1, 1.1],
      ],
      cells: 24,
    },
    domain: {
      intersect: [
        { levelset: "0.5 - hypot(x, y)", name: "rotor" },
        { levelset: "hypot(x, y) - 1", name: "stator" },
      ],
    },
    boundary: { rotor: { dirichlet: ["-y", "x"] }, cut: { dirichlet: 0 } },
  });
  const torque = (4 * Math.PI * 0.25) / 0.75;
  expect(metrics["rotor.torque"] / torque).toBeCloseTo(-1, 3);
  expect(metrics["stator.torque"] / torque).toBeCloseTo(1, 3);
  expect(metrics.torque).toBeCloseTo(0, 6);
});

const cavity = {
  problem: "navier-stokes",
  mesh: unitSquare(24),
  boundary: { top: { dirichlet: [1, 0] }, box: { dirichlet: 0 } },
};

test("a driven cavity at Reynolds number 1000 is reached from rest", async () => {
  const measure = { u: { value: "u.x", at: [0.5, 0.1719] } };
  const metrics = await metricsOf({ ...cavity, physics: { viscosity: 1e-3 }, measure });
  // Botella and Peyret, "Benchmark spectral results on the lid-driven cavity flow".
  expect(Math.abs(metrics.u / -0.3886 - 1)).toBeLessThan(0.05);
});

describe("in time", () => {
  const movingDisc = {
    problem: "navier-stokes",
    mesh: {
      box: [
        [-1, 2],
        [-1, 1],
      ],
      h: 0.25,
    },
    domain: "(x - t)^2 + y^2 - 0.5",
    physics: { viscosity: 0.1 },
    // Held exactly in space, so that the error is the scheme's.
    exact: { u: ["sin(3*t + 1)*y^2", "cos(2*t)*x"], p: "sin(t)*x" },
  };
  const stepped = (spec, scheme, step, end = 0.5) => ({ ...spec, time: { scheme, step, end } });

  test.each([
    ["bdf1", "band", 1],
    ["bdf2", "band", 2],
    ["bdf2", "swept", 2],
    ["bdf2", "tapered", 2],
    ["bdf2", "global", 2],
  ])("%s with %s facets has order %d on a moving domain", async (scheme, facets, order) => {
    const spec = { ...movingDisc, stabilization: { ghost: { facets } } };
    const rates = await orders(stepped(spec, scheme, 1 / 32), stepped(spec, scheme, 1 / 64));
    expect(Math.abs(rates["error.u.L2L2"] - order)).toBeLessThan(0.15);
  });

  test.each(["tapered", "band", "swept"])(
    "a body that crosses three cells a step is still right, with %s facets",
    async (facets) => {
      const exact = { u: ["t*y^2", "x"], p: "t*x" };
      const spec = {
        ...movingDisc,
        problem: "stokes",
        exact,
        stabilization: { ghost: { facets } },
      };
      expect((await metricsOf(stepped(spec, "bdf2", 0.75, 2.25)))["error.u.LinfH1"]).toBeLessThan(
        1e-6,
      );
    },
  );

  test("a slip wall that moves carries the fluid's normal velocity", async () => {
    const spec = { ...movingDisc, boundary: { cut: "slip" }, exact: { u: [1, 0], p: 0 } };
    expect((await metricsOf(stepped(spec, "bdf2", 0.1, 0.3)))["error.u.LinfH1"]).toBeLessThan(1e-6);
  });

  test("the first pressure from given values does not grow as the step falls", async () => {
    const spec = {
      ...movingDisc,
      exact: { u: ["sin(2*x)*cos(2*y)", "-cos(2*x)*sin(2*y)"], p: "x*y" },
    };
    const error = async (step) =>
      (await metricsOf(stepped(spec, "bdf1", step, step)))["error.p.L2"];
    expect(await error(1e-6)).toBeLessThan(2 * (await error(1e-2)));
  });

  test("a wall that starts to move drags fluid at rest along, as Stokes's first problem says", async () => {
    const { metrics, history, steps } = await runCase({
      problem: "stokes",
      mesh: unitSquare([2, 24]),
      boundary: { bottom: { dirichlet: [1, 0] }, left: "outflow", right: "outflow" },
      time: { step: 0.00025, end: 0.01 },
      measure: { u: { value: "u.x", at: [0.5, 0.1] } },
    });
    expect([steps, history.rows.length]).toEqual([40, 40]);
    expect(metrics.u).toBeCloseTo(0.4795, 3); // erfc(1/2)
  });

  test("a step that does not divide the end stops short and says so", async () => {
    const { steps, warnings } = await runCase(stepped(movingDisc, "bdf1", 0.2));
    expect(steps).toBe(2);
    expect(warnings).toEqual([expect.stringMatching(/last whole step, t = 0.4/)]);
  });

  test("tapered facets are the default for a moving body alone", async () => {
    const facetsOf = async (spec) =>
      (await runCase(stepped(spec, "bdf1", 0.5))).case.stabilization.ghost.facets;
    expect(await facetsOf(movingDisc)).toBe("tapered");
    expect(await facetsOf({ ...movingDisc, domain: "x^2 + y^2 - 0.5" })).toBe("band");
  });

  test("a run goes on from a checkpoint, also to a later end", async () => {
    const spec = (end) => stepped(movingDisc, "bdf2", 0.1, end);
    let resume;
    await runCase(spec(0.3), {
      onProgress: (progress, frame) => {
        if (frame.step === 2) resume = structuredClone({ progress, state: frame.save() });
      },
    });
    for (const end of [0.3, 0.9]) {
      const [whole, resumed] = [
        await runCase(spec(end)),
        await runCase(spec(end), { resume: structuredClone(resume) }),
      ];
      expect(resumed.metrics["error.u.L2L2"] / whole.metrics["error.u.L2L2"]).toBeCloseTo(
        1,
        end === 0.3 ? 5 : 1,
      );
    }
  });

  test.each([
    [
      { stabilization: { ghost: { facets: "none" } } },
      /^stabilization.ghost.facets: .*none does not work/,
    ],
    [{ time: { step: 1e-12, end: 1 } }, /^time.step: .*raise limits.steps/],
    [{ domain: "hypot(x - 30*t, y) - 0.7" }, /^domain: the domain is empty at t = /],
  ])("%j is refused", async (change, message) => {
    expect(await refusal({ ...stepped(movingDisc, "bdf2", 0.1), ...change })).toMatch(message);
  });
});

test.each([
  [{ element: { order: 1 } }, /^element.order: taylor-hood/],
  [
    { boundary: { left: { dirichlet: [1, 0] }, box: { dirichlet: 0 } } },
    /^boundary: .*net flux of -1.00/,
  ],
  [
    { boundary: { left: { dirichlet: [1, 0, 0] } } },
    /^boundary.left.dirichlet: expected a vector of length 2/,
  ],
  [{ boundary: {} }, /^boundary: .* is floating/],
  [{ initial: { u: [1, 0] } }, /^initial: a steady problem/],
])("%j is refused", async (change, message) => {
  expect(await refusal({ ...cavity, mesh: unitSquare(4), ...change })).toMatch(message);
});
