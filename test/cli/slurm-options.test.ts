import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { largestArray, readSbatchOptions } from "../../src/cli/slurm-options.js";
import { scratchFolder } from "../io/scratch.js";

function largestUnder(config) {
  const dir = scratchFolder();
  if (config) writeFileSync(join(dir, "scontrol"), `#!/bin/sh\necho '${config}'`, { mode: 0o755 });
  vi.stubEnv("PATH", dir);
  onTestFinished(() => vi.unstubAllEnvs());
  return largestArray();
}

test("an array keeps to the site's limits", () => {
  expect(largestUnder("MaxArraySize            = 101")).toBe(100);
  expect(largestUnder("MaxArraySize = 5001\nSchedulerParameters = defer,max_array_tasks=50")).toBe(
    50,
  );
  expect(largestUnder(undefined)).toBe(1000);
  expect(() => largestUnder("MaxArraySize = 0")).toThrow(/no job arrays/);
});

test.each([[["--array=1-4%2"]], [["-a1-4"]], [["--array", "1-4"]]])(
  "%j does not reach the gathering",
  (array) => {
    const given = ["--mem=8G", ...array, "-c4"];
    expect(readSbatchOptions(given)).toMatchObject({ runs: given, gather: ["--mem=8G"], cpus: 4 });
  },
);

test.each([
  ["2", undefined],
  ["30", 180],
  ["10:30", 63],
  ["0:20:00", 120],
  ["0-1", 360],
  ["2-00:00:00", 600],
  ["UNLIMITED", 120],
])("a task of --time=%s is stopped %s seconds before its end", (time, seconds) => {
  expect(readSbatchOptions([`--time=${time}`]).signal).toBe(
    seconds && `--signal=B:TERM@${seconds}`,
  );
});
