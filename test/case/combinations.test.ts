// Every combination of stabilization options: those that are allowed pass a patch test, since the
// solutions are quadratic and the cuts straight, and the others are refused under the key at fault.
import { describe, expect, test } from "vitest";
import { ghostFacetChoices } from "../../src/methods/extension/extension.js";
import { ghostForms } from "../../src/methods/ghost-penalty.js";
import { impositionChoices } from "../../src/methods/imposition.js";
import { fluxWeightChoices } from "../../src/methods/interface-coupling.js";
import { metricsOf, refusal, unitSquare } from "./helpers.js";

const line = "x + 0.3*y - 0.71";
const scalar = { u: "x^2 + 3*x*y - y" };
const fluid = { u: ["x^2 + y", "-2*x*y"], p: "x - 2*y" };
const sides = (inside, outside) => ({ interface: line, exact: { inside, outside } });
const moving = { domain: `${line} - t`, time: { scheme: "bdf1", step: 0.1, end: 0.1 } };
const cases = {
  poisson: { domain: line, exact: scalar },
  transport: { ...moving, physics: { velocity: [1, 2] }, exact: { u: `${scalar.u} + t*x` } },
  stokes: { domain: line, exact: fluid },
  "navier-stokes": { ...moving, exact: fluid, solver: { tolerance: 1e-11 } },
  "two-phase-poisson": {
    ...sides(scalar, { u: "y^2 - x" }),
    physics: { inside: { diffusion: 7 } },
  },
  "two-phase-elasticity": {
    ...sides({ u: fluid.u }, { u: ["y^2", "x"] }),
    physics: { inside: { young: 5, poisson: 0.3 }, outside: { young: 1, poisson: 0.2 } },
  },
  "two-phase-stokes": {
    ...sides(fluid, { u: ["y^2", "x"], p: "y" }),
    physics: { inside: { viscosity: 3 } },
  },
  "fictitious-heat": {
    domain: line,
    exact: { u: `${scalar.u} + t*x` },
    time: moving.time,
  },
};

/** The table in the documentation. */
function refusedKey({ problem, time, geometry, stabilization }) {
  const { impose = "nitsche", fluxWeights, ghost = {} } = stabilization;
  const isMultiplier = impose.startsWith("multiplier");
  if (problem === "fictitious-heat")
    return !isMultiplier ? ["impose", impose] : ghost.facets ? ["ghost.facets", "none"] : undefined;
  if (impose === "multiplier-coarse") return ["impose", impose];
  if (time && ghost.facets === "none") return ["ghost.facets", "none"];
  if (time && impose === "multiplier-projection") return ["impose", impose];
  if (isMultiplier && ["volume", "majority"].includes(fluxWeights))
    return ["fluxWeights", fluxWeights];
  if (geometry?.method === "isoparametric" && ghost.form === "derivative-jump")
    return ["ghost.form", ghost.form];
}

async function check(problem, stabilization, more = {}) {
  const spec = { problem, mesh: unitSquare(3), ...cases[problem], stabilization, ...more };
  const [key, name] = refusedKey(spec) ?? [];
  const label = JSON.stringify(stabilization);
  if (key)
    expect(await refusal(spec), label).toMatch(new RegExp(`^stabilization.${key}: .*${name}`));
  else expect((await metricsOf(spec))["error.u.H1"], label).toBeLessThan(1e-7);
}

describe.each([...impositionChoices, "multiplier-coarse"])("%s", (impose) => {
  test.each(Object.keys(cases))("in %s", (problem) => check(problem, { impose }));

  test.each(["poisson", "transport"])("with each ghost penalty in %s", async (problem) => {
    for (const form of ghostForms)
      for (const facets of ghostFacetChoices)
        await check(problem, { impose, ghost: { form, facets } });
  });

  test("with each geometry", async () => {
    for (const method of ["linear", "isoparametric"])
      for (const form of ghostForms)
        await check("poisson", { impose, ghost: { form } }, { geometry: { method } });
  });

  test("with each weight of two materials' fluxes", async () => {
    for (const fluxWeights of fluxWeightChoices)
      await check("two-phase-poisson", { impose, fluxWeights });
  });
});

test.each(["stokes", "two-phase-poisson", "two-phase-elasticity"])(
  "each ghost penalty in %s",
  async (problem) => {
    for (const form of ghostForms)
      for (const facets of ghostFacetChoices) await check(problem, { ghost: { form, facets } });
  },
);

test("fictitious-heat has no ghost penalty", () =>
  check("fictitious-heat", { impose: "multiplier-jump", ghost: { facets: "band" } }));

test.each([
  [
    "transport",
    { time: { ...moving.time, scheme: "midpoint" } },
    /^time.scheme: .*multiplier-jump/,
  ],
  [
    "two-phase-stokes",
    { element: { enrichVelocity: false } },
    /^stabilization.impose: .*enrichVelocity/,
  ],
])("a multiplier in %s is refused with %j", async (problem, more, message) => {
  const stabilization = { impose: "multiplier-jump" };
  const spec = { problem, mesh: unitSquare(3), ...cases[problem], stabilization, ...more };
  expect(await refusal(spec)).toMatch(message);
});
