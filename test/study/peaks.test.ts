import { expect, test } from "vitest";
import { peakMetrics } from "../../src/study/peaks.js";
import { runCase } from "../../src/study/run.js";
import { problems } from "./toys.js";

test("a peak between two samples is found", () => {
  const rows = [0.5, 1, 1.5, 2].map((t) => [t, 7 - (t - 1.1) ** 2]);
  const metrics = peakMetrics(["f"], { columns: ["t", "f"], rows });
  expect(metrics["peak.f"]).toBeCloseTo(7, 12);
  expect(metrics["peak.f.t"]).toBeCloseTo(1.1, 12);
});

test("a run reports a peak at its first step as it is, and a steady case has none", async () => {
  const spec = { problem: "decay", time: { step: 0.1, end: 1 }, peaks: ["u"] };
  const { metrics } = await runCase(spec, { problems });
  expect([metrics["peak.u"], metrics["peak.u.t"]]).toEqual([0.5, 0.1]);
  await expect(runCase({ ...spec, time: null }, { problems })).rejects.toThrow(/in time/);
  await expect(runCase({ ...spec, peaks: ["v"] }, { problems })).rejects.toThrow(/not a metric/);
});
