import { describe, expect, test } from "vitest";
import { runCase } from "../../src/study/run.js";
import { refusal, unitSquare } from "../case/helpers.js";

/** The squared zeros of J₀, J₁ and J₂, and the first of J₁′. */
const [j0, j1, j2, k1] = [5.7831859629, 14.6819706421, 26.3746164272, 3.3899577167];

const disc = (more, { cells = 10, depth = 0.5 } = {}) => ({
  problem: "poisson",
  mesh: { box: Array(2).fill([-1.25, 1.25]), cells },
  domain: `hypot(x - ${(depth * 2.5) / cells}, y) - 1`,
  boundary: { cut: { dirichlet: 0 } },
  ...more,
});

async function spectrumOf(spec, ending = "") {
  const { metrics, warnings } = await runCase(spec);
  expect(warnings).toEqual([]);
  const isWanted = (name) => name.replace(/\d+/, "") === `eigenvalue.${ending}`;
  return Object.entries(metrics).flatMap(([name, value]) => (isWanted(name) ? [value] : []));
}

function expectNear(values, exact, tolerance) {
  expect(values).toHaveLength(exact.length);
  const size = Math.max(...exact.map(Math.abs));
  values.forEach((value, i) => expect(Math.abs(value - exact[i]) / size).toBeLessThan(tolerance));
}

const square = (more) => ({
  problem: "custom",
  mesh: unitSquare(6),
  spaces: { u: { test: "v" } },
  terms: { bulk: { integral: "dot(grad(u), grad(v))" } },
  ...more,
});
const π2 = Math.PI ** 2;

describe("a disc's eigenvalues", () => {
  test.each([0.5, 1e-12])("converge at order 4 with a cut of depth %d", async (depth) => {
    const errors = [];
    for (const cells of [10, 20]) {
      const spec = disc({ eigenvalues: { exact: [j0, j1, j1, j2, j2] } }, { cells, depth });
      errors.push((await runCase(spec)).metrics["error.eigenvalues"]);
    }
    expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(3.7);
    expect(errors[1]).toBeLessThan(1e-3);
  });

  test.each([
    ["far below zero", { physics: { reaction: -25 } }, [j0 - 25, j1 - 25]],
    ["with insulated walls", { boundary: {} }, [0, k1, k1]],
    [
      "with a multiplier on the wall",
      { stabilization: { impose: "multiplier-jump" } },
      [j0, j1, j1],
    ],
    [
      "of Stokes flow",
      { problem: "stokes", physics: { density: 4, viscosity: 2 } },
      [j1 / 2, j2 / 2, j2 / 2],
    ],
    [
      "of a solid",
      { problem: "elasticity", physics: { young: 2.6, poisson: 0.3 } },
      [12.622615, 12.622615, j1],
    ],
    [
      "of an incompressible solid",
      { problem: "elasticity", physics: { young: 3, poisson: 0.49999 } },
      [j1, j2, j2],
    ],
  ])("%s", async (_, more, exact) => {
    const spec = disc({ ...more, eigenvalues: { count: exact.length } }, { cells: 12 });
    expectNear(await spectrumOf(spec), exact, 6e-3);
  });

  test("near a number", async () =>
    expectNear(await spectrumOf(disc({ eigenvalues: { count: 2, near: 16 } })), [j1, j1], 5e-3));

  // The mode with n waves round the disc turns with it.
  const turning = { problem: "transport", physics: { velocity: ["-8*y", "8*x"] } };
  test.each([
    [{ count: 3 }, [j0, j1, j1], [0, 8, -8]],
    [{ count: 2, near: [20, 12] }, [j1, j2], [8, 16]],
    [{ count: 1, near: [20, -20] }, [j2], [-16]],
  ])("in a turning flow, with %j", async (eigenvalues, real, imag) => {
    const spec = disc({ ...turning, eigenvalues }, { cells: 12 });
    expectNear(await spectrumOf(spec), real, 0.02);
    expectNear(await spectrumOf(spec, ".imag"), imag, 2e-3);
  });
});

test("a free solid has its three rigid motions", async () => {
  const physics = { young: 1, poisson: 0.3 };
  const values = await spectrumOf(
    disc({ problem: "elasticity", physics, boundary: {}, eigenvalues: { count: 4 } }),
  );
  expect(values.map((value) => Math.abs(value) < 1e-9)).toEqual([true, true, true, false]);
});

test("a sphere has the multiplicities 1, 3 and 5", async () => {
  const spec = {
    problem: "custom",
    mesh: { box: Array(3).fill([-1.5, 1.5]), cells: 5 },
    domain: "hypot(x, y, z) - 1",
    spaces: { u: { test: "v", on: "cut" } },
    terms: { bulk: { integral: "dot(sgrad(u), sgrad(v))", over: "cut" } },
    eigenvalues: { count: 9 },
  };
  expectNear(await spectrumOf(spec), [0, 2, 2, 2, 6, 6, 6, 6, 6], 0.03);
});

test.each([
  ["zeroMean", { spaces: { u: { test: "v", zeroMean: true } } }],
  [
    "a global multiplier",
    {
      spaces: { u: { test: "v" }, c: { test: "d", on: "global" } },
      terms: { bulk: { integral: "dot(grad(u), grad(v)) + c*v + u*d" } },
    },
  ],
])("%s removes the constant mode", async (_, more) => {
  const values = await spectrumOf(square({ ...more, eigenvalues: { count: 3 } }));
  expectNear(values, [π2, π2, 2 * π2], 2e-3);
});

test("global unknowns with inertia have their own modes", async () => {
  // The oscillator a″ + 2a′ + 401a = 0, beside a field that it does not touch.
  const spec = square({
    spaces: { u: { test: "v" }, a: { test: "A", on: "global" }, b: { test: "B", on: "global" } },
    terms: {
      bulk: { integral: "(diff(u, t) + 3*u)*v + dot(grad(u), grad(v))" },
      spring: { integral: "(diff(a, t) - b)*A + (diff(b, t) + 2*b + 401*a)*B", over: "global" },
    },
    eigenvalues: { count: 3 },
  });
  expectNear(await spectrumOf(spec), [1, 1, 3], 1e-6);
  expectNear(await spectrumOf(spec, ".imag"), [20, -20, 0], 1e-6);
});

test("an oscillation that grows is found, though many stable modes lie nearer to zero", async () => {
  // The constant mode of a and b has λ = −1 ± 150i.
  const terms = {
    slow: { integral: "(diff(u, t) + u)*v + dot(grad(u), grad(v))" },
    a: { integral: "(diff(a, t) - a - 150*b)*A + 3*dot(grad(a), grad(A))" },
    b: { integral: "(diff(b, t) - b + 150*a)*B + 3*dot(grad(b), grad(B))" },
  };
  const spaces = { u: { test: "v" }, a: { test: "A" }, b: { test: "B" } };
  expectNear(
    await spectrumOf(square({ spaces, terms, eigenvalues: { count: 3 } })),
    [-1, -1, 1],
    1e-6,
  );
});

test("the equations and the mass are linearized at the steady solution", async () => {
  // At u = 2: (3u² − Δ)φ = λuφ.
  const terms = { bulk: { integral: "(u*diff(u, t) + u^3 - 8)*v + dot(grad(u), grad(v))" } };
  const values = await spectrumOf(square({ terms, initial: { u: 1 }, eigenvalues: { count: 2 } }));
  expectNear(values, [6, 6 + π2 / 2], 1e-4);
});

test("a mass on the boundary gives Steklov's eigenvalues", async () => {
  const eigenvalues = { count: 5, mass: { integral: "u*v", over: "cut" } };
  expectNear(await spectrumOf(disc({ boundary: {}, eigenvalues })), [0, 1, 1, 2, 2], 1e-7);
});

test("a mode has unit mass and its own shape, in the snapshot", async () => {
  let snapshot;
  const spec = square({
    mesh: {
      box: [
        [0, 2],
        [0, 1],
      ],
      cells: [12, 2],
    },
    eigenvalues: { count: 2 },
  });
  await runCase(spec, { onProgress: (_, frame) => (snapshot = frame.snapshot()) });
  const [{ points, fields }] = snapshot.regions;
  const { values } = fields.find(({ name }) => name === "mode.2.u");
  const misses = values.map((value, i) =>
    Math.abs(Math.abs(value) - Math.abs(Math.cos((Math.PI * points[2 * i]) / 2))),
  );
  expect(Math.max(...misses)).toBeLessThan(2e-3);
});

test("a solid's density is not in the default mass, and a warning says so", async () => {
  const physics = { young: 2.6, poisson: 0.3, density: 4 };
  const solid = (mass) => disc({ problem: "elasticity", physics, eigenvalues: { count: 1, mass } });
  expect((await runCase(solid())).warnings.join()).toMatch(/without the density/);
  expectNear(await spectrumOf(solid("density*dot(u, v)")), [12.622615 / 4], 2e-3);
});

test.each([
  [{ eigenvalues: { count: 0 } }, /^eigenvalues.count: /],
  [{ eigenvalues: { mass: "u*u" } }, /^eigenvalues.mass: each product/],
  [{ eigenvalues: { mass: { over: "cut" } } }, /^eigenvalues.mass: give either/],
  [{ eigenvalues: {}, problem: "transport", time: { step: 1, end: 1 } }, /^eigenvalues: .*"time"/],
  [{ eigenvalues: {}, report: ["conditionNumber"] }, /conditionNumber does not work/],
])("%j is refused", async (more, message) => expect(await refusal(disc(more))).toMatch(message));

test("a mesh with too few modes says how many it has", () =>
  expect(runCase(square({ mesh: unitSquare(1), eigenvalues: { count: 12 } }))).rejects.toThrow(
    /Only 9 of the 12/,
  ));
