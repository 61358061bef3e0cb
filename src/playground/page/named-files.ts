import { InputError } from "../../io/errors.js";
import { parseInput } from "../../io/input-text.js";
import { namedFiles } from "../../io/named-files.js";
import { baseName } from "../file-names.js";
import type { Source } from "../messages.js";

/** The paths of the files that a case names. While it is not valid YAML, all that it has. */
export function pathsIn({ name, text, files }: Source): string[] {
  try {
    return [...new Set(namedFiles(parseInput(name, text).data).map(([path]) => path))];
  } catch (error) {
    if (error instanceof InputError) return [...files.keys()];
    throw error;
  }
}

export const isNamedIn = (source: Source, file: string): boolean =>
  pathsIn(source).map(baseName).includes(file);
