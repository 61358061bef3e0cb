// Cuts random shapes and checks the properties in cut-properties.js. Run `npm run build` first.
// node scripts/fuzz-geometry.js [--cases 100000] [--first 0] [--dim 2|3]
import { setImmediate } from "node:timers/promises";
import { parseArgs } from "node:util";
import { cutErrors, loadLibrary } from "./cut-properties.js";
import { randomCase } from "./random-shapes.js";

/** A larger error must come with a warning. */
const limit = 1e-6;
/** A case in three dimensions costs as much as a hundred in two. */
const casesPerSolid = 400;

const text = { type: "string" };
const { values } = parseArgs({ options: { cases: text, first: text, dim: text } });
const [count, first] = [Number(values.cases ?? 100_000), Number(values.first ?? 0)];
const library = await loadLibrary((name) => import(`../dist/${name}.js`));
const tallies = {};
let failures = 0;
for (let seed = first; seed < first + count; seed++) {
  // Unused expressions are freed only between turns of the event loop.
  if (seed % 50 === 0) await setImmediate();
  if (seed % 5000 === 0) console.error(`seed ${seed}: ${failures} failures so far`);
  const dim = Number(values.dim ?? (seed % casesPerSolid === 0 ? 3 : 2));
  const spec = randomCase(seed, dim);
  const tally = (tallies[`${dim}D`] ??= {
    cases: 0,
    warned: 0,
    worst: 0,
    worstSeed: 0,
    worstWarned: 0,
  });
  tally.cases++;
  let fault;
  try {
    const { errors, warnings } = cutErrors(library, spec);
    const error = Math.max(...Object.values(errors));
    if (warnings.length > 0) {
      tally.warned++;
      tally.worstWarned = Math.max(tally.worstWarned, error);
    } else if (!(error <= tally.worst)) {
      Object.assign(tally, { worst: error, worstSeed: seed });
    }
    if (!(error < (warnings.length > 0 ? Infinity : limit))) fault = JSON.stringify(errors);
  } catch (error) {
    fault = error.stack;
  }
  if (fault === undefined) continue;
  failures++;
  console.log(`${JSON.stringify(spec)}\n  ${fault}`);
}
console.table(tallies);
console.log(
  `${failures} of ${count} cases crashed, or erred by more than ${limit} without a warning.`,
);
process.exitCode = failures > 0 ? 1 : 0;
