import type { Command } from "commander";
import { type OutputFlags, withExamples, withOutputFlags } from "./flags.js";
import { formatDuration, formatTable, paragraphs } from "../io/format.js";
import { terminal } from "./terminal.js";

async function list(flags: OutputFlags): Promise<void> {
  const { catalogue } = await import("../io/catalogue.js");
  const entries = catalogue();
  const [cases, studies] = (["case", "study"] as const).map((kind) =>
    entries.filter((entry) => entry.kind === kind),
  );
  const section = (heading: string, listed: typeof entries): string => {
    const rows = listed.map(({ name, seconds, title = "" }) => [
      `  ${name}`,
      seconds === undefined ? "" : formatDuration(seconds),
      title,
    ]);
    return rows.length > 0 ? `${heading}\n${formatTable(rows)}` : "";
  };
  terminal(flags).result({ format: 1, cases, studies }, () =>
    paragraphs(
      section("Cases (cutfem run NAME)", cases),
      section("Studies (cutfem study NAME)", studies),
    ),
  );
}

export function register(program: Command): void {
  const command = program
    .command("list")
    .description("show the shipped cases and studies, with their rough cost")
    .action(list);
  withExamples(withOutputFlags(command), "list");
}
