// Node reserves 10 GiB of addresses round each WebAssembly memory, to check its bounds for free. Under
// a cap on address space the command starts again with the flag that makes it reserve what it needs.
import { spawn } from "node:child_process";
import { addressLimit } from "../io/machine.js";

const flag = "--disable-wasm-trap-handler";
const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const marker = "CUTFEM_RELAUNCHED";

export function needsRelaunch(): boolean {
  if (process.env[marker] && process.channel) {
    // A killed parent passes on no signal, and must not leave a run behind.
    process.once("disconnect", () => process.kill(process.pid, "SIGTERM"));
    process.channel.unref();
  }
  const hasFlag = process.execArgv.includes(flag) || process.env.NODE_OPTIONS?.includes(flag);
  return !hasFlag && addressLimit() < Infinity && process.allowedNodeEnvironmentFlags.has(flag);
}

/** Runs the same command with the flag, and ends as that does. */
export async function relaunch(): Promise<void> {
  const child = spawn(process.execPath, [...process.execArgv, flag, ...process.argv.slice(1)], {
    stdio: ["inherit", "inherit", "inherit", "ipc"],
    // The C library would reserve 64 MiB more for each thread.
    env: { MALLOC_ARENA_MAX: "2", ...process.env, [marker]: "1" },
  });
  const pass = (signal: NodeJS.Signals): void => void child.kill(signal);
  signals.forEach((name) => process.on(name, pass));
  const [code, signal] = await new Promise<[number | null, NodeJS.Signals | null]>(
    (resolve, reject) => child.on("error", reject).on("exit", (...ending) => resolve(ending)),
  );
  signals.forEach((name) => process.off(name, pass));
  if (signal) process.kill(process.pid, signal);
  process.exitCode = code ?? 1;
}
