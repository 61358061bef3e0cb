// Divides the text of a CSV or column file into lines, and a line into cells.
import { Parser } from "@fast-csv/parse/build/src/parser/index.js";
import { ParserOptions } from "@fast-csv/parse/build/src/ParserOptions.js";
import { isNumberLike } from "./csv-numbers.js";

/** A line that is not blank, with any further lines that a quoted cell spans. */
export interface Line {
  /** Counted from 1, as an editor shows it. */
  readonly number: number;
  readonly text: string;
  readonly comment: boolean;
}

/** In order of preference. A space stands for any run of blanks. */
const delimiters = ["\t", ";", ",", "|", " "] as const;
export type Delimiter = (typeof delimiters)[number];

export const sampledLines = 200;
const commentStart = /^\s*(#+|%+|\/\/|!)\s*/;
const spreadsheetError = /^#[A-Z/0]+[!?]|^#N\/A/;
/** A quote that stays open for longer is taken for a stray one. */
const mostLinesInCell = 20;

// A case's files are read synchronously, so this takes the row parser from under fast-csv's streams.
const parsersWith = (quote: string | null): Map<Delimiter, Parser> =>
  new Map(
    delimiters.map((delimiter) => [
      delimiter,
      new Parser(new ParserOptions({ delimiter, quote, trim: true })),
    ]),
  );
const [withQuotes, withoutQuotes] = [parsersWith('"'), parsersWith(null)];

/** OpenFOAM and Fluent wrap vectors and headers in brackets, which separate like blanks. */
export function splitOnBlanks(text: string): string[] {
  if (!text.includes('"')) return text.match(/[^\s()]+/g) ?? [];
  return Array.from(text.matchAll(/"([^"]*)"|[^\s()"]+/g), (match) => match[1] ?? match[0]);
}

/** A line's cells, with those that are empty at its end. */
export function cellsOf(text: string, delimiter: Delimiter): string[] {
  // Fortran leaves no blank before a negative number that fills its field.
  if (delimiter === " ") return splitOnBlanks(text.replace(/(\d)(?=-\d*\.\d)/g, "$1 "));
  try {
    return withQuotes.get(delimiter)?.parse(text, false).rows[0] ?? [];
  } catch {
    // Quotes that do not enclose a cell, as in a title, are text. No number has one.
    return withoutQuotes.get(delimiter)?.parse(text, false).rows[0] ?? [];
  }
}

export function withoutEmptyEnd(cells: string[]): string[] {
  while (cells.at(-1) === "") cells.pop();
  return cells;
}

const hasOpenQuote = (text: string): boolean => text.split('"').length % 2 === 0;

/** How many further lines belong to a line that ends within a quoted cell. */
function continuation(lines: readonly string[], first: number): number {
  const text = lines[first];
  if (!text.includes('"') || !hasOpenQuote(text) || !/(^|[\t;,|]) *"/.test(text)) return 0;
  const following = lines.slice(first + 1, first + mostLinesInCell);
  const last = following.findIndex(hasOpenQuote);
  const closes = last >= 0 && /^([^"]|"")*" *($|[\t;,|])/.test(following[last]);
  return closes ? last + 1 : 0;
}

export function linesOf(text: string): Line[] {
  const all = text.split("\n");
  const lines: Line[] = [];
  for (let index = 0; index < all.length; index++) {
    const number = index + 1;
    const comment = commentStart.test(all[index]) && !spreadsheetError.test(all[index]);
    const more = comment ? 0 : continuation(all, index);
    let own = more > 0 ? all.slice(index, number + more).join(" ") : all[index];
    if (comment) own = own.replace(commentStart, "");
    index += more;
    if (/[^\s,;|"]/.test(own) && !own.startsWith("```")) lines.push({ number, text: own, comment });
  }
  return lines;
}

/** Up to `sampledLines` lines from all over a file, the last among them. */
export function sampleOf(lines: readonly Line[]): Line[] {
  const stride = Math.ceil(lines.length / sampledLines);
  return lines.filter((_, index) => (lines.length - 1 - index) % stride === 0);
}

/** The delimiter that leaves the most of the file's body as numbers in two or more columns. */
export function chooseDelimiter(sample: readonly Line[]): Delimiter {
  const scores = delimiters.map((delimiter) => {
    let score = 0;
    for (const { text } of sample) {
      const cells = cellsOf(text, delimiter).filter((cell) => cell !== "");
      const numbers = cells.filter(isNumberLike).length;
      if (numbers >= 2) score += numbers / cells.length;
    }
    return score;
  });
  return delimiters[scores.indexOf(Math.max(...scores))];
}
