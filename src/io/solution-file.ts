// The degrees of freedom of a stored frame, from which a study takes profiles, formulas and errors.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { CaseData } from "../case/data.js";
import type { Solution } from "../model/solution.js";
import type { StoredSolution } from "../model/stored-solution.js";
import { restoreSolution } from "../study/run.js";
import { writeWhole } from "./atomic.js";
import { decode, encode } from "./checkpoint.js";
import { InputError } from "./errors.js";
import { refuseNewer } from "./folder.js";
import { hashOf, inputFiles, type Job } from "./job.js";

/** The file is laid out as a checkpoint: a line with a hash, this as a line of JSON, and doubles. */
interface Header {
  readonly format: 1;
  /** A run that goes on to a later end may change its spaces, so each frame names its own case. */
  readonly case: CaseData;
  readonly solution: unknown;
}

const fileOf = (dir: string, step: number): string =>
  join(dir, "solutions", `${String(step).padStart(6, "0")}.cutfem`);

export function writeSolution(
  dir: string,
  step: number,
  spec: CaseData,
  stored: StoredSolution,
): void {
  const arrays: Float64Array[] = [];
  const header: Header = { format: 1, case: spec, solution: encode(stored, arrays) };
  const body = Buffer.concat([
    Buffer.from(`${JSON.stringify(header)}\n`),
    ...arrays.map((array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength)),
  ]);
  writeWhole(fileOf(dir, step), Buffer.concat([Buffer.from(`${hashOf(body)}\n`), body]));
}

/** The solution of a step, rebuilt on its mesh. Absent if the run stored none. */
export function readSolution(dir: string, step: number, files: Job["files"]): Solution | undefined {
  const file = fileOf(dir, step);
  if (!existsSync(file)) return undefined;
  const bytes = readFileSync(file);
  const body = bytes.subarray(bytes.indexOf("\n") + 1);
  if (bytes.toString("latin1", 0, 64) !== hashOf(body))
    throw new InputError(`${file} is damaged: delete the folder ${dir}, and run the study again`);
  const headerEnd = body.indexOf("\n") + 1;
  const header = JSON.parse(body.toString("utf8", 0, headerEnd)) as Header;
  refuseNewer(file, header.format);
  const numbers = new Float64Array(new Uint8Array(body.subarray(headerEnd)).buffer);
  let taken = 0;
  const stored = decode(header.solution, (count) => numbers.slice(taken, (taken += count)));
  return restoreSolution(
    header.case,
    { files: inputFiles({ spec: header.case, files }) },
    stored as StoredSolution,
  );
}
