// Compares the metrics of the quick shipped cases and studies with test/baseline.json.
//
//   npm run baseline -- [NAME…]              runs `cutfem verify` on them, and compares
//   npm run baseline -- --from DIR [NAME…]   takes what an earlier `cutfem verify` left in DIR
//   npm run baseline -- --record …           also makes these results the new pins
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { catalogue } from "../../dist/io/catalogue.js";
import { changes } from "./changes.js";
import { readPins, readResult, writePins } from "./pins.js";

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    record: { type: "boolean" },
    from: { type: "string" },
    file: { type: "string", default: inProject("test/baseline.json") },
    threads: { type: "string" },
    lines: { type: "string", default: "8" }, // of changes, for each case or study
  },
});

/** What plain `cutfem verify` runs. */
const quick = catalogue().flatMap(({ name, seconds = 0 }) => (seconds < 60 ? name : []));
const names = positionals.length > 0 ? positionals : quick;
const folder = flags.from ?? join("results", "verify");

if (flags.from === undefined) {
  const threads = flags.threads ? ["--threads", flags.threads] : [];
  const options = ["--out", folder, "--no-plots", "--quiet", ...threads];
  const verify = [inProject("dist/cli/main.js"), "verify", ...names, ...options];
  const { status } = spawnSync(process.execPath, verify, { stdio: "inherit" });
  // Beyond a failed run or a missed expectation, the folder may still hold earlier results.
  if (status !== 0 && status !== 1) process.exit(status ?? 1);
  if (status !== 0) process.exitCode = 1;
}

const pins = readPins(flags.file);
const counts = { unchanged: 0, changed: 0, unreadable: 0 };
for (const name of names) {
  let result;
  try {
    result = readResult(join(folder, name));
  } catch (error) {
    console.log(`${name}: ${error.message}`);
    counts.unreadable++;
    continue;
  }
  const found = name in pins ? changes(pins[name], result) : ["not pinned"];
  counts[found.length > 0 ? "changed" : "unchanged"]++;
  if (found.length === 0) continue;
  const shown = found.slice(0, Number(flags.lines));
  const rest = found.length > shown.length ? [`and ${found.length - shown.length} more`] : [];
  console.log([`${name}:`, ...shown, ...rest].join("\n  "));
  pins[name] = result;
}

const tally = Object.entries(counts).flatMap(([kind, count]) => (count ? `${count} ${kind}` : []));
console.log(`Baseline, of ${names.length}: ${tally.join(", ")}`);
if (flags.record) {
  const shipped = catalogue().map(({ name }) => name);
  const kept = Object.entries(pins).filter(([name]) => shipped.includes(name));
  writePins(flags.file, Object.fromEntries(kept));
  console.log(`Recorded those that changed in ${flags.file}`);
} else if (counts.changed > 0) {
  console.log("If the changes are meant, pin them with --record, and say why in the commit.");
}
if (counts.unreadable > 0 || (counts.changed > 0 && !flags.record)) process.exitCode = 1;
