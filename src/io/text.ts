import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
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
  // Text pasted into an older file may be UTF-8 among Latin-1, so each stretch is judged alone.
  const [utf8, latin1] = [new TextDecoder(), new TextDecoder("latin1")];
  return Buffer.from(bytes)
    .toString("latin1")
    .replace(/[\x80-\xff]+/g, (stretch) => {
      const part = Buffer.from(stretch, "latin1");
      return (isUtf8(part) ? utf8 : latin1).decode(part);
    });
}

/** The text of UTF-8, UTF-16 or Latin-1 bytes, without a byte-order mark and with "\n" line ends. */
function decodeText(bytes: Uint8Array): string {
  return decode(bytes)
    .replace(/^(\uFEFF|ï»¿)+/, "")
    .replace(/\r+\n?/g, (ends) => (ends.endsWith("\n") ? "\n" : "\n".repeat(ends.length)));
}

/** The text of a file, however it was saved. Throws `InputError` if it cannot be read. */
export function readText(file: string): string {
  try {
    return decodeText(readFileSync(file));
  } catch (error) {
    throw new InputError(`cannot read ${file}: ${systemReason(error)}`);
  }
}
