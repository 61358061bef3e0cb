import { realpathSync } from "node:fs";
import { isMainThread } from "node:worker_threads";
import type { Problem } from "../case/problem.js";
import { addProblems } from "../case/registry.js";
import { setOwnProgram } from "../io/own-program.js";

/**
 * Makes the running program a command line like `cutfem`, with more problems. A study's threads load
 * that program again to get them, so it should do nothing else.
 */
export async function commandLine(problems: Readonly<Record<string, Problem>>): Promise<void> {
  addProblems(problems);
  if (!isMainThread) return;
  setOwnProgram(realpathSync(process.argv[1]));
  const { runCommand } = await import("./program.js");
  await runCommand();
}
