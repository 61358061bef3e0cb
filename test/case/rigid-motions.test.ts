import { expect, test } from "vitest";
import { metricsOf, refusal, unitCube, unitSquare } from "./helpers.js";

const stokes = { problem: "stokes", mesh: unitSquare(6) };
const channel = { ...stokes, boundary: { left: "outflow", right: "outflow", box: "slip" } };
const disc = { ...stokes, domain: "hypot(x - 0.45, y - 0.5) - 0.4", boundary: { cut: "slip" } };
const open = { cut: "slip", box: "outflow" };
const sector = { ...stokes, domain: "abs(hypot(x, y) - 0.6) - 0.3" };
const time = { step: 0.1, end: 0.2 };
const solid = { young: 1, poisson: 0.3 };

test.each([
  ["a channel", channel, /slide along \(1, 0\).*dirichlet condition, or add "time"/],
  [
    "a slanted channel",
    { ...stokes, problem: "navier-stokes", domain: "abs(y - 0.75*x - 0.1) - 0.2", boundary: open },
    /slide along \(0.8, 0.6\)/,
  ],
  ["a disc", disc, /turn about \(0.45, 0.5\)/],
  [
    "a disc made of chords",
    { ...disc, geometry: { method: "linear" } },
    /turn about \(0.45, 0.5\)/,
  ],
  ["a bend with free ends", { ...sector, boundary: { cut: "slip" } }, /turn about \(0, 0\)/],
  [
    "a disc beside a part that is held",
    {
      ...stokes,
      domain: { union: ["hypot(x - 0.7, y - 0.5) - 0.25", "x - 0.1"] },
      boundary: { cut: "slip", box: { dirichlet: 0 } },
    },
    /turn about \(0.7, 0.5\)/,
  ],
  [
    "a round pipe with a lid",
    {
      ...stokes,
      mesh: unitCube(1),
      domain: "hypot(x - 0.45, y - 0.5) - 0.4",
      boundary: { ...open, back: "slip" },
    },
    /turn about the axis along \(0, 0, 1\) through \(0.45, 0.5, /,
  ],
  ["a start from Stokes flow", { ...channel, time, initial: "stokes" }, /slide.*initial.u/],
  [
    "two fluids, which have no inertia",
    { ...channel, problem: "two-phase-stokes", interface: "y - 0.4", time },
    /slide along \(1, 0\)/,
  ],
  [
    "a solid on one row of rollers",
    {
      ...stokes,
      problem: "two-phase-elasticity",
      interface: "y - 0.4",
      physics: { inside: solid, outside: solid },
      boundary: { left: "slip" },
    },
    /slide along \(0, 1\)/,
  ],
])("slip walls do not hold %s", async (_, spec, motion) => {
  const message = await refusal(spec);
  expect(message).toMatch(/^boundary: the slip walls leave/);
  expect(message).toMatch(motion);
});

test.each([
  ["inertia", { time }, 0.2],
  ["a friction term", { terms: { friction: { integral: "4*dot(u, v)" } } }, 0.25],
])("%s holds the flow in a channel", async (_, more, expected) => {
  const measure = { flow: { integral: "u.x" } };
  const { flow } = await metricsOf({ ...channel, physics: { force: [1, 0] }, measure, ...more });
  expect(flow).toBeCloseTo(expected, 8);
});

test.each([
  ["a box", { ...stokes, boundary: { box: "slip" } }],
  ["an ellipse", { ...disc, domain: "hypot(x - 0.5, 1.1*(y - 0.5)) - 0.4" }],
  ["a bend whose outflows resist a rotation", { ...sector, boundary: open }],
])("slip walls hold %s", async (_, spec) => {
  // The force does work on every rotation, so one that is left free has no bound.
  const [physics, measure] = [{ force: ["-y", "x"] }, { energy: { integral: "dot(u, u)" } }];
  const energyOn = async (cells) =>
    (await metricsOf({ ...spec, mesh: unitSquare(cells), physics, measure })).energy;
  expect((await energyOn(8)) / (await energyOn(12))).toBeCloseTo(1, 1);
});
