// The example programs. Each ends by asserting its own result, against a closed form or a rate.
import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { promisify } from "node:util";
import { expect, it } from "vitest";

it.each(readdirSync("docs/examples"))("%s runs, on the public interface alone", async (name) => {
  const file = `docs/examples/${name}`;
  const text = readFileSync(file, "utf8");
  const imported = Array.from(text.matchAll(/from "(.*)";$/gm), ([, module]) => module);
  expect(
    imported.filter((module) => !/^(cutfem(\/node)?|node:assert\/strict)$/.test(module)),
  ).toEqual([]);
  expect(text).toContain("assert.ok(");
  expect(readFileSync("docs/examples.md", "utf8")).toContain(`(examples/${name})`);
  await promisify(execFile)(process.execPath, [file]);
});
