import { existsSync, readFileSync } from "node:fs";
import { dirname, extname, join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../io/errors.js";
import { type OutputFlags, withExamples, withOutputFlags } from "./flags.js";
import { terminal } from "./terminal.js";

const schemaFile = "cutfem.schema.json";

async function init(name: string, target: string | undefined, flags: OutputFlags): Promise<void> {
  const { writeWhole } = await import("../io/atomic.js");
  const { writeJson } = await import("../io/folder.js");
  const { namedFiles } = await import("../io/named-files.js");
  const { jsonSchema } = await import("../io/json-schema.js");
  const { readInput } = await import("../io/input.js");
  const { isStudy } = await import("../io/input-text.js");
  const { shippedFiles } = await import("../io/shipped.js");

  const { data, document, name: stem } = readInput(shippedFiles().get(name) ?? name);
  const file = target || `${stem}.yaml`;
  if (existsSync(file))
    throw new InputError(`${file} is already there: give another name for the copy`);
  const beside = (other: string): string => join(dirname(file), other);
  const schema = `./${schemaFile}`;
  if (extname(file).toLowerCase() === ".json") writeJson(file, { $schema: schema, ...data });
  else writeWhole(file, `# yaml-language-server: $schema=${schema}\n${document.text}`);
  if (!existsSync(beside(schemaFile))) writeJson(beside(schemaFile), jsonSchema());
  for (const [named] of namedFiles(data).filter(([other]) => !existsSync(beside(other)))) {
    const original = join(dirname(document.name), named);
    if (existsSync(original)) writeWhole(beside(named), readFileSync(original));
  }

  const next = `cutfem ${isStudy(data) ? "study" : "run"} ${file}`;
  terminal(flags).result({ format: 1, file }, () => `Wrote ${file}. Edit it, then: ${next}`);
}

export function register(program: Command): void {
  const command = program
    .command("init")
    .description("copy a shipped case or study as a starting point, with a schema for editors")
    .argument("<name>", 'one of those that "cutfem list" shows')
    .argument("[file]", "the copy, YAML or JSON (default: <name>.yaml)")
    .action(init);
  withExamples(withOutputFlags(command), "init poisson-disc my-case.yaml");
}
