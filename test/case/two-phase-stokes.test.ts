import { describe, expect, test } from "vitest";
import { inspectCase, runCase } from "../../src/study/run.js";
import { metricsOf, ordersInSpace, refusal, shipped, unitSquare, withCells } from "./helpers.js";

const problem = "two-phase-stokes";
const drop = { ...withCells(shipped("static-drop"), 8), measure: {} };
const jumpOverLength = { jump: { integral: "pInside - pOutside", over: "interface" } };

describe("steady two-phase flow", () => {
  const vortex = shipped("vortex-drop");

  test.each([
    [{}, "curved", 2, 3],
    [{}, "isoparametric", 2, 3],
    [{ order: 3 }, "curved", 3, 4],
    [{ family: "mini" }, "linear", 1, 2],
    [{ family: "p2-p0" }, "curved", 1, 2],
  ])("%j converges on %s geometry", async (element, method, energy, l2) => {
    const rates = await ordersInSpace({ ...vortex, element, geometry: { method } }, 7, 14);
    expect(rates["error.energy"]).toBeGreaterThan(energy - 0.2);
    expect(rates["error.u.L2"]).toBeGreaterThan(l2 - 0.3);
  });

  test("without enrichment the kink costs all but half an order", async () => {
    const rates = await ordersInSpace({ ...vortex, element: { enrichVelocity: false } }, 11, 22);
    expect(Math.abs(rates["error.energy"] - 0.5)).toBeLessThan(0.2);
  });

  // Layers under gravity that a gradient of the tension shears, and that slip past each other.
  const layers = (height) => ({
    problem,
    mesh: unitSquare(4),
    let: { H: height, shear: "2/(3/H + 0.5/(1 - H))" },
    interface: "y - H",
    physics: {
      inside: { viscosity: 3, force: [0, -2] },
      outside: { viscosity: 0.5, force: [0, -1] },
      surfaceTension: "1 + 2*x",
      jump: { value: [0.25, 0], traction: [0, 0.5] },
    },
    exact: {
      inside: { u: ["shear*y/H", 0], p: "0.5 - 2*(y - H)" },
      outside: { u: ["0.25 + shear*(1 - y)/(1 - H)", 0], p: "H - y" },
    },
  });

  test.each([
    [0.4, { fluxWeights: "harmonic" }],
    [0.4, { fluxWeights: "volume" }],
    [0.4, { fluxWeights: "one-sided", tensionForm: "curvature" }],
    [0.5, { fluxWeights: "majority" }],
    [0.5 + 1e-12, { fluxWeights: "harmonic" }],
  ])("layers that meet the box at height %f are exact with %j", async (height, stabilization) => {
    const metrics = await metricsOf({ ...layers(height), stabilization });
    expect(metrics["error.energy"]).toBeLessThan(1e-9);
    expect(metrics["inside.centroid.y"]).toBeCloseTo(height / 2, 12);
    expect(metrics["interface.length"]).toBeCloseTo(1, 12);
  });

  test("a derived traction jump leaves room for the surface tension", async () => {
    const spec = layers(0.4);
    const metrics = await metricsOf({ ...spec, physics: { ...spec.physics, jump: {} } });
    expect(metrics["error.energy"]).toBeLessThan(1e-9);
  });

  test.each(["1", "-1", "y - 0.3"])(
    "Poiseuille flow leaves with the interface %s",
    async (shape) => {
      const flow = { u: ["y*(1 - y)", 0], p: "2*(1 - x)" };
      const metrics = await metricsOf({
        problem,
        mesh: unitSquare(3),
        interface: shape,
        physics: { force: 0, surfaceTension: 1 },
        boundary: { right: "outflow" },
        exact: { inside: flow, outside: flow },
      });
      expect(metrics["error.energy"]).toBeLessThan(1e-10);
      expect(metrics["speed.max"]).toBeCloseTo(0.25, 10);
    },
  );

  test.each([
    ["harmonic", "p2-p0"],
    ["one-sided", "p2-p0"],
  ])("%s weights keep the errors of %s at any viscosity ratio", async (fluxWeights, family) => {
    const spec = withCells(shipped("contrast-drop"), 6);
    // No rule integrates this flow's boundary data exactly, so the box gains a little volume.
    const psi = "(R^2 - x^2 - y^2)^2*exp(x)*sin(3*y + 1)";
    const errors = [];
    for (const ratio of [1e4, 1e12, 1e-4, 1e-12]) {
      const names = { ...spec.let, ratio, psi, swirl: "[diff(psi, y), -diff(psi, x)]" };
      const changes = { let: names, element: { family }, stabilization: { fluxWeights } };
      const metrics = await metricsOf({ ...spec, ...changes });
      errors.push(metrics["error.stress.L2"] + metrics["error.p.L2"]);
    }
    expect(errors[1] / errors[0]).toBeCloseTo(1, 2);
    expect(errors[3] / errors[2]).toBeCloseTo(1, 2);
  });

  test.each([
    ["hypot(x, y) - R", { tensionForm: "laplace-beltrami" }],
    ["1000*(x^2 + y^2 - R^2)", { tensionForm: "curvature" }],
    ["hypot(x - 0.1, y + 0.8) - R", { fluxWeights: "volume" }],
  ])("the drop %s is at rest with %j", async (shape, stabilization) => {
    const metrics = await metricsOf({
      ...drop,
      interface: shape,
      stabilization,
      measure: jumpOverLength,
    });
    expect(metrics.jump / metrics["interface.length"]).toBeCloseTo(2, 7);
    expect(metrics["speed.max"]).toBeLessThan(1e-8);
  });

  test("the pressure jumps by 2σ/R in a ball", async () => {
    const ball = { ...withCells(shipped("static-drop-3d"), 2), geometry: { order: 4 } };
    const metrics = await metricsOf({ ...ball, element: { family: "mini" } });
    expect(metrics.pressureJump).toBeCloseTo(2 / 0.6, 3);
  });

  test("the curvature form warns that it misses corners", async () => {
    const square = { ...drop, interface: "max(abs(x), abs(y)) - 0.4" };
    const { warnings } = await runCase({ ...square, stabilization: { tensionForm: "curvature" } });
    expect(warnings.join()).toContain("no force on corners");
    expect((await metricsOf(square))["speed.max"]).toBeGreaterThan(0.1);
  });
});

describe("an interface that the flow carries", () => {
  const ripple = (time, more) => ({
    problem,
    mesh: {
      box: [
        [0, 0.5],
        [-0.48, 0.52],
      ],
      cells: [4, 8],
    },
    interface: "y - 1e-3*cos(2*pi*x)",
    physics: { inside: { viscosity: 3 }, surfaceTension: 1 },
    boundary: { box: "slip" },
    measure: { height: { integral: "4e3*y*cos(2*pi*x)", over: "interface" } },
    time: { end: 1, ...time },
    ...more,
  });
  /** Between deep layers, a ripple of wavenumber κ flattens at the rate σκ/(2(μ₁ + μ₂)). */
  const flattened = Math.exp(-Math.PI / 4);

  test.each([
    ["bdf2", 2, 1 / 16],
    ["bdf1", 1, 1 / 7],
  ])("a ripple flattens at the known rate, with %s at order %i", async (scheme, order, longest) => {
    const heights = [];
    for (const step of [longest, longest / 2, longest / 4])
      heights.push((await metricsOf(ripple({ scheme, step }))).height);
    const [coarse, middle, fine] = heights;
    expect(Math.abs(Math.log2((coarse - middle) / (middle - fine)) - order)).toBeLessThan(0.3);
    expect(fine / flattened).toBeCloseTo(1, 1);
  });

  test.each(["laplace-beltrami", "curvature"])(
    "a long step is divided: %s",
    async (tensionForm) => {
      const { metrics, warnings, steps } = await runCase(
        ripple({ step: 1 }, { stabilization: { tensionForm } }),
      );
      expect(steps).toBe(1);
      expect(warnings.join()).toContain("time.step 1 is divided into 7 parts");
      expect(metrics.height / flattened).toBeCloseTo(1, 1);
    },
  );

  // A straining flow stretches the drop, and steepens its level set until it is redistanced.
  const strained = (time) => ({
    ...drop,
    interface: "hypot(x - 0.1, y) - R",
    physics: {},
    boundary: { box: { dirichlet: ["x*cos(t)", "-y*cos(t)"] } },
    measure: { u: { value: "u.x", at: [0.8, 0] } },
    time: { step: 0.05, end: 0.4, ...time },
  });

  test("a drop follows a given flow, and goes on from a checkpoint", async () => {
    const saved = new Map();
    const whole = await runCase(strained(), {
      onProgress: (progress, frame) =>
        frame.save && saved.set(frame.step, structuredClone({ progress, state: frame.save() })),
    });
    const stretch = Math.exp(Math.sin(0.4));
    expect(whole.metrics["inside.centroid.x"]).toBeCloseTo(0.1 * stretch, 3);
    expect(whole.metrics.u).toBeCloseTo(0.8 * Math.cos(0.4), 9);
    expect(whole.metrics["inside.volume"] / (Math.PI / 4)).toBeCloseTo(1, 2);
    expect(Math.abs(whole.metrics["inside.volume.drift"])).toBeGreaterThan(1e-6);
    expect(saved.get(8).state.motion.inflow).not.toEqual(saved.get(1).state.motion.inflow);

    const resumed = await runCase(strained(), { resume: saved.get(5) });
    expect(resumed.resumedFrom).toBe(5);
    for (const [name, value] of Object.entries(whole.metrics))
      expect(resumed.metrics[name], name).toBeCloseTo(value, 9);
  });

  test("conserveVolume keeps the volume", async () => {
    const metrics = await metricsOf(strained({ end: 0.1, conserveVolume: true }));
    expect(Math.abs(metrics["inside.volume.drift"])).toBeLessThan(1e-10);
  });

  test("a drop that leaves through an outflow is no drift, but one that the mesh loses is", async () => {
    const passing = (radius) => ({
      problem,
      mesh: unitSquare(radius < 0.1 ? 4 : 6),
      interface: `hypot(x - ${radius < 0.1 ? 0.3 : 0.9}, y - 0.5) - ${radius}`,
      boundary: { box: { dirichlet: [1, 0] }, right: "outflow" },
      time: { step: 0.1, end: 0.5 },
    });
    const left = await runCase(passing(0.3));
    expect([left.metrics["inside.volume"], left.warnings]).toEqual([0, []]);
    expect((await runCase(passing(0.08))).warnings.join()).toContain("volume has drifted");
  });

  test("an absent phase stays absent", async () => {
    const metrics = await metricsOf({ ...strained({ end: 0.05 }), interface: "1" });
    expect(metrics["outside.volume"]).toBeCloseTo(4, 12);
  });

  const time = { step: 0.1, end: 0.1 };
  test.each([
    [{ time, interface: "hypot(x - t, y) - R" }, /^interface: .*must not use t/],
    [{ time, geometry: { method: "isoparametric" } }, /^geometry.method: isoparametric/],
    [{ time, stabilization: { ghost: { facets: "none" } } }, /^stabilization.ghost.facets/],
    [{ time: { ...time, scheme: "bdf3" } }, /^time.scheme/],
    [{ time, physics: { surfaceTension: 1e9 } }, /^time.step: surface tension .*limits.steps/],
    [{ time, physics: { jump: { value: ["y", 0] } } }, /^physics.jump.value: .*normal velocity/],
    [
      {
        time: { ...time, conserveVolume: true },
        interface: "x",
        boundary: { box: { dirichlet: [1, 0] } },
      },
      /^time.conserveVolume/,
    ],
    [{ physics: { surfaceTension: "x" } }, /^physics.surfaceTension: .*0 or more/],
    [{ physics: { inside: { viscosity: 0 } } }, /^physics.inside.viscosity/],
    [{ physics: { jump: { value: "n" } } }, /^boundary: .*net flux/],
    [
      { element: { enrichVelocity: false }, physics: { jump: { value: [1, 0] } } },
      /^physics.jump.value: .*enrichVelocity/,
    ],
    [{ boundary: {} }, /^boundary: .*floating/],
  ])("%j is refused", async (changes, reason) => {
    expect(await refusal({ ...drop, ...changes })).toMatch(reason);
  });

  test("check counts the unknowns of the start", async () => {
    const counts = [];
    await runCase({ ...drop, time }, { onProgress: ({ unknowns }) => counts.push(unknowns) });
    expect(inspectCase({ ...drop, time }).unknowns).toBe(counts[0]);
  });
});
