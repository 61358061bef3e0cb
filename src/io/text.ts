import { closeSync, openSync, readFileSync, readSync } from "node:fs";
import { decodeText } from "./decode.js";
import { InputError, systemReason } from "./errors.js";

function reading<Content>(file: string, convert: (bytes: Buffer) => Content): Content {
  try {
    return convert(readFileSync(file));
  } catch (error) {
    throw new InputError(`cannot read ${file}: ${systemReason(error)}`);
  }
}

/** Throws `InputError` if the file cannot be read. */
export const readBytes = (file: string): Buffer => reading(file, (bytes) => bytes);

/** The text of a file, however it was saved. Throws `InputError` if it cannot be read. */
export const readText = (file: string): string => reading(file, decodeText);

/** Up to so many characters from the start of a file that is mostly ASCII. */
export function readStart(file: string, length: number): string {
  const bytes = Buffer.alloc(2 * length);
  const handle = openSync(file, "r");
  try {
    return decodeText(bytes.subarray(0, readSync(handle, bytes))).slice(0, length);
  } finally {
    closeSync(handle);
  }
}
