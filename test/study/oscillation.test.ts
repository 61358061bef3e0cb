import { describe, expect, it } from "vitest";
import { evenlySpaced } from "../../src/study/oscillation-samples.js";
import { checkOscillation, noise, oscillationMetrics } from "../../src/study/oscillation.js";
import { spectrum } from "../../src/study/spectrum.js";

const sampled = (count, valueAt) => Float64Array.from({ length: count }, (_, i) => valueAt(i + 1));

// SciPy 1.10.1: sosfiltfilt(butter(2, cutoff, "highpass", fs=1/step, output="sos"), values) at the
// first two, the middle and the last two samples, and its measures from t = 0.28 to 1.26.
const scipy = [
  {
    count: 10,
    step: 0.14,
    cutoff: 2,
    samples: [
      2.163578071619e-5, 0.1245665657293, -0.4593748221984, -0.07508671300419, -6.845380128381e-5,
    ],
    max: 0.670653491555,
    mean: 0.2431677379883,
  },
  {
    count: 71,
    step: 0.14,
    cutoff: 2,
    samples: [
      -1.711645566675e-5, 0.1246487892736, 0.005449380002556, -0.005498886226694, 4.093374788626e-6,
    ],
    max: 0.670751920167,
    mean: 0.2358315825737,
  },
  {
    count: 714,
    step: 0.014,
    cutoff: 2,
    samples: [
      -0.09676503241819, -0.0794174476652, -0.04069069254796, 0.02159209910129, 0.04273578410149,
    ],
    max: 1.438472811504,
    mean: 0.08950023393481,
  },
  {
    count: 7142,
    step: 0.0014,
    cutoff: 2,
    samples: [
      0.2198193774769, 0.2322389511985, -0.06220224080745, 0.01658061744844, 0.03719365072723,
    ],
    max: 1.509474879132,
    mean: 0.08186640316086,
  },
  {
    count: 20000,
    step: 0.0001,
    cutoff: 1.5,
    samples: [
      0.3664116478087, 0.3836957420427, -0.04155275536097, -0.05817710957623, -0.07000263624993,
    ],
    max: 1.510602301529,
    mean: 0.08537222256358,
  },
];

describe("the noise measure", () => {
  it.each(scipy)("agrees with SciPy on $count samples, ends included", (reference) => {
    const { count, step, cutoff } = reference;
    const times = sampled(count, (i) => i * step);
    const values = sampled(
      count,
      (i) =>
        5 +
        23 * Math.cos(1.4 * i * step + 0.3) +
        (i % 37 === 5 ? 1.5 : 0) +
        (0.1 * ((i * i) % 17)) / 17,
    );
    const filtered = noise(times, values, cutoff);
    const metrics = oscillationMetrics(times, values, { cutoff, window: [0.28, 1.26] });
    const ours = [
      ...[0, 1, count >> 1, count - 2, count - 1].map((i) => filtered[i]),
      metrics["oscillation.max"],
      metrics["oscillation.mean"],
    ];
    [...reference.samples, reference.max, reference.mean].forEach((value, i) => {
      expect(Math.abs(ours[i] - value)).toBeLessThan(1e-9);
    });
  });

  it("passes half of a sine at the cut-off, without a shift", () => {
    const times = sampled(2000, (i) => i * 0.01);
    const values = times.map((t) => Math.sin(4 * Math.PI * t));
    expect(noise(times, values, 2)[1007]).toBeCloseTo(values[1007] / 2, 12);
  });

  it("finds the second difference of a spike only inside the window", () => {
    const times = sampled(100, (i) => i * 0.1);
    const values = sampled(100, (i) => 3 * i + (i === 30 ? 0.25 : 0));
    const within = (window) =>
      oscillationMetrics(times, values, { cutoff: 2, window })["oscillation.secondDifference"];
    expect([within([1, 3]), within([1, 2.9]), within([1, 2.8])]).toEqual([0.5, 0.25, 0]);
  });

  it("refuses what a run's history could not serve", () => {
    expect(() => checkOscillation(0.25, 10, { cutoff: 2 })).toThrow(/half the sampling rate/);
    expect(() => checkOscillation(0.1, 0.9, { cutoff: 2 })).toThrow(/at least 10/);
    expect(() => checkOscillation(0.1, 2, { cutoff: 2, window: [3, 4] })).toThrow(/no sample/);
    expect(() => checkOscillation(0.014, 2.8, { cutoff: 2, window: [2.8, 4] })).not.toThrow();
  });
});

describe("equal steps", () => {
  const signal = (times) => ({ times, values: times.map((t) => Math.sin(3 * t)) });

  it("keeps the values where the times are only rounded in print", () => {
    const given = signal(sampled(500, (i) => Number((100 + i / 300).toPrecision(6))));
    const { values, note } = evenlySpaced(given);
    expect([values, note]).toEqual([given.values, undefined]);
  });

  it.each([
    ["jittering", (i) => 0.01 * (i + 0.3 * Math.sin(7 * i))],
    ["alternating", (i) => (10 * i + (i % 2)) / 1000],
    ["growing", (i) => 0.005 * i + 1e-5 * i * i],
    ["halved midway", (i) => (i < 250 ? 0.01 * i : 1.25 + 0.005 * i)],
  ])("resamples %s steps without making noise", (_, timeAt) => {
    const { times, values, note } = evenlySpaced(signal(sampled(500, timeAt)));
    expect(note).toMatch(/resampled/);
    expect(
      Math.max(...values.map((value, i) => Math.abs(value - Math.sin(3 * times[i])))),
    ).toBeLessThan(1e-5);
  });

  it.each([
    ["a missing row", (i) => 0.01 * (i > 40 ? i + 1 : i), /gap/],
    [
      "a gap among uneven steps",
      (i) => 0.01 * (i + 0.3 * Math.sin(7 * i)) + (i > 40 ? 1 : 0),
      /gap/,
    ],
    ["a restart", (i) => 0.01 * (i > 40 ? i - 5 : i), /does not come after/],
  ])("points at %s", (_, timeAt, message) => {
    expect(() => evenlySpaced(signal(sampled(200, timeAt)))).toThrow(
      expect.objectContaining({ index: 40, message: expect.stringMatching(message) }),
    );
  });
});

it("reads the frequencies and amplitudes of a strong and a weak sine", () => {
  const values = sampled(
    3001,
    (i) => 7 + 20 * Math.sin(0.02 * Math.PI * 1.3 * i) + 1e-3 * Math.cos(0.02 * Math.PI * 21.7 * i),
  );
  const { frequencies, amplitudes } = spectrum(values, 0.01);
  for (const [frequency, amplitude] of [
    [1.3, 20],
    [21.7, 1e-3],
  ]) {
    const peak = Math.max(...amplitudes.filter((_, i) => Math.abs(frequencies[i] - frequency) < 1));
    expect(Math.abs(peak / amplitude - 1)).toBeLessThan(0.01);
    expect(frequencies[amplitudes.indexOf(peak)]).toBeCloseTo(frequency, 2);
  }
});
