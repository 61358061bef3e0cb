import { expect, test } from "vitest";
import { cutErrors, loadLibrary } from "../../scripts/cut-properties.js";
import { randomCase } from "../../scripts/random-shapes.js";

const sources = import.meta.glob("../../src/{formula,geometry,mesh}/**/*.ts");
const library = await loadLibrary((name) => sources[`../../src/${name}.ts`]());

test.each([
  [2, 96],
  [3, 8],
])("random shapes in dimension %i keep every property", (dim, count) => {
  let warned = 0;
  for (let seed = 0; seed < count; seed++) {
    const { errors, warnings } = cutErrors(library, randomCase(seed, dim));
    if (warnings.length > 0) warned++;
    else expect(Math.max(...Object.values(errors)), `seed ${seed}`).toBeLessThan(1e-6);
  }
  expect(warned).toBeLessThan(count / 20);
});

test.each([22869, 29259, 50544, 68212])(
  "the branch or sliver on a facet in case %i is right or named",
  (seed) => {
    const { errors, warnings } = cutErrors(library, randomCase(seed, 2));
    expect(warnings.length > 0 || Math.max(...Object.values(errors)) < 1e-12).toBe(true);
  },
);
