import { basename, dirname } from "node:path";
import type { Command } from "commander";
import { type OutputFlags, withExamples, withOutputFlags } from "./flags.js";
import { terminal } from "./terminal.js";

async function plot(target: string, flags: OutputFlags): Promise<void> {
  const { drawReport } = await import("../io/report/report.js");
  const { shortPath } = await import("../io/paths.js");
  const out = terminal(flags);
  const dir = ["result.json", "report.html"].includes(basename(target)) ? dirname(target) : target;
  const report = await drawReport(dir, out.warn);
  out.result({ format: 1, report }, () => `Report: ${shortPath(report)}`);
}

export function register(program: Command): void {
  const command = program
    .command("plot")
    .description("redraw the plots and the report of a run or a study from its stored results")
    .argument("<dir>", "the folder that holds result.json")
    .action(plot);
  withExamples(withOutputFlags(command), "plot results/poisson-disc");
}
