import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { changes } from "../scripts/baseline/changes.js";
import { scratchFolder } from "./io/scratch.js";

test.each([
  [{ error: 1e-3 }, { error: 1.00001e-3 }, 1],
  [{ error: 1e-3 }, { error: 1.0000001e-3 }, 0],
  [{ speed: 2e-14 }, { speed: -9e-14 }, 0],
  [{ speed: 2e-14 }, { speed: 1e-10 }, 1],
  [{ error: 1 }, { other: 1 }, 2],
  [{ iterations: 7, cost: 1 }, { iterations: 7, cost: 1.001 }, 0],
  [{ iterations: 7, cost: 1 }, { iterations: 8, cost: 1.1 }, 2],
  [{ conditionNumber: 1e51 }, { conditionNumber: 1e55 }, 0],
  [{ conditionNumber: 1e51 }, { conditionNumber: 1e5 }, 1],
  [{ conditionNumber: 1e5 }, { conditionNumber: 1.0001e5 }, 1],
])("from %j to %j there are %d changes", (pinned, now, count) => {
  expect(changes({ run: pinned }, { run: now })).toHaveLength(count);
});

test("the script records a run, and then fails on a moved number or a missing result", () => {
  const cwd = scratchFolder({ "pins.json": '{ "cases": {} }' });
  const script = [resolve("scripts/baseline/main.js"), "--file", "pins.json", "poisson-disc"];
  const baseline = (...flags) =>
    spawnSync(process.execPath, [...script, ...flags], { cwd, encoding: "utf8" });
  const stored = ["--from", "results/verify"];
  expect(baseline()).toMatchObject({ status: 1, stdout: expect.stringContaining("not pinned") });
  expect(baseline(...stored, "--record").status).toBe(0);
  expect(baseline(...stored).status).toBe(0);

  const file = join(cwd, "results/verify/poisson-disc/result.json");
  const result = JSON.parse(readFileSync(file, "utf8"));
  result.metrics["error.u.L2"] *= 1.001;
  writeFileSync(file, JSON.stringify(result));
  const moved = expect.stringMatching(/error.u.L2 was .*relative 1.0e-3/);
  expect(baseline(...stored)).toMatchObject({ status: 1, stdout: moved });
  expect(baseline("--from", "nowhere", "--record").status).toBe(1);
});
