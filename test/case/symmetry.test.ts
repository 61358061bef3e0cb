import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { ordersInSpace, quietMetrics, refusalOfYaml, runYaml } from "./helpers.js";

describe("a periodic mesh", () => {
  const array = (position, more = "") => `
    problem: stokes
    mesh: { box: [[0, 1], [0, 1]], cells: 12, periodic: [x, y] ${more} }
    bodies: { rod: { shape: "hypot(x, y) - sqrt(0.1/pi)", position: [${position}] } }
    physics: { force: [1, 0] }
    measure: { U: { integral: u.x } }`;

  it("has no seam that a body could notice", async () => {
    const middle = await quietMetrics(array("0.52, 0.49"));
    const corner = await quietMetrics(array("3.02, -0.01"));
    expect(corner.U / middle.U).toBeCloseTo(1, 10);
    expect(corner["rod.torque"]).toBeCloseTo(middle["rod.torque"], 10);
    const graded = await quietMetrics(
      array("1 - sqrt(0.1/pi) + 1e-7, 0.95", ", grade: { h: 0.03 }"),
    );
    expect(graded.U * 24.83).toBeCloseTo(1, 2);
  });

  it("has none for a body that moves through it", async () => {
    const towed = (start) =>
      runYaml(`
        problem: navier-stokes
        mesh: { box: [[0, 1], [0, 1]], cells: 10, periodic: [x] }
        bodies: { rod: { shape: "hypot(x, y) - 0.27", position: [${start} + t, 0.51] } }
        boundary: { box: no-slip }
        time: { step: 0.04, end: 0.16 }`);
    const [within, across] = [await towed(0.42), await towed(0.92)];
    expect(across.metrics["rod.force.x"] / within.metrics["rod.force.x"]).toBeCloseTo(1, 5);
  });

  it.each([
    "{ problem: poisson, exact: { u: sin(2*pi*x)*cos(y) }, domain: y - 0.7 - 0.1*cos(2*pi*x + 1) }",
    "{ problem: elasticity, physics: { young: 1, poisson: 0.3 }, exact: { u: [sin(2*pi*x)*y, cos(2*pi*x + y)] } }",
    `{ problem: custom, spaces: { u: { test: v } }, exact: { u: sin(2*pi*x) },
       terms: { a: { integral: "dot(grad(u), grad(v)) + (u - (1 + 4*pi^2)*sin(2*pi*x))*v" } } }`,
  ])("keeps the order of %s", async (text) => {
    const mesh = parse("{ box: [[0, 1], [0, 1]], periodic: [x] }");
    expect((await ordersInSpace({ ...parse(text), mesh }, 8, 16))["error.u.L2"]).toBeGreaterThan(
      2.8,
    );
  });

  it("homogenizes a laminate whose interface lies on the seam, and works in 3D", async () => {
    const { k } = await quietMetrics(`
      problem: poisson
      mesh: { box: [[0, 1], [0, 1], [0, 1]], cells: [7, 1, 1], periodic: [x, y, z] }
      interface: -sin(2*pi*x)
      physics: { inside: { diffusion: 1 }, outside: { diffusion: 3 }, jump: { flux: -2*n.x } }
      measure: { k: { integral: "if(sin(2*pi*x) > 0, 1, 3)*(1 + diff(u, x))" } }`);
    expect(k).toBeCloseTo(1.5, 8);
  });

  it("refuses a shape that is not periodic, and a condition on a seam", async () => {
    const text = array("0.5, 0.5");
    expect(await refusalOfYaml(text, { domain: "0.2 - hypot(x, y - 0.5)" })).toMatch(
      /domain: The mesh is periodic/,
    );
    expect(await refusalOfYaml(text, { boundary: { left: "slip" } })).toMatch(/periodic in x/);
    expect(await refusalOfYaml(text, { geometry: { method: "isoparametric" } })).toMatch(
      /periodic mesh/,
    );
  });
});

describe("an axisymmetric mesh", () => {
  const mesh = parse("{ box: [[0, 1], [-1, 1]], cells: [5, 10], axisymmetric: true }");
  const ball = { mesh, domain: "hypot(x, y) - 0.83" };

  it("integrates over the solid, and has the Laplacian of space", async () => {
    const metrics = await quietMetrics(
      `
      problem: poisson
      physics: { source: 6 }
      boundary: { cut: { dirichlet: 0 } }
      measure: { V: { integral: 1 }, heat: { integral: flux, over: cut }, centre: { value: u, at: [0, 0] } }`,
      ball,
    );
    expect(metrics.V).toBeCloseTo((4 / 3) * Math.PI * 0.83 ** 3, 8);
    expect(metrics.heat).toBeCloseTo(-6 * metrics.V, 8);
    expect(metrics.centre).toBeCloseTo(0.83 ** 2, 7);
  });

  it("has the hoop strain, on the axis too", async () => {
    const { hoop, shrinking } = await quietMetrics(
      `
      problem: elasticity
      physics: { young: 10, poisson: 0.45 }
      boundary: { cut: { pressure: 2 } }
      measure: { hoop: { value: stress.z.z, at: [0, 0.3] }, shrinking: { value: u.x/x, at: [0.5, 0.1] } }`,
      ball,
    );
    expect(hoop).toBeCloseTo(-2, 5);
    expect(shrinking).toBeCloseTo((-2 * 0.1) / 10, 7);
  });

  it("keeps the orders of a flow", async () => {
    const exact = { u: ["x*sin(y)", "2*cos(y) + x^2"], p: "cos(x^2 + y)" };
    const orders = await ordersInSpace({ problem: "navier-stokes", exact, ...ball }, 6, 12);
    expect(orders["error.u.L2"]).toBeGreaterThan(2.7);
    expect(orders["error.p.L2"]).toBeGreaterThan(1.8);
  });

  it("gives a drop both curvatures, and Hadamard's speed in a sphere", async () => {
    const metrics = await quietMetrics(`
      problem: two-phase-stokes
      mesh: { box: [[0, 2.1], [-2.1, 2.1]], h: 0.15, axisymmetric: true }
      domain: hypot(x, y) - 2
      interface: hypot(x, y) - 1
      physics: { surfaceTension: 3, gravity: [0, -1], inside: { density: 0, viscosity: 0.1 } }
      boundary: { cut: no-slip }
      measure:
        U: { integral: u.y/(4/3*pi), over: inside }
        jump: { integral: jump(p)/(4*pi), over: interface }`);
    expect(metrics.U / 0.0823504).toBeCloseTo(1, 2);
    expect(metrics.jump).toBeCloseTo(6, 3);
    expect(metrics["interface.area"]).toBeCloseTo(4 * Math.PI, 6);
  });

  it("refuses what is not symmetric", async () => {
    const text = "{ problem: stokes, boundary: { box: no-slip } }";
    const across = {
      ...mesh,
      box: [
        [-1, 1],
        [-1, 1],
      ],
    };
    expect(await refusalOfYaml(text, { mesh: across })).toMatch(
      /mesh.axisymmetric: x is the radius/,
    );
    const bodies = { ball: { shape: "hypot(x, y) - 0.3", position: ["t", 0] } };
    expect(await refusalOfYaml(text, { mesh, bodies })).toMatch(/only move along the axis/);
  });
});
