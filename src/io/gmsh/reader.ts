// The lines and numbers of a Gmsh file, in text or binary form.
import { InputError } from "../errors.js";
import { decodeText } from "../decode.js";

/** A fault in a Gmsh file. The message names the cause; the caller adds the file and `place`. */
export class GmshError extends InputError {
  constructor(
    message: string,
    /** A line, counted from 1, or in a binary file a byte. */
    readonly place: number,
  ) {
    super(message);
  }
}

/** How a binary file stores a number. */
export type Kind = "int" | "size" | "double";

/** A record is a line of numbers in a text file, and those numbers' bytes in a binary one. */
export abstract class Reader {
  /** Of what was read last. */
  place = 1;

  /** The next line that is not blank, without surrounding space, or undefined at the end. */
  abstract next(): string | undefined;
  /** Starts a record, which should hold `what`. */
  abstract record(what: string): this;
  /** The record's next finite number. Only a double may have a fraction. */
  abstract number(kind: Kind): number;
  /** Passes over numbers of the record, whatever they are. */
  abstract skipDoubles(count: number): void;
  /** How many numbers of the record are unread, where the file shows that. */
  abstract left(): number | undefined;
  /** The same file for parts that are text in either form. */
  abstract asText(): Reader;

  numbers(kind: Kind, count: number): number[] {
    if (count < 0) this.fail(`expected a count, but found ${count}`);
    const numbers: number[] = [];
    while (numbers.length < count) numbers.push(this.number(kind));
    return numbers;
  }

  /** The next line, which should hold `what`. */
  text(what: string): string {
    return this.next() ?? this.cutShort(what);
  }

  cutShort(what: string): never {
    this.fail(`the file ends before ${what}: it is cut short, so save it again`);
  }

  unexpected(what: string, text: string): never {
    this.fail(`expected ${what}, but found ${JSON.stringify(text.slice(0, 60))}`);
  }

  fail(message: string): never {
    throw new GmshError(message, this.place);
  }
}

/** Takes records from the lines that `next` gives. */
abstract class LineReader extends Reader {
  private what = "";
  private words: string[] = [];
  private taken = 0;

  record(what: string): this {
    [this.what, this.words, this.taken] = [what, this.text(what).split(/\s+/), 0];
    return this;
  }

  number(kind: Kind): number {
    const value = Number(this.words[this.taken++]);
    const isSound = kind === "double" ? Number.isFinite(value) : Number.isSafeInteger(value);
    return isSound ? value : this.unexpected(this.what, this.words.join(" "));
  }

  skipDoubles(count: number): void {
    this.taken += Math.max(0, count);
  }

  left(): number {
    return this.words.length - this.taken;
  }

  asText(): Reader {
    return this;
  }
}

export class TextReader extends LineReader {
  private readonly lines: string[];
  private position = 0;

  constructor(text: string) {
    super();
    this.lines = text.split(/\r\n?|\n/);
  }

  next(): string | undefined {
    while (this.position < this.lines.length) {
      const text = this.lines[this.position++].trim();
      if (text === "") continue;
      this.place = this.position;
      return text;
    }
    return undefined;
  }
}

class LinesOf extends LineReader {
  constructor(private readonly source: Reader) {
    super();
  }

  next(): string | undefined {
    const text = this.source.next();
    this.place = this.source.place;
    return text;
  }
}

const binaryHead = /^\$MeshFormat\s+[\d.]+ 1 (\d+)\r?\n/;

/** Whether a file says that it is binary. */
const startOf = (bytes: Uint8Array): string => String.fromCharCode(...bytes.subarray(0, 64));

export const isBinary = (bytes: Uint8Array): boolean => binaryHead.test(startOf(bytes));

export class BinaryReader extends Reader {
  private readonly view: DataView;
  private readonly sizeBytes: number;
  private readonly isLittleEndian: boolean;
  private position = 0;
  private what = "";

  constructor(private readonly bytes: Uint8Array) {
    super();
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const [head = "", size] = binaryHead.exec(startOf(bytes)) ?? [];
    this.sizeBytes = Number(size);
    // The number 1 follows, to show the order of bytes.
    const one = bytes.subarray(head.length, head.length + 4).join();
    this.isLittleEndian = one === "1,0,0,0";
    if (![4, 8].includes(this.sizeBytes) || !(this.isLittleEndian || one === "0,0,0,1"))
      this.fail("this binary Gmsh file is damaged, as by a transfer in text mode: save it again");
  }

  next(): string | undefined {
    const { bytes } = this;
    while (this.position < bytes.length) {
      const start = this.position;
      const end = bytes.indexOf("\n".charCodeAt(0), start);
      this.position = end < 0 ? bytes.length : end + 1;
      const text = decodeText(bytes.subarray(start, Math.min(this.position, start + 1000))).trim();
      if (text === "") continue;
      this.place = start;
      return text;
    }
    return undefined;
  }

  record(what: string): this {
    [this.what, this.place] = [what, this.position];
    return this;
  }

  number(kind: Kind): number {
    const { view, position: at, isLittleEndian } = this;
    const length = kind === "int" ? 4 : kind === "size" ? this.sizeBytes : 8;
    this.position += length;
    if (this.position > view.byteLength) this.cutShort(this.what);
    if (length === 4) return view.getInt32(at, isLittleEndian);
    const value =
      kind === "size"
        ? Number(view.getBigInt64(at, isLittleEndian))
        : view.getFloat64(at, isLittleEndian);
    return Number.isFinite(value) ? value : this.unexpected(this.what, String(value));
  }

  skipDoubles(count: number): void {
    this.position += 8 * Math.max(0, count);
  }

  left(): undefined {
    return undefined;
  }

  asText(): Reader {
    return new LinesOf(this);
  }
}
