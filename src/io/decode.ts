// From bytes to text, however a file was saved.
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

function asUtf8(bytes: Uint8Array, ignoreBOM = false): string | undefined {
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Text pasted into an older file may be UTF-8 among Windows-1252, so each stretch is judged alone. */
function asMixed(bytes: Uint8Array): string {
  // Unless it streams, Node 20's decoder takes this code page for Latin-1, and drops € and –.
  const text = new TextDecoder("windows-1252").decode(bytes, { stream: true });
  return text.replace(
    /\P{ASCII}+/gu,
    (stretch, at: number) => asUtf8(bytes.subarray(at, at + stretch.length), true) ?? stretch,
  );
}

function decode(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  return wide ? new TextDecoder(wide).decode(bytes) : (asUtf8(bytes) ?? asMixed(bytes));
}

/** The text of UTF-8, UTF-16 or Windows-1252 bytes, without a byte-order mark and with "\n" line ends. */
export function decodeText(bytes: Uint8Array): string {
  return decode(bytes)
    .replace(/^(\uFEFF|ï»¿)+/, "")
    .replace(/\r+\n?/g, (ends) => (ends.endsWith("\n") ? "\n" : "\n".repeat(ends.length)));
}
