import { InputError } from "./errors.js";
import { isStudy, parseInput, type ParsedInput } from "./input-text.js";
import { stemOf } from "./paths.js";
import { findCaseFile, shippedFiles } from "./shipped.js";
import { storedInput } from "./stored-input.js";
import { readText } from "./text.js";

/** A case file or a study file, read but not yet validated. */
export interface InputFile extends ParsedInput {
  /** Names the default output folder. */
  readonly name: string;
}

/** Reads a file, a shipped case or study by its name, or what a folder of results came from. */
export function readInput(name: string): InputFile {
  // A folder that has the name of a shipped case may well hold that case's results.
  const stored = shippedFiles().has(name) ? undefined : storedInput(name);
  const file = stored?.file ?? findCaseFile(name);
  const text = stored?.data ? JSON.stringify(stored.data, null, 2) : readText(file);
  return { name: stored?.name ?? stemOf(file), ...parseInput(file, text) };
}

export function readCase(name: string): InputFile {
  const input = readInput(name);
  if (!isStudy(input.data)) return input;
  throw new InputError(`${name} is a study, not a case: use "cutfem study ${name}"`);
}
