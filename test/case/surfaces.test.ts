// Surface calculus in formulas, and unknowns on surfaces.
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { checkpointOf, metricsOf, orders, ordersInSpace, refusal, runYaml } from "./helpers.js";

const curve = parse(`
  problem: custom
  let: { s: sin(2*x)*cos(y) + y, f: s - sdiv(sgrad(s)) }
  mesh: { box: [[-1.21, 1.23], [-1.2, 1.21]], cells: 16 }
  domain: x^2 + (y/0.7)^2 - 1
  spaces: { u: { test: v, on: cut } }
  terms: { surface: { integral: "dot(sgrad(u), sgrad(v)) + (u - f)*v", over: cut } }
  exact: { u: s }
`);

const onCut = (integrals) =>
  Object.fromEntries(
    Object.entries(integrals).map(([name, integral]) => [name, { integral, over: "cut" }]),
  );

describe("surface calculus", () => {
  it("has the integral identities of an ellipse", async () => {
    const measure = onCut({
      turning: "div(n)",
      byParts: "sdiv([x^2 + y, x*y^2 + y]) - curvature*dot(n, [x^2 + y, x*y^2 + y])",
      frenet: "norm(grad(n) - curvature*(I - outer(n, n)))",
      // The curvature of an ellipse is ab/(a²y²/b² + b²x²/a²)^(3/2).
      slope: "norm(sgrad(curvature - 0.7/(y^2/0.49 + 0.49*x^2)^1.5))",
      product: "norm(grad(dn(u)) - grad(dot(n, grad(u))))",
      flat: "abs(det(I - outer(n, n))) + abs(det([[1, 2, 3], [0, x, 5], [1, 0, 2]]) - 10 + x)",
    });
    const { turning, ...rest } = await metricsOf({ ...curve, exact: undefined, measure });
    expect(turning).toBeCloseTo(2 * Math.PI, 6);
    for (const name of Object.keys(measure).slice(1))
      expect(Math.abs(rest[name])).toBeLessThan(1e-5);
  });

  it("counts the hoop on a solid of revolution", async () => {
    const mesh = { box: parse("[[0, 1.2], [-1.2, 1.2]]"), cells: [8, 16], axisymmetric: true };
    const measure = onCut({
      mean: "curvature",
      stretch: "sdiv([x, y])",
      bend: "inner(sgrad(n), sgrad(n))",
    });
    const own = { s: "y", f: "3*y" };
    const metrics = await metricsOf({
      ...curve,
      let: own,
      mesh,
      domain: "hypot(x, y) - 1",
      measure,
    });
    for (const name of Object.keys(measure)) expect(metrics[name]).toBeCloseTo(8 * Math.PI, 6);
    expect(metrics["error.u.L2"]).toBeLessThan(1e-3);
  });

  it("turns the curvature with the normal of an interface", async () => {
    const { metrics } = await runYaml(`
      problem: poisson
      mesh: { box: [[-1, 1], [-1, 1]], cells: 8 }
      interface: hypot(x, y) - 0.6
      boundary: { box: { dirichlet: 0 } }
      measure:
        out: { integral: curvature, over: [inside, outside] }
        back: { integral: curvature, over: [outside, inside] }
        wall: { integral: abs(curvature), over: left }
    `);
    expect([metrics.out, -metrics.back, metrics.wall + 2 * Math.PI]).toEqual(
      Array(3).fill(expect.closeTo(2 * Math.PI, 5)),
    );
  });
});

describe("trace elements", () => {
  it.each([1, 2, 3])("of order %i converge one order higher", async (order) => {
    const rates = await ordersInSpace({ ...curve, element: { order } }, 16, 48);
    expect(rates["error.u.L2"]).toBeGreaterThan(order + 0.8);
    expect(rates["error.u.H1"]).toBeGreaterThan(order - 0.15);
  });

  it.each([
    [
      "a vector",
      `{ let: { s: [sin(x), x*y], f: s - sdiv(sgrad(s)) }, spaces: { u: { test: v, on: cut, components: 2 } },
      terms: { a: { integral: "inner(sgrad(u), sgrad(v)) + dot(u - f, v)", over: cut } } }`,
    ],
    [
      "a mean of zero",
      `{ spaces: { u: { test: v, on: cut, zeroMean: true } },
      terms: { a: { integral: "dot(sgrad(u), sgrad(v)) + sdiv(sgrad(s))*v", over: cut } } }`,
    ],
    [
      "an arc that ends at corners",
      `{ let: { s: "x/hypot(x, y)", f: 2*s },
      domain: { intersect: [{ name: arc, levelset: "hypot(x, y) - 1" }, -y] }, spaces: { u: { test: v, on: arc } },
      terms: { a: { integral: "dot(sgrad(u), sgrad(v)) + (u - f)*v", over: arc } } }`,
    ],
    [
      "a side of the mesh",
      `{ let: { s: cos(pi*(x + 1.21)/1.22), f: s - sdiv(sgrad(s)) }, domain: y,
      spaces: { u: { test: v, on: bottom } },
      terms: { a: { integral: "dot(sgrad(u), sgrad(v)) + (u - f)*v", over: bottom } } }`,
    ],
    ["isoparametric cells", "{ geometry: { method: isoparametric } }"],
    [
      "a bulk unknown",
      `{ let: { s: sin(x + y), b: exp(x)*cos(y), f: s - sdiv(sgrad(s)) - b },
      spaces: { u: { test: v, on: cut }, c: { test: q } }, stabilization: { ghost: { weight: 1 } },
      terms: { a: { integral: "dot(sgrad(u), sgrad(v)) + (u - c - f)*v + (c - u - b + s - dn(b))*q", over: cut },
        bulk: { integral: "dot(grad(c), grad(q)) + (c - b)*q" } } }`,
    ],
  ])("keep their order with %s", async (_, changes) => {
    const rates = await ordersInSpace({ ...curve, ...parse(changes) }, 12, 36);
    expect(rates["error.u.L2"]).toBeGreaterThan(2.7);
  });

  it("have a condition number that does not depend on the cut", async () => {
    const mesh = { box: parse("[[-1, 1], [-1, 1]]"), cells: 16 };
    const numbers = [];
    for (const gap of [0.04, 1e-3, 1e-7, 1e-12, 0]) {
      const domain = `hypot(x, y) - 0.625 - ${gap}`;
      numbers.push(
        (await metricsOf({ ...curve, mesh, domain, report: ["conditionNumber"] })).conditionNumber,
      );
    }
    expect(Math.max(...numbers) / Math.min(...numbers)).toBeLessThan(10);
  });

  it("hold a quadratic on a straight line, wherever that cuts the mesh", async () => {
    let seed = 20;
    const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
    for (let i = 0; i < 6; i++) {
      const [angle, offset] = [2 * Math.PI * random(), random() - 0.5];
      const names = { a: Math.cos(angle), b: Math.sin(angle), s: "(a*y - b*x + 0.3)^2" };
      const integral = "dot(sgrad(u - s), sgrad(v)) + (u - s)*v";
      const changes = {
        let: names,
        domain: `a*x + b*y - ${offset}`,
        terms: { fit: { integral, over: "cut" } },
      };
      expect((await metricsOf({ ...curve, ...changes }))["error.u.H1"]).toBeLessThan(1e-9);
    }
  });

  it("do not lock in SI units", async () => {
    const { metrics } = await runYaml(`
      problem: custom
      let: { R: 5e-6, D: 1e-12, X: x - 3e-4 }
      mesh: { box: [[2.93e-4, 3.07e-4], [-7e-6, 7e-6]], cells: 16 }
      domain: hypot(X, y) - R
      spaces: { u: { test: v, on: cut } }
      terms: { a: { integral: "diff(u, t)*v + D*dot(sgrad(u), sgrad(v))", over: cut } }
      initial: { u: 2*X*y/R^2 }
      time: { step: 0.5, end: 5 }
      measure: { ratio: { max: u*exp(4*D*t/R^2), over: cut } }
    `);
    expect(metrics.ratio).toBeCloseTo(1, 2);
  });

  it("are carried by a built-in flow", async () => {
    const { metrics } = await runYaml(`
      problem: stokes
      mesh: { box: [[-1.2, 1.2], [-1.2, 1.2]], cells: 8 }
      domain: hypot(x, y) - 1
      boundary: { cut: { dirichlet: [-y, x] } }
      initial: { u: [-y, x], c: x }
      spaces: { c: { test: s, on: cut } }
      terms: { film: { integral: "(diff(c, t) + dot(u, sgrad(c)))*s + dot(sgrad(c), sgrad(s))", over: cut } }
      time: { step: 0.1, end: 0.5 }
      measure: { miss: { max: abs(c - exp(-t)*(x*cos(t) + y*sin(t))), over: cut } }
    `);
    expect(metrics.miss).toBeLessThan(5e-3);
  });

  it("give a value at a point of the surface", async () => {
    const { top } = await metricsOf({ ...curve, measure: { top: { value: "u", at: [0, 0.7] } } });
    expect(top).toBeCloseTo(0.7, 2);
  });

  it.each([
    [{ spaces: { u: { test: "v", on: "cutt" } } }, /^spaces: u cannot lie on "cutt".*cut/],
    [{ spaces: { u: { test: "v", on: "cut", order: 0 } } }, /continuous elements/],
    [{ spaces: { u: { test: "v", on: "left" } } }, /there is nothing in the mesh/],
    [{ measure: { all: { integral: "u" } } }, /^measure.all.integral: .*"over: cut"/],
    [{ measure: { all: { integral: "norm(sgrad(x))" } } }, /needs a surface/],
    [{ measure: { mid: { value: "u", at: [0, 0] } } }, /does not lie on "cut"/],
    [{ stabilization: { normal: { w: 1 } } }, /no unknown on a surface is named "w"/],
    [{ domain: { polygon: parse("[[-1, -1], [1, -0.9], [0, 1]]") } }, /flat facets/],
  ])("refuse %j", async (changes, message) => {
    expect(await refusal({ ...curve, ...changes })).toMatch(message);
  });
});

describe("trace elements on a surface that moves", () => {
  const moving = (cells, scheme = "bdf2") =>
    parse(`
    problem: custom
    let:
      a: 1 + sin(2*pi*t)/4
      w: ["diff(a, t)*(x - 0.3*t)/(2*a) + 0.3", 0]
      s: exp(-t)*(x*y + x)
      f: diff(s, t) + dot(w, grad(s)) + s*sdiv(w) - sdiv(sgrad(s))
    mesh: { box: [[-1.5, 1.5], [-1.5, 1.5]], cells: ${cells} }
    domain: (x - 0.3*t)^2/a + 2*y^2 - 1
    spaces: { u: { test: v, on: cut } }
    terms:
      heat: { integral: "(diff(u, t) + dot(w, grad(u)) + u*sdiv(w) - f)*v + dot(sgrad(u), sgrad(v))", over: cut }
    exact: { u: s }
    time: { scheme: ${scheme}, step: ${0.4 / cells}, end: 0.2 }
  `);

  it("converge at third order with bdf3", async () => {
    const rates = await orders(moving(12, "bdf3"), moving(36, "bdf3"), 3);
    expect(rates["error.u.LinfL2"]).toBeGreaterThan(2.7);
  });

  it("warn when the surface reaches the mesh's boundary, and end once it has left", async () => {
    const warnings = [];
    const spec = { ...moving(8), domain: "hypot(x - 3*t, y) - 0.8", time: { step: 0.2, end: 1 } };
    const run = runYaml("{}", spec, { onWarning: (text) => warnings.push(text) });
    await expect(run).rejects.toThrow(/After step 3: .*has left the mesh/);
    expect(warnings.join()).toMatch(/t = 0.4: The surface of u has reached the mesh's boundary/);
  });

  it("go on from a checkpoint", async () => {
    const spec = moving(12);
    const resumed = await runYaml("{}", spec, { resume: await checkpointOf(spec, 3) });
    expect(resumed.metrics["error.u.L2"]).toBeCloseTo((await metricsOf(spec))["error.u.L2"], 10);
  });
});

it("a surface that splits under its unknown is warned of", async () => {
  const { warnings } = await runYaml(`
    problem: custom
    mesh: { box: [[-1.5, 1.5], [-1, 1]], h: 0.125 }
    domain: min(hypot(x - 0.2 - t, y), hypot(x + 0.2 + t, y)) - 0.4
    spaces: { u: { test: v, on: cut } }
    terms: { heat: { integral: "diff(u, t)*v + dot(sgrad(u), sgrad(v))", over: cut } }
    initial: { u: 1 }
    time: { scheme: bdf1, step: 0.1, end: 0.6 }`);
  expect(warnings.join()).toMatch(/The surface of u has split/);
});
