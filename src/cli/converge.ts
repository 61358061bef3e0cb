import { type Command, Option } from "commander";
import { maxLevels } from "../case/limits.js";
import type { RefinementAxis } from "../study/result.js";
import { type SweepFlags, varyFlag, wholeNumber, withCommonFlags, withExamples } from "./flags.js";

interface ConvergeFlags extends SweepFlags {
  readonly levels: number;
  readonly in: RefinementAxis["in"];
}

async function converge(name: string, flags: ConvergeFlags): Promise<void> {
  const { loadSweep } = await import("../io/load.js");
  const { sweepAndPrint } = await import("./sweep.js");
  const study = loadSweep(name, flags, { levels: flags.levels, in: flags.in });
  await sweepAndPrint(study, flags);
}

export function register(program: Command): void {
  const directions = new Option("--in <what>", "what to halve").choices(["space", "time", "both"]);
  const command = program
    .command("converge")
    .description("refine a case: errors, observed orders and a log-log plot")
    .argument("<case>", "a YAML or JSON file, or the name of a shipped case")
    .option(
      "--levels <n>",
      "how many runs, the case as it stands included",
      wholeNumber(2, maxLevels),
      4,
    )
    .addOption(directions.default("space"))
    .addOption(varyFlag())
    .action(converge);
  withExamples(
    withCommonFlags(command),
    "converge poisson-disc --levels 3 --vary element.order=1,2,3",
    "converge my-flow.yaml --in time",
  );
}
