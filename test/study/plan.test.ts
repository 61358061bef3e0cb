import { describe, expect, test } from "vitest";
import { planChecks } from "../../src/study/checks.js";
import { gatherStudy } from "../../src/study/gather.js";
import { planStudy, runsToSolve } from "../../src/study/plan.js";
import { deviation, referenceErrors } from "../../src/study/reference.js";
import { runCase } from "../../src/study/run.js";
import { readStudy } from "../../src/study/schema.js";
import { problems } from "./toys.js";

const base = { problem: "power", let: { k: 1 }, order: "k + 1", expect: { error: { max: 0 } } };
const plan = (keys) => planStudy(readStudy({ case: "toy", ...keys }), base, { problems });

async function study(keys, isFailed = () => false) {
  const planned = plan(keys);
  const outcomes = runsToSolve(planned).map(async ({ set, resolved }) =>
    isFailed(set)
      ? { folder: "", error: "diverged" }
      : { folder: "", result: await runCase(resolved.spec, { problems }) },
  );
  return gatherStudy(planned, await Promise.all(outcomes));
}

describe("planning", () => {
  test("forms a product, with the last key changing fastest", async () => {
    const { runs, verdicts } = await study({
      set: { "mesh.h": 2 },
      vary: { order: [1, 3], scale: [1, 10] },
    });
    expect(runs.map(({ metrics }) => metrics.error)).toEqual([2, 20, 8, 80]);
    expect(runs[1].set).toEqual({ order: 1, scale: 10 });
    expect(verdicts).toEqual([]);
  });

  test("moves paired keys together, and lets a variant set several", async () => {
    const method = { plain: {}, big: { scale: 10, title: "Big" } };
    const { runs } = await study({
      vary: { order: [1, 2], method, "mesh.h": [3, 5] },
      paired: ["order", "mesh.h"],
    });
    expect(runs.map(({ metrics }) => metrics.error)).toEqual([3, 30, 25, 250]);
    expect(runs[3].set).toEqual({ order: 2, "mesh.h": 5, method: "big" });
  });

  const many = Array.from({ length: 200 }, (_, i) => i);
  const vary = { order: [1, 2] };
  test.each([
    [{ vary: { ordr: [1] } }, ["vary", "ordr", 0], /did you mean "order"/],
    [{ vary: { order: [1, true] } }, ["vary", "order", 1], /number or a formula/],
    [{ vary: { order: [1, 1] } }, ["vary", "order", 1], /listed twice/],
    [{ vary: { "let.K": [1, 2] } }, ["vary", "let.K", 0], /no formula uses/],
    [{ vary: { order: [] } }, ["vary", "order"], /at least 1/],
    [{ vary: { m: { a: { scal: 1 } } } }, ["vary", "m", "a", "scal"], /"scale"/],
    [{ vary: { "mesh.h": [1, 2], mesh: [{}] } }, ["vary", "mesh", 0], /replaces the varied/],
    [{ vary: { order: many, scale: many } }, ["vary"], /40000 runs.*limit/],
    [{ vary: { ...vary, scale: [1] }, paired: ["order", "scale"] }, ["vary", "scale"], /as many/],
    [{ set: { scal: null } }, ["set", "scal"], /"scale"/],
    [{ converge: { levels: 2, in: "time" } }, ["case"], /steady/],
    [{ expect: [{ rate: "error", min: 1 }] }, ["expect", 0, "rate"], /converge/],
    [{ expect: [{ metric: "eror", min: 1 }] }, ["expect", 0, "metric"], /"error"/],
    [{ expect: [{ metirc: "error", min: 1 }] }, ["expect", 0, "metirc"], /"metric"/],
    [
      { vary, expect: [{ metric: "error", where: { order: 3 }, min: 1 }] },
      ["expect", 0, "where", "order"],
      /no run/,
    ],
    [
      { vary, expect: [{ ratio: "error", of: { order: 1 }, to: { order: 1 }, min: 1 }] },
      ["expect", 0, "to"],
      /other than/,
    ],
  ])("refuses study %#, at the place of its fault", (keys, path, message) => {
    const fault = expect.objectContaining({ path, message: expect.stringMatching(message) });
    expect(() => planChecks(plan(keys))).toThrow(fault);
  });
});

describe("rates and expectations", () => {
  const refined = { vary: { "let.k": [1, 2] }, converge: { levels: 3 } };

  test("observes the order of each series against its cell size", async () => {
    const { runs, axes, verdicts } = await study({
      ...refined,
      expect: [{ rate: "error", value: "k + 1", tolerance: 1e-12 }],
    });
    expect(axes).toEqual(["let.k", "level"]);
    expect(runs.map(({ size }) => size)).toEqual([0.5, 0.25, 0.125, 0.5, 0.25, 0.125]);
    const rates = runs.map(({ rates }) => rates?.error.toFixed(9));
    expect(rates.map(Number)).toEqual([NaN, 2, 2, NaN, 3, 3]);
    expect(verdicts.map(({ verdict }) => verdict)).toEqual(["met", "met"]);
  });

  test("takes rates along a varied key that does not halve", async () => {
    const { runs } = await study({ vary: { "mesh.h": [0.9, 0.3] }, converge: { along: "mesh.h" } });
    expect(runs[1].rates.error).toBeCloseTo(2, 12);
  });

  test("bounds values, ratios and spreads", async () => {
    const { verdicts } = await study({
      vary: { scale: [1, 20, 5], order: [1, 2] },
      expect: [
        { metric: "error", where: { scale: [1, 5], order: 1 }, max: 1 },
        { ratio: "error", of: { scale: 20 }, to: { scale: 5 }, min: 4 },
        { spread: "error", along: "scale", where: { order: 2 }, max: 10 },
      ],
    });
    expect(verdicts.map(({ ours, verdict }) => `${ours} ${verdict}`)).toEqual([
      "0.5 met",
      "2.5 missed",
      "4 met",
      "4 met",
      "20 missed",
    ]);
  });

  test("misses what a failed run leaves open, and keeps the rest", async () => {
    const keys = {
      ...refined,
      expect: [
        { rate: "error", min: 1 },
        { spread: "error", along: "level", min: 1 },
      ],
    };
    const { runs, verdicts } = await study(keys, (set) => set["let.k"] === 1 && set.level === 2);
    expect(runs[2]).toMatchObject({ status: "failed", error: "diverged", metrics: {} });
    expect(verdicts.map(({ verdict }) => verdict)).toEqual(["missed", "met", "missed", "met"]);
  });
});

describe("a reference run", () => {
  const reference = { set: { "mesh.h": 0.1 }, of: ["error"] };

  test("gives each run the size of its difference, and is no row", async () => {
    const result = await study({ set: { order: 1 }, vary: { "mesh.h": [0.5, 0.05] }, reference });
    expect(result.runs.map(({ metrics }) => metrics["error.error"])).toEqual([0.4, 0.05]);
    expect(result.reference.metrics.error).toBe(0.1);
  });

  test("is interpolated in time, and compared only within the window and its own span", () => {
    const signals = (times, values) => ({
      metrics: {},
      history: { times, metrics: new Map([["f", values]]) },
    });
    const [run, fine] = [signals([1, 2, 3, 4], [9, 23, 26, 9]), signals([1.5, 3.5], [15, 35])];
    expect(referenceErrors(run, fine, ["f"])["error.f"]).toBeCloseTo(Math.sqrt(12.5), 12);
    expect(referenceErrors(run, fine, ["f"], [0, 2])).toEqual({ "error.f": 3, "error.f.max": 3 });
    expect(referenceErrors(run, fine, ["f"])["error.f.max"]).toBe(4);
    expect([...deviation(run.history, fine.history, "f").values]).toEqual([3, -4]);
    expect(referenceErrors(run, fine, ["f"], [5, 6])).toEqual({});
  });

  test("must have the metrics that are compared", () => {
    expect(() => plan({ reference: { ...reference, of: ["eror"] } })).toThrow(/"error"/);
  });
});

test.each([
  [{ from: -0.1, to: 0.2, count: 4 }, [-0.1, 0, 0.1, 0.2]],
  [{ from: 1, to: 1e-12, count: 5, log: true }, [1, 1e-3, 1e-6, 1e-9, 1e-12]],
])("varies over the range %j", (scale, values) => {
  expect(plan({ vary: { scale } }).runs.map(({ set }) => set.scale)).toEqual(values);
});

test.each([
  [{ vary: { scale: { from: 0, to: 1, count: 3, log: true } } }, /same sign/],
  [{ vary: { scale: { from: 0, to: 1 } } }, /count/],
  [{ vary: { scale: [1] }, reference: { set: {}, of: ["error"], per: ["scael"] } }, /"scale"/],
  [{ vary: { method: { swept: {} } }, styles: { swpet: {} } }, /did you mean "swept"/],
  [{ tables: [{ columns: "error*hh^2" }] }, /"hh" is not a metric/],
  [{ tables: [{ columns: "error*" }] }, /expected|ends/],
])("refuses %j", (keys, message) => {
  expect(() => plan(keys)).toThrow(message);
});
