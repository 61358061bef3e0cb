import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { runCase } from "../../src/study/run.js";
import { metricsOf, ordersInSpace, refusal, unitCube, unitSquare } from "./helpers.js";

/** Heat along x through strips of the given ends and conductivities, from 1 to 0. */
function strips(ends, conductivities, more = {}) {
  const regions = conductivities.map((diffusion, i) => [
    `layer${i}`,
    { ...(i < ends.length && { where: `x - ${ends[i]}` }), physics: { diffusion } },
  ]);
  const widths = [...ends, 1].map((end, i) => end - (ends[i - 1] ?? 0));
  const spec = {
    problem: "poisson",
    mesh: unitSquare(8),
    regions: Object.fromEntries(regions),
    boundary: { left: { dirichlet: 1 }, right: { dirichlet: 0 } },
    measure: {
      heat: { integral: "flux", over: "left" },
      back: { integral: "flux", over: ["layer1", "layer0"] },
    },
    ...more,
  };
  return [spec, 1 / widths.reduce((sum, width, i) => sum + width / conductivities[i], 0)];
}

describe("layers in series pass the heat that their resistances allow", () => {
  test("wherever they end, on facets too", () =>
    fc.assert(
      fc.asyncProperty(
        fc.uniqueArray(fc.integer({ min: 1, max: 31 }), { minLength: 2, maxLength: 5 }),
        fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 6, maxLength: 6 }),
        async (cuts, powers) => {
          const ends = cuts.sort((a, b) => a - b).map((cut) => cut / 32);
          const [spec, heat] = strips(
            ends,
            powers.slice(0, ends.length + 1).map((power) => 10 ** power),
          );
          const metrics = await metricsOf(spec);
          expect(metrics.heat / heat).toBeCloseTo(1, 5);
          expect(metrics.back / heat).toBeCloseTo(1, 5);
        },
      ),
      { seed: 1, numRuns: 12 },
    ));

  test.each([
    ["within a domain", { domain: "y - 0.5" }, 0.5],
    ["in 3D", { mesh: unitCube(3), domain: "z - 0.7" }, 0.7],
    ["with straight cuts", { geometry: { method: "linear" } }, 1],
    ["with multipliers", { stabilization: { impose: "multiplier-jump" } }, 1],
    ["on a graded mesh", { mesh: { ...unitSquare(4), grade: { h: 0.1 } } }, 1],
  ])("%s", async (_, more, width) => {
    const [spec, heat] = strips([0.3, 0.625], [5, 0.1, 2], more);
    expect((await metricsOf(spec)).heat / (heat * width)).toBeCloseTo(1, 8);
  });
});

test("four regions that share faces and meet in a point have their areas and interfaces", async () => {
  const metrics = await metricsOf({
    problem: "poisson",
    mesh: unitSquare(7),
    // The last shape also has the domain's own boundary.
    domain: "hypot(x - 0.5, y - 0.5) - 0.45",
    regions: {
      a: { where: "max(x - 0.5, y - 0.5)" },
      b: { where: "max(0.5 - x, y - 0.5)", physics: { diffusion: 10 } },
      c: { where: "x - 0.5", physics: { diffusion: 0.1 } },
      d: { where: "hypot(x - 0.5, y - 0.5) - 0.45" },
    },
    exact: { u: "x^2 - y" },
    measure: {
      area: { integral: 1, over: "c" },
      ab: { integral: "n.x", over: ["a", "b"] },
      db: { integral: "n.y", over: ["d", "b"] },
      ad: { integral: 1, over: ["a", "d"] },
      all: { integral: 1, over: "interface" },
      rim: { integral: 1, over: "cut" },
    },
  });
  const expected = {
    area: (Math.PI * 0.45 ** 2) / 4,
    ab: 0.45,
    db: -0.45,
    ad: 0,
    all: 1.8,
    rim: 0.9 * Math.PI,
  };
  for (const [name, value] of Object.entries(expected))
    expect(metrics[name], name).toBeCloseTo(value, 8);
  expect(metrics["error.u.H1"]).toBeLessThan(1e-7);
});

test("transport across an interface that moves converges", async () => {
  const spec = {
    problem: "transport",
    let: { s: "x - 0.4 - t/2" },
    mesh: unitSquare(8),
    domain: "y - 0.83",
    interface: "s",
    physics: {
      velocity: [1, 0.3],
      inside: { diffusion: 0.01 },
      outside: { diffusion: 0.1 },
      jump: { value: 0, flux: 0 },
    },
    exact: { inside: { u: "sin(3*s)*cos(y)" }, outside: { u: "sin(3*s)*cos(y)/10" } },
    time: { step: 0.01, end: 0.1 },
  };
  expect((await ordersInSpace(spec, 8, 16))["error.u.H1"]).toBeGreaterThan(1.8);
});

describe("transport loses nothing where the velocity jumps", () => {
  test.each([0, 1e-4, 0.05])(
    "a channel that narrows passes on what enters it, at diffusion %d",
    async (diffusion) => {
      const { leaving } = await metricsOf({
        problem: "transport",
        mesh: unitSquare(8),
        regions: {
          slow: { where: "x - 0.43", physics: { velocity: [1, 0] } },
          fast: { physics: { velocity: [2, 0] } },
        },
        physics: { diffusion },
        boundary: { left: { dirichlet: 1 }, right: "outflow" },
        time: { step: 0.5, end: 10, scheme: "bdf1" },
        measure: { leaving: { integral: "2*u", over: "right" } },
      });
      expect(leaving).toBeCloseTo(1, 3);
    },
  );

  test("a closed box keeps its mass", async () => {
    const { mass } = await metricsOf({
      problem: "transport",
      mesh: unitSquare(8),
      regions: { moving: { where: "x - 0.43", physics: { velocity: ["x", 0] } }, still: {} },
      physics: { diffusion: 0.05 },
      initial: { u: 1 },
      time: { step: 0.1, end: 1 },
      measure: { mass: { integral: "u" } },
    });
    expect(mass).toBeCloseTo(1, 8);
  });
});

test.each(["curved", "linear"])(
  "a %s face that two shapes spell differently leaves no skin",
  async (method) => {
    const spelt = (where) => ({
      problem: "poisson",
      let: { r: "hypot(x - 0.5, y - 0.5)" },
      mesh: unitSquare(13),
      geometry: { method },
      domain: "r - 0.45",
      regions: {
        core: { where: "r - 0.2" },
        ring: { where },
        air: { physics: { diffusion: 1e-4 } },
      },
      physics: { source: 4 },
      boundary: { cut: { dirichlet: 0 } },
      measure: { centre: { value: "u", at: [0.5, 0.5] } },
    });
    expect((await metricsOf(spelt("max(0.2 - r, r - 0.45)"))).centre).toBeCloseTo(0.45 ** 2, 2);
    const outer = spelt("(x - 0.5)^2 + (y - 0.5)^2 - 0.45^2");
    if (method === "linear")
      return expect(await refusal(outer)).toMatch(/^regions: .*spell it differently/);
    for (const spec of [outer, spelt("0.04 - (x - 0.5)^2 - (y - 0.5)^2")])
      expect((await metricsOf(spec)).centre).toBeCloseTo(0.45 ** 2, 7);
  },
);

test("a custom form couples its regions with jump, avg and each region's own names", async () => {
  const metrics = await metricsOf({
    problem: "custom",
    mesh: unitSquare(5),
    regions: { soft: { where: "x - 0.3", let: { k: 1 } }, hard: { let: { k: 7 } } },
    spaces: { u: { test: "v" } },
    terms: {
      bulk: { integral: "k*dot(grad(u), grad(v))" },
      glue: {
        integral:
          "40*max(kInside, kOutside)/h*jump(u)*jump(v) - avg(k*dn(u))*jump(v) - avg(k*dn(v))*jump(u)",
        over: ["hard", "soft"],
      },
      held: { integral: "40*k/h*u*v - k*dn(u)*v - k*dn(v)*u", over: "left" },
      heated: { integral: "-v", over: "right" },
    },
    stabilization: { ghost: { weight: "k" } },
    measure: {
      end: { value: "u", at: [1, 0.5] },
      kink: { integral: "dn(uSoft) - dn(uHard)", over: "interface" },
    },
  });
  expect(metrics.end).toBeCloseTo(0.3 + 0.7 / 7, 9);
  expect(metrics.kink).toBeCloseTo(6 / 7, 9);
});

test("a custom form that states its flux gets boundary conditions and coupled regions", async () => {
  const [{ boundary, measure }, heat] = strips([0.3], [5, 0.1]);
  const metrics = await metricsOf({
    problem: "custom",
    mesh: unitSquare(5),
    regions: { layer0: { where: "x - 0.3", let: { k: 5 } }, layer1: { let: { k: 0.1 } } },
    spaces: { u: { test: "v" } },
    terms: { bulk: { energy: "k*dot(grad(u), grad(u))/2" } },
    flux: { of: "u", text: "k*dn(u)", coefficient: "k" },
    stabilization: { ghost: { weight: "k" } },
    boundary,
    measure,
  });
  expect(metrics.heat / heat).toBeCloseTo(1, 9);
});

test("a drum that turns carries a drop of the same fluid round with it", async () => {
  const metrics = await metricsOf({
    problem: "two-phase-stokes",
    mesh: {
      box: [
        [-1.1, 1.1],
        [-1.1, 1.1],
      ],
      cells: 13,
    },
    domain: "hypot(x, y) - 1",
    interface: "hypot(x - 0.4, y) - 0.35",
    boundary: { cut: { dirichlet: ["-y", "x"] } },
    time: { step: 0.05, end: 0.4 },
  });
  expect(metrics["inside.centroid.x"]).toBeCloseTo(0.4 * Math.cos(0.4), 2);
  expect(metrics["inside.centroid.y"]).toBeCloseTo(0.4 * Math.sin(0.4), 2);
  expect(metrics["inside.volume"] + metrics["outside.volume"]).toBeCloseTo(Math.PI, 6);
});

test.each([
  [{ regions: { a: { where: "x - 0.3" }, b: { where: "0.6 - x" } } }, /^regions: .*leave out/],
  [{ regions: { a: {}, b: {} } }, /^regions: only one/],
  [{ regions: { cut: { where: "x - 0.3" }, b: {} } }, /^regions: "cut" has a fixed meaning/],
  [{ regions: { a: {} }, interface: "x - 0.5" }, /^regions: .*one of the two/],
  [{ physics: { inside: { diffusion: 2 } } }, /^physics.inside: no region/],
  [{ physics: { jump: { value: 1 } } }, /^physics.jump.value: there is no interface/],
  [
    { regions: { a: { where: "x - 0.3", physics: { diffusion: -1 } }, b: {} } },
    /^regions.a.physics.diffusion: .*positive/,
  ],
  [
    { regions: { a: { where: "x - 0.3", exact: { u: 1 } }, b: {} } },
    /^regions.a.exact.u: .*b needs one too/,
  ],
  [
    { interface: "x - 0.5", measure: { m: { integral: "u", over: ["inside", "insde"] } } },
    /^measure.m.over: .*"inside"/,
  ],
])("%j is refused", async (keys, reason) => {
  expect(
    await refusal({
      problem: "poisson",
      mesh: unitSquare(4),
      boundary: { box: { dirichlet: 0 } },
      ...keys,
    }),
  ).toMatch(reason);
});

describe("a formula that switches at an interface gives each region its own branch", () => {
  const pipe = {
    problem: "poisson",
    let: { r: "hypot(x - 0.5, y - 0.5)" },
    mesh: unitSquare(12),
    domain: { intersect: ["0.15 - r", "r - 0.48"] },
    regions: { a: { where: "r - 0.3", physics: { diffusion: 10 } }, b: {} },
  };
  const byIf = { u: "if(r < 0.3, log(r/0.3)/10, log(r/0.3))" };
  const byRegion = {
    a: { ...pipe.regions.a, exact: { u: "log(r/0.3)/10" } },
    b: { exact: { u: "log(r/0.3)" } },
  };

  test.each([
    { exact: byIf },
    { exact: byIf, geometry: { method: "linear" } },
    { exact: { u: "log(min(r, 0.3)/0.3)/10 + log(max(r, 0.3)/0.3)" } },
    { exact: { u: "0.55*log(r/0.3) + 0.45*abs(log(r/0.3))" } },
    {
      exact: byIf,
      regions: { a: { where: "r - 0.3" }, b: {} },
      physics: { diffusion: "5.5 - 4.5*sign(r^2 - 0.09)" },
    },
  ])("%j", async (keys) => {
    const separate = await metricsOf({ ...pipe, regions: byRegion, geometry: keys.geometry });
    const joined = await metricsOf({ ...pipe, ...keys });
    expect(separate["error.u.L2"]).toBeLessThan(1e-3);
    expect(joined["error.u.L2"] / separate["error.u.L2"]).toBeCloseTo(1, 6);
  });

  test("also if the interface moves", async () => {
    const metrics = await metricsOf({
      problem: "transport",
      let: { s: "x - 0.3 - 0.2*t" },
      mesh: unitSquare(8),
      regions: { a: { where: "s", physics: { diffusion: 4 } }, b: {} },
      exact: { u: "1 + if(s < 0, s/4, s)" },
      time: { step: 0.25, end: 1 },
    });
    expect(metrics["error.u.L2"]).toBeLessThan(1e-10);
  });

  test("but a switch within a region stays", async () => {
    const [spec] = strips([0.3], [1, 1], { physics: { source: "if(x < 0.5, 2, 0)" } });
    expect((await metricsOf(spec)).heat).toBeCloseTo(1 - 0.75, 9);
  });
});

test("a region that an earlier one hides is warned of", async () => {
  const { warnings } = await runCase(strips([0.5, 0.3], [1, 1e-3, 1])[0]);
  expect(warnings).toEqual([expect.stringMatching(/layer1 is empty.*from the inside out/)]);
});

test("a contrast that round-off spoils is warned of, and one that it does not is right", async () => {
  const floating = (diffusion) =>
    runCase({
      problem: "poisson",
      mesh: unitSquare(20),
      interface: "hypot(x - 0.5, y - 0.5) - 0.22",
      physics: { inside: { diffusion } },
      boundary: { box: { dirichlet: "x + 5" } },
      measure: { centre: { value: "u", at: [0.5, 0.5] } },
    });
  const [sound, spoilt] = [await floating(1e8), await floating(5e11)];
  expect(sound.metrics.centre).toBeCloseTo(5.5, 3);
  expect(sound.warnings).toEqual([]);
  expect(spoilt.warnings).toEqual([expect.stringMatching(/round-off may change the solution/)]);
});

test.each(["stokes", "navier-stokes"])("%s takes an interface for two regions", async (problem) => {
  const speed = "if(y < 0.4, y/10, 0.04 + y - 0.4)";
  const { drag } = await metricsOf({
    problem,
    mesh: unitSquare(4),
    interface: "y - 0.4",
    physics: { inside: { viscosity: 10 } },
    boundary: { box: { dirichlet: [speed, 0] } },
    measure: { drag: { integral: "flux.x", over: "top" } },
  });
  expect(drag).toBeCloseTo(1, 8);
});
