import type { Command } from "commander";
import { withExamples } from "./flags.js";

async function schema(): Promise<void> {
  const { jsonSchema } = await import("../io/json-schema.js");
  process.stdout.write(`${JSON.stringify(jsonSchema(), null, 2)}\n`);
}

export function register(program: Command): void {
  const command = program
    .command("schema")
    .description("print the JSON Schema of case and study files, for editors")
    .action(schema);
  withExamples(command, "schema > cutfem.schema.json");
}
