import type { OutputFlags } from "./flags.js";

const { stderr, stdout } = process;

const millisecondsBetweenUpdates = stderr.isTTY ? 100 : 10_000;
let updated = performance.now();
let showsStatus = false;

/** Users' text must not reach the terminal as control codes. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, " ");
}

export function clearStatus(): void {
  if (showsStatus) stderr.write("\r\x1b[K");
  showsStatus = false;
}

/** Where a command's words go, given `--quiet` and `--json`. */
export interface Terminal {
  /** The outcome: as JSON, in words, or with `--quiet` not at all. */
  result(data: unknown, inWords: () => string): void;
  /** A line of progress that stays. */
  note(text: string): void;
  /** Progress that the next replaces; in a log, a plain line now and then. */
  status(text: () => string): void;
  /** Shown even with `--quiet`. */
  warn(text: string): void;
  /** A failure that does not stop the command, but makes its exit status 1. */
  fail(text: string): void;
}

export function terminal({ quiet, json }: OutputFlags): Terminal {
  const line = (text: string): void => {
    clearStatus();
    stderr.write(`${printable(text)}\n`);
  };
  return {
    result(data, inWords) {
      clearStatus();
      if (json) stdout.write(`${JSON.stringify(data, null, 2)}\n`);
      else if (!quiet) stdout.write(`${printable(inWords())}\n`);
    },
    note: (text) => (quiet ? undefined : line(text)),
    status(text) {
      if (quiet || performance.now() - updated < millisecondsBetweenUpdates) return;
      updated = performance.now();
      if (!stderr.isTTY) return line(text());
      stderr.write(`\r${printable(text()).slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
      showsStatus = true;
    },
    warn: (text) => line(`warning: ${text}`),
    fail(text) {
      line(`error: ${text}`);
      process.exitCode = 1;
    },
  };
}
