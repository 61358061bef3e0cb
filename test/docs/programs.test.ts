// The manual's TypeScript, compiled strictly against the built package and then run.
import { execFile } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { scratchFolder } from "../io/scratch.js";
import { pages, snippetsOf } from "./snippets.js";

const programs = pages.flatMap(snippetsOf).filter(({ language }) => language === "ts");
const lengthOf = (start) =>
  programs
    .find(({ text }) => text.includes(start))
    .text.trim()
    .split("\n").length;

it("keeps Poisson within 20 lines, and heat on a moving domain within 40", () => {
  expect(lengthOf("const poisson")).toBeLessThanOrEqual(20);
  expect(lengthOf("timeSteps({")).toBeLessThanOrEqual(40);
});

it("compiles each program, which prints what its comments say", async () => {
  const compilerOptions = { strict: true, module: "NodeNext", target: "ES2022", types: [] };
  const cwd = scratchFolder({
    ...Object.fromEntries(programs.map(({ text }, i) => [`program-${i}.mts`, text])),
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    "node_modules/.keep": "",
  });
  symlinkSync(resolve("."), join(cwd, "node_modules/cutfem"));
  const node = (file) =>
    promisify(execFile)(process.execPath, [file], { cwd }).then(
      ({ stdout }) => stdout,
      (error) => error.stdout + error.stderr,
    );
  expect(await node(resolve("node_modules/typescript/bin/tsc"))).toBe("");
  for (const [i, { text }] of programs.entries()) {
    const printed = [...text.matchAll(/^console\.log\(.*; \/\/ (.*)$/gm)].map(
      ([, line]) => `${line}\n`,
    );
    expect(await node(`program-${i}.mjs`)).toBe(printed.join(""));
  }
});
