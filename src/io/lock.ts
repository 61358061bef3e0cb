import { spawnSync } from "node:child_process";
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, systemCode } from "./errors.js";

export interface Lock {
  /** Shows other machines that the holder lives. */
  touch(): void;
  release(): void;
}

const lockName = /^\.cutfem-lock-(\d+)-(\d+)-(.*)$/;
const thisHost = encodeURIComponent(hostname());

/** A process on another machine cannot be asked, and counts as dead after this long a silence. */
const minutesOfSilence = 10;
const attempts = 4;

/** When a process started, which tells it from a later one with its number. Linux alone says. */
function startOf(pid: number): string {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8")
      .replace(/^.*\) /s, "")
      .split(" ");
    return fields[0] === "Z" ? "ended" : fields[19];
  } catch {
    return "0";
  }
}

/** For how many seconds a process has run, or NaN if the system does not say. */
function ageOf(pid: number): number {
  const windows = `[int]((Get-Date) - (Get-Process -Id ${pid}).StartTime).TotalSeconds`;
  const [program, ...words] =
    process.platform === "win32"
      ? ["powershell", "-NoProfile", "-Command", windows]
      : ["ps", "-o", "etime=", "-p", String(pid)];
  const { stdout } = spawnSync(program, words, { encoding: "utf8", timeout: 10_000 });
  // [[days-]hours:]minutes:seconds, or seconds alone.
  const parts = stdout?.match(/^\s*[\d:-]+\s*$/) ? stdout.split(/[:-]/).reverse() : [NaN];
  return parts.reduce((sum: number, part, i) => sum + Number(part) * [1, 60, 3600, 86_400][i], 0);
}

/** Clocks of file systems are coarse, and those of servers differ from ours. */
const secondsOfDoubt = 60;

function isRunning(pid: number, start: string, touched: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (systemCode(error) !== "EPERM") return false;
  }
  if (start !== "0") return [start, "0"].includes(startOf(pid));
  // A process that began after the lock was last touched has only inherited the number.
  const silence = (Date.now() - touched) / 1000;
  return silence < secondsOfDoubt || !(ageOf(pid) + secondsOfDoubt < silence);
}

/** Removes the locks of dead processes, and describes a living holder if there is one. */
function otherHolder(dir: string, own: string): string | undefined {
  for (const name of readdirSync(dir)) {
    const [, pid, start, host] = lockName.exec(name) ?? [];
    if (pid === undefined || name === own) continue;
    const file = join(dir, name);
    const touched = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (host === thisHost) {
      if (isRunning(Number(pid), start, touched)) return `process ${pid}`;
    } else {
      const isLive = Date.now() - touched < minutesOfSilence * 60_000;
      if (isLive) return `process ${pid} on ${host}; if that has ended, delete ${file}`;
    }
    rmSync(file, { force: true });
  }
  return undefined;
}

/**
 * Makes a folder and takes it for this process. Each claimant writes a file of its own and then
 * looks for others, so two can never both succeed, and a killed one's file is safe to remove.
 */
export async function lockFolder(dir: string): Promise<Lock> {
  mkdirSync(dir, { recursive: true });
  const own = `.cutfem-lock-${process.pid}-${startOf(process.pid)}-${thisHost}`;
  const file = join(dir, own);
  const release = (): void => rmSync(file, { force: true });
  for (let attempt = 1; ; attempt++) {
    writeFileSync(file, "");
    const holder = otherHolder(dir, own);
    if (holder === undefined) {
      return { touch: () => utimesSync(file, new Date(), new Date()), release };
    }
    release();
    if (attempt === attempts) {
      throw new InputError(`another run is writing to ${dir} (${holder}): wait, or choose --out`);
    }
    // Two that start together both step back, and come again at different times.
    await sleep(Math.random() * 40);
  }
}
