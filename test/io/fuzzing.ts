// For a long search: FUZZ_SECONDS=600 FUZZ_SEED=2 npx vitest run test/io/parsers.test.ts -t Gmsh
import fc from "fast-check";
import { test } from "vitest";

const milliseconds = 1000 * Number(process.env.FUZZ_SECONDS ?? 0);
const seed = Number(process.env.FUZZ_SEED ?? 1);

/** A seeded test of a property on so many inputs, or for `FUZZ_SECONDS`. */
export function fuzz(name, property, numRuns) {
  test(name, { timeout: 120_000 + 2 * milliseconds }, () => {
    if (milliseconds === 0) return fc.assert(property, { seed, numRuns });
    const end = performance.now() + milliseconds;
    let rounds = 0;
    while (performance.now() < end) fc.assert(property, { seed: 1e6 * seed + rounds++, numRuns });
    console.log(`${name}: ${rounds * numRuns} inputs`);
  });
}

/** Edits of a text: a place, how much to cut there, and one of the pieces to put in. */
export const edits = (pieces, maxLength) =>
  fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(6), fc.constantFrom("", ...pieces)), {
    minLength: 1,
    maxLength,
  });

export const edited = (text, changes) =>
  changes.reduce((old, [place, cut, put]) => {
    const at = place % (old.length + 1);
    return old.slice(0, at) + put + old.slice(at + cut);
  }, text);
