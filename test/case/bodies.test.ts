import { expect, it } from "vitest";
import { metricsOf, quietMetrics, refusalOfYaml, runYaml } from "./helpers.js";

const paddle = `
  problem: navier-stokes
  let: { cx: 5 + 0.2*t, a: 0.3 + 2*t, X: cos(a)*(x - cx) + sin(a)*y, Y: cos(a)*y - sin(a)*(x - cx) }
  mesh: { box: [[4, 6], [-1, 1]], h: 0.2 }
  boundary: { box: no-slip }
  time: { step: 0.05, end: 0.1 }`;

it("is the same as a formula with its wall's velocity written out, but for the torque's origin", async () => {
  const bodies = { paddle: { shape: "hypot(x/0.6, y/0.4) - 1", position: ["cx", 0], angle: "a" } };
  const { metrics: own } = await runYaml(paddle, { bodies });
  const boundary = { box: "no-slip", cut: { dirichlet: ["0.2 - 2*y", "2*(x - cx)"] } };
  const { metrics: written } = await runYaml(paddle, {
    domain: "1 - hypot(X/0.6, Y/0.4)",
    boundary,
  });
  expect(own["paddle.force.x"] / written["force.x"]).toBeCloseTo(1, 3);
  expect(own.torque / written.torque).toBeCloseTo(1, 3);
  expect(own["paddle.torque"]).toBeCloseTo(own.torque - 5.02 * own["force.y"], 9);
  expect([
    own["paddle.x"],
    own["paddle.angle"],
    own["paddle.velocity.x"],
    own["paddle.spin"],
  ]).toEqual([5.02, 0.5, 0.2, 2]);
});

it("turns about an axis in 3D", async () => {
  // The box turns with the cube, so the fluid does too, and exerts nothing.
  const { metrics } = await runYaml(`
    problem: stokes
    mesh: { box: [[-1, 1], [-1, 1], [-1, 1]], cells: 4 }
    bodies:
      cube: { shape: "max(abs(x), abs(y), abs(z)) - 0.4", position: [0.1, 0, 0], axis: [1, 2, 2], angle: 0.4 + 3*t }
    boundary: { box: { dirichlet: [2*z - 2*y, 2*(x - 0.1) - z, y - 2*(x - 0.1)] } }
    measure:
      strain: { integral: norm(sym(grad(u))) }
      volume: { integral: 1 }
      top: { integral: "dot([x - 0.1, y, z], [1, 2, 2])^2", over: cube }`);
  expect(metrics.strain).toBeLessThan(1e-9);
  expect(metrics.volume).toBeCloseTo(8 - 0.8 ** 3, 12);
  expect(metrics.top).toBeCloseTo(9 * (2 * 0.64 * 0.16 + (4 * 0.8 ** 4) / 12), 11);
});

it("gives each of many bodies its own force, and takes a condition for one", async () => {
  const bodies = Object.fromEntries(
    Array.from({ length: 12 }, (_, i) => [
      `b${i}`,
      { shape: "hypot(x, y) - 0.3", position: [i + 0.5, 0.5] },
    ]),
  );
  const row = `
    problem: stokes
    mesh: { box: [[0, 12], [0, 1]], h: 0.2, periodic: [x, y] }
    physics: { force: [0, 1] }`;
  const { metrics } = await runYaml(row, { bodies });
  for (const name of Object.keys(bodies))
    expect(metrics[`${name}.force.y`]).toBeCloseTo(1 - 0.09 * Math.PI, 7);
  const { metrics: slipping } = await runYaml(row, { bodies, boundary: { b3: "slip" } });
  expect(slipping["b3.force.y"]).toBeLessThan(0.95 * slipping["b9.force.y"]);
});

it("is a hole for a scalar, and says what is wrong with it", async () => {
  const plate = `
    problem: poisson
    mesh: { box: [[-1, 1], [-1, 1]], cells: 8 }
    exact: { u: x*y }`;
  const shape = "hypot(x, y) - 0.5";
  expect((await quietMetrics(plate, { bodies: { pin: { shape } } }))["error.u.L2"]).toBeLessThan(
    1e-8,
  );
  const { warnings } = await runYaml(plate, { bodies: { pin: { shape, position: [9, 0] } } });
  expect(warnings.join()).toMatch(/pin does not reach the domain/);
  expect(await refusalOfYaml(plate, { bodies: { left: { shape } } })).toMatch(
    /bodies.left: "left" already names/,
  );
  expect(await refusalOfYaml(plate, { bodies: { pin: { shape: `${shape} - t` } } })).toMatch(
    /rigid/,
  );
  expect(await refusalOfYaml(plate, { bodies: { pin: { shape, angle: "x" } } })).toMatch(
    /angle: .* t alone/,
  );
});

it("each of many bodies feels its share of the pressure that speeds up the fluid with it", async () => {
  const rectangle = {
    polygon: [
      [-0.2, -0.15],
      [0.2, -0.15],
      [0.2, 0.15],
      [-0.2, 0.15],
    ],
  };
  const bodies = Array.from({ length: 9 }, (_, i) => [
    `b${i}`,
    {
      shape: i % 2 ? "hypot(x, y) - 0.2" : rectangle,
      position: [`${0.7 + (i % 3)} + t^2`, 0.7 + Math.floor(i / 3)],
    },
  ]);
  const metrics = await metricsOf({
    problem: "navier-stokes",
    mesh: {
      box: [
        [0, 3.6],
        [0, 3.45],
      ],
      h: 0.15,
    },
    bodies: Object.fromEntries(bodies),
    boundary: { box: { dirichlet: ["2*t", 0] } },
    time: { step: 0.2, end: 0.4 },
  });
  expect(metrics["b1.force.x"]).toBeCloseTo(2 * Math.PI * 0.2 ** 2, 5);
  expect(metrics["b8.force.x"]).toBeCloseTo(2 * 0.4 * 0.3, 5);
});
