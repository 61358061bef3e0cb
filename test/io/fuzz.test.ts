// For a longer search: FUZZ_RUNS=5000 FUZZ_SEED=2 npx vitest run test/io/fuzz.test.ts
import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { prepareCase } from "../../src/cli/single.js";
import { InputError } from "../../src/io/errors.js";
import { isStudy } from "../../src/io/input-text.js";
import { readInput } from "../../src/io/input.js";
import { inputFiles } from "../../src/io/job.js";
import { loadStudy } from "../../src/io/load.js";
import { parseYaml } from "../../src/io/yaml.js";
import { SolveError } from "../../src/linalg/errors.js";
import { shippedFiles } from "../../src/io/shipped.js";
import { problems } from "../../src/case/registry.js";
import { runCase } from "../../src/study/run.js";

const numRuns = Number(process.env.FUZZ_RUNS ?? 40);
const seed = Number(process.env.FUZZ_SEED ?? 1);
const timeout = 60_000 + 2000 * numRuns;

const shipped = [...shippedFiles().values()].map((file) => readInput(file).data);
const studies = shipped.filter(isStudy);
const flow = readInput("kovasznay").data;
const cases = [...shipped, { ...flow, problem: "stokes" }]
  .filter((data) => data.mesh?.box?.length === 2)
  .map((data) => ({
    ...data,
    mesh: { box: data.mesh.box, cells: data.problem === "bernoulli" ? 12 : 6 },
    ...(data.data?.dirichlet?.cells && { data: { ...data.data, dirichlet: { cells: 12 } } }),
  }));

const junk = [
  ...[null, true, "", 0, -1, 1, 2, 3, 0.5, 1e-300, 1e300, [], {}, [1], [1, 2], [1, 2, 3]],
  ...[
    [
      [1, 0],
      [0, 1],
    ],
    { u: 1 },
    { not: "x" },
    { union: [] },
    { file: "none.csv" },
  ],
  ..."x z t h n u v p q u*v v*v 1/0 0/0 sqrt(-x) 1/x grad(u) div(u) diff(u,t) u.z [x,y]".split(" "),
  ..."exact cut box left domain inside interface none global slip constructor toString".split(" "),
];
const words = "x z t h n u v p q 0 - * ^ ( ) , [x,y] grad div dot inner sym diff if dn jump".split(
  " ",
);

const placesIn = (value, path = []) =>
  Object.entries(typeof value === "object" ? (value ?? {}) : {}).flatMap(([key, inner]) =>
    ["title", "source", "description", "seconds", "format"].includes(path[0] ?? key)
      ? []
      : [[...path, key], ...placesIn(inner, [...path, key])],
  );
const at = (data, path) => path.reduce((value, key) => value?.[key], data);
const pick = (list, index) => list[index % list.length];

/** Each takes the data, the other files of its kind, and two random numbers. */
const damages = [
  function replace(data, _, i, j) {
    const path = pick(placesIn(data), i);
    at(data, path.slice(0, -1))[path.at(-1)] = structuredClone(pick(junk, j));
  },
  function remove(data, _, i) {
    const path = pick(placesIn(data), i);
    const parent = at(data, path.slice(0, -1));
    if (Array.isArray(parent)) parent.splice(path.at(-1), 1);
    else delete parent[path.at(-1)];
  },
  function borrow(data, others, i, j) {
    const donor = pick(others, i);
    const path = pick(placesIn(donor), j);
    const shared = path.findIndex((_, n) => typeof at(data, path.slice(0, n + 1)) !== "object");
    const keys = shared < 0 ? path : path.slice(0, shared + 1);
    const parent = at(data, keys.slice(0, -1));
    if (parent) parent[keys.at(-1)] = structuredClone(at(donor, keys));
  },
  function reword(data, _, i, j) {
    const texts = placesIn(data).filter((path) => typeof at(data, path) === "string");
    const path = pick(texts, i);
    const parts = at(data, path).split(/\b/);
    parts[(j >> 8) % parts.length] = pick(words, j);
    at(data, path.slice(0, -1))[path.at(-1)] = parts.join("");
  },
];

function damagedTexts(files) {
  const number = fc.noBias(fc.nat());
  const edits = fc.array(fc.tuple(number, number, number), { minLength: 1, maxLength: 2 });
  return fc.sample(fc.tuple(number, edits), { seed, numRuns }).map(([which, changes]) => {
    const data = structuredClone(pick(files, which));
    for (const [kind, i, j] of changes) pick(damages, kind)(data, files, i, j);
    return stringify(data, { aliasDuplicateObjects: false });
  });
}

/** What went wrong, other than a clear refusal or a failed solve, and how many were refused. */
async function outcomes(texts, work) {
  const faults = new Map();
  let refused = 0;
  for (const text of texts) {
    try {
      const document = parseYaml({ name: "cases/fuzz.yaml", text, isFile: true });
      await work({ name: "fuzz", data: document.data, document });
    } catch (error) {
      const isClear = !/undefined|\[object/.test(error.message.split("\n")[0]);
      if (isClear && error instanceof InputError) refused++;
      else if (!isClear || !(error instanceof SolveError))
        faults.set(error.stack.split("\n").slice(0, 4).join("\n"), text);
    }
  }
  return { faults: [...faults].map(([where, text]) => `${where}\n${text}`), refused };
}

async function solveTwoSteps(input) {
  const { job, locate } = prepareCase(input, ["limits.cells=1000"]);
  const controller = new AbortController();
  const onProgress = ({ step }) => step >= 1 && controller.abort();
  const options = { files: inputFiles(job), signal: controller.signal, onProgress };
  await runCase(job.spec, options).catch((error) => {
    if (error !== controller.signal.reason) throw locate(error);
  });
}

test("the damaged cases start from every problem", () => {
  expect(new Set(cases.map(({ problem }) => problem))).toEqual(new Set(problems.keys()));
});

test.each([
  ["case", cases, solveTwoSteps],
  ["study", studies, loadStudy],
])(
  "a damaged %s is accepted or clearly refused",
  async (_, files, work) => {
    const { faults, refused } = await outcomes(damagedTexts(files), work);
    expect(faults.join("\n\n")).toBe("");
    expect(refused).toBeGreaterThan(0.3 * numRuns);
    expect(refused).toBeLessThan(0.95 * numRuns);
  },
  timeout,
);
