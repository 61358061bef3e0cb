import { expect, it } from "vitest";
import { runCase } from "../../src/study/run.js";

const mesh = {
  box: [
    [0, 1],
    [0, 1],
  ],
  cells: 4,
};
/** The cut leaves a fifth of its column of cells: 0.04 of one triangle in each square, and 0.36 of the other. */
const strip = {
  problem: "poisson",
  mesh,
  element: { order: 1 },
  domain: "3*(x - 0.55)",
  exact: { u: "sin(2*x + y)" },
};
const metricsOf = async (data) => (await runCase(data)).metrics;

it("gives a flow the same numbers with three quarters of its default penalty typed as a term", async () => {
  const flow = {
    problem: "stokes",
    mesh,
    geometry: { method: "linear" },
    domain: "x + y/3 - 0.7 - t/2",
    physics: { viscosity: 0.01 },
    exact: { u: ["sin(y + t)", "cos(x)"], p: "x*y" },
    time: { step: 0.05, end: 0.1 },
  };
  const usual = await runCase(flow);
  const { velocity } = usual.case.stabilization.ghost;
  const typed = await metricsOf({
    ...flow,
    stabilization: { ghost: { velocity: `5*dt*(${velocity})` } },
    terms: {
      ghost: {
        integral: `(${velocity})*(7.5*k*dt)/h^2*dot(jump(u), jump(v))`,
        over: "ghostPatches",
      },
    },
  });
  for (const name of ["error.u.H1", "error.p.L2"])
    expect(typed[name] / usual.metrics[name]).toBeCloseTo(1, 6);
});

it("measures the cut, the penalty's seminorm, maxima and a scaled condition number", async () => {
  const metrics = await metricsOf({
    ...strip,
    exact: { u: "x - y" },
    report: ["conditionNumber", "smallestCut", "ghostFacets"],
    measure: {
      area: { integral: "cutFraction", over: "activeCells" },
      depth: { integral: "distance" },
      patches: { integral: "1", over: "ghostPatches" },
      slivers: { integral: "cutFraction < 0.1", over: "ghostPatches" },
      seminorm: { integral: "jump(u)^2/h^2", over: "ghostPatches" },
      top: { max: "u" },
      low: { max: "u - 5", over: "activeCells" },
      wall: { max: "dn(u)", over: "cut" },
      scaled: { value: "conditionNumber*h^2" },
    },
  });
  const expected = {
    area: 0.55,
    depth: -(0.55 ** 2) / 2,
    smallestCut: 0.04,
    // Four diagonals, three edges between the squares, and four to the column before.
    ghostFacets: 11,
    patches: 11 / 16,
    slivers: 7 / 16,
    seminorm: 0,
    top: 0.55,
    low: -4.25,
    wall: 1,
    scaled: metrics.conditionNumber / 16,
  };
  for (const [name, value] of Object.entries(expected))
    expect([name, metrics[name]]).toEqual([name, expect.closeTo(value, 7)]);
});

it("lets a weight use the cut, and a formula choose the facets", async () => {
  const withGhost = (ghost) =>
    metricsOf({ ...strip, report: ["ghostFacets"], stabilization: { ghost } });
  const band = await withGhost({ facets: "band" });
  for (const [ghost, same] of [
    [{ facets: { where: -1 } }, await withGhost({ facets: "global" })],
    [{ facets: { where: "abs(distance - 0.04) - 0.1" } }, band],
    [{ facets: { where: "(cutFraction - 0.001)*(cutFraction - 0.9)" } }, band],
    [{ weight: "cutFraction + distance" }, await withGhost({ weight: "x - 0.55 + cutFraction" })],
  ]) {
    const metrics = await withGhost(ghost);
    expect([metrics.ghostFacets, metrics["error.u.L2"]]).toEqual([
      same.ghostFacets,
      expect.closeTo(same["error.u.L2"], 10),
    ]);
  }
});

it("keeps a moving domain exact on facets that follow it by a formula", async () => {
  const metrics = await metricsOf({
    ...strip,
    problem: "transport",
    mesh: { ...mesh, cells: 8 },
    domain: "x - 0.3 - t",
    exact: { u: "x + y + t" },
    time: { step: 0.05, end: 0.4 },
    stabilization: { ghost: { facets: { where: "abs(distance) - 2*dt - h" } } },
    measure: { depth: { integral: "distance" } },
  });
  expect(metrics["error.u.LinfL2"]).toBeLessThan(1e-9);
  expect(metrics.depth).toBeCloseTo(-(0.7 ** 2) / 2, 10);
});
