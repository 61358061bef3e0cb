import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { quietMetrics, refusalOfYaml, runYaml } from "./helpers.js";

const warningsOf = async (...given) => (await runYaml(...given)).warnings.join("\n");

describe("water at rest", () => {
  const tank = `
    problem: navier-stokes
    mesh: { box: [[0, 0.2], [0, 0.1]], h: 0.0125 }
    domain: 0.02 - hypot((x - 0.103)/1.3, y - 0.052)
    physics: { viscosity: 1e-3, density: 1000, gravity: [0, -9.81] }
    boundary: { top: { pressure: 101325 }, box: no-slip, cut: no-slip }
    measure: { speed: { integral: norm(u)/0.02 } }`;

  it.each([
    "{}",
    "time: { step: 0.01, end: 0.03 }",
    "{ problem: stokes, element: { family: scott-vogelius } }",
    "{ problem: stokes, boundary: { box: no-slip, cut: slip } }",
  ])("stays at rest, and has Archimedes' force: %s", async (changes) => {
    const metrics = await quietMetrics(tank, parse(changes));
    const buoyancy = 9810 * Math.PI * 1.3 * 0.02 ** 2;
    expect(metrics.speed).toBeLessThan(1e-9);
    expect(metrics["force.y"] / buoyancy).toBeCloseTo(1, 7);
    expect(metrics.torque / buoyancy).toBeCloseTo(0.103, 7);
    expect(Math.abs(metrics["force.x"])).toBeLessThan(1e-8);
  });

  it("is warned of what would stir it", async () => {
    const stokes = { problem: "stokes" };
    expect(await warningsOf(tank, { ...stokes, element: { family: "p2-p0" } })).toMatch(
      /false currents/,
    );
    const boundary = { right: "outflow", box: "no-slip", cut: "no-slip" };
    expect(await warningsOf(tank, { ...stokes, boundary })).toMatch(
      /"right" has no pressure at any height/,
    );
  });
});

it.each(["stokes", "navier-stokes"])(
  "an atmosphere changes no creeping flow: %s",
  async (problem) => {
    const post = (P) => `
    problem: ${problem}
    let: { L: 1e-3, U: 1e-5 }
    mesh: { box: [[0, 2*L], [0, L]], cells: [14, 7] }
    domain: 0.2*L - hypot(x - 1.03*L, y - 0.52*L)
    physics: { viscosity: 1e-3, density: 1000 }
    boundary: { left: { dirichlet: [U*4*y*(L - y)/L^2, 0] }, right: { pressure: ${P} }, box: no-slip, cut: no-slip }
    measure: { probe: { value: u.x/U, at: [1.4*L, 0.5*L] } }`;
    const [high, low] = [await quietMetrics(post(101325)), await quietMetrics(post(0))];
    for (const name of ["probe", "force.x", "force.y", "torque"])
      expect(high[name] / low[name]).toBeCloseTo(1, 3);
  },
);

it("scales a flow with its density, and has no inertia without one", async () => {
  const cavity = (density, viscosity, problem = "navier-stokes") =>
    quietMetrics(`
      problem: ${problem}
      mesh: { box: [[0, 1], [0, 1]], cells: 6 }
      physics: { density: ${density}, viscosity: ${viscosity} }
      boundary: { top: { dirichlet: [16*x^2*(1 - x)^2, 0] }, box: no-slip }
      time: { step: 0.1, end: 0.2 }
      measure: { u: { value: u.x, at: [0.3, 0.8] }, p: { value: p/${viscosity}, at: [0.3, 0.8] } }`);
  const [unit, water] = [await cavity(1, 0.05), await cavity(1000, 50)];
  expect(water.u / unit.u).toBeCloseTo(1, 6);
  expect(water.p / unit.p).toBeCloseTo(1, 6);
  expect((await cavity(0, 0.05)).u).toBeCloseTo((await cavity(1, 1e6, "stokes")).u, 4);
});

describe("a channel", () => {
  const channel = `
    problem: stokes
    mesh: { box: [[0, 1], [-0.6, 0.6]], h: 0.2 }
    domain: abs(y) - 0.5
    boundary: { left: { pressure: 12 }, right: outflow, cut: no-slip }
    measure: { Q: { integral: u.x, over: right } }`;

  it("has Poiseuille flow between two pressures", async () => {
    expect((await quietMetrics(channel)).Q).toBeCloseTo(1, 10);
  });

  it.each([
    "max(abs(x - 0.5) - 0.5, abs(y) - 0.5)",
    "{ polygon: [[0, -0.5], [1, -0.5], [1, 0.5], [0, 0.5]] }",
  ])("gives its ends to the sides that are listed: %s", async (domain) =>
    expect((await quietMetrics(channel, { domain: parse(domain) })).Q).toBeCloseTo(1, 10),
  );

  it("starts from its steady flow", async () => {
    const changes = {
      problem: "navier-stokes",
      initial: "steady",
      time: { step: 0.01, end: 0.01 },
    };
    expect((await quietMetrics(channel, changes)).Q).toBeCloseTo(1, 7);
  });

  it("warns of a condition on nothing, and of a wall of no thickness that is not written as one", async () => {
    const boundary = { ...parse(channel).boundary, top: "slip" };
    expect(await warningsOf(channel, { boundary })).toMatch(
      /boundary.top: this condition has no effect/,
    );
    const domain = "max(abs(y) - 0.5, 1 - cosh(abs(x - 0.51)))";
    expect(await warningsOf(channel, { domain })).toMatch(/touches zero near \(0.51, /);
  });

  it("warns of a gap beside the box", async () => {
    const changes = {
      domain: "0.25 - hypot(x - 0.5, y + 0.34)",
      boundary: { cut: { dirichlet: [0, -1] }, bottom: "no-slip" },
    };
    expect(await warningsOf(channel, changes)).toMatch(/strip or ring of thickness 0.01/);
  });
});

describe("a Robin condition", () => {
  it.each([0.3, 1e12])("holds with the coefficient %d", async (a) => {
    const { centre, heat } = await quietMetrics(`
      problem: poisson
      mesh: { box: [[-1, 1], [-1, 1]], cells: 8 }
      domain: hypot(x, y) - 0.8
      physics: { diffusion: 2, source: 8 }
      boundary: { cut: { robin: { coefficient: ${a}, value: 20 } } }
      measure: { centre: { value: u, at: [0, 0] }, heat: { integral: flux, over: cut } }`);
    expect(centre).toBeCloseTo(20 + 3.2 / a + 0.64, 6);
    expect(heat).toBeCloseTo(-8 * Math.PI * 0.64, 6);
  });

  it("is a bed of springs under a solid, and must not be negative", async () => {
    const block = (a) => `
      problem: elasticity
      mesh: { box: [[0, 1], [0, 1]], cells: 2 }
      physics: { young: 100, poisson: 0, density: 2, gravity: [0, -3] }
      boundary: { bottom: { robin: { coefficient: ${a} } }, top: { pressure: 4 } }
      measure: { sag: { value: u.y, at: [0.5, 1] } }`;
    expect((await quietMetrics(block(5))).sag).toBeCloseTo(-(10 / 5 + 7 / 100), 9);
    expect(await refusalOfYaml(block(-5))).toMatch(/robin.coefficient: this must be 0 or more/);
  });
});

describe("data that jump or kink within a cell", () => {
  const duct = `
    problem: stokes
    mesh: { box: [[0, 2], [0, 1]], h: 0.25 }
    measure: { Q: { integral: u.x, over: right } }`;

  it.each([
    ["if(abs(y - 0.5) < 0.06, 1, 0)", 0.12],
    ["max(0, 1 - ((y - 0.43)/0.09)^2)", 0.12],
  ])("carry their whole flux: %s", async (speed, Q) => {
    const boundary = { left: { dirichlet: [speed, 0] }, right: "outflow", box: "no-slip" };
    expect((await runYaml(duct, { boundary })).metrics.Q).toBeCloseTo(Q, 10);
  });

  it("do so on a part of a side, whose rest is the box's", async () => {
    const { metrics } = await runYaml(duct, {
      parts: { inlet: { of: "left", where: "abs(y - 0.47) - 0.06" } },
      boundary: { inlet: { dirichlet: [1, 0] }, right: "outflow", box: "no-slip" },
    });
    expect(metrics.Q).toBeCloseTo(0.12, 10);
  });

  it("heat a disc exactly, through a part of its rim and from a source that moves", async () => {
    const { total, arc, given } = await quietMetrics(`
      problem: transport
      mesh: { box: [[-1, 1], [-1, 1]], cells: 6 }
      domain: hypot(x, y) - 0.8
      parts: { heater: { of: cut, where: 0.4 - x } }
      physics: { source: "if(hypot(x + 0.3 - t, y - 0.1) < 0.21, 5, 0)" }
      boundary: { heater: { neumann: 3 } }
      time: { step: 0.1, end: 0.4 }
      measure: { total: { integral: u }, arc: { integral: 1, over: heater }, given: { integral: flux, over: heater } }`);
    expect(arc).toBeCloseTo((1.6 * Math.PI) / 3, 7);
    expect(given).toBeCloseTo(3 * arc, 10);
    expect(total).toBeCloseTo(0.4 * (3 * arc + 5 * Math.PI * 0.21 ** 2), 6);
  });

  it("are cut in 3D", async () => {
    const { heat } = await quietMetrics(`
      problem: poisson
      mesh: { box: [[0, 1], [0, 1], [0, 1]], cells: 2 }
      parts: { spot: { of: front, where: "hypot(x - 0.4, y - 0.45) - 0.3" } }
      physics: { source: "x + y + z < 0.7" }
      boundary: { spot: { neumann: 1 }, back: { dirichlet: 0 } }
      measure: { heat: { integral: -flux, over: back } }`);
    expect(heat).toBeCloseTo(Math.PI * 0.09 + 0.7 ** 3 / 6, 7);
  });

  it("are warned of in a coefficient, and in a pulse that the steps miss", async () => {
    const slab = `
      problem: transport
      mesh: { box: [[0, 1], [0, 1]], cells: 2 }
      time: { step: 0.1, end: 1 }`;
    const given = (physics) => warningsOf(slab, { physics });
    expect(await given({ diffusion: "if(x < 0.3, 1, 10)" })).toMatch(/jumps within the cell/);
    expect(await given({ source: "if(abs(t - 0.35) < 0.02, 25, 0)" })).toMatch(
      /physics.source: .* near t = 0.35/,
    );
    expect(await given({ source: "exp(-((t - 0.53)/0.01)^2 - x^2)" })).toMatch(/comes and goes/);
    expect(
      await given({ source: "if(t > 0.25, 1, 0) + sin(7*t)", diffusion: "if(x < 0.5, 1, 10)" }),
    ).toBe("");
  });

  it("refuses a part of nothing", async () => {
    const parts = { inlet: { of: "lft", where: "y" } };
    expect(await refusalOfYaml(duct, { parts, boundary: { box: "no-slip" } })).toMatch(
      /parts.inlet.of: .*"left"/,
    );
  });
});

describe("values beyond the domain do not count", () => {
  it("where they are not a number", async () => {
    const { heat } = await quietMetrics(`
      problem: poisson
      mesh: { box: [[0, 1], [0, 1]], cells: 10 }
      domain: y - 0.83
      physics: { diffusion: 1 + sqrt(0.83 - y) }
      boundary: { cut: { dirichlet: 1 }, bottom: { dirichlet: 0 } }
      measure: { heat: { integral: flux, over: cut } }`);
    expect(heat * 2 * (Math.sqrt(0.83) - Math.log(1 + Math.sqrt(0.83)))).toBeCloseTo(1, 3);
  });

  it.each(["nitsche", "multiplier-normal"])("where they are large: %s", async (impose) => {
    const couette = (viscosity) =>
      quietMetrics(`
        problem: stokes
        mesh: { box: [[-1.1, 1.1], [-1.1, 1.1]], cells: 12 }
        domain: hypot(x, y) - 1
        bodies: { rotor: { shape: "hypot(x, y) - 0.5", spin: 1 } }
        physics: { viscosity: "${viscosity}" }
        stabilization: { impose: ${impose} }
        boundary: { cut: no-slip }`);
    const [plain, stiff] = [await couette(1), await couette("if(hypot(x, y) < 0.49, 1e6, 1)")];
    expect(stiff["rotor.torque"]).toBeCloseTo(plain["rotor.torque"], 5);
  });
});

describe("where only fluxes are given", () => {
  it("a potential has the mean zero, if they balance", async () => {
    const potential = `
      problem: poisson
      mesh: { box: [[-1, 1], [-1, 1]], cells: 6 }
      domain: 0.3 - hypot(x, y)
      exact: { u: 7 + x*y + x^2 }
      boundary: { cut: { neumann: exact }, box: { neumann: exact } }
      measure: { mean: { integral: u } }`;
    const metrics = await quietMetrics(potential);
    expect(metrics["error.u.L2"]).toBeLessThan(1e-7);
    expect(metrics.mean).toBeCloseTo(0, 10);
    expect(await refusalOfYaml(potential, { physics: { source: 1 } })).toMatch(
      /floating.* out of balance/,
    );
  });

  it("a solid neither shifts nor turns", async () => {
    const plate = `
      problem: elasticity
      mesh: { box: [[10, 12], [0, 1]], h: 0.25 }
      domain: hypot((x - 11)/2, y - 0.5) - 0.45
      physics: { young: 10, poisson: 0.25, plane: stress }
      boundary: { cut: { neumann: [n.x + n.y, n.x] } }
      measure: { shear: { value: stress.x.y, at: [11.2, 0.6] }, u: { value: u.x, at: [11.5, 0.5] } }`;
    const { shear, u } = await quietMetrics(plate);
    expect(shear).toBeCloseTo(1, 6);
    expect(u).toBeCloseTo(0.05, 6);
    expect(await refusalOfYaml(plate, { boundary: { cut: { neumann: ["n.y", 0] } } })).toMatch(
      /out of balance/,
    );
  });
});

describe("stretched cells", () => {
  it.each([
    [100, "y - 2", 1],
    [1e5, "y - 0.9003", 0.9003],
    [1e3, "y - 0.97", 0.97],
  ])("cool a slab of length %d under %s", async (L, domain, H) => {
    const { metrics } = await runYaml(`
      problem: transport
      mesh: { box: [[0, ${L}], [0, 1]], cells: [5, 10] }
      domain: ${domain}
      initial: { u: sin(pi*y/${H}) }
      boundary: { ${H < 1 ? "cut" : "top"}: { dirichlet: 0 }, bottom: { dirichlet: 0 } }
      time: { step: 0.002, end: 0.05 }
      measure: { ratio: { value: u/exp(-pi^2*t/${H}^2), at: [${L / 2}, ${H / 2}] } }`);
    expect(Math.abs(metrics.ratio - 1)).toBeLessThan(2e-3);
  });

  it("carry a thin film under a slanting wall, as Reynolds' equation has it", async () => {
    const { metrics } = await runYaml(`
      problem: stokes
      mesh: { box: [[0, 1], [0, 2.1e-3]], cells: [12, 12] }
      domain: y - 1e-3*(2 - x)
      boundary: { bottom: { dirichlet: [1, 0] }, cut: no-slip, left: outflow, right: outflow }
      measure: { load: { integral: p/6e6, over: bottom } }`);
    expect(metrics.load / (Math.log(2) - 2 / 3)).toBeCloseTo(1, 2);
  });
});

describe("a wall that moves by a formula", () => {
  const moving = `
    problem: stokes
    mesh: { box: [[-1, 1], [-1, 1]], h: 0.25 }
    domain: 0.45 - hypot(x - 0.3*t, y)
    boundary: { cut: no-slip, box: no-slip }
    time: { step: 0.1, end: 0.1 }`;
  const withCut = (cut) => ({ boundary: { cut, box: "no-slip" } });

  it("has its own velocity under no-slip, and any other is warned of", async () => {
    const given = await runYaml(moving, withCut({ dirichlet: [0.3, 0] }));
    expect((await runYaml(moving)).metrics["force.x"]).toBeCloseTo(given.metrics["force.x"], 9);
    expect(given.warnings.join()).not.toMatch(/passes through/);
    expect(await warningsOf(moving, withCut({ dirichlet: 0 }))).toMatch(
      /fluid passes through the wall/,
    );
  });

  it("is refused where the formula leaves that in doubt, or where it squeezes an enclosure", async () => {
    expect(await refusalOfYaml(moving, { domain: "y - 0.5 - 0.1*sin(pi*(x - t))" })).toMatch(
      /along itself/,
    );
    expect(await refusalOfYaml(moving, { domain: "0.5*t - 0.7 - x", ...withCut("slip") })).toMatch(
      /net flux of -1.00/,
    );
  });
});
