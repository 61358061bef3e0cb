import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { quadratureSites } from "../../src/fem/boundary-sites.js";
import { readTable } from "../../src/io/data-files.js";
import { runIntoFolder } from "../../src/io/stored-run.js";
import { storedTruth } from "../../src/io/vtk.js";
import { boxMesh } from "../../src/mesh/box.js";
import { boundaryFacets } from "../../src/mesh/sets.js";
import { fitAlongBoundary, placeOnBoundary } from "../../src/fem/boundary-samples.js";
import { resolveCase } from "../../src/study/resolve.js";
import { inspectCase, runCase } from "../../src/study/run.js";
import { scratchFolder } from "../io/scratch.js";
import { shipped, unitCube, unitSquare, withCells } from "./helpers.js";

// u = log(r/0.2) vanishes on a circle round (0.55, 0.45).
const circle = {
  problem: "bernoulli",
  let: { r: "hypot(x - 0.55, y - 0.45)" },
  mesh: unitSquare(20),
  element: { order: 1 },
  domain: "0.15 - hypot(x - 0.45, y - 0.5)",
  truth: "0.2 - r",
  data: { dirichlet: "log(r/0.2)", neumann: "dot(grad(log(r)), n)" },
};
const withData = (data) => ({ ...circle, data: { ...circle.data, ...data } });
const costsOf = ({ history }) => history.rows.map((row) => row[1]);

/** Rows of x, y, u and its flux, unevenly spaced and out of order, with the corners among them. */
function measurements(count) {
  const places = Array.from({ length: count }, (_, i) => 4 * ((i * 0.618034) % 1) ** 1.3);
  return [...places, 1, 2, 3].map((place) => {
    const [side, s] = [Math.floor(place), place % 1];
    const [x, y, nx, ny] = [
      [s, 0, 0, -1],
      [1, s, 1, 0],
      [1 - s, 1, 0, 1],
      [0, 1 - s, -1, 0],
    ][side];
    const r = Math.hypot(x - 0.55, y - 0.45);
    return [x, y, Math.log(r / 0.2), ((x - 0.55) * nx + (y - 0.45) * ny) / r ** 2];
  });
}
const reading = (columns, rows) => ({ files: { table: () => ({ columns, rows }) } });

describe("Gauss–Newton", () => {
  test("finds a circle, never raises the cost, and never reads the truth", async () => {
    const run = await runCase(circle);
    expect(run.stopped).toMatchObject({ reason: "tolerance", converged: true });
    expect(run.metrics.distance).toBeLessThan(0.01);
    expect(run.metrics.iterations).toBeLessThan(8);
    expect(costsOf(run)).toEqual(costsOf(run).toSorted((a, b) => b - a));
    const misled = await runCase({ ...circle, truth: "0.1 - hypot(x - 0.55, y - 0.45)" });
    expect(costsOf(misled)).toEqual(costsOf(run));
    expect(misled.metrics.distance).toBeCloseTo(0.1, 1.8);
  });

  test("gives the same result in millimetres, and from a level set that is no distance", async () => {
    const metres = await runCase(circle);
    const millimetres = await runCase({
      ...circle,
      let: { r: "hypot(x - 550, y - 450)/1000" },
      mesh: {
        box: [
          [0, 1000],
          [0, 1000],
        ],
        cells: 20,
      },
      domain: "1000*(150^2 - (x - 450)^2 - (y - 500)^2)",
    });
    expect(millimetres.metrics.iterations).toBe(metres.metrics.iterations);
    expect(millimetres.metrics.distance / 1000 / metres.metrics.distance).toBeCloseTo(1, 1);
  });

  test("is far more accurate at order 2, with data computed from the truth", async () => {
    const { metrics } = await runCase({
      ...withData({ dirichlet: { cells: 40 } }),
      element: { order: 2 },
    });
    expect(metrics.distance).toBeLessThan(0.003);
  });

  test("finds an off-centre ball", async () => {
    const { metrics } = await runCase(withCells(shipped("bernoulli-ball"), 8));
    expect(metrics.holes).toBe(1);
    expect(metrics.distance).toBeLessThan(0.05);
  });

  test.each([
    ["merge", 1],
    ["split", 2],
  ])("the %s ends with %i hole(s)", async (name, holes) => {
    const spec = withCells(shipped(`bernoulli-${name}`), 40);
    const data = { ...spec.data, dirichlet: { cells: 70 } };
    const { history, metrics } = await runCase({ ...spec, data, optimize: { iterations: 3 } });
    expect([history.rows[0][history.columns.indexOf("holes")], metrics.holes]).toEqual([
      3 - holes,
      holes,
    ]);
  });

  test("stops at the level of the noise", async () => {
    const { stopped, metrics } = await runCase(withData({ noise: 0.02, seed: 5 }));
    // The mean of log²(r/0.2) over the boundary is 1.137, and J = 4·mean/(2h).
    expect(metrics.cost / (0.02 ** 2 * 1.137 * 40)).toBeCloseTo(1.1, 0.5);
    expect(stopped.reason).toBe("noise");
    expect(metrics.distance).toBeLessThan(0.025);
  });
});

describe("the gradient method", () => {
  test.each(["continuous", "discrete", "boundary"])(
    "finds a circle by the %s derivative",
    async (derivative) => {
      const optimize = { method: "gradient", derivative, tolerance: 5e-3 };
      const { metrics } = await runCase({ ...circle, optimize });
      expect(metrics.iterations).toBeLessThan(25);
      expect(metrics.distance).toBeLessThan(0.025);
    },
  );
});

test("the misfit is a cost like any other: L-BFGS finds the circle, and the Taylor test passes", async () => {
  const spec = { ...circle, mesh: unitSquare(12), element: { order: 2 } };
  const { metrics, stopped } = await runCase({ ...spec, optimize: { method: "lbfgs" } });
  expect(stopped.converged).toBe(true);
  expect(metrics.distance).toBeLessThan(0.02);
  const checked = await runCase({ ...spec, optimize: { check: true } });
  expect(checked.metrics["taylor.order"]).toBeCloseTo(2, 0);
  expect(checked.metrics["taylor.error"]).toBeLessThan(0.02);
});

describe("stopping short", () => {
  test("says that it reached the cap", async () => {
    const { stopped, warnings } = await runCase({ ...circle, optimize: { iterations: 1 } });
    expect(stopped).toMatchObject({ reason: "iterations", converged: false });
    expect(warnings).toEqual([expect.stringContaining("cap of 1 iteration")]);
  });

  test.each([
    ["stalled", {}],
    ["vanished", { dirichlet: "log(r/1e-9)" }],
    ["box", { dirichlet: 0 }],
  ])("names the reason: %s", async (reason, data) => {
    const spec = withCells(withData(data), 12);
    const { stopped } = await runCase({ ...spec, optimize: { tolerance: 1e-14 } });
    expect(stopped).toMatchObject({ reason, converged: false });
  });
});

describe("data from a file", () => {
  test("may come in any order and at any spacing", async () => {
    const rows = measurements(90).map(([x, y, u, flux]) => [flux, y, u, x]);
    const { metrics } = await runCase(
      { ...circle, data: { file: "data.csv" } },
      reading(["Flux", "Y (m)", "u", "x"], rows),
    );
    expect(metrics.distance).toBeLessThan(0.01);
  });

  test("give the cost that the formula gives", async () => {
    const start = { optimize: { iterations: 0 } };
    const rows = measurements(400).map((row) => row.slice(0, 3));
    const fromFile = await runCase(
      { ...withData({ dirichlet: { file: "u.csv" } }), ...start },
      reading(["x", "y", "volts"], rows),
    );
    expect(
      fromFile.metrics.cost / (await runCase({ ...circle, ...start })).metrics.cost,
    ).toBeCloseTo(1, 2);
  });

  test("a flux that is quadratic on each side of a cube is recovered", () => {
    const mesh = boxMesh(unitCube([3, 3, 3]));
    const fluxAt = ({ points, normals, weights }) =>
      weights.map(
        (_, i) =>
          points[3 * i] ** 2 + points[3 * i + 1] * points[3 * i + 2] + 5 * normals[3 * i + 1],
      );
    const given = quadratureSites(boundaryFacets(mesh), 2);
    const sites = quadratureSites(boundaryFacets(mesh), 4);
    const fitted = fitAlongBoundary(
      placeOnBoundary(mesh, given.points, expect.unreachable),
      fluxAt(given),
      sites,
    );
    fluxAt(sites).forEach((flux, i) => expect(fitted[i]).toBeCloseTo(flux, 3));
  });

  test.each([
    [
      ["x", "y", "u", "flux"],
      [...measurements(40), [0.5, 0.5, 0, 0]],
      /row 44 .* not on the boundary/,
    ],
    [["x", "y", "a", "b"], measurements(40), /needs the columns x, y, dirichlet, neumann/],
    [["x", "y", "u", "flux"], measurements(40).filter(([x]) => x > 0), /no flux on the side/],
  ])("are refused with the reason", async (columns, rows, message) => {
    await expect(
      runCase({ ...circle, data: { file: "data.csv" } }, reading(columns, rows)),
    ).rejects.toThrow(message);
  });
});

describe("a run's folder", () => {
  const run = (input, dir, options) =>
    runIntoFolder({ spec: resolveCase(input).spec, files: new Map() }, dir, options);

  test.each(["gauss-newton", "gradient"])(
    "%s goes on from the cap as if it had not stopped",
    async (method) => {
      const upTo = (iterations) => ({
        ...withData({ noise: 1e-3 }),
        optimize: { method, iterations },
      });
      const [dir, whole] = [scratchFolder(), await runCase(upTo(3))];
      await run(upTo(1), dir);
      await run(upTo(3), dir, { resume: true });
      const again = await run(upTo(3), dir, { resume: true });
      expect([again.stopped, again.warnings]).toEqual([whole.stopped, whole.warnings]);
      const { rows } = readTable(join(dir, "history.csv"));
      expect(rows.map((row, i) => row[1] / costsOf(whole)[i])).toEqual(
        Array(4).fill(expect.closeTo(1, 7)),
      );
    },
  );

  test("holds the boundary in order, and leaves another's file of that name alone", async () => {
    const dir = scratchFolder();
    const file = join(dir, "boundary.csv");
    await run(circle, dir);
    const { columns, rows } = readTable(file);
    const gaps = rows.map(([x, y], i) => Math.hypot(x - rows.at(i - 1)[0], y - rows.at(i - 1)[1]));
    expect(columns).toEqual(["x", "y", "hole"]);
    expect(gaps.reduce((a, b) => a + b) / (2 * Math.PI * 0.2)).toBeCloseTo(1, 1.5);
    expect(storedTruth(dir).cells.length).toBeGreaterThan(50);
    await run(shipped("poisson-disc"), dir);
    expect([existsSync(file), storedTruth(dir)]).toEqual([false, undefined]);
    writeFileSync(file, "x,y,u\n");
    await run(shipped("poisson-disc"), dir);
    await expect(run(circle, dir)).rejects.toThrow(/boundary.csv is not from cutfem/);
    expect(readFileSync(file, "utf8")).toBe("x,y,u\n");
  });
});

test.each([
  [{ domain: "r - 0.1" }, ["domain"], /positive in the holes/],
  [{ domain: "0.5 - r" }, ["domain"], /reaches the box/],
  [{ domain: "-1" }, ["domain"], /no hole/],
  [{ domain: "0.01 - hypot(x - 0.52, y - 0.53)" }, ["domain"], /between the nodes/],
  [{ data: { dirichlet: 1 } }, ["data"], /give neumann/],
  [{ data: { dirichlet: "log(x - 0.5)", neumann: 1 } }, ["data", "dirichlet"], /not a finite/],
  [
    { truth: null, data: { dirichlet: { cells: 50 }, neumann: 1 } },
    ["data", "dirichlet", "cells"],
    /add "truth"/,
  ],
  [
    { data: { dirichlet: { cells: 1e5 }, neumann: 1 } },
    ["data", "dirichlet", "cells"],
    /limits.cells/,
  ],
  [{ geometry: { method: "isoparametric" } }, ["geometry", "method"], /isoparametric/],
  [{ terms: { sink: { integral: "u*v" } } }, ["terms"], /no extra terms/],
  [
    {
      optimize: { method: "gradient", derivative: "discrete" },
      stabilization: { ghost: { form: "direct" } },
    },
    ["stabilization", "ghost", "form"],
    /derivative-jump/,
  ],
])("check refuses %j", (change, path, message) => {
  expect(() => inspectCase({ ...circle, ...change })).toThrow(
    expect.objectContaining({ path, message: expect.stringMatching(message) }),
  );
});

test("a run that is interrupted goes on to the same result", async () => {
  let resume;
  const onProgress = (progress, frame) => {
    if (progress.step === 2) resume = structuredClone({ progress, state: frame.save() });
  };
  const whole = await runCase(circle, { onProgress });
  const resumed = await runCase(circle, { resume });
  expect(costsOf(resumed).map((cost, i) => cost / costsOf(whole)[i])).toEqual(
    costsOf(whole).map(() => expect.closeTo(1, 6)),
  );
});
