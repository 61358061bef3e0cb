import { expect, it } from "vitest";
import { spectrum } from "../../src/study/spectrum.js";

const inWindow = (signal) =>
  spectrum(
    Array.from({ length: 51 }, (_, i) => signal(0.3 + i / 100)),
    0.01,
  );
const slow = (t) => 16 * Math.cos(1.4 * t);

it("gives a slow force no lobes", () => {
  expect(Math.max(...inWindow(slow).amplitudes)).toBeLessThan(2e-4);
});

it("shows a weak ripple on a slow force at its own size", () => {
  const { frequencies, amplitudes } = inWindow((t) => slow(t) + 0.01 * Math.sin(24 * Math.PI * t));
  const peak = Math.max(...amplitudes);
  expect(peak).toBeCloseTo(0.01, 4);
  expect(Math.abs(frequencies[amplitudes.indexOf(peak)] - 12)).toBeLessThan(0.25);
});

it("lets a strong sine of a few periods leak under 1e-4 of itself beyond its peak", () => {
  const values = Array.from({ length: 400 }, (_, i) => Math.sin((2 * Math.PI * 4.4 * i) / 400));
  const { frequencies, amplitudes } = spectrum(values, 1 / 400);
  expect(Math.max(...amplitudes)).toBeCloseTo(1, 2);
  expect(Math.max(...amplitudes.filter((_, i) => frequencies[i] > 9))).toBeLessThan(1e-4);
});
