import { spawnSync } from "node:child_process";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { writeWhole } from "../io/atomic.js";
import { InputError, systemCode } from "../io/errors.js";
import { claimFolder, setResultAside } from "../io/folder.js";
import type { LoadedStudy } from "../io/load.js";
import { ownProgram } from "../io/own-program.js";
import { shortPath } from "../io/paths.js";
import { checkPlots } from "../io/study-checks.js";
import { tasksOf } from "../io/study-folder.js";
import { isFinished } from "../io/study-reuse.js";
import { plural } from "./format.js";
import type { StudyFlags } from "./sweep.js";
import type { Terminal } from "./terminal.js";

export interface SlurmFlags extends StudyFlags {
  readonly slurm?: boolean;
  readonly sbatch?: readonly string[];
}

/** Slurm's default MaxArraySize allows indices up to this. Larger studies put several runs in a task. */
const maxArrayIndex = 1000;

function quoted(word: string): string {
  return /^[\w./=:,-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

function script(directives: readonly string[], command: string): string {
  const head = directives.map((directive) => `#SBATCH ${directive}`);
  return [
    "#!/bin/sh",
    ...head,
    `cd ${quoted(process.cwd())} || exit 2`,
    `exec ${command}`,
    "",
  ].join("\n");
}

/** Submits a script from its own folder, which then gets the logs. Gives the job's number. */
function sbatch(folder: string, file: string, options: readonly string[]): string {
  const words = ["--parsable", ...options, file];
  const { status, stdout, stderr, error } = spawnSync("sbatch", words, {
    cwd: folder,
    encoding: "utf8",
  });
  const job = status === 0 ? /^(\d+)(;.*)?$/m.exec(stdout)?.[1] : undefined;
  if (job !== undefined) return job;
  const reason =
    systemCode(error) === "ENOENT"
      ? "sbatch is not on the PATH"
      : (error?.message ?? stderr.trim());
  throw new InputError(`cannot submit ${shortPath(join(folder, file))}: ${reason}`);
}

/** Writes and submits an array with a task per unfinished run, and a job that gathers them. */
export async function submit(
  study: LoadedStudy,
  file: string,
  dir: string,
  flags: SlurmFlags,
  out: Terminal,
): Promise<void> {
  const all = tasksOf(study, dir);
  checkPlots(study, all);
  const tasks = [...new Set(all)];
  const count = Math.min(tasks.length, maxArrayIndex);
  const missing = tasks.flatMap((task, i) => (isFinished(dir, task) ? [] : (i % count) + 1));
  const shards = [...new Set(missing)].sort((a, b) => a - b);
  const indices = shards.length === count ? `1-${count}` : shards.join(",");

  const main = ownProgram() ?? fileURLToPath(new URL("./main.js", import.meta.url));
  const sets = (flags.set ?? []).map((setting) => `--set=${setting}`);
  const words = [process.execPath, main, "study", resolve(file), `--out=${resolve(dir)}`, ...sets];
  const command = words.map(quoted).join(" ");
  const threads = flags.threads ?? 1;
  const name = `--job-name=${study.name.replace(/[^\w.-]/g, "-")}`;
  const folder = join(dir, "slurm");
  const options = flags.sbatch ?? [];

  const lock = await claimFolder(dir);
  try {
    const array = [name, `--array=${indices}`, `--cpus-per-task=${threads}`, "--output=run-%a.log"];
    const shard = `--threads ${threads} --shard "$SLURM_ARRAY_TASK_ID/${count}"`;
    if (shards.length > 0)
      writeWhole(join(folder, "runs.sh"), script(array, `${command} ${shard}`));
    const gathering = `${command} --gather${flags.plots ? "" : " --no-plots"}`;
    writeWhole(
      join(folder, "gather.sh"),
      script([`${name}-gather`, "--output=gather.log"], gathering),
    );

    const arrayJob = shards.length > 0 ? sbatch(folder, "runs.sh", options) : undefined;
    if (arrayJob) out.note(`Submitted ${plural(shards.length, "task")} as job ${arrayJob}`);
    (await setResultAside(dir)).discard();
    // A failed run is a row of the table, so gathering waits for any end, not only a good one.
    const after = arrayJob ? [`--dependency=afterany:${arrayJob}`] : [];
    const gatherJob = sbatch(folder, "gather.sh", [...options, ...after]);
    out.result(
      { format: 1, jobs: { runs: arrayJob, gather: gatherJob } },
      () =>
        `Job ${gatherJob} will gather the results in ${shortPath(dir)}. Logs: ${shortPath(folder)}`,
    );
  } finally {
    lock.release();
  }
}
