import { expect, test } from "vitest";
import { restoreSolution, runCase } from "../../src/study/run.js";
import { checkpointOf, metricsOf, refusal } from "./helpers.js";

const strip = (changes = {}, crack = {}) => ({
  problem: "elasticity",
  mesh: {
    box: [
      [0, 1],
      [-2, 2],
    ],
    h: 0.25,
  },
  physics: { young: 1, poisson: 0.3 },
  crack: {
    path: [
      [0, 0],
      [0.5, 0],
    ],
    ...crack,
  },
  boundary: { top: { neumann: [0, 1] }, bottom: { neumann: [0, -1] } },
  ...changes,
});

// Each load leaves the uncracked strip a tension of 1 across the crack's line, and so has the same K.
test.each([
  ["a pressure on its faces", { boundary: { crack: { pressure: 1 } } }, {}],
  [
    "its weight",
    {
      physics: { young: 1, poisson: 0.3, gravity: [0, -0.5] },
      boundary: { top: { neumann: [0, 2] } },
    },
    {},
  ],
  ["a tension, with tiny cells at the tip", {}, { h: 1e-7 }],
])("an edge crack has the handbook's KI under %s", async (_, changes, crack) => {
  const { KI } = await metricsOf(strip(changes, crack));
  expect(KI / (2.8246 * Math.sqrt(Math.PI / 2))).toBeCloseTo(1, 2);
});

test("loads on the faces give Griffith's factors in both modes", async () => {
  const { KI, KII } = await metricsOf(
    strip(
      {
        mesh: {
          box: [
            [-50, 50],
            [-50, 50],
          ],
          h: 20,
        },
        boundary: { crack: { neumann: "-n + 2*[0, n.x]" } },
      },
      {
        path: [
          [0, 0.5],
          [0, -0.5],
        ],
      },
    ),
  );
  for (const share of [KI, KII / 2])
    expect(Math.abs(share / Math.sqrt(Math.PI / 2) - 1)).toBeLessThan(1.5e-3);
});

test("an arc within a wide plate has Muskhelishvili's factors, in any units and place", async () => {
  const [radius, angle, load] = [0.002, Math.PI / 4, 1e8];
  const path = Array.from({ length: 11 }, (_, i) => angle * (i / 5 - 1) + 1).map((at) => [
    3 + radius * Math.cos(at),
    -2 + radius * Math.sin(at),
  ]);
  const { KI, KII } = await metricsOf({
    problem: "elasticity",
    mesh: {
      box: [
        [2.9, 3.1],
        [-2.1, -1.9],
      ],
      h: 0.05,
    },
    physics: { young: 2e11, poisson: 0.3, plane: "stress" },
    crack: { path },
    boundary: { box: { pressure: -load } },
  });
  const size =
    (load * Math.sqrt(Math.PI * radius * Math.sin(angle))) / (1 + Math.sin(angle / 2) ** 2);
  expect(KI / (size * Math.cos(angle / 2))).toBeCloseTo(1, 2);
  expect(KII / (size * Math.sin(angle / 2))).toBeCloseTo(1, 2);
});

test("a slanting crack turns across the load, runs into the far side, and resumes", async () => {
  const spec = strip(
    {},
    {
      path: [
        [0, -0.3],
        [0.4, 0],
      ],
      grow: { length: 0.25, steps: 9 },
    },
  );
  let stored;
  const run = await runCase(spec, { onProgress: (_, frame) => (stored = frame.stored()) });
  expect(run.stopped.message).toMatch(/run into the boundary near \(1, /);
  expect(run.warnings).toEqual([]);
  expect(run.metrics["tip.x"]).toBeCloseTo(0.975, 2);
  expect(Math.abs(run.metrics["tip.y"])).toBeLessThan(0.05);
  expect(restoreSolution(spec, {}, stored).vector).toBe(stored.vector);

  const shorter = { ...spec, crack: { ...spec.crack, grow: { length: 0.25, steps: 1 } } };
  const resumed = await runCase(spec, { resume: await checkpointOf(shorter, 1) });
  expect(resumed.history.rows).toEqual(run.history.rows);
});

test.each([
  [
    {},
    {
      path: [
        [0.5, 0],
        [0, 0],
      ],
    },
    /^crack.path: the tip \(0, 0\) lies on the boundary/,
  ],
  [
    {},
    {
      path: [
        [0, 0],
        [0.5, 0],
        [0.6, 0.2],
        [0.3, 0.3],
        [0.3, -0.3],
      ],
    },
    /crosses itself/,
  ],
  [{ time: { step: 1, end: 2 } }, { grow: { length: 0.1, steps: 1 } }, /does not work with time/],
  [{ boundary: { crack: { dirichlet: 0 } } }, {}, /^boundary.crack: the faces/],
  [{ terms: { heat: { integral: "div(v)" } } }, {}, /^terms.heat: KI and KII would leave/],
])("%j with the crack %j is refused", async (changes, crack, message) => {
  expect(await refusal(strip(changes, crack))).toMatch(message);
});
