import { spawn } from "node:child_process";
import { resolve } from "node:path";

/** `npm test` builds this first. CUTFEM_MAIN names another build. */
export const main = resolve(process.env.CUTFEM_MAIN ?? "dist/cli/main.js");

/** Starts the built program in a folder. `ended` gives its exit status and its output. */
export function start(cwd, args, env = {}) {
  const words = typeof args === "string" ? args.split(" ") : args;
  const child = spawn(process.execPath, [main, ...words], { cwd, env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) {
    child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  }
  const ended = new Promise((done) => child.on("close", (status) => done({ status, ...output })));
  return { child, ended };
}

export const cutfem = (cwd, args, env) => start(cwd, args, env).ended;

/** The same with `--json --no-plots`, and with what it printed parsed into `json`. */
export async function cutfemJson(cwd, args, env) {
  const words = typeof args === "string" ? args.split(" ") : args;
  const outcome = await cutfem(cwd, [...words, "--json", "--no-plots"], env);
  return { ...outcome, json: outcome.stdout ? JSON.parse(outcome.stdout) : undefined };
}
