// A case in the part of an address after "#", which a browser sends to no server.
import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";
import { isMap } from "../../case/data.js";
import { fromBase64, toBase64 } from "../base64.js";
import type { Source } from "../messages.js";

/** Larger files stay out of a link. */
const mostFileBytes = 200_000;
/** A short text can inflate to a thousand times its length. */
const mostBytes = 2_000_000;

export function encodeCase({ name, text, files }: Source): { code: string; leftOut: string[] } {
  const [kept, leftOut]: [[string, string][], string[]] = [[], []];
  let room = mostFileBytes;
  for (const [file, bytes] of files) {
    if (bytes.length > room) leftOut.push(file);
    else {
      kept.push([file, toBase64(bytes)]);
      room -= bytes.length;
    }
  }
  const json = JSON.stringify({ format: 1, name, text, files: Object.fromEntries(kept) });
  const code = toBase64(deflateSync(strToU8(json)))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
  return { code, leftOut };
}

/** None if the link is damaged. */
export function decodeCase(code: string): Source | undefined {
  if (code.length > mostBytes / 2) return undefined;
  try {
    const packed = fromBase64(code.replaceAll("-", "+").replaceAll("_", "/"));
    const { format, name, text, files } = JSON.parse(
      strFromU8(inflateSync(packed, { out: new Uint8Array(mostBytes) })),
    );
    if (format !== 1 || typeof name !== "string" || typeof text !== "string" || !isMap(files))
      return undefined;
    const entries = Object.entries(files).map(
      ([file, content]) => [file, fromBase64(String(content))] as const,
    );
    return { name: name.slice(0, 80), text, files: new Map(entries) };
  } catch {
    return undefined;
  }
}
