import type { Command } from "commander";
import { type SweepFlags, varyFlag, withCommonFlags, withExamples } from "./flags.js";

async function compare(name: string, flags: SweepFlags): Promise<void> {
  const { loadSweep } = await import("../io/load.js");
  const { sweepAndPrint } = await import("./sweep.js");
  const study = loadSweep(name, flags);
  await sweepAndPrint(study, flags);
}

export function register(program: Command): void {
  const command = program
    .command("compare")
    .description("solve a case once per value: one table, and overlaid plots")
    .argument("<case>", "a YAML or JSON file, or the name of a shipped case")
    .addOption(varyFlag().makeOptionMandatory())
    .action(compare);
  withExamples(
    withCommonFlags(command),
    "compare poisson-disc --vary element.order=1,2,3 --vary geometry.method=curved,linear",
  );
}
