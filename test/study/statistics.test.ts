import { expect, test } from "vitest";
import { runCase } from "../../src/study/run.js";
import { statisticsMetrics } from "../../src/study/statistics.js";
import { checkpointOf, metricsOf, refusal, shipped, unitSquare } from "../case/helpers.js";

const { PI, sin, cos, sqrt } = Math;

/** Of f, sampled at the steps up to t = 10. */
function statisticsOf(f, window, step = 0.02) {
  const times = Array.from({ length: Math.round(10 / step) }, (_, i) => (i + 1) * step);
  const history = { columns: ["t", "f"], rows: times.map((t) => [t, f(t)]) };
  const entries = Object.entries(statisticsMetrics({ of: ["f"], window }, history));
  return Object.fromEntries(entries.map(([name, value]) => [name.replace(/\.f$/, ""), value]));
}

const near = (value, digits) => expect.closeTo(value, digits);

test("a sine has its closed forms, whatever happens outside the window", () => {
  const f = (t) => (t < 2 || t > 7 ? 50 : 2 + 3 * sin(2 * PI * 0.7 * t));
  expect(statisticsOf(f, [2.111, 2.111 + 3 / 0.7])).toEqual({
    mean: near(2, 5),
    rms: near(sqrt(4 + 9 / 2), 4),
    max: near(5, 5),
    min: near(-1, 5),
    frequency: near(0.7, 5),
  });
});

test("a ramp has its extremes at the window's ends, between steps, and no frequency", () => {
  expect(statisticsOf((t) => t, [1.005, 2.013])).toEqual({
    mean: near(1.509, 12),
    rms: near(sqrt((2.013 ** 3 - 1.005 ** 3) / 3 / 1.008), 4),
    max: near(2.013, 12),
    min: near(1.005, 12),
  });
});

test("a window from 0 begins at the first step", () => {
  expect(statisticsOf((t) => t, [0, 10], 1)).toMatchObject({ mean: 5.5, min: 1, max: 10 });
});

test("a peak beside an end of the window counts only if it is within", () => {
  const f = (t) => 7 - (t - 3.3) ** 2;
  expect(statisticsOf(f, [3.1, 8], 0.5).max).toBeCloseTo(7, 12);
  expect(statisticsOf(f, [1, 3.4], 0.5).max).toBeCloseTo(7, 12);
  expect(statisticsOf(f, [3.5, 8], 0.5).max).toBeCloseTo(f(3.5), 12);
});

test("the frequency needs no whole number of periods, and survives harmonics and noise", () => {
  const skewed = (t) => sin(2 * PI * 0.9 * t) + 0.4 * cos(4 * PI * 0.9 * t);
  expect(statisticsOf(skewed, [1, 4.7]).frequency).toBeCloseTo(0.9, 3);
  const noisy = (t) => sin(2 * PI * 0.5 * t) + 0.2 * sin(1e4 * t * t);
  expect(statisticsOf(noisy, [0.5, 9.5]).frequency).toBeCloseTo(0.5, 1);
});

test("round-off has no frequency", () => {
  expect(statisticsOf((t) => 1 + 1e-14 * sin(9 * t), [1, 9])).not.toHaveProperty("frequency");
});

const spec = {
  problem: "transport",
  mesh: unitSquare(1),
  exact: { u: "t" }, // which every scheme reproduces
  time: { step: 0.02, end: 3 },
  measure: {
    probe: { value: "1 + 3*sin(2*pi*u) - 2*cos(2*pi*u)", at: [0.5, 0.5] },
    cosine: { value: "2*probe*cos(2*pi*t)" },
  },
  statistics: { of: ["probe", "cosine"], window: ["1/2", 2.5] },
};

test("a case expects a Fourier coefficient, and misses a frequency that it does not have", async () => {
  const expected = {
    "mean.cosine": { value: -2, tolerance: 1e-4 },
    "max.probe": { value: "1 + sqrt(13)", tolerance: 1e-4 },
    "frequency.probe": { min: 0 },
  };
  const statistics = { ...spec.statistics, window: [2, 3] };
  const { verdicts } = await runCase({ ...spec, statistics, expect: expected });
  expect(verdicts.map(({ verdict }) => verdict)).toEqual(["met", "met", "missed"]);
});

test.each([75, 150])("a run resumed from step %d has the same statistics", async (step) => {
  const { metrics } = await runCase(spec, { resume: await checkpointOf(spec, step) });
  const whole = Object.entries(await metricsOf(spec));
  expect(metrics).toEqual(Object.fromEntries(whole.map(([name, v]) => [name, near(v, 9)])));
  expect(metrics["frequency.probe"]).toBeCloseTo(1, 4);
});

const over = (window) => ({ statistics: { of: ["probe"], window } });

test.each([
  [over([2, 3.1]), /^statistics.window: .*from t = 0 to 3: .*raise time.end/],
  [over([-1, 2]), /^statistics.window: .*not within the run/],
  [{ ...over([2, 3]), time: { step: 0.4, end: 3 } }, /^statistics.window: .*t = 0 to 2.8:/],
  [over([2, 1]), /^statistics.window: .*from below to/],
  [over([0, 0.02]), /^statistics.window: .*a whole step/],
  [{ statistics: { of: ["probes"] } }, /^statistics.of.0: .*did you mean "probe"/],
  [{ statistics: { of: ["h"] } }, /^statistics.of.0: /],
  [{ time: null }, /^statistics: only a run in time/],
  [{ time: { step: -1, end: 3 } }, /^time.step: /],
])("%j is refused", async (change, message) => {
  expect(await refusal({ ...spec, ...change })).toMatch(message);
});

test("the measures of duetsch-cylinder recover the coefficients of Morison's force", async () => {
  const { let: names, time, measure, statistics } = shipped("duetsch-cylinder");
  const morison = "-2.09/2*speed*abs(speed) - 1.45*pi/4*acceleration";
  const F = { value: `${morison} + 0.3*cos(3*omega*t)`, at: [0.5, 0.5] };
  const metrics = await metricsOf({
    ...spec,
    let: names,
    time,
    measure: { ...measure, F },
    statistics,
  });
  expect(metrics["mean.cd"]).toBeCloseTo(2.09, 5);
  expect(metrics["mean.ci"]).toBeCloseTo(1.45, 5);
});
