// Kills a command at 20 random moments, resumes it each time, and checks that it ends with the
// result and the histories of an uninterrupted one. Too slow for `npm test`.
//
//   node scripts/kill-and-resume.js run my-case.yaml --set output.checkpoint=0.1
//   node scripts/kill-and-resume.js study my-study.yaml --set output.checkpoint=0.1
import assert from "node:assert";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const kills = 20;
const tolerance = 1e-6;
/** A metric that is zero by symmetry holds only rounding errors, which set no scale. */
const smallestScale = 1e-6;
const main =
  process.env.CUTFEM_MAIN ?? fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const args = [...process.argv.slice(2), "--no-plots", "--quiet"];
if (args[0] === "run") args.push("--resume");

/** Changes whenever a history in the folder is written. */
function stamp(dir) {
  const runs = existsSync(join(dir, "runs")) ? readdirSync(join(dir, "runs")) : [];
  return [dir, ...runs.map((run) => join(dir, "runs", run))]
    .flatMap((run) => statSync(join(run, "history.csv"), { throwIfNoEntry: false })?.mtimeMs ?? [])
    .join();
}

/** Times count from the first history written, since a kill during start-up would show nothing. */
async function cutfem(out, killAfter) {
  const before = stamp(out);
  const child = spawn(process.execPath, [main, ...args, "--out", out], { stdio: "inherit" });
  const closed = once(child, "close");
  while (stamp(out) === before && child.exitCode === null) await sleep(10);
  const started = performance.now();
  const timer = killAfter && setTimeout(() => child.kill("SIGKILL"), killAfter);
  const [status] = await closed;
  clearTimeout(timer);
  assert(!status, `exit status ${status}`);
  return { wasKilled: status === null, duration: performance.now() - started };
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
      Math.max(
        smallestScale,
        largest((row) => Math.abs(expected[row][c])),
      ),
  );
  return Math.max(0, ...columns);
}

const scratch = mkdtempSync(join(tmpdir(), "cutfem-kill-"));
try {
  const { duration } = await cutfem(join(scratch, "whole"));
  const expected = numbersIn(join(scratch, "whole"));

  let [killed, chains, worst] = [0, 0, 0];
  while (killed < kills) {
    const out = join(scratch, `chain-${chains++}`);
    const moment = () => (killed < kills ? Math.ceil(Math.random() * 0.3 * duration) : undefined);
    while ((await cutfem(out, moment())).wasKilled) killed++;
    numbersIn(out).forEach((rows, i) => (worst = Math.max(worst, difference(expected[i], rows))));
  }
  console.log(`${killed} kills over ${chains} runs: the largest relative difference is ${worst}`);
  assert(worst <= tolerance, `more than ${tolerance}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
