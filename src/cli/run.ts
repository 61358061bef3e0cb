import type { Command } from "commander";
import { type CommonFlags, outputFolder, withCommonFlags, withExamples } from "./flags.js";
import { formatRun, paragraphs } from "../io/format.js";
import { failOnMissed } from "./outcome.js";
import { terminal } from "./terminal.js";

async function run(name: string, flags: CommonFlags & { resume?: boolean }): Promise<void> {
  const [{ readCase }, { prepareCase, solveCase }] = await Promise.all([
    import("../io/input.js"),
    import("./single.js"),
  ]);
  const out = terminal(flags);
  const input = readCase(name);
  const prepared = prepareCase(input, flags.set);
  const dir = outputFolder(flags, input.name);
  const { result, whereToLook } = await solveCase(prepared, dir, flags, out);
  if (prepared.dropsExpectations)
    out.note("The case's expect block is left out, since --set changes the case.");
  out.result(result, () => paragraphs(formatRun(result), whereToLook));
  failOnMissed(result.verdicts, out);
}

export function register(program: Command): void {
  const command = program
    .command("run")
    .description("solve one case")
    .argument("<case>", "a YAML or JSON file, or the name of a shipped case")
    .option("--resume", "go on from the checkpoint in the output folder; time.end may grow")
    .action(run);
  withExamples(
    withCommonFlags(command),
    "run poisson-disc",
    "run my-case.yaml --set element.order=3 --set mesh.h=0.05 --out results/fine",
  );
}
