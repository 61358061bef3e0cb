import { InputError } from "./errors.js";

/** A fault in a Gmsh file. The message names the cause; the caller adds the file and `line`. */
export class GmshError extends InputError {
  constructor(
    message: string,
    /** Counted from 1. */
    readonly line: number,
  ) {
    super(message);
  }
}

/** Reads a text line by line, skipping blank lines. */
export class Lines {
  /** The number of the line that was read last. */
  line = 1;
  private readonly lines: string[];
  private position = 0;

  constructor(text: string) {
    this.lines = text.split(/\r\n?|\n/);
  }

  /** The next line without surrounding space, or undefined at the end. */
  next(): string | undefined {
    while (this.position < this.lines.length) {
      const text = this.lines[this.position++].trim();
      if (text === "") continue;
      this.line = this.position;
      return text;
    }
    return undefined;
  }

  /** The next line, which should hold `what`. */
  text(what: string): string {
    return (
      this.next() ?? this.fail(`the file ends before ${what}: it is cut short, so save it again`)
    );
  }

  /** The next line as `least` or more finite numbers. */
  numbers(what: string, least: number): number[] {
    const text = this.text(what);
    const numbers = text.split(/\s+/).map(Number);
    if (numbers.length < least || !numbers.every(Number.isFinite)) this.unexpected(what, text);
    return numbers;
  }

  integers(what: string, least: number): number[] {
    const numbers = this.numbers(what, least);
    if (!numbers.every(Number.isSafeInteger)) this.unexpected(what, numbers.join(" "));
    return numbers;
  }

  unexpected(what: string, text: string): never {
    this.fail(`expected ${what}, but found ${JSON.stringify(text.slice(0, 60))}`);
  }

  fail(message: string): never {
    throw new GmshError(message, this.line);
  }
}
