import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readFileSync, readSync } from "node:fs";
import { createRequire } from "node:module";
import type * as Iconv from "iconv-lite";
import { InputError, systemReason } from "./errors.js";

const sampledBytes = 4096;

/** Without a byte-order mark, UTF-16 shows in the zero halves of its ASCII characters. */
function wideEncoding(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // A binary file with a text header also has many zeros, but not from its start.
  if (!bytes.subarray(0, 16).includes(0)) return undefined;
  const sample = bytes.subarray(0, sampledBytes);
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += Number(byte === 0)));
  if (Math.max(...zeros) <= sample.length / 4) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function decode(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  if (isUtf8(bytes)) return new TextDecoder().decode(bytes);
  // Few files need the code pages, which are slow to load. Node 20's own decoder drops € and –.
  const iconv = createRequire(import.meta.url)("iconv-lite") as typeof Iconv;
  // Text pasted into an older file may be UTF-8 among Windows-1252, so each stretch is judged alone.
  return Buffer.from(bytes)
    .toString("latin1")
    .replace(/[\x80-\xff]+/g, (stretch) => {
      const part = Buffer.from(stretch, "latin1");
      return iconv.decode(part, isUtf8(part) ? "utf8" : "windows-1252");
    });
}

/** The text of UTF-8, UTF-16 or Windows-1252 bytes, without a byte-order mark and with "\n" line ends. */
export function decodeText(bytes: Uint8Array): string {
  return decode(bytes)
    .replace(/^(\uFEFF|ï»¿)+/, "")
    .replace(/\r+\n?/g, (ends) => (ends.endsWith("\n") ? "\n" : "\n".repeat(ends.length)));
}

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
