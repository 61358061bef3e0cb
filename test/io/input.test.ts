import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { prepareCase } from "../../src/cli/single.js";
import { InputError } from "../../src/io/errors.js";
import { readCase, readInput } from "../../src/io/input.js";
import { inputFiles } from "../../src/io/job.js";
import { loadStudy, loadSweep } from "../../src/io/load.js";
import { tasksOf } from "../../src/io/study-folder.js";
import { parseYaml } from "../../src/io/yaml.js";
import { inspectCase } from "../../src/study/run.js";
import { scratchFolder } from "./scratch.js";

const plain = `# Écoulement
problem: stokes
let: { r: 0.5 }
mesh: { box: [[-1, 1], [-1, 1]], cells: [4, 4] }
domain: r - hypot(x, y)
element: { family: taylor-hood }
physics: { viscosity: 0.001 }
boundary:
  box: { dirichlet: [0, "atan2(y, x)"] }
  top: slip
measure:
  flux: { integral: "dot([1, 0], u)*hypot(x, y)", over: cut }
`;

const saved = (content, name = "case.yaml") => join(scratchFolder({ [name]: content }), name);
const specOf = (content, sets = []) => prepareCase(readCase(saved(content)), sets).job.spec;

/** The message for a case that `cutfem check` refuses, from the file's name on. */
function refusal(content, sets = []) {
  try {
    const { job, locate } = prepareCase(readCase(saved(content)), sets);
    try {
      inspectCase(job.spec, { files: inputFiles(job) });
    } catch (error) {
      throw locate(error);
    }
  } catch (error) {
    if (error instanceof InputError) return error.message.replace(/^\S*\/(?=case\.yaml)/, "");
    throw error;
  }
  return undefined;
}

/** The place, and the text over the carets. */
function pointedAt(message) {
  const [head, line, carets] = message.split("\n");
  return [head.split(": ")[0], line.slice(carets.indexOf("^"), carets.length)];
}

describe("a case reads the same when saved", () => {
  const wide = Buffer.from(`\uFEFF${plain}`, "utf16le");
  test.each([
    ["with a BOM", `\uFEFF${plain}`],
    ["with CRLF", plain.replaceAll("\n", "\r\n")],
    ["with CR", plain.replaceAll("\n", "\r")],
    ["as UTF-16", wide],
    ["as big-endian UTF-16 without a BOM", Buffer.from(plain, "utf16le").swap16()],
    ["as Latin-1", Buffer.from(plain, "latin1")],
    [
      "with no-break spaces",
      plain.replaceAll(": ", ":\u00a0").replaceAll("\n  ", "\n\u00a0\u00a0"),
    ],
    [
      "with UTF-8 pasted into Latin-1",
      Buffer.concat([
        Buffer.from("# É\n", "latin1"),
        Buffer.from(plain.replace(": slip", ":\u00a0slip")),
      ]),
    ],
    ["with a quoted format", `${plain}format: "1"\n`],
    ["with 1e-3 and .5", plain.replace("0.001", "1e-3").replace("0.5", ".5")],
    [
      "with capitals",
      plain
        .replace("taylor-hood", "Taylor–Hood")
        .replace("stokes", "Stokes")
        .replace("slip", "SLIP"),
    ],
    ["without quotes", plain.replaceAll('"', "")],
    ["with a formula over two lines", plain.replace('"atan2(y, x)"', "atan2(y,\n      x)")],
    ["with anchors", plain.replace("[[-1, 1], [-1, 1]]", "[&side [-1, 1], *side]")],
    ["within a code fence", `\`\`\`yaml\n${plain}\`\`\`\n`],
    [
      "with a list of merged maps, of which the first wins",
      plain.replace("{ viscosity: 0.001 }", "{ <<: [{ viscosity: 0.001 }, { viscosity: 2 }] }"),
    ],
    [
      "with a merged alias in a list",
      plain.replace("let: { r: 0.5 }", "let: { <<: [&a { r: 7 }, *a], r: 0.5 }"),
    ],
    ["with an empty section", `${plain}expect:\n`],
  ])("%s", (_, content) => {
    expect(specOf(content)).toEqual(specOf(plain));
  });

  test("as JSON with tabs and a schema", () => {
    const json = JSON.stringify({ $schema: "x", ...readCase(saved(plain)).data }, null, "\t");
    expect(specOf(json)).toEqual(specOf(plain));
    expect(specOf(`// A note\n${json.replace("\n", "\n\t// Another\n")}`)).toEqual(specOf(plain));
  });

  test("with any text in its strings", () => {
    const text = fc.string({ unit: fc.constantFrom(..."ab(),[]{}:#'\" \n-") });
    const property = fc.property(
      fc.array(text),
      fc.constantFrom("block", "flow"),
      (texts, collectionStyle) => {
        const written = stringify(
          { texts },
          { collectionStyle, defaultStringType: "QUOTE_DOUBLE" },
        );
        expect(parseYaml({ name: "", text: written, isFile: true }).data).toEqual({ texts });
      },
    );
    fc.assert(property, { seed: 1 });
  });
});

describe("a fault is shown at its place", () => {
  test.each([
    ["viscosity:", "viscosty:", "7:12", "viscosty", /did you mean "viscosity"/],
    ["problem:", "problme:", "2:1", "problme", /did you mean "problem"/],
    ["stokes", "stoks", "2:10", "stoks", /did you mean "stokes"/],
    ["taylor-hood", "tailor-hood", "6:20", "tailor-hood", /did you mean "taylor-hood"/],
    ["slip", "slpi", "10:8", "slpi", /did you mean "slip"/],
    ["dirichlet", "dirichlett", "9:10", "dirichlett", /did you mean "dirichlet"/],
    ["r - hypot", "r - hypto", "5:13", "hypto", /did you mean "hypot"/],
    ['"atan2(y, x)"', "atan2(y, 2x)", "9:35", "x", /to multiply/],
    ["hypot(x, y)\n", "hypot(x, y\n", "5:18", "(", /never closed/],
    ["r: 0.5", "r: s, s: r", "3:17", "r", /cycle: r → s → r/],
    ["[0, ", "[0, 0, ", "9:10", "dirichlet", /vector/],
    ["[4, 4] }", "[4, 4]", "4:46", "]", /no partner/],
    ["problem", "p\troblem", "2:1", "p roblem", /unknown key "p\uFFFDroblem"/],
    ["  top", "\ttop", "10:1", " ", /spaces, not tabs/],
    ["  top: slip", "  box: slip", "10:3", "box", /given twice/],
    ["viscosity: 0.001", "viscosity: ", "7:12", "viscosity", /not nothing/],
    ["viscosity: 0.001", "viscosity:1", "7:12", "viscosity:1", /space after the colon/],
    ["0.001", "0,001", "7:25", "001", /decimal number takes a point/],
    ["0.001", ".nan", "7:23", ".nan", /not NaN/],
    ['[0, "atan2(y, x)"]', "2*[x, y]", "9:23", "[", /in quotes/],
    ["r - hypot(x, y)", "[x, y].x", "5:15", ".", /in quotes/],
    ["r - hypot(x, y)", "process.exit(7)", "5:17", "exit", /component/],
    ["r - hypot(x, y)", "constructor", "5:9", "constructor", /unknown name/],
    ["r: 0.5", "__proto__: 1", "3:8", "__proto__", /unknown key/],
    ["viscosity:", "constructor:", "7:12", "constructor", /unknown key/],
    ["top: slip", "top: slip\nformat: 2\nnovel: 1", "11:9", "2", /needs a newer cutfem/],
    ["r - hypot(x, y)", "“r - x”", "5:9", "“", /straight quotes/],
    ["flux:", "unknowns:", "12:3", "unknowns", /rename/],
    ["cells: [4, 4]", "file: no.msh", "4:40", "no.msh", /no such file/],
  ])("%j as %j", (right, wrong, place, marked, cause) => {
    const message = refusal(plain.replace(right, wrong));
    expect(message).toMatch(cause);
    expect(pointedAt(message)).toEqual([`case.yaml:${place}`, marked]);
  });

  test.each([
    ["physics.viscosty=1", "physics.viscosty", /"viscosity"/],
    ["let.R=1", "let.R", /no formula uses: did you mean "r"/],
    ["tmie=null", "tmie", /"time"/],
    ["let.r=1 + q", "q", /unknown name/],
    ["element={ family: tailor-hood }", "tailor-hood", /"taylor-hood"/],
    ["__proto__.leak=1", "__proto__.leak", /unknown key/],
    ["constructor.prototype.leak=1", "constructor.prototype.leak", /unknown key/],
  ])("--set %s", (setting, marked, cause) => {
    const message = refusal(plain, [setting]);
    expect(message).toMatch(cause);
    expect(pointedAt(message)).toEqual(["--set", marked]);
    expect({}.leak).toBeUndefined();
  });

  test("in a study, or in its case", () => {
    const dir = scratchFolder({
      "good.yaml": plain,
      "bad.yaml": plain.replace("slip", "slpi"),
      "a.yaml": "case: good.yaml\nset:\n  physics.viscosty: 1\n",
      "b.yaml": "case: bad.yaml\n",
      "c.yaml": "case: poison-disc\n",
    });
    const load = (name) => () => loadStudy(readInput(join(dir, name)));
    expect(load("a.yaml")).toThrow(/a\.yaml:3:3: .*"viscosity"/);
    expect(load("b.yaml")).toThrow(/bad\.yaml:10:8: .*"slip"/);
    expect(load("c.yaml")).toThrow(/c\.yaml:1:7: .*"poisson-disc"/);
  });
});

describe("input beyond the limits", () => {
  const levels = Array.from({ length: 60 }, (_, i) => i + 1);
  const bomb = levels.map((i) => `  a${i}: &a${i} [*a${i - 1}, *a${i - 1}]`).join("\n");
  const nested = (open, close, depth) => open.repeat(depth) + "1" + close.repeat(depth);
  test.each([
    ["an alias bomb", `${plain}expect:\n  a0: &a0 [1]\n${bomb}`],
    ["square brackets 10⁵ deep", plain.replace("0.001", nested("[", "]", 1e5))],
    ["filled brackets 5·10⁴ deep", plain.replace("0.001", nested("[1,", "]", 5e4))],
    ["braces 5·10⁴ deep", plain.replace("0.001", nested("{a: ", "}", 5e4))],
    ["a list of lists 10⁵ deep", `${plain}expect:\n  ${nested("- ", "", 1e5)}`],
    ["round brackets 9·10⁴ deep", plain.replace("0.001", nested("(", ")", 9e4))],
    ["a tree 500 deep", plain.replace("r - hypot(x, y)", nested("{ not: ", "}", 500))],
    ["10⁵ × 10⁵ cells", plain.replace("[4, 4]", "[1e5, 1e5]")],
    ["a region graded to 10⁻⁵", plain.replace("[4, 4]", "4, grade: { h: 1e-5, where: x }")],
    ["10¹² steps", `${plain}time: { step: 1e-12, end: 1 }`],
    ["a megabyte", plain + "#".repeat(1e6)],
  ])("%s is refused with the limit", (_, content) => {
    expect(refusal(content)).toMatch(/limit/);
  });

  test("names that double 60 times are answered", () => {
    const names = levels.map((i) => `a${i}: a${i - 1} + a${i - 1}`).join(", ");
    expect(
      refusal(plain.replace("r: 0.5", `r: 0.5 + x*a60/2^70, a0: x, ${names}`)),
    ).toBeUndefined();
  });
});

test("a level set that doubles at each max is refused at its key", () => {
  const names = Array.from({ length: 60 }, (_, i) => `a${i + 1}: max(a${i}, -0.5*a${i})`);
  const doubling = plain.replace("r: 0.5", `r: 0.5 + a60/9, a0: x, ${names.join(", ")}`);
  expect(refusal(doubling)).toMatch(/^case\.yaml:5:9: domain: .*more than \d+ steps/);
});

test("--vary splits at top-level commas only", () => {
  const vary = [
    "domain=r - hypot(x, y), { not: hypot(x, y) - r }",
    'title="a, b",c',
    "mesh.cells=[2,3],4",
  ];
  expect(loadSweep(saved(plain), { vary }).plan.study.vary).toEqual({
    domain: ["r - hypot(x, y)", { not: "hypot(x, y) - r" }],
    title: ["a, b", "c"],
    "mesh.cells": [[2, 3], 4],
  });
});

test("a run's folder follows its files' content, found beside the file that names them", () => {
  const folderOf = (mesh, title) => {
    const dir = scratchFolder({
      "study.yaml": `case: sub/case.yaml\nset: { title: ${title} }`,
      "sub/case.yaml": plain.replace(/box: .*/, "file: a.msh }"),
      "sub/a.msh": mesh,
    });
    return tasksOf(loadStudy(readInput(join(dir, "study.yaml"))), dir)[0].folder;
  };
  expect(folderOf("one", "A")).toBe(folderOf("one", "B"));
  expect(folderOf("one", "A")).not.toBe(folderOf("two", "A"));
});

test("a garbled case is accepted or refused, and never crashes the reader", () => {
  const pieces = [
    ..."[]{}(),:-#&*!|>?%@'\"\t\n\0 x",
    "null",
    "<<: ",
    "<<: [*a]",
    "```",
    "&a ",
    "*a",
    "---\n",
    "1e999",
    "\n  - ",
  ];
  const edit = fc.tuple(fc.nat(plain.length), fc.nat(8), fc.constantFrom("", ...pieces));
  let refused = 0;
  const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
    const text = edits.reduce(
      (t, [at, cut, piece]) => t.slice(0, at) + piece + t.slice(at + cut),
      plain,
    );
    const message = refusal(text);
    if (message === undefined) return;
    refused++;
    expect(message).toMatch(/^case\.yaml:\d+:\d+: \S.*\n.*\n *\^/);
    expect(message.split("\n")[0]).not.toMatch(/undefined|\[object|\p{Cc}/u);
  });
  fc.assert(property, {
    seed: Number(process.env.FUZZ_SEED ?? 1),
    numRuns: Number(process.env.FUZZ_RUNS ?? 300),
  });
  expect(refused).toBeGreaterThan(200);
});
