import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { KeyPath } from "../problems/errors.js";
import type { CommonCase } from "../problems/schema.js";
import { differences, spell, startsWith, valueAt } from "../study/data.js";
import { resolveCase, timeConstant } from "../study/resolve.js";
import type { CaseData } from "../study/result.js";
import type { Checkpoint, Progress } from "../study/run.js";
import { version } from "../study/version.js";
import { writeWhole } from "./atomic.js";
import { InputError } from "./errors.js";
import { refuseNewer } from "./folder.js";
import { fileHashes, hashOf, type Job } from "./job.js";
import { keeping, withFormerMeanings } from "./revised-defaults.js";

export const checkpointFile = "checkpoint.cutfem";

/**
 * The file is a line with the SHA-256 of the rest, this header as a line of JSON, and then doubles:
 * the history row by row, followed by the driver's arrays. With the history inside, one atomic
 * write keeps rows and state in step. Later formats must keep the first two lines, so that every
 * version can tell a newer file from a damaged one.
 */
interface Header {
  readonly format: 1;
  readonly version: string;
  readonly case: CaseData;
  /** As in `Job`. If it is absent, any of those keys may have been a default. */
  readonly defaulted?: readonly string[];
  readonly files: Record<string, string>;
  readonly progress: Omit<Progress, "history">;
  readonly columns: readonly string[];
  readonly rows: number;
  readonly lengths: Record<string, number>;
}

export function writeCheckpoint(dir: string, job: Job, { progress, state }: Checkpoint): void {
  const { history, ...rest } = progress;
  const header: Header = {
    format: 1,
    version,
    case: job.spec,
    defaulted: job.defaulted,
    files: fileHashes(job),
    progress: rest,
    columns: history.columns,
    rows: history.rows.length,
    lengths: Object.fromEntries(Object.entries(state).map(([name, { length }]) => [name, length])),
  };
  const arrays = [Float64Array.from(history.rows.flat()), ...Object.values(state)];
  const body = Buffer.concat([
    Buffer.from(`${JSON.stringify(header)}\n`),
    ...arrays.map((array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength)),
  ]);
  writeWhole(join(dir, checkpointFile), Buffer.concat([Buffer.from(`${hashOf(body)}\n`), body]));
}

/** What may change between a checkpoint and its resumption, since no finished step depends on it. */
const freePaths: readonly KeyPath[] = [
  ["time", "end"],
  ["optimize", "iterations"],
  ["statistics"],
  ...["title", "source", "seconds", "output", "limits", "expect", "oscillation", "peaks"].map(
    (key) => [key],
  ),
];

/** A key that a later version has added, with its default, is no change to the case. */
function withPresentDefaults(stored: CaseData): CaseData {
  try {
    return resolveCase(stored).spec;
  } catch {
    return stored;
  }
}

function changeSince(header: Header, before: CaseData, job: Job): string | undefined {
  const shown = (spec: CaseData, path: KeyPath): string => spell(valueAt(spec, path) ?? "absent");
  const changes = differences(before, job.spec)
    .filter((path) => !freePaths.some((free) => startsWith(path, free)))
    .map(
      (path) => `${path.join(".")} was ${shown(before, path)} and is now ${shown(job.spec, path)}`,
    );
  if (changes.length > 0) return changes.join("; ");
  const edited = differences(header.files, fileHashes(job))[0];
  if (edited) return `the file ${edited[0]} has changed`;
  const { clock, step } = header.progress;
  const end = timeConstant(job.spec as CommonCase, "end") ?? Infinity;
  if (clock?.name === "t" && end < clock.value * (1 - 1e-9)) {
    return `time.end is now ${end}, but step ${step} has already reached t = ${clock.value}`;
  }
  return undefined;
}

/** A checkpoint, and the job as it goes on from there. */
export interface Resumption extends Checkpoint {
  readonly job: Job;
}

/** A folder's checkpoint, if it has one. Throws `InputError` if it is damaged or of another case. */
export function readCheckpoint(dir: string, given: Job): Resumption | undefined {
  const file = join(dir, checkpointFile);
  if (!existsSync(file)) return undefined;
  const refuse = (reason: string): never => {
    throw new InputError(
      `cannot resume from ${file}: ${reason}. Leave out --resume to start afresh.`,
    );
  };
  const bytes = readFileSync(file);
  const body = bytes.subarray(bytes.indexOf("\n") + 1);
  if (!bytes.toString("latin1", 0, 65).startsWith(`${hashOf(body)}\n`)) refuse("it is damaged");
  const headerEnd = body.indexOf("\n") + 1;
  const header = JSON.parse(body.toString("utf8", 0, headerEnd)) as Header;
  refuseNewer(file, header.format);
  const before = withPresentDefaults(withFormerMeanings(header.case, given.spec));
  const defaulted = given.defaulted?.filter((key) => header.defaulted?.includes(key) ?? true) ?? [];
  const { spec, kept } = keeping(given.spec, before, defaulted);
  const job = { ...given, spec };
  const change = changeSince(header, before, job);
  if (change) refuse(change);

  const numbers = new Float64Array(new Uint8Array(body.subarray(headerEnd)).buffer);
  let taken = 0;
  const take = (count: number): Float64Array => numbers.slice(taken, (taken += count));
  const { columns, lengths } = header;
  const rows = Array.from({ length: header.rows }, () => [...take(columns.length)]);
  const state = Object.fromEntries(Object.entries(lengths).map(([name, n]) => [name, take(n)]));
  const mixed = `the steps up to ${header.progress.step} were taken by cutfem ${header.version}`;
  const warnings = [...header.progress.warnings, ...(header.version === version ? [] : [mixed])];
  if (kept.length > 0)
    warnings.push(
      `the run keeps the settings that it began with, which are not the defaults of a new run: ${kept.join("; ")}`,
    );
  return { progress: { ...header.progress, warnings, history: { columns, rows } }, state, job };
}
