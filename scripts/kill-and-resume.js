// Kills a command at 20 random moments, resumes it each time, and checks that it ends with the
// result and the histories of an uninterrupted one. Too slow for `npm test`.
//
//   node scripts/kill-and-resume.js run my-case.yaml --set output.checkpoint=0.1
//   node scripts/kill-and-resume.js study my-study.yaml --set output.checkpoint=0.1
import assert from "node:assert";
import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const kills = 20;
const tolerance = 1e-6;
const main =
  process.env.CUTFEM_MAIN ?? fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const args = [...process.argv.slice(2), "--no-plots", "--quiet"];
if (args[0] === "run") args.push("--resume");

/** Gives whether the command was killed before it ended. */
function cutfem(out, killAfter) {
  const options = { stdio: "inherit", timeout: killAfter, killSignal: "SIGKILL" };
  return new Promise((resolve, reject) =>
    spawn(process.execPath, [main, ...args, "--out", out], options).on("close", (status) =>
      status ? reject(new Error(`exit status ${status}`)) : resolve(status === null),
    ),
  );
}

/** Per run, its final metrics and then the rows of its history. */
function numbersIn(dir) {
  const { runs, metrics } = JSON.parse(readFileSync(join(dir, "result.json"), "utf8"));
  if (runs) return runs.flatMap(({ folder }) => numbersIn(join(dir, folder)));
  const file = join(dir, "history.csv");
  const lines = existsSync(file) ? readFileSync(file, "utf8").trim().split("\n").slice(1) : [];
  return [[Object.values(metrics)], lines.map((line) => line.split(",").map(Number))];
}

/** The largest difference, relative to the largest number of its column. */
function difference(expected, found) {
  assert.strictEqual(found.length, expected.length, "the number of rows");
  const largest = (size) => expected.reduce((most, _, row) => Math.max(most, size(row)), 0);
  const columns = (expected[0] ?? []).map(
    (_, c) =>
      largest((row) => Math.abs(found[row][c] - expected[row][c])) /
      (largest((row) => Math.abs(expected[row][c])) || 1),
  );
  return Math.max(0, ...columns);
}

const scratch = mkdtempSync(join(tmpdir(), "cutfem-kill-"));
try {
  const started = performance.now();
  await cutfem(join(scratch, "whole"));
  const duration = performance.now() - started;
  const expected = numbersIn(join(scratch, "whole"));

  let [killed, chains, worst] = [0, 0, 0];
  while (killed < kills) {
    const out = join(scratch, `chain-${chains++}`);
    const moment = () => (killed < kills ? Math.ceil(Math.random() * 0.6 * duration) : undefined);
    while (await cutfem(out, moment())) killed++;
    numbersIn(out).forEach((rows, i) => (worst = Math.max(worst, difference(expected[i], rows))));
  }
  console.log(`${killed} kills over ${chains} runs: the largest relative difference is ${worst}`);
  assert(worst <= tolerance, `more than ${tolerance}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
