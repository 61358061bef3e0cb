// The text of a case or a study, as data.
import { type CaseData, checkedCopy, isMap } from "../case/data.js";
import { CaseError } from "../model/errors.js";
import { located } from "./sources.js";
import { parseYaml, type YamlDocument } from "./yaml.js";

export interface ParsedInput {
  readonly data: CaseData;
  readonly document: YamlDocument;
}

/** Whether the data of a file is a study rather than a case. */
export function isStudy(data: CaseData): boolean {
  return !("problem" in data) && ("case" in data || "vary" in data);
}

/** Throws `InputError` unless the text is YAML or JSON with keys and values. */
export function parseInput(file: string, text: string): ParsedInput {
  const document = parseYaml({ name: file, text, isFile: true });
  const data = located([{ prefix: [], document }], () => {
    if (isMap(document.data)) return checkedCopy(document.data) as CaseData;
    const start = 'expected keys and values, such as "problem: poisson"';
    throw new CaseError([], `${start}; "cutfem init poisson-disc" writes an example`);
  });
  // Editors find the schema of a JSON file by this key.
  delete data.$schema;
  return { data, document };
}
