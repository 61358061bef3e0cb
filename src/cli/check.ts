import type { Command } from "commander";
import { InputError } from "../io/errors.js";
import type { InputFile } from "../io/input.js";
import { machineMemory } from "../io/machine.js";
import { type CommonFlags, outputFolder, withCommonFlags, withExamples } from "./flags.js";
import { formatBytes, formatNumber, formatTable, paragraphs, plural } from "../io/format.js";
import { type Terminal, terminal } from "./terminal.js";

async function checkStudy(input: InputFile, flags: CommonFlags, out: Terminal): Promise<void> {
  const { loadStudy } = await import("../io/load.js");
  const { tasksOf } = await import("../io/study-folder.js");
  const { checkPlots } = await import("../io/study-checks.js");
  const { oversizeRuns } = await import("./study-size.js");
  const study = loadStudy(input, flags.set);
  const tasks = tasksOf(study, outputFolder(flags, input.name));
  const oversize = oversizeRuns(study, tasks);
  if (oversize) throw new InputError(oversize);
  checkPlots(study, tasks);
  const runs = tasks.map(({ run }) => ({ set: run.set }));
  out.result(
    { format: 1, runs },
    () => `${input.name} is a valid study of ${plural(runs.length, "run")}.`,
  );
}

async function checkCase(input: InputFile, flags: CommonFlags, out: Terminal): Promise<void> {
  const { smallestCut } = await import("../geometry/diagnosis/diagnose.js");
  const { inputFiles } = await import("../io/job.js");
  const { shortPath } = await import("../io/paths.js");
  const { inspectCase } = await import("../study/run.js");
  const { prepareCase } = await import("./single.js");
  const { job, locate } = prepareCase(input, flags.set);
  const warnings: string[] = [];
  const onWarning = (message: string): void => {
    warnings.push(message);
    out.warn(message);
  };
  try {
    const memory = machineMemory();
    const inspection = inspectCase(job.spec, { files: inputFiles(job), onWarning, memory });
    const { cuts, activeCells, ghostFacets, unknowns, nonzeros, bytes } = inspection;
    if (bytes > memory)
      onWarning(`a run may not fit into the ${formatBytes(memory)} of memory here`);
    const fractions = cuts.flatMap((cut) => smallestCut(cut)?.fraction ?? []);
    const sizes = {
      cells: activeCells.mesh.cellCount,
      activeCells: activeCells.indices.length,
      cutCells: inspection.cutCells.indices.length,
      ghostFacets: ghostFacets.indices.length,
      smallestCut: fractions.length > 0 ? Math.min(...fractions) : undefined,
      unknowns,
      nonzeros,
    };
    let picture = "";
    if (flags.plots) {
      const { drawInspection } = await import("../io/report/report.js");
      picture = `Mesh: ${shortPath(await drawInspection(outputFolder(flags, input.name), inspection, warnings))}`;
    }
    const rows = Object.entries(sizes).flatMap(([key, value]) =>
      value === undefined
        ? []
        : [[key.replace(/[A-Z]/, (c) => ` ${c.toLowerCase()}`), formatNumber(value, 3)]],
    );
    const table = formatTable([...rows, ["memory", `about ${formatBytes(bytes)}`]]);
    const { formatBounds, meshBounds } = await import("../mesh/bounds.js");
    const files = inspection.files?.length
      ? [{ file: "mesh", bounds: meshBounds(activeCells.mesh) }, ...inspection.files]
      : [];
    const spans = [
      ...new Set(files.map(({ file, bounds }) => `${file} spans ${formatBounds(bounds)}`)),
    ].join("\n");
    const result = {
      format: 1,
      problem: job.spec.problem,
      ...sizes,
      bytes,
      ...(files.length > 0 && {
        bounds: Object.fromEntries(files.map(({ file, bounds }) => [file, [...bounds]])),
      }),
      warnings,
      case: job.spec,
    };
    out.result(result, () => paragraphs(`${input.name} is a valid case.`, table, spans, picture));
  } catch (error) {
    throw locate(error);
  }
}

async function check(name: string, flags: CommonFlags): Promise<void> {
  const { readInput } = await import("../io/input.js");
  const { isStudy } = await import("../io/input-text.js");
  const input = readInput(name);
  await (isStudy(input.data) ? checkStudy : checkCase)(input, flags, terminal(flags));
}

export function register(program: Command): void {
  const command = program
    .command("check")
    .description("validate a case, draw its cut mesh, estimate unknowns and memory; solve nothing")
    .argument("<case>", "a case or a study: a file, or a shipped name")
    .action(check);
  withExamples(withCommonFlags(command), "check my-case.yaml --set mesh.h=0.02");
}
