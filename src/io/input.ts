import { type CaseData, checkedCopy, isMap } from "../case/data.js";
import { CaseError } from "../model/errors.js";
import { InputError } from "./errors.js";
import { stemOf } from "./paths.js";
import { findCaseFile, shippedFiles } from "./shipped.js";
import { located } from "./sources.js";
import { storedInput } from "./stored-input.js";
import { readText } from "./text.js";
import { parseYaml, type YamlDocument } from "./yaml.js";

/** A case file or a study file, read but not yet validated. */
export interface InputFile {
  /** Names the default output folder. */
  readonly name: string;
  readonly data: CaseData;
  readonly document: YamlDocument;
}

/** Whether the data of a file is a study rather than a case. */
export function isStudy(data: CaseData): boolean {
  return !("problem" in data) && ("case" in data || "vary" in data);
}

/** Reads a file, a shipped case or study by its name, or what a folder of results came from. */
export function readInput(name: string): InputFile {
  // A folder that has the name of a shipped case may well hold that case's results.
  const stored = shippedFiles().has(name) ? undefined : storedInput(name);
  const file = stored?.file ?? findCaseFile(name);
  const text = stored?.data ? JSON.stringify(stored.data, null, 2) : readText(file);
  const document = parseYaml({ name: file, text, isFile: true });
  const data = located([{ prefix: [], document }], () => {
    if (isMap(document.data)) return checkedCopy(document.data) as CaseData;
    const start = 'expected keys and values, such as "problem: poisson"';
    throw new CaseError([], `${start}; "cutfem init poisson-disc" writes an example`);
  });
  // Editors find the schema of a JSON file by this key.
  delete data.$schema;
  return { name: stored?.name ?? stemOf(file), data, document };
}

export function readCase(name: string): InputFile {
  const input = readInput(name);
  if (!isStudy(input.data)) return input;
  throw new InputError(`${name} is a study, not a case: use "cutfem study ${name}"`);
}
